import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type NlText, writeNl } from "../formats/nl/write.js";
import { type Solution, readSol } from "../formats/sol.js";
import type { Program } from "../graph/program.js";
import type { Outcome, Remark, SolveContext, Solver, Status, Stop } from "../solvers/contract.js";
import { callError } from "../solvers/faults.js";
import type { SolveOptions } from "../solvers/options.js";
import { type Steps, waitFor } from "../solvers/steps.js";
import { withLinks } from "../reduce/links.js";

const PREFIX = "ampl:";
/** In milliseconds: between looks at the clock, and from asking a solver to stop to ending it. */
const POLL = 50;
const PATIENCE = 600;
const MOST_OUTPUT_KEPT = 300;
/** Left to itself, Ipopt widens each bound by more than a feasible point may miss it. */
const FOR_IPOPT = { constr_viol_tol: 1e-7 };

/** By the hundreds of a .sol file's code. Nothing outside proves a bound, or that no point exists. */
const CLAIMS: readonly [Status, Stop][] = [
  ["locally-optimal", "converged"],
  ["locally-optimal", "stalled"],
  ["locally-infeasible", "converged"],
  ["unbounded", "converged"],
  ["unknown", "iteration-limit"],
];

/** For the name `ampl:PATH`, the program there as a solver. It is given all options as they are. */
export function amplSolver({ solver: name, options = {} }: SolveOptions): Solver | undefined {
  if (!name?.startsWith(PREFIX)) return undefined;
  const path = name.slice(PREFIX.length);
  if (path === "") throw callError("unknown-solver", 'The path of a solver must follow "ampl:".');
  return {
    name,
    family: "local",
    summary: "A solver that speaks AMPL's protocol",
    options: Object.fromEntries(
      Object.keys(options).map((key) => [key, { summary: "", default: "" }]),
    ),
    refuse: () => undefined,
    run: (program, context) => withLinks(program, (sparse) => run(path, sparse, context)),
  };
}

function* run(path: string, program: Program, context: SolveContext): Steps<Outcome> {
  const { tmpdir } = yield* waitFor(import("node:os"));
  const folder = mkdtempSync(join(tmpdir(), "nadir-"));
  try {
    const isScip = /^scip/i.test(basename(path));
    const file = writeNl(program, { lacksExtremes: isScip });
    const stub = join(folder, "model");
    writeFileSync(`${stub}.nl`, file.text);
    const options = { ...(/^ipopt/i.test(basename(path)) && FOR_IPOPT), ...context.options };
    // SCIP reads its options only from the environment, and passes over any with an equals sign.
    const settings = Object.entries(options).map((pair) => pair.join(isScip ? " " : "="));
    const words = [stub, "-AMPL", ...(isScip ? [] : settings)];
    const ofScip = [process.env.scip_options ?? [], settings].flat().join(" ");
    const env = isScip && ofScip ? { ...process.env, scip_options: ofScip } : process.env;
    const { printed, stop } = yield* waitFor(execute(path, words, env, context));
    const text = existsSync(`${stub}.sol`) ? readFileSync(`${stub}.sol`, "utf8") : "";
    const sizes = {
      variableCount: file.variables.length,
      constraintCount: file.constraints.length,
    };
    const solution = readSol(text, sizes);
    if (solution) return outcomeOf(solution, file, stop);
    if (stop) return { status: "unknown", stop };
    const message = `The solver left no answer that fits the model. It ended with: ${printed || "nothing"}`;
    return { status: "unknown", stop: "stalled", remarks: [remarkOf("warning", message)] };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs a program, without a shell, until it ends or the run must. */
async function execute(
  path: string,
  words: string[],
  env: NodeJS.ProcessEnv,
  context: SolveContext,
): Promise<{ printed: string; stop?: Stop }> {
  const { spawn } = await import("node:child_process");
  const child = spawn(path, words, { env, stdio: ["ignore", "pipe", "pipe"] });
  const streams = [child.stdout, child.stderr];
  let printed = "";
  for (const stream of streams) {
    stream.on("data", (chunk) => (printed = (printed + chunk).slice(-MOST_OUTPUT_KEPT)));
  }
  let waited = 0;
  const watch = setInterval(() => {
    if (!context.mustStop()) return;
    if (waited === 0) child.kill("SIGINT");
    if ((waited += POLL) < PATIENCE) return;
    child.kill("SIGKILL");
    // A process that the solver has started may still hold them open.
    for (const stream of streams) stream.destroy();
  }, POLL);
  try {
    await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "ENOENT" ? "found" : "started";
    throw callError("unknown-solver", `The solver "${path}" could not be ${cause}.`);
  } finally {
    clearInterval(watch);
  }
  return { printed: printed.replace(/\s+/g, " ").trim(), stop: context.mustStop() };
}

function outcomeOf(solution: Solution, file: NlText, forced: Stop | undefined): Outcome {
  const [status, stop] = CLAIMS[Math.floor(solution.code / 100)] ?? ["unknown", "stalled"];
  const reordered = (
    values: readonly number[],
    order: readonly number[],
  ): Float64Array | undefined => {
    if (values.length < order.length) return undefined;
    const ours = new Float64Array(order.length);
    order.forEach((index, place) => (ours[index] = values[place]));
    return ours;
  };
  return {
    status,
    stop: stop === "converged" ? stop : (forced ?? stop),
    point: reordered(solution.values, file.variables),
    duals: reordered(solution.duals, file.constraints),
    remarks: [remarkOf("note", `The solver says: ${solution.message}`)],
  };
}

function remarkOf(severity: Remark["severity"], message: string): Remark {
  return { severity, code: "outside-solver", message };
}
