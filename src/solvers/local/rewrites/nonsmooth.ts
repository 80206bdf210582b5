import { evaluateGraph } from "../../../graph/evaluate.js";
import type { Program } from "../../../graph/program.js";
import type { Outcome, SolveContext } from "../../contract.js";
import type { Steps } from "../../steps.js";
import { type Attempt, betterOf, isFeasible, isSettled } from "./answers.js";
import { type Kink, type WithoutKinks, findKinks, liftKinks } from "./kinks.js";

const PENALTIES = [1, 1e2, 1e4, 1e6];
/** Below this, the smaller one of a pair is taken to be the one that belongs at zero. */
const NEARLY_ZERO = 1e-3;

/** Solves a program that may have kinks, given a thorough and a brief way to solve smooth ones. */
export function* solveNonsmooth(
  program: Program,
  context: SolveContext,
  smooth: Attempt,
  brief: Attempt,
): Steps<Outcome> {
  const kinks = findKinks(program);
  if (kinks.length === 0) return yield* smooth(program);
  // Pairs are hard to separate, and a kink that the model does not push against is often not met.
  if (program.complements.length === 0 && kinks.some(({ isRelaxed }) => !isRelaxed)) {
    const direct = yield* brief(program);
    if (isSettled(direct) || context.mustStop()) return direct;
  }
  const lifted = yield* solveLifted(program, kinks, context, smooth);
  if (isSettled(lifted) || context.mustStop()) return lifted;
  return betterOf(program, lifted, yield* smooth(program));
}

function* solveLifted(
  program: Program,
  kinks: readonly Kink[],
  context: SolveContext,
  smooth: Attempt,
): Steps<Outcome> {
  const lifted = liftKinks(program, kinks);
  const { objective } = context.state;
  const outcome = lifted.restore(
    yield* lifted.pairs.length > 0
      ? separatePairs(lifted, context, smooth)
      : smooth(lifted.program),
  );
  // A penalized objective means nothing to the user.
  const reached = isFeasible(outcome)
    ? evaluateGraph(program.graph, outcome.point!)[program.objective]
    : Infinity;
  context.state.objective = Math.min(objective, reached);
  return outcome.status === "unknown"
    ? { ...outcome, stop: context.mustStop() ?? outcome.stop }
    : outcome;
}

/** Raises the penalty until each pair has a clear smaller side, then fixes those sides at zero. */
function* separatePairs(
  { program, pairs, penalty }: WithoutKinks,
  context: SolveContext,
  smooth: Attempt,
): Steps<Outcome> {
  let { start } = program;
  for (const weight of PENALTIES) {
    const lower = program.lower.with(penalty, weight);
    const upper = program.upper.with(penalty, weight);
    const outcome = yield* smooth({ ...program, lower, upper, start });
    if (!outcome.point || !isFeasible(outcome) || context.mustStop()) return outcome;
    if (outcome.status === "unbounded") continue;
    start = outcome.point;
    if (pairs.every((pair) => Math.min(start[pair], start[pair + 1]) <= NEARLY_ZERO)) break;
  }
  const upper = program.upper.slice();
  for (const pair of pairs) upper[start[pair] <= start[pair + 1] ? pair : pair + 1] = 0;
  return yield* smooth({ ...program, upper, start });
}
