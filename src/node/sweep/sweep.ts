import { setImmediate as nextTurn } from "node:timers/promises";
import type { Member, Problem } from "../../graph/problem.js";
import { chooseSolver } from "../../solvers/choice.js";
import { callError } from "../../solvers/faults.js";
import { type SolveOptions, limitsOf, solverOptionsOf } from "../../solvers/options.js";
import type { Result } from "../../solvers/result.js";
import { type Host, solveOn } from "../../solvers/solve.js";
import { Inbox } from "../inbox.js";
import type { CaseSolver } from "./solvers.js";

type Values = readonly Member[];

export interface Sweep {
  readonly cases: readonly Values[];
  readonly options: SolveOptions;
  readonly solver: CaseSolver;
  build(values: Values): Problem;
  /** A text says why a case failed. */
  onEnd(values: Values, result: Result | string): void;
  /** Called at least twenty times a second, unless a model is being built. */
  onTick(): void;
}

/**
 * Builds each case here, has it solved elsewhere, and checks the answer here. Returns whether all have
 * ended. A case that an interrupt cuts short does not count as ended.
 */
export async function runSweep(host: Host, sweep: Sweep): Promise<boolean> {
  const { solver } = sweep;
  const waiting = sweep.cases.toReversed();
  const inbox = new Inbox();
  let running = 0;
  for (;;) {
    inbox.collect();
    sweep.onTick();
    if (waiting.length + running === 0) return true;
    if (host.interrupted?.()) return false;
    if (solver.breakdown)
      throw callError("no-redis", `${solver.breakdown} Run the sweep again to go on with it.`);
    const values = running < solver.capacity ? waiting.pop() : undefined;
    if (values) {
      running++;
      void solveCase(host, sweep, values)
        .catch((error: Error) => error.message)
        .then((result) =>
          inbox.post(() => {
            running--;
            if (result === undefined) waiting.push(values);
            else sweep.onEnd(values, result);
          }),
        );
    }
    await (values ? nextTurn() : inbox.news());
  }
}

async function solveCase(host: Host, sweep: Sweep, values: Values): Promise<Result | undefined> {
  const { options } = sweep;
  const { timeLimit, gap: relativeGap, absoluteGap, seed } = limitsOf(options);
  const startedAt = performance.now();
  let problem!: Problem;
  const build = (): void => void (problem = sweep.build(values));
  if (!host.cutOff) build();
  else if (!host.cutOff(build, timeLimit)) {
    if (host.interrupted?.()) return undefined;
    throw new Error("The time limit came while the model was being built.");
  }
  const { solver } = chooseSolver(problem, options);
  const spent = (performance.now() - startedAt) / 1000;
  const solved = await sweep.solver.solve({
    program: problem.program,
    solver: solver.name,
    options: solverOptionsOf(solver, options.options),
    timeLimit: Math.max(0, timeLimit - spent),
    relativeGap,
    absoluteGap,
    scalesFloor: options.absoluteGap === undefined,
    seed,
  });
  if (!solved) return undefined;
  const { outcome, effort, seconds } = solved;
  // A point on the edge of a strict inequality has to be moved off it here.
  const left = problem.strict ? Math.max(0, timeLimit - spent - seconds) : 0;
  const result = await solveOn({ outcome }, problem, { ...options, timeLimit: left });
  return { ...result, stats: { seconds: spent + seconds, ...effort } };
}
