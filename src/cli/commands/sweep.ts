import { basename, parse, resolve } from "node:path";
import { sweepPage } from "../../reports/sweep-report.js";
import { type SweepRow, keyOf } from "../../formats/sweep-table.js";
import { digestOf } from "../../linalg/digest.js";
import { ensureWritable, refuseToOverwrite, writeText } from "../../node/files.js";
import { threadCount } from "../../node/machine.js";
import { SweptModel } from "../../node/sweep/model.js";
import { type Plan, combined, paramsOf, variation } from "../../node/sweep/plan.js";
import { SweepResults } from "../../node/sweep/results.js";
import { readScenarios } from "../../node/sweep/scenarios.js";
import { type CaseSolver, onThreads } from "../../node/sweep/solvers.js";
import { runSweep } from "../../node/sweep/sweep.js";
import { solverNamed } from "../../solvers/choice.js";
import type { Status } from "../../solvers/contract.js";
import { callError } from "../../solvers/faults.js";
import { limitsOf, solverOptionsOf } from "../../solvers/options.js";
import { hasFeasiblePoint } from "../../solvers/result.js";
import { Exit, command } from "../command.js";
import { printDiagnostics } from "../diagnostics.js";
import * as flags from "../flags.js";
import { processHost } from "../host.js";
import { loadOptionsOf } from "../model.js";
import { printNotice } from "../notice.js";
import { ProgressBar } from "../progress-bar.js";
import { output, printJson, printable } from "../streams.js";
import { counted } from "../table.js";

type Flags = flags.ModelFlags & flags.MethodFlags & flags.LimitFlags & SweepFlags;

interface SweepFlags {
  readonly vary?: string[];
  readonly scenarios?: string;
  readonly output?: string;
  /** True where it is given without a name. */
  readonly report?: string | true;
  readonly retry?: boolean;
  readonly redis?: string;
}

export const main = command<Flags>(
  "sweep",
  (parser) => {
    flags.addModelFlags(parser);
    parser
      .option("--vary <name=values>", "1:10:0.5 or a,b; may be repeated", flags.appended)
      .option("--scenarios <file>", "a .csv or .xlsx file with a row for each case")
      .option("-o, --output <file>", "the .csv file of results (default: MODEL.sweep.csv)")
      .option("--report [file]", "write plots and a table as one HTML page")
      .option("--retry", "solve again the cases that failed or met a limit")
      .option("--redis <url>", "let the workers of this Redis server solve the cases");
    flags.addMethodFlags(parser);
    flags.addLimitFlags(parser);
  },
  async ([file], given) => {
    const { csv, report } = outputsOf(file, given);
    const options = flags.solveOptionsOf(given);
    if (given.solver !== undefined) solverOptionsOf(solverNamed(given.solver), given.option);
    const model = new SweptModel(file, loadOptionsOf(given));
    // By now the imports are known too.
    refuseToOverwrite([csv, report ?? csv], []);
    const plan = planOf(model, given);
    const { warnings = [] } = plan;
    if (!given.json) printDiagnostics(warnings);
    const results = new SweepResults(csv, plan, stampOf(model, given));
    const { table } = results;
    const isDone = (row?: SweepRow): boolean =>
      row !== undefined && (!given.retry || row.stop === "converged");
    const cases = plan.cases.filter((values) => !isDone(table.rowOf(values)));
    const skipped = plan.cases.length - cases.length;
    const solver = await solverOf(given);
    const bar = new ProgressBar(plan.cases.length, skipped);
    let [solved, failed] = [0, 0];
    const complete = await runSweep(processHost(), {
      cases,
      options,
      solver,
      build: (values) => model.build(plan.factors, values),
      onEnd(values, result) {
        results.add(values, result);
        solved++;
        if (typeof result === "string") failed++;
      },
      onTick: () => bar.show(solved, failed),
    }).finally(() => (bar.clear(), solver.close()));
    results.close();
    const rows = plan.cases.flatMap((values) => table.rowOf(values) ?? []);
    const statuses: Record<string, number> = {};
    for (const { status } of rows) statuses[status] = (statuses[status] ?? 0) + 1;
    const tally = Object.entries(statuses).map(([status, count]) => `${count} ${status}`);
    if (!complete) tally.push(`${cases.length - solved} interrupted`);
    const summary = `${counted(plan.cases.length, "case")}: ${tally.join(", ")}.`;
    if (report) writeText(report, sweepPage(basename(file), summary, table, rows, model.units));
    if (given.json) {
      const counts = { cases: plan.cases.length, solved, skipped };
      printJson({ complete, ...counts, statuses, output: csv, diagnostics: warnings });
    } else {
      const failure = rows.find(({ status }) => status === "error");
      const lines = [
        summary,
        skipped > 0 && `Skipped ${skipped} that had been done before.`,
        failure && `The first error, at ${failure.values.join(", ")}: ${failure.message}`,
        `The results are in ${csv}${report ? ` and ${report}` : ""}.`,
        !complete && "The same command goes on from here.",
      ];
      output.write(`${printable(lines.filter(Boolean).join("\n"))}\n`);
    }
    const hasPoint = rows.some(({ status }) => hasFeasiblePoint(status as Status));
    return complete && hasPoint ? Exit.Success : Exit.NoPoint;
  },
);

function outputsOf(file: string, given: Flags): { csv: string; report?: string } {
  const csv = given.output ?? `${parse(file).name}.sweep.csv`;
  const report = given.report === true ? `${csv.replace(/\.csv$/i, "")}.html` : given.report;
  const inputs = [file, ...(given.data ?? []), given.scenarios ?? file];
  refuseToOverwrite([csv, report ?? csv], inputs);
  if (report === undefined) return { csv };
  if (!/\.html?$/i.test(report) || resolve(report) === resolve(csv))
    throw callError("invalid-call", `--report takes a name that ends in .html, not "${report}".`);
  ensureWritable(report);
  return { csv, report };
}

function planOf({ analysis }: SweptModel, { vary = [], scenarios, set = {} }: Flags): Plan {
  const plans = vary.map((text) => variation(text, paramsOf(analysis)));
  if (scenarios !== undefined) plans.unshift(readScenarios(scenarios, analysis));
  if (plans.length === 0)
    throw callError("invalid-call", "A sweep needs --vary NAME=VALUES or --scenarios FILE.");
  const { factors, cases } = combined(plans, Object.keys(set));
  const distinct = new Map(cases.map((values) => [keyOf(values), values]));
  return { factors, cases: [...distinct.values()], warnings: plans[0].warnings };
}

/** Stands for all that a row's result depends on, but its own values and the time that it was given. */
function stampOf({ sources }: SweptModel, given: Flags): string {
  const { gap, absoluteGap, seed } = limitsOf(flags.solveOptionsOf(given));
  const settings = [given.solver, given.local, given.option, gap, absoluteGap, seed];
  // The letter keeps a spreadsheet from taking it for a number.
  return `s${digestOf([...sources, JSON.stringify(settings)]).slice(0, 10)}`;
}

async function solverOf({ redis, threads }: Flags): Promise<CaseSolver> {
  if (redis === undefined) return onThreads(threadCount(threads));
  if ((threads ?? 1) > 1) {
    const message = 'With --redis the workers solve the cases. Give --threads to "nadir worker".';
    throw callError("invalid-option", message);
  }
  return (await import("../../node/redis/cases.js")).onWorkers(redis, printNotice);
}
