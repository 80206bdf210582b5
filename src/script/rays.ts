// AMPL's suffixes `.unbdd` and `.dunbdd`, which Benders' decomposition makes its cuts from.
import type { Labels, Problem } from "../graph/problem.js";
import type { Suffixes } from "../model/suffixes.js";
import { drive } from "../solvers/driver.js";
import { highsSolver } from "../solvers/linear/highs.js";
import { linearProgramOf } from "../solvers/linear/linear-program.js";
import { ScaledLinearProgram } from "../solvers/linear/scaling.js";
import { runHighs } from "../solvers/linear/session.js";
import { checkedAnswer } from "../solvers/linear/verdict.js";
import type { SolveOptions } from "../solvers/options.js";
import type { Result } from "../solvers/result.js";
import { contextOf } from "../solvers/solve.js";

/** For a linear problem: the direction in which it is unbounded, or the weights of the rows that contradict each other. */
export async function takeRay(
  suffixes: Suffixes,
  problem: Problem,
  { status }: Result,
  options: Pick<SolveOptions, "timeLimit" | "signal">,
): Promise<void> {
  const { program, variables, constraints, sense } = problem;
  if ((status !== "unbounded" && status !== "infeasible") || highsSolver.refuse(program)) return;
  const startedAt = performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const context = contextOf({}, problem, highsSolver, options, seconds);
  const store = (labels: Labels, suffix: string, ray: Float64Array | undefined, sign = 1): void =>
    ray?.forEach((rate, at) => suffixes.store(labels.name(at), suffix, sign * rate + 0));
  if (status === "unbounded")
    return store(variables, "unbdd", (await drive(checkedAnswer(program, context))).outcome.ray);
  const scaled = ScaledLinearProgram.balanced(program, linearProgramOf(program));
  const relaxed = { ...scaled.data, integrality: undefined };
  const run = scaled.restore(await drive(runHighs(relaxed, context, { isCareful: true })));
  if (run.verdict === "infeasible")
    store(constraints, "dunbdd", run.duals, sense === "maximize" ? -1 : 1);
}
