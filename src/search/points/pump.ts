import type { Functions } from "../../autodiff/functions.js";
import { type Box, clamp, cloneBox } from "../../interval/box.js";
import type { Steps } from "../../solvers/steps.js";
import type { Heuristics } from "./heuristics.js";

const MOST_TURNS = 25;
/** What each turn leaves of the objective's weight, and how it raises a pull that has failed. */
const [FADING, GROWTH] = [0.5, 3];
const WHOLE = 1e-3;
/** It gives up after so many turns in a row whose points miss the constraints by more than `ROUGH`. */
const [MOST_FAILURES, ROUGH] = [3, 1e-2];

/**
 * Takes turns between the program without its whole numbers and a rounding within the box, with a pull towards
 * that rounding that grows for each variable that resists it (Geißler, Morsi, Schewe and Schmidt, "Penalty
 * alternating direction methods for mixed-integer optimization: a new view on feasibility pumps").
 */
export function* pump(
  heuristics: Heuristics,
  box: Box,
  start: Float64Array,
  isDone: () => boolean,
): Steps<void> {
  const { program, functions, integers, rounding } = heuristics;
  let { point, violation } = yield* heuristics.relax(functions, program, start, true);
  const slopes = new Float64Array(point.length);
  functions.gradient(point, slopes);
  const steepness = slopes.reduce((sum, slope) => sum + slope * slope, 0) || 1;
  let weight = Math.sqrt(integers.length / steepness);
  const [down, up] = [0, 1].map(() => new Float64Array(point.length).fill(1));
  for (let turn = 0, failures = 0; turn < MOST_TURNS; turn++, weight *= FADING) {
    failures = violation < ROUGH ? 0 : failures + 1;
    if (failures >= MOST_FAILURES) return;
    const targets = point.slice();
    for (const at of integers) {
      const below = Math.floor(point[at]);
      const share = point[at] - below;
      const target = below + Number(up[at] * (1 - share) < down[at] * share);
      // What is left of the fraction tells the rounding how sure this is.
      targets[at] = target + 0.49 * (point[at] - target);
    }
    const { lower, upper } = rounding.box;
    if (rounding.round(targets, box) && heuristics.isNew(lower))
      yield* heuristics.complete(point, rounding.box);
    for (const at of integers) targets[at] = clamp(Math.round(targets[at]), lower[at], upper[at]);
    const resists = (at: number): boolean => Math.abs(point[at] - targets[at]) > WHOLE;
    if (isDone() || (failures === 0 && !integers.some(resists))) return;
    const sides = cloneBox(program);
    slopes.fill(0);
    for (const at of integers) {
      const target = targets[at];
      const falls = target === sides.lower[at] || (target < sides.upper[at] && point[at] > target);
      (falls ? sides.lower : sides.upper)[at] = target;
      slopes[at] = falls ? down[at] : -up[at];
    }
    ({ point, violation } = yield* heuristics.relax(
      tilted(functions, weight, slopes),
      sides,
      point,
    ));
    for (const at of integers.filter(resists)) (slopes[at] > 0 ? down : up)[at] *= GROWTH;
  }
}

/** The same constraints, with `weight * objective + slopes · x` to minimize. */
function tilted(functions: Functions, weight: number, slopes: Float64Array): Functions {
  const tilt = (out: Float64Array, own: number, added: number): void => {
    for (let at = 0; at < slopes.length; at++) out[at] = own * out[at] + added * slopes[at];
  };
  return {
    variableCount: functions.variableCount,
    constraintCount: functions.constraintCount,
    objective: (x) =>
      slopes.reduce((sum, slope, at) => sum + slope * x[at], weight * functions.objective(x)),
    constraints: (x, out) => functions.constraints(x, out),
    gradient(x, out) {
      functions.gradient(x, out);
      tilt(out, weight, 1);
    },
    lagrangianGradient(x, share, weights, out) {
      functions.lagrangianGradient(x, share * weight, weights, out);
      tilt(out, 1, share);
    },
    jacobianPattern: () => functions.jacobianPattern(),
    jacobian: (x, out) => functions.jacobian(x, out),
    hessianPattern: () => functions.hessianPattern(),
    hessian: (x, share, weights, out) => functions.hessian(x, share * weight, weights, out),
    hessianProduct: (x, share, weights, vector, out) =>
      functions.hessianProduct(x, share * weight, weights, vector, out),
  };
}
