/**
 * A strict inequality of continuous values cannot be told from its closure within a tolerance. So bounds
 * and refutations come from the program that admits equality, and points from the one with margins.
 */
import type { Program } from "../graph/program.js";
import type { Outcome, Remark, SolveContext, Solver } from "./contract.js";
import { globalSolver } from "./global.js";
import { hasFeasiblePoint } from "./result.js";
import { type Answer, checkedAnswer, runScaled } from "./scaled-run.js";
import type { Steps } from "./steps.js";

/** Of the gap, for each of the two runs, which leaves half for what the margins cost. */
const GAP_SHARE = 1 / 4;
/** Of the time, for the run that bounds. */
const TIME_SHARE = 3 / 4;

const UNSETTLED: Remark = {
  severity: "warning",
  code: "strict-inequality",
  message:
    "Nothing more is proved, since the answer hangs on the edge of a strict inequality: the model does better where that holds with equality. Write <= or >= with a margin of your own.",
};

/** `known` is an outcome for the closure that was reached elsewhere. */
export function* runStrictly(
  solver: Solver,
  closure: Program,
  strict: Program,
  context: SolveContext,
  known?: Outcome,
): Steps<Answer> {
  const narrow = { ...context, relativeGap: GAP_SHARE * context.relativeGap };
  const kept = (1 - TIME_SHARE) * context.secondsLeft();
  const first: SolveContext = {
    ...narrow,
    showPoint: undefined,
    secondsLeft: () => Math.max(0, context.secondsLeft() - kept),
    mustStop: () => context.mustStop() ?? (context.secondsLeft() < kept ? "time-limit" : undefined),
  };
  const outer = known
    ? checkedAnswer(closure, known, context)
    : yield* runScaled(solver, closure, first);
  const { status, point, bound, rigorous, stop } = outer.checked;
  if (!hasFeasiblePoint(status)) return outer;
  const same = checkedAnswer(strict, outer.checked, context);
  if (same.checked.status === status) return same;

  // Checkpoints, threads and the picture of the tree belong to the first run.
  const second = { ...narrow, facilities: undefined, onExpand: undefined };
  const able = solver.refuse(strict) ? globalSolver : solver;
  const inner = (yield* runScaled(able, { ...strict, start: point! }, second)).checked;
  const isSettled = inner.status === "optimal" || inner.status === "infeasible";
  const outcome: Outcome = {
    ...inner,
    status: inner.status === "infeasible" ? "unknown" : inner.status,
    stop: stop === "converged" ? inner.stop : stop,
    bound,
    rigorous,
  };
  const answer = checkedAnswer(strict, outcome, context);
  if (!isSettled || answer.checked.status === "optimal" || stop !== "converged") return answer;
  const remarks = [...inner.remarks, UNSETTLED];
  const rest = {
    status: inner.status === "optimal" ? "feasible" : "unknown",
    stop: "stalled",
  } as const;
  return { ...answer, checked: { ...answer.checked, ...rest, remarks } };
}
