/**
 * A bound for a convex Lagrangian whose variables lack bounds, where its tangent gives none. In a
 * small box it is proved to rise like a parabola, and so by convexity it stays higher beyond.
 */
import { encloseGraph } from "../../autodiff/interval-values.js";
import { type Graph, isLinearOperator } from "../../graph/graph.js";
import { type Box, readSide } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { addDown } from "../../interval/rounding.js";
import { writtenDegrees } from "../../structure/classify.js";
import { hessianFloor } from "./hessian-floor.js";
import { type Tangent, leastOfTangent } from "./lagrangian.js";

/** The small box's radius, relative to the point, and the parabola's share of the Hessian's diagonal. */
type Attempt = readonly [radius: number, share: number];

const FOR_QUADRATICS: Attempt[] = [[1e3, 1e-9]];
const FOR_OTHERS: Attempt[] = [
  [0.03, 1e-3],
  [1e-4, 1e-5],
];

const [slope, step, part, total] = Array.from({ length: 4 }, () => new Interval());

/** The variables that can move and that occur in a nonlinear term of the last node. */
function curvedVariables(graph: Graph, box: Box): number[] {
  const { variableCount, nodeCount, operators, edgeStart, children } = graph;
  const [LINEAR, CURVED] = [1, 2];
  const uses = new Uint8Array(nodeCount).fill(LINEAR, nodeCount - 1);
  for (let node = nodeCount - 1; node >= variableCount; node--) {
    const isLinear = isLinearOperator(operators[node]);
    const use = isLinear || uses[node] === 0 ? uses[node] : CURVED;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
      uses[children[edge]] |= use;
  }
  const variables = Array.from({ length: variableCount }, (_, variable) => variable);
  return variables.filter((i) => uses[i] >= CURVED && box.lower[i] < box.upper[i]);
}

/** A lower bound on `slope * step + curvature / 2 * step²`, for the step from `from` to `to`. */
function parabolaAt(curvature: number, from: number, to: number): number {
  step.shift(step.setPoint(to), -from);
  total.scale(total.scale(total.square(step), curvature), 0.5);
  return total.add(total, part.multiply(slope, step)).lower;
}

/** The same for all steps that end between two points. */
function leastOfParabola(curvature: number, from: number, lower: number, upper: number): number {
  if (curvature <= 0) {
    return Math.min(parabolaAt(curvature, from, lower), parabolaAt(curvature, from, upper));
  }
  const atVertex = total.divideBy(total.square(slope), -2 * curvature).lower;
  return Math.max(atVertex, leastOfParabola(0, from, lower, upper));
}

/** What the curved variables can take off the tangent's value at most, as a negative number. */
function dip(
  graph: Graph,
  { point, adjoints }: Tangent,
  box: Box,
  curved: number[],
  [radius, share]: Attempt,
): number {
  const small = { lower: point.slice(), upper: point.slice() };
  const places = new Int32Array(point.length).fill(-1);
  const reach = (i: number): number => radius * (1 + Math.abs(point[i]));
  curved.forEach((i, place) => {
    places[i] = place;
    small.lower[i] = Math.max(box.lower[i], point[i] - reach(i));
    small.upper[i] = Math.min(box.upper[i], point[i] + reach(i));
  });
  const matrix = hessianFloor(graph, encloseGraph(graph, small), places, curved.length);
  if (!matrix) return -Infinity;
  let [deepest, lowestFace] = [0, Infinity];
  const floor = Float64Array.from(curved, (i, place) => {
    const [lower, upper, own] = [small.lower[i], small.upper[i], share * matrix.diagonal[place]];
    readSide(slope, adjoints, i);
    // A slope that presses on a bound makes the rise by itself, and can even lend some curvature.
    const presses = slope.lower > 0 ? lower === box.lower[i] : upper === box.upper[i];
    const lent = slope.magnitude() / reach(i);
    const room = slope.lower > 0 ? point[i] - lower : upper - point[i];
    const curvature =
      presses && room * own <= slope.magnitude() && room < reach(i) / 2 ? -lent : own;
    deepest = addDown(deepest, Math.min(0, leastOfParabola(curvature, point[i], lower, upper)));
    if (lower > box.lower[i])
      lowestFace = Math.min(lowestFace, parabolaAt(curvature, point[i], lower));
    if (upper < box.upper[i])
      lowestFace = Math.min(lowestFace, parabolaAt(curvature, point[i], upper));
    return curvature;
  });
  return lowestFace > -deepest && matrix.exceeds(floor) ? deepest : -Infinity;
}

/**
 * The last node of `graph` is the Lagrangian, which must be convex over `box`. The bound is a function
 * of ranges that hold the points which it is to cover, and serve the variables that occur only linearly.
 */
export function growthBound(graph: Graph, tangent: Tangent, box: Box): (ranges: Box) => number {
  const curved = curvedVariables(graph, box);
  let depth: number | undefined;
  return (ranges) => {
    const linear = { lower: ranges.lower.slice(), upper: ranges.upper.slice() };
    for (const i of curved) linear.lower[i] = linear.upper[i] = tangent.point[i];
    const base = leastOfTangent(tangent, linear);
    if (base === -Infinity || curved.length === 0) return base;
    depth ??= firstDip(graph, tangent, box, curved);
    return depth > -Infinity ? addDown(base, depth) : -Infinity;
  };
}

function firstDip(graph: Graph, tangent: Tangent, box: Box, curved: number[]): number {
  const isQuadratic = writtenDegrees({ graph })[graph.nodeCount - 1] <= 2;
  for (const attempt of isQuadratic ? FOR_QUADRATICS : FOR_OTHERS) {
    const depth = dip(graph, tangent, box, curved, attempt);
    if (depth > -Infinity) return depth;
  }
  return -Infinity;
}
