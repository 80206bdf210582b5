import { FEASIBILITY_TOLERANCE } from "../../../graph/program.js";
import { dot, maxNorm } from "../../../linalg/dense/vector.js";
import type { Steps } from "../../steps.js";
import type { LocalLimits, LocalProblem, LocalResult } from "../problem.js";
import { BarrierMethod } from "./barrier-method.js";
import { restore } from "./restoration.js";
import { Run } from "./run.js";
import { ScaledModel } from "./scaled-model.js";
import { BarrierState } from "./state.js";

export interface InteriorOptions extends LocalLimits {
  /** Whether the barrier parameter only falls, or is chosen anew at each iterate. */
  readonly barrierRule?: "monotone" | "adaptive";
  /** The first barrier parameter. A small one, with a small `push`, suits a start near a solution. */
  readonly barrier?: number;
  /** How far inside its bounds the start is put, relative to their size. */
  readonly push?: number;
  /** How far the sides of inequalities are moved outward, so that there is an interior. */
  readonly relaxation?: number;
  readonly scaling?: boolean;
  /** Give up as soon as progress towards feasibility is slow. */
  readonly impatient?: boolean;
  /** Give up after so many iterations in a row that beat no earlier one. */
  readonly patience?: number;
  /** Throw `TooLarge` at once if a factorization takes more multiplications. */
  readonly mostOperations?: number;
  /** How many times its first size the infeasibility may grow. */
  readonly infeasibilityGrowth?: number;
  /** Whether all constraints are linear, so that no step depends on their multipliers. */
  readonly hasLinearRows?: boolean;
  /** End at the first feasible point: for a system, whose objective is constant. */
  readonly feasibilityOnly?: boolean;
}

export const INTERIOR_DEFAULTS = {
  tolerance: 1e-8,
  maxIterations: 3000,
  barrierRule: "monotone",
  barrier: 0.1,
  push: 0.01,
  relaxation: 1e-10,
  scaling: true,
  impatient: false,
  patience: Infinity,
  mostOperations: Infinity,
  infeasibilityGrowth: 1e4,
  hasLinearRows: false,
  feasibilityOnly: false,
} as const;

type Settings = InteriorOptions & Required<Pick<InteriorOptions, keyof typeof INTERIOR_DEFAULTS>>;

/** Where rounding keeps the tolerance out of reach, so many iterates near it will do. */
const NEARLY_SOLVED_RUN = 10;
/** The unscaled error that is accepted where no step can reduce it. */
const LAST_RESORT_ERROR = 3e-5;
/** That will do too while the objective changes by no more than this share. */
const STILL = 1e-12;
/** After so many iterations that will do too: the run is creeping along a flat valley. */
const LONG_RUN = 1000;
/** The most that a gradient counts as, in multiples of the objective, when a slack is judged. */
const STEEPEST = 1e4;
const DIVERGED = 1e50;
/** The most that a slack times its dual is at the start. */
const FAR = 1e6;
/** A run turns to restoration after so many very short steps in a row. */
const CRAWL_RUN = { impatient: 5, patient: 40 };
const CRAWL_LENGTH = 0.01;
const MOST_FEASIBLE_FAILURES = 3;

/**
 * A primal-dual interior-point method with a filter line search (Wächter and Biegler, "On the
 * implementation of an interior-point filter line-search algorithm for large-scale nonlinear
 * programming"). The functions are evaluated only within the bounds. Runs on the same small
 * `functions` share their set-up.
 */
export function* interiorPoint(
  problem: LocalProblem,
  options: InteriorOptions = {},
): Steps<LocalResult> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: Settings = { ...INTERIOR_DEFAULTS, ...Object.fromEntries(given) };
  let [model, state] = startOf(problem, settings);
  // Moving the start inside its bounds may have moved it out of a function's domain.
  for (let push = settings.push / 30; !state.differentiate() && push > 1e-9; push /= 30) {
    model.kkt.release();
    [model, state] = startOf(problem, { ...settings, push });
  }
  const run = new Run(model, settings, settings.impatient);
  const ending = yield* follow(model, state, run, settings);
  model.kkt.release();
  if (settings.feasibilityOnly) state.current.multipliers.fill(0);
  return run.result(state.current, ending);
}

function startOf(problem: LocalProblem, settings: Settings): [ScaledModel, BarrierState] {
  const model = new ScaledModel(problem, settings);
  const state = new BarrierState(model, settings.barrier);
  state.current.primal.set(model.start);
  state.current.measureSlacks(model.bounds);
  // A bound that is far away would otherwise set the size of the barrier.
  state.current.duals.set(state.current.slacks.map((slack) => Math.min(1, FAR / slack)));
  state.current.evaluate(model, state.barrier);
  return [model, state];
}

function* follow(
  model: ScaledModel,
  state: BarrierState,
  run: Run,
  settings: Settings,
): Steps<"solved" | "infeasible" | "failed"> {
  const { tolerance, infeasibilityGrowth } = settings;
  if (model.fixedViolation > FEASIBILITY_TOLERANCE) return "infeasible";
  if (!Number.isFinite(state.current.merit(1) + state.error(0))) return "failed";
  const adaptive = settings.barrierRule === "adaptive";
  const mustStop = (): boolean => run.mustStop();
  const method = new BarrierMethod(state, { adaptive, infeasibilityGrowth, mustStop });
  if (!settings.feasibilityOnly && !settings.hasLinearRows)
    yield* method.newton.estimateMultipliers(method.step);
  const feasibility = Math.max(run.feasibility + settings.relaxation, model.fixedViolation);
  const isNearlyFeasible = (): boolean => state.current.violation <= FEASIBILITY_TOLERANCE;
  const isLastResort = (): boolean =>
    isNearlyFeasible() &&
    (settings.feasibilityOnly || userError(model, state) <= LAST_RESORT_ERROR);

  for (let nearlySolved = 0, crawl = 0, feasibleFailures = 0, previous = NaN; ;) {
    const { violation, x, objective } = state.current;
    if (settings.feasibilityOnly && violation <= feasibility) return "solved";
    const error = state.error(0);
    const unscaled = error <= 100 * tolerance ? userError(model, state) : Infinity;
    if (error <= tolerance && unscaled <= 100 * tolerance && violation <= feasibility)
      return "solved";
    const change = Math.abs(objective - previous) / objectiveSize(model, state);
    // A system has nothing to improve. Beside a saddle, where steps are shifted, they may yet grow.
    const isStill = settings.feasibilityOnly || (change <= STILL && method.newton.shift === 0);
    const isNear = unscaled <= 1000 * tolerance ? isNearlyFeasible() : isStill && isLastResort();
    nearlySolved = isNear ? nearlySolved + 1 : 0;
    previous = objective;
    if (nearlySolved >= NEARLY_SOLVED_RUN) return "solved";
    if (run.iterations >= LONG_RUN && isLastResort()) return "solved";
    yield;
    if (!run.nextIteration(state.current, state.barrier) || maxNorm(x) > DIVERGED) return "failed";

    const hasMoved = yield* method.advance(leastBarrier(model, state, tolerance));
    const isCrawling = method.lineSearch.length < CRAWL_LENGTH && state.current.violation > 1e-4;
    crawl = isCrawling ? crawl + 1 : 0;
    if (hasMoved && crawl < CRAWL_RUN[run.impatient ? "impatient" : "patient"]) continue;
    crawl = 0;
    if (isLastResort()) return "solved";
    if (run.mustStop()) return "failed";
    if (isNearlyFeasible() && ++feasibleFailures > MOST_FEASIBLE_FAILURES) return "failed";
    if (state.current.infeasibility <= tolerance / 100) {
      method.lineSearch.reset();
      continue;
    }
    const restoration = yield* restore(model, method, run);
    method.newton.forgetShifts();
    if (restoration === "restored") continue;
    return settings.feasibilityOnly && isNearlyFeasible() ? "solved" : restoration;
  }
}

/** The objective's size in its scaled units, where the user's 1 is the least. */
function objectiveSize({ objectiveScale }: ScaledModel, { current }: BarrierState): number {
  return Math.max(objectiveScale, Math.abs(current.objective));
}

/** Small enough for the tolerance, and for the sum of all complementarity products too. */
function leastBarrier(model: ScaledModel, state: BarrierState, tolerance: number): number {
  const share = (100 * objectiveSize(model, state)) / Math.max(1, model.bounds.count);
  return (tolerance / 11) * Math.min(1, share);
}

/**
 * The error in the first-order conditions, relative to the objective and its gradient alone: neither
 * the scales from a poor start nor large multipliers can hide it. A slope of the Lagrangian counts
 * for little if it is small, or if it leads into a bound that is near.
 */
function userError(model: ScaledModel, state: BarrierState): number {
  const { lower, upper, bounds, variableCount } = model;
  const { primal, slacks, duals } = state.current;
  const size = objectiveSize(model, state);
  const steepest = Math.max(model.objectiveScale, maxNorm(state.gradient));
  const slopes = state.dualResiduals.slice();
  for (let k = 0; k < duals.length; k++) slopes[bounds.unknowns[k]] += bounds.signs[k] * duals[k];
  let error = dot(slacks, duals) / size;
  for (let i = 0; i < slopes.length; i++) {
    const room = slopes[i] > 0 ? primal[i] - lower[i] : upper[i] - primal[i];
    const reach = i < variableCount ? Math.max(1, Math.abs(primal[i])) : Infinity;
    // Beside a pole of the gradient, its size would hide a multiplier whose side is not reached.
    const measure = i < variableCount ? steepest : Math.min(steepest, STEEPEST * size);
    const weight = Math.min(1 / measure, Math.min(room, reach) / size);
    error = Math.max(error, Math.abs(slopes[i]) * weight);
  }
  return error;
}
