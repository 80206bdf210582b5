/** Runs a solver in units that suit it, and checks its answer in the model's. */
import type { Program } from "../graph/program.js";
import { type Scales, areMild, exponentNear, scalesOf, unitScales } from "../reduce/scales.js";
import { Scaling } from "../reduce/scaling.js";
import { scaledFacilities } from "../search/parallel/units.js";
import { type Checked, checkOutcome, scaledGaps } from "./check/check.js";
import { nudgesOf } from "./check/nudges.js";
import { LARGEST_ZERO, PointJudge } from "./check/point.js";
import { evidentBound } from "./check/unbounded.js";
import {
  type Gaps,
  type Outcome,
  type SolveContext,
  type Solver,
  UNBOUNDED_OBJECTIVE,
} from "./contract.js";
import { hasFeasiblePoint } from "./result.js";
import type { Steps } from "./steps.js";

const MOST_RUNS = 3;
/** Between these sizes, a scaled objective is not yet 0, but too small for a solver's tolerances. */
const [VANISHED, SMALL_OBJECTIVE] = [1e-13, 1e-3];

/** A power's own scale is its degree times its value. A higher multiple shows terms that cancel. */
const BALANCED = 8;

/** An answer, and the scaling by which it was checked. */
export interface Answer {
  readonly checked: Checked;
  readonly scaling: Scaling;
}

/**
 * The first scales come from estimates. Where the answer shows that they were far off, the solver runs
 * again from its point, in scales that follow from there.
 */
export function* runScaled(solver: Solver, model: Program, context: SolveContext): Steps<Answer> {
  const scaling = new Scaling(model, scalesOf(model));
  const keepsUnits = Object.entries(solver.options).some(
    ([name, option]) => option.hasUnits && context.options[name] !== option.default,
  );
  let next: Scaling | undefined = scaling;
  let best: Checked | undefined;
  // Estimates that are a little off do more harm than units that are. The check is the same either way.
  let isTentative = solver.toleratesUnits === true && areMild(scaling.scales, model);
  if (isTentative) next = new Scaling(model, unitScales(model));
  for (let run = 0; next && run < MOST_RUNS; run++) {
    const isRefused: boolean =
      next.program !== model && (keepsUnits || solver.refuse(next.program) !== undefined);
    if (isRefused && best) break;
    const used: Scaling = isRefused ? new Scaling(model, unitScales(model)) : next;
    const from =
      best?.point && (hasFeasiblePoint(best.status) || best.fault) && used.point(best.point, -1);
    const program = from ? { ...used.program, start: from } : used.program;
    const inner = scaledContext(from ? { ...context, startsAtAnswer: true } : context, used);
    const outcome = used.restore(yield* solver.run(program, inner));
    inner.publish();
    const checked = checkedBeside(scaling, outcome, context);
    if (!best || isBetter(checked, best)) best = checked;
    if (isTentative && !isSettled(checked) && !context.mustStop()) {
      [next, isTentative] = [scaling, false];
      continue;
    }
    isTentative = false;
    const mayBeEarly =
      run === 0 && (solver.family === "local" || (checked.isAboutZero && context.scalesFloor));
    const scales = context.mustStop()
      ? undefined
      : (betterScales(used, outcome, checked) ??
        (mayBeEarly ? finerScales(used, checked) : undefined));
    next = scales && new Scaling(model, scales);
  }
  return { checked: best as Checked, scaling };
}

/** For an outcome that was reached elsewhere. */
export function checkedAnswer(model: Program, outcome: Outcome, gaps: Gaps): Answer {
  const scaling = new Scaling(model, scalesOf(model));
  return { checked: checkOutcome(scaling, outcome, gaps), scaling };
}

/** Where rounding swamps the values at the outcome's point, a point beside it takes its place. */
function checkedBeside(scaling: Scaling, outcome: Outcome, gaps: Gaps): Checked {
  const checked = checkOutcome(scaling, outcome, gaps);
  if (checked.fault?.kind !== "swamped") return checked;
  for (const nudged of nudgesOf(scaling.program, scaling.point(outcome.point!, -1))) {
    const beside = checkOutcome(scaling, { ...outcome, point: scaling.point(nudged) }, gaps);
    if (hasFeasiblePoint(beside.status)) return beside;
  }
  return checked;
}

export function scaledContext(
  context: SolveContext,
  scaling: Scaling,
): SolveContext & { publish(): void } {
  const { factor } = scaling;
  const state = { ...context.state, objective: Infinity, bound: -Infinity };
  const publish = (): void => {
    const outer = context.state;
    outer.nodes = state.nodes;
    outer.iterations = state.iterations;
    outer.evaluations = state.evaluations;
    outer.objective = state.objective / factor;
    outer.bound = state.bound / factor;
  };
  const { facilities, onExpand, showPoint } = context;
  return {
    ...context,
    ...scaledGaps(scaling, context),
    state,
    publish,
    showPoint: showPoint && ((point) => showPoint(scaling.point(point))),
    facilities: facilities && scaledFacilities(facilities, scaling),
    onExpand:
      onExpand &&
      ((region, parts, cutoff) => onExpand(region, parts, cutoff, scaling.scales.units)),
    mustStop() {
      publish();
      return context.mustStop();
    },
  };
}

const isSettled = ({ status }: Checked): boolean => status.endsWith("optimal");

function isBetter(checked: Checked, than: Checked): boolean {
  if (isSettled(than) !== isSettled(checked)) return isSettled(checked);
  return checked.objective <= than.objective;
}

/** For a solver that may have stopped only because the objective is much smaller than was thought. */
function finerScales(used: Scaling, { status, point }: Checked): Scales | undefined {
  if (!point || !status.endsWith("optimal")) return undefined;
  const judge = new PointJudge(used.program);
  const scaled = used.point(point, -1);
  const value = Math.abs(judge.visit(scaled));
  if (!(value > VANISHED && value < SMALL_OBJECTIVE)) return undefined;
  // Tiny variables are no zeros where the objective is small only because they balance a constant.
  const plain = judge.objectiveScale(0);
  const size = Math.max(value, plain > BALANCED * value ? plain : judge.objectiveScale());
  if (size >= SMALL_OBJECTIVE) return undefined;
  const units = used.scales.units.slice();
  scaled.forEach((own, variable) => {
    if (Math.abs(own) > LARGEST_ZERO && Math.abs(own) < 1)
      units[variable] += exponentNear(Math.log2(Math.abs(own)));
  });
  return {
    ...used.scales,
    units,
    objective: used.scales.objective - exponentNear(Math.log2(size)),
  };
}

function betterScales(used: Scaling, { status }: Outcome, checked: Checked): Scales | undefined {
  const { model, scales } = used;
  if (status === "unbounded" && checked.status === "feasible") {
    // Solvers give up beyond a fixed size, which must then be the model's own, or out of reach.
    const least = Math.max(evidentBound(model) ?? 0, -Number.MAX_VALUE);
    const excess = Math.ceil(Math.log2(-least / UNBOUNDED_OBJECTIVE)) + 8;
    const objective = excess > 0 ? -excess : 0;
    return objective === scales.objective ? undefined : { ...scales, objective };
  }
  if (!hasFeasiblePoint(status) || checked.fault?.kind !== "not-negligible") return undefined;
  const judge = new PointJudge(model);
  judge.visit(checked.point as Float64Array);
  const sizes = judge.measure();
  const rows = scales.rows.map((exponent, row) => {
    const body = model.constraints[row];
    const value = judge.values[body];
    const isMissed = value < model.constraintLower[row] || value > model.constraintUpper[row];
    const side = value < model.constraintLower[row] ? model.constraintLower : model.constraintUpper;
    const size = Math.max(sizes[body], Math.abs(side[row]));
    return isMissed ? Math.max(exponent, exponentNear(-Math.log2(size))) : exponent;
  });
  return { ...scales, rows };
}
