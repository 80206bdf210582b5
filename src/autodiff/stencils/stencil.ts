import { type Graph, Operator } from "../../graph/graph.js";
import type { Program } from "../../graph/program.js";
import { MOST_LAG, stretchAround } from "../../graph/repeats.js";

/**
 * Constraints in a row that are one expression, shifted. Each has `period` nodes of its own, side by
 * side, of which the last is its body, and each operand moves by a fixed stride from one to the next.
 */
export interface Stencil {
  readonly firstRow: number;
  readonly rowCount: number;
  readonly firstNode: number;
  readonly period: number;
  /** By edge of the first row. */
  readonly strides: Int32Array;
  /** 1 for an edge's weight, or a node's parameter, that is not the same in all rows. */
  readonly weightVaries: Uint8Array;
  readonly parameterVaries: Uint8Array;
}

const LEAST_ROWS = 16;
/** The registers of longer rows would not stay in the cache. */
const MOST_EDGES = 120;

/** How many rows back an edge's operand was computed, if the loop can carry it that far; else 0. */
export function lagOf(graph: Graph, { firstNode, period, strides }: Stencil, edge: number): number {
  const child = graph.children[graph.edgeStart[firstNode] + edge];
  const lag = Math.ceil((firstNode - child) / period);
  return child >= graph.variableCount && strides[edge] === period && lag <= MOST_LAG ? lag : 0;
}

/** The last row before `end` up to which each body is `period` on from the one before. */
function lastInStep(bodies: Int32Array, row: number, end: number, period: number): number {
  while (row + 1 < end && bodies[row + 1] === bodies[row] + period) row++;
  return row;
}

/** The longest stencil from a row on, whose own nodes begin at `firstNode`, if there is one. */
export function stencilAt(
  program: Program,
  firstRow: number,
  firstNode: number,
): Stencil | undefined {
  const { constraints, graph } = program;
  const { operators, parameters, edgeStart, children, weights, variableCount } = graph;
  const period = constraints[firstRow] + 1 - firstNode;
  const isLong = constraints[firstRow + LEAST_ROWS] === constraints[firstRow] + LEAST_ROWS * period;
  if (period <= 0 || period > MOST_EDGES || !isLong) return undefined;
  const firstEdge = edgeStart[firstNode];
  const edgeCount = edgeStart[firstNode + period] - firstEdge;
  const hasBranch = operators.subarray(firstNode, firstNode + period).includes(Operator.If);
  if (edgeCount > MOST_EDGES || hasBranch) return undefined;

  let mostRows = constraints.length - firstRow;
  const strides = new Int32Array(edgeCount);
  for (let at = 0; at < edgeCount; at++) {
    const child = children[firstEdge + at];
    const stride = (strides[at] = children[firstEdge + edgeCount + at] - child);
    // An operand must stay what it is: a node of its own row, an earlier node, or a variable.
    if (child >= firstNode && stride !== period) return undefined;
    if (child >= variableCount && !(stride >= 0 && stride <= period)) return undefined;
    if (child < variableCount && stride > 0)
      mostRows = Math.min(mostRows, Math.ceil((variableCount - child) / stride));
  }

  const weightVaries = new Uint8Array(edgeCount);
  const parameterVaries = new Uint8Array(period);
  // Where the rows were made as copies, the third and later ones need no comparing.
  const copied = stretchAround(graph, firstNode + LEAST_ROWS * period);
  const [sureFrom, sureTo] =
    copied?.period === period
      ? [Math.max(copied.from, firstNode) + 3 * period, copied.to - period]
      : [0, 0];
  let rowCount = 1;
  rows: for (; rowCount < mostRows; rowCount++) {
    const node = firstNode + rowCount * period;
    const edge = firstEdge + rowCount * edgeCount;
    if (constraints[firstRow + rowCount] !== node + period - 1) break;
    if (node >= sureFrom && node < sureTo) {
      const end = Math.min(mostRows, Math.ceil((sureTo - firstNode) / period));
      rowCount = lastInStep(constraints, firstRow + rowCount, firstRow + end, period) - firstRow;
      continue;
    }
    for (let at = 0; at < period; at++) {
      if (operators[node + at] !== operators[firstNode + at]) break rows;
      if (edgeStart[node + at + 1] - edge !== edgeStart[firstNode + at + 1] - firstEdge) break rows;
      if (parameters[node + at] !== parameters[firstNode + at]) parameterVaries[at] = 1;
    }
    for (let at = 0; at < edgeCount; at++) {
      if (children[edge + at] - children[edge + at - edgeCount] !== strides[at]) break rows;
      if (weights[edge + at] !== weights[firstEdge + at]) weightVaries[at] = 1;
    }
  }
  if (rowCount < LEAST_ROWS) return undefined;
  return { firstRow, rowCount, firstNode, period, strides, weightVaries, parameterVaries };
}
