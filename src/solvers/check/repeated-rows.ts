/** Judges a point of a system that is mostly copies of a few rows, without a pass over its graph. */
import { StencilBodies } from "../../autodiff/stencils/bodies.js";
import { Operator } from "../../graph/graph.js";
import { FEASIBILITY_TOLERANCE, type Program } from "../../graph/program.js";
import { sampleOf } from "../../graph/repeats.js";
import { NEGLIGIBLE } from "./point.js";

/** Above the relative error of any one operation, the vector loops' `exp` and `sin` among them. */
const ROUNDING = 2 ** -48;

/**
 * The largest miss that is sure to be negligible in each row, despite rounding, where each variable's
 * magnitude lies between `least` and `reach`. It is NaN for an operator whose errors are not followed here.
 */
function allowedMiss(
  { graph, constraints, constraintLower, constraintUpper }: Program,
  least: number,
  reach: number,
): number {
  const { variableCount, nodeCount, operators, parameters, edgeStart, children, weights } = graph;
  // By node: bounds on its magnitude, true or computed, and on its error, and the least size of its terms.
  const most = new Float64Array(nodeCount).fill(reach, 0, variableCount);
  const errors = new Float64Array(nodeCount);
  const sizes = new Float64Array(nodeCount).fill(least, 0, variableCount);
  for (let node = variableCount; node < nodeCount; node++) {
    const operator: Operator = operators[node];
    const [start, end] = [edgeStart[node], edgeStart[node + 1]];
    const [a, b, parameter] = [children[start], children[start + 1], parameters[node]];
    let [size, error] = [NaN, NaN];
    if (operator === Operator.Sum || operator === Operator.Constant) {
      [size, error] = [(sizes[node] = Math.abs(parameter)), 0];
      for (let edge = start; edge < end; edge++) {
        const weight = Math.abs(weights[edge]);
        size += weight * most[children[edge]];
        error += weight * errors[children[edge]];
        sizes[node] += weight * sizes[children[edge]];
      }
    } else if (operator === Operator.Multiply) {
      [size, error] = [most[a] * most[b], most[a] * errors[b] + most[b] * errors[a]];
    } else if (operator === Operator.DivideBy) {
      [size, error] = [most[a] / Math.abs(parameter), errors[a] / Math.abs(parameter)];
    } else if (operator === Operator.Power && Number.isInteger(parameter) && parameter > 1) {
      [size, error] = [most[a] ** parameter, parameter * most[a] ** (parameter - 1) * errors[a]];
    } else if (operator === Operator.Exp) {
      [size, error] = [Math.exp(most[a]), Math.exp(most[a]) * errors[a]];
    } else if (operator === Operator.Sin || operator === Operator.Cos) {
      [size, error] = [1, errors[a]];
    }
    errors[node] = error + (end - start + 1) * ROUNDING * size;
    most[node] = size + errors[node];
  }
  return constraints.reduce((allowed, body, row) => {
    const side = Math.min(Math.abs(constraintLower[row]), Math.abs(constraintUpper[row]));
    // A body that misses a side by little is about as large as that.
    const size = Math.max(sizes[body], side - FEASIBILITY_TOLERANCE);
    return Math.min(
      allowed,
      NEGLIGIBLE * size - errors[body],
      FEASIBILITY_TOLERANCE - errors[body],
    );
  }, Infinity);
}

/** The point's violation, if it is clear that it is feasible in every sense that `PointJudge` asks for. */
export function clearViolation(program: Program, point: Float64Array): number | undefined {
  const sample = sampleOf(program);
  if (!sample || program.integer.includes(1)) return undefined;
  const { lower, upper } = program;
  let [least, reach] = [Infinity, 0];
  for (let at = 0; at < lower.length; at++) {
    const value = point[at];
    if (!(value >= lower[at] && value <= upper[at])) return undefined;
    if (Math.abs(value) > reach) reach = Math.abs(value);
    if (Math.abs(value) < least) least = Math.abs(value);
  }
  const allowed = allowedMiss(sample, least, reach);
  const violation = allowed >= 0 ? StencilBodies.of(program, point)?.violation(point) : undefined;
  return violation !== undefined && violation <= allowed ? violation : undefined;
}
