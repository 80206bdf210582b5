/** Bounds from a local solution and its duals alone, for models that need no search. */
import { Operator } from "../../graph/graph.js";
import type { Program } from "../../graph/program.js";
import { type Box, clamp, cloneBox, readSide, writeSide } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { Curvature, Curvatures } from "../../structure/curvature.js";
import { looksConvex } from "./chords.js";
import { geometricBound, mayBeGeometric } from "./geometric-bound.js";
import { growthBound } from "./growth-bound.js";
import { leastOfTangent, tangentAt, withLagrangian } from "./lagrangian.js";
import { widenedSides } from "../../graph/widening.js";
import { networkOf } from "../network.js";
import { Propagator } from "../contract/propagation.js";

const WORK_AN_EDGE = 40;

/** A point with duals that belong to sides which exist. */
interface Solution {
  readonly program: Program;
  readonly point: Float64Array;
  readonly duals: Float64Array;
  /** Only points below this matter, which often gives a free variable its bounds. */
  readonly ceiling: number;
}

function solutionOf(
  program: Program,
  point: Float64Array,
  objective: number,
  given: Float64Array,
): Solution {
  const duals = given.map((dual, row) => {
    const side = dual > 0 ? program.constraintLower[row] : program.constraintUpper[row];
    return Number.isFinite(side) && Number.isFinite(dual) ? dual : 0;
  });
  return { program, point, duals, ceiling: objective + 1e-4 * (1 + Math.abs(objective)) };
}

/** The bounds, with the constraints that are linear in one variable. */
function statedBox(program: Program): Box {
  const { variableCount, operators, parameters, edgeStart, children, weights } = program.graph;
  const box = cloneBox(program);
  const [range, side] = [new Interval(), new Interval()];
  program.constraints.forEach((body, row) => {
    const edge = edgeStart[body];
    const isScaled = operators[body] === Operator.Sum && edgeStart[body + 1] === edge + 1;
    const variable = isScaled && weights[edge] !== 0 ? children[edge] : body;
    if (variable >= variableCount) return;
    range.set(...widenedSides(program, row));
    if (isScaled) range.divideBy(range.shift(range, -parameters[body]), weights[edge]);
    writeSide(box, variable, readSide(side, box, variable).intersect(range));
  });
  return box;
}

/** The ranges of all nodes at the feasible points below the ceiling, unless there are none. */
function tightenedRanges({ program, ceiling }: Solution): Box | undefined {
  const network = networkOf(program);
  const ranges = cloneBox(network.box);
  ranges.upper[program.objective] = Math.min(ceiling, ranges.upper[program.objective]);
  const propagator = new Propagator(network);
  // Each link of a chain may wake a long sum again, which would take quadratic time.
  propagator.mostWork = 10_000 + WORK_AN_EDGE * program.graph.children.length;
  return propagator.contract(ranges) ? ranges : undefined;
}

/** Where the Lagrangian is convex over the box, it lies above its tangent, and the objective above it. */
function* convexBounds(
  solution: Solution,
  box: Box,
  tighten: () => Box | undefined,
): Generator<number> {
  const { program, duals } = solution;
  const graph = withLagrangian(program, duals);
  const curvatures = new Curvatures(graph, box);
  if ((curvatures.of(graph.nodeCount - 1) & Curvature.Convex) === 0) return;
  yield curvatures.ranges.lower[program.objective];
  const point = solution.point.map((value, i) => clamp(value, box.lower[i], box.upper[i]));
  const tangent = tangentAt(program, graph, duals, point);
  if (!tangent) return;
  yield leastOfTangent(tangent, box);
  const grown = growthBound(graph, tangent, box);
  yield grown(box);
  const ranges = tighten();
  if (!ranges) return;
  yield Math.max(leastOfTangent(tangent, ranges), ranges.lower[program.objective]);
  yield grown(ranges);
}

/**
 * Lower bounds on the objective that hold despite rounding, each costlier than the one before. There
 * are none unless the program is proved convex or looks geometric, and most that are neither are
 * told at the cost of a few evaluations. `objective` is the value at the point.
 */
export function* convexOrGeometricBounds(
  program: Program,
  point: Float64Array,
  objective: number,
  duals: Float64Array,
): Generator<number> {
  const solution = solutionOf(program, point, objective, duals);
  if (program.graph.operators[program.objective] === Operator.Constant) {
    return yield capped(program.graph.parameters[program.objective], solution);
  }
  const box = statedBox(program);
  let ranges: Box | undefined;
  const tighten = (): Box | undefined => (ranges ??= tightenedRanges(solution));
  if (looksConvex(program, point, solution.duals, box)) {
    for (const bound of convexBounds(solution, box, tighten)) yield capped(bound, solution);
  }
  if (!mayBeGeometric(program, box)) return;
  const positive = tighten();
  if (positive) yield capped(geometricBound(program, positive, point, solution.duals), solution);
}

function capped(bound: number, { ceiling }: Solution): number {
  const least = Math.min(bound, ceiling);
  return Number.isNaN(least) ? -Infinity : least;
}
