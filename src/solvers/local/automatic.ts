import { evaluateGraph } from "../../graph/evaluate.js";
import type { Program } from "../../graph/program.js";
import { ifRoom } from "../../linalg/memory.js";
import { findLongArguments, withLinks } from "../../reduce/links.js";
import { convexOrGeometricBounds } from "../../relax/duality/certificate.js";
import { isGapClosed } from "../check/gap.js";
import type { Outcome, Remark, SolveContext, Solver } from "../contract.js";
import { NO_ROOM, inTime } from "../cut-off.js";
import type { Steps } from "../steps.js";
import { solveLocally } from "./adapter.js";
import { augmentedLagrangian } from "./auglag/auglag.js";
import type { InteriorOptions } from "./interior/interior.js";
import { interiorFor } from "./interior/solver.js";
import { betterFit } from "./least-squares/second-opinion.js";
import type { LocalMethod } from "./problem.js";
import { type Attempt, betterOf, isFeasible, isSettled } from "./rewrites/answers.js";
import { dive } from "./rewrites/diving.js";
import { projectedAugmentedLagrangian } from "./alspg.js";
import { solveNonsmooth } from "./rewrites/nonsmooth.js";
import { type Domain, boxDomain } from "./sets/domain.js";
import { spectralProjectedGradient } from "./spg.js";

interface Stage {
  readonly solver: string;
  readonly method: LocalMethod;
  /** From the model's start. The others go on from the best feasible point so far. */
  readonly startsAfresh?: boolean;
  /** Whether it is for the case that the stage before found its factors too large. */
  readonly isStandIn?: boolean;
}

/**
 * A model on a box is first tried without factorizations if one takes so many multiplications, in
 * all and for each edge of the graph: then a few of them cost as much as a whole run of `spg`.
 */
const COSTLY_FACTORIZATION = 3e7;
const COSTLY_AN_EDGE = 400;
/** With constraints, that is tried only where one factorization would take some seconds. */
const SLOW_FACTORIZATION = 2e10;

const NOT_FACTORED: Remark = {
  severity: "note",
  code: "memory-limit",
  message: "The model's matrices are too large to factor, so a slower method without them ran.",
};

/** All but the last give up when they get nowhere, which leaves time for the next. */
function stagesFor(program: Program, { lower, upper, rest }: Domain): Stage[] {
  const interior = (own: InteriorOptions): Stage => ({
    solver: "interior",
    method: interiorFor(program, { maxIterations: 5000, patience: 100, ...own }),
  });
  const spg = (maxIterations: number): Stage => ({
    solver: "spg",
    method: (problem, limits) =>
      spectralProjectedGradient(problem, { ...limits, tolerance: 1e-6, maxIterations }),
  });
  const alspg = (maxIterations: number): Stage => ({
    solver: "alspg",
    isStandIn: true,
    method: (problem, limits) =>
      projectedAugmentedLagrangian(problem, { ...limits, maxIterations }),
  });
  const costly = Math.max(COSTLY_FACTORIZATION, COSTLY_AN_EDGE * program.graph.children.length);
  // A projection reaches many bounds in one step, and a barrier only a few.
  const isClosed = lower.every((bound, i) => upper[i] - bound < Infinity);
  const mostOperations = costly / (isClosed ? 10 : 1);
  const auglag: Stage = { solver: "auglag", method: augmentedLagrangian };
  const careful = interior({
    infeasibilityGrowth: 2,
    barrier: 1e-3,
    scaling: false,
    patience: 1000,
  });
  if (rest.length === 0)
    return [
      interior({ barrierRule: "adaptive", mostOperations }),
      spg(1000),
      interior({}),
      { ...spg(Infinity), isStandIn: true },
      auglag,
    ];
  // Without a barrier, its rules would only repeat one run.
  const hasBarrier =
    rest.some((row) => program.constraintLower[row] < program.constraintUpper[row]) ||
    lower.some((end, i) => end < upper[i] && (end > -Infinity || upper[i] < Infinity));
  if (!hasBarrier)
    return [
      interior({ mostOperations: SLOW_FACTORIZATION }),
      alspg(5000),
      auglag,
      alspg(Infinity),
      interior({ infeasibilityGrowth: 2 }),
      careful,
    ];
  return [
    interior({ barrierRule: "adaptive", maxIterations: 600, mostOperations: SLOW_FACTORIZATION }),
    alspg(5000),
    { ...interior({}), startsAfresh: true },
    alspg(Infinity),
    interior({ barrierRule: "adaptive", infeasibilityGrowth: 2 }),
    auglag,
    careful,
  ];
}

/** A large barrier would undo all that led to the start. */
function warmStage(program: Program): Stage {
  const settings = {
    barrier: 1e-9,
    push: 1e-9,
    maxIterations: 30,
    mostOperations: SLOW_FACTORIZATION,
  };
  return { solver: "interior", method: interiorFor(program, settings) };
}

/** Tries one method after another, until one converges. */
function* solveSmooth(program: Program, context: SolveContext, mostStages: number): Steps<Outcome> {
  const domain = boxDomain(program);
  let best: Outcome | undefined;
  let [isTooLarge, stagesLeft] = [false, mostStages];
  let wantsOpinion = mostStages > 1;
  const stages = stagesFor(program, domain);
  if (context.startsAtAnswer && mostStages > 1) stages.unshift(warmStage(program));
  for (const { solver, method, startsAfresh, isStandIn } of stages) {
    if (isStandIn ? !isTooLarge : stagesLeft-- <= 0) continue;
    const start = best?.point && isFeasible(best) && !startsAfresh ? best.point : program.start;
    const outcome = yield* solveLocally({ ...program, start }, context, method, domain);
    isTooLarge = outcome.remarks?.[0] === NO_ROOM;
    if (!outcome.point || outcome.status === "unbounded") return { ...outcome, solver };
    const remarks = isStandIn ? [...(outcome.remarks ?? []), NOT_FACTORED] : outcome.remarks;
    // A stage without room has only its start to show, which must not stand for a later one's work.
    if (isTooLarge && best) continue;
    best = betterOf(program, best?.remarks?.[0] === NO_ROOM ? undefined : best, {
      ...outcome,
      solver,
      remarks,
    });
    if (wantsOpinion) best = yield* refitted(program, context, domain, best);
    wantsOpinion = false;
    if (isSettled(best)) break;
    const stop = context.mustStop();
    if (stop) return { ...best, stop };
  }
  return best as Outcome;
}

/** The outcome, or for a sum of squares a better one that Gauss-Newton steps lead to. */
function* refitted(
  program: Program,
  context: SolveContext,
  domain: Domain,
  outcome: Outcome,
): Steps<Outcome> {
  const start = yield* betterFit(program, context, domain, outcome);
  if (!start) return outcome;
  const method = interiorFor(program, { barrier: 1e-9, push: 1e-9, patience: 100 });
  const polished = yield* solveLocally({ ...program, start }, context, method, domain);
  const [before, after] = [outcome, polished].map((each) =>
    isFeasible(each) ? evaluateGraph(program.graph, each.point!)[program.objective] : Infinity,
  );
  const isKept = after < before && (isSettled(polished) || !isSettled(outcome));
  return isKept ? { ...polished, solver: "interior" } : outcome;
}

/** A local optimum of a convex or geometric program is a global one, once a bound shows it. */
function* certified(program: Program, context: SolveContext, outcome: Outcome): Steps<Outcome> {
  const { point, duals } = outcome;
  if (!point || !duals || !isSettled(outcome) || outcome.status === "unbounded") return outcome;
  if (context.mustStop()) return outcome;
  const objective = evaluateGraph(program.graph, point)[program.objective];
  const bounds = convexOrGeometricBounds(program, point, objective, duals);
  for (;;) {
    const bound: number | undefined = inTime(program, context, () =>
      ifRoom(() => bounds.next().value),
    );
    if (bound === undefined) break;
    if (isGapClosed(program, point, bound, context)) {
      context.state.bound = bound;
      const remarks = outcome.remarks?.filter(({ code }) => code !== "at-a-kink");
      return { ...outcome, status: "optimal", bound, rigorous: true, remarks };
    }
    yield;
    if (context.mustStop()) break;
  }
  return outcome;
}

function* solveSparse(program: Program, context: SolveContext): Steps<Outcome> {
  const hasIntegers = program.integer.includes(1);
  const upTo =
    (stages: number): Attempt =>
    (part) =>
      withLinks(part, (sparse) => solveSmooth(sparse, context, stages), findLongArguments);
  // Most boxes of a dive that one method cannot solve are infeasible.
  const outcome = yield* dive(program, context, (box) =>
    solveNonsmooth(
      box,
      context,
      upTo(context.state.nodes > 0 && hasIntegers ? 1 : Infinity),
      upTo(1),
    ),
  );
  return yield* certified(program, context, outcome);
}

export const automaticLocal: Solver = {
  name: "local",
  family: "local",
  summary: "Picks a local method by the model's structure and size, and another if that fails",
  options: {},
  toleratesUnits: true,
  refuse: () => undefined,
  run: (program, context) => withLinks(program, (sparse) => solveSparse(sparse, context)),
};
