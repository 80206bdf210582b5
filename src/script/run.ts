import { type Diagnostic, ModelError } from "../graph/diagnostic.js";
import type { Problem } from "../graph/problem.js";
import { analyze, pollOf } from "../language/analyze.js";
import { refuse } from "../language/limits.js";
import type { Command } from "../language/syntax.js";
import { Assembler } from "../model/assemble.js";
import { type CompileOptions, guarded, runnerFor } from "../model/compile.js";
import { formatOf } from "../model/data/outside.js";
import { verifyData } from "../model/data/verify.js";
import { TermBuilder } from "../model/terms.js";
import { type SolveOptions, limitsOf } from "../solvers/options.js";
import type { Result } from "../solvers/result.js";
import { solveOn } from "../solvers/solve.js";
import { takeAnswer } from "./answers.js";
import { takeRay } from "./rays.js";
import { type FileWriter, Output } from "./output.js";

export interface RunOptions extends CompileOptions, Omit<SolveOptions, "start"> {
  /** Gets what the script prints, as it does. */
  readonly onOutput?: (text: string) => void;
  /** Without it, no file is written. */
  readonly writeFile?: FileWriter;
  /** The text for a `read` that names no file. It is asked for once. */
  readonly input?: () => string;
}

export interface RunResult {
  /** All that the script printed. */
  readonly output: string;
  /** Of each solve. */
  readonly results: readonly Result[];
  /** An error among them ended the run. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Seconds after the time limit in which a script may still show the answer that it has. */
const GRACE = 1;
const MOST_REMARKS = 100;

/**
 * Runs an AMPL script to its end. `timeLimit` is for all of it. A fault in the script ends the run,
 * and comes back as an error beside what was printed and solved until then.
 */
export function run(source: string, options: RunOptions = {}): Promise<RunResult> {
  return runWith((problem, settings) => solveOn({}, problem, settings), source, options);
}

export async function runWith(
  solve: (problem: Problem, options: SolveOptions) => Promise<Result>,
  source: string,
  options: RunOptions,
): Promise<RunResult> {
  const { local, solver, gap, absoluteGap, threads, seed, signal, onProgress } = options;
  const settings = {
    local,
    solver,
    options: options.options,
    gap,
    absoluteGap,
    threads,
    seed,
    signal,
    onProgress,
  };
  const { timeLimit } = limitsOf({ ...settings, timeLimit: options.timeLimit });
  const startedAt = performance.now();
  const secondsLeft = (): number => timeLimit - (performance.now() - startedAt) / 1000;
  const outOfTime = (): never =>
    refuse("limit", "The time limit passed before the script's end.", options.file);
  const others = pollOf({ ...options, timeLimit: undefined });
  const poll = (): void => (secondsLeft() < -GRACE ? outOfTime() : others());
  const results: Result[] = [];
  const remarks = new Map<string, Diagnostic>();
  const note = (diagnostic: Diagnostic): void => {
    if (remarks.size < MOST_REMARKS || diagnostic.severity === "error")
      remarks.set(JSON.stringify(diagnostic), diagnostic);
  };
  let output = "";
  let ownRemarks = (): Diagnostic[] => [];
  try {
    const datFiles = options.dataFiles?.filter((file) => formatOf(file) === "dat");
    const analysis = analyze(source, { ...options, timeLimit }, datFiles);
    const terms = new TermBuilder(analysis, seed ?? 0, poll);
    const print = (text: string): void => {
      terms.limit({ start: 0, end: 0 }, "fileSize", (output += text).length);
      options.onOutput?.(text);
    };
    const onClose = (paths: readonly string[]): void => printer.close(paths);
    const runner = guarded(terms, () =>
      runnerFor(terms, { ...options, isScript: true, onClose }, []),
    );
    const printer = new Output(runner, print, options.writeFile);
    ownRemarks = () => [...terms.warnings, ...runner.remarks()];
    const nextSolve = (): [Problem, Command] | undefined => {
      for (let command = runner.advance(); command; command = runner.advance()) {
        if (command.keyword !== "solve") {
          printer.run(command);
          continue;
        }
        if (signal?.aborted || results.at(-1)?.stop === "interrupted")
          refuse("stopped", "The script was interrupted.");
        if (results.length === 0) runner.runDataFiles();
        else if (secondsLeft() <= 0) outOfTime();
        runner.runChecks();
        verifyData(terms, runner.declared);
        const built = new Assembler(runner).assemble(options.objective);
        const problem = {
          ...built,
          diagnostics: [],
          with: () => refuse("bad-option", "A script's problem takes no data."),
        };
        return [problem, command];
      }
    };
    const wantsRays = [analysis.tree, ...analysis.included.values()].some(({ source }) =>
      source.text.includes("unbdd"),
    );
    guarded(terms, () => runner.start());
    for (let next; (next = guarded(terms, nextSolve));) {
      const [problem, { redirection }] = next;
      const result = await solve(problem, { ...settings, timeLimit: Math.max(0, secondsLeft()) });
      results.push(result);
      result.diagnostics.forEach(note);
      const line = takeAnswer(runner, problem, result);
      if (wantsRays)
        await takeRay(runner.suffixes, problem, result, {
          timeLimit: Math.max(0, secondsLeft()),
          signal,
        });
      if (runner.environment.number("solver_msg") !== 0) printer.send(`${line}\n`, redirection);
    }
    if (
      analysis.solves.length === 0 &&
      runner.declared.some(({ definition }) => definition.kind === "var")
    )
      note({
        severity: "note",
        code: "no-solve",
        message: 'The script has no "solve", so nothing was solved.',
      });
    ownRemarks().forEach(note);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    [...ownRemarks(), ...error.diagnostics].forEach(note);
  }
  return { output, results, diagnostics: [...remarks.values()] };
}
