import { addDown, addUp } from "../interval/rounding.js";
import { Operator } from "./graph.js";
import type { Program } from "./program.js";

/** A proof covers each constraint widened by this share of its own size. */
export const WIDENING = 1e-10;

/**
 * The size of a body's constant, and of its terms where there are several that can cancel: each weight,
 * times its variable's largest bound if that is below 1. A lone term counts as 0, so `y >= 0` is exact.
 */
export function sizesOf({ graph, lower, upper }: Program, body: number): [number, number] {
  const { operators, parameters, edgeStart, children, weights, variableCount } = graph;
  let [node, factor, constant, terms] = [body, 1, 0, 0];
  while (operators[node] === Operator.Sum) {
    constant = Math.max(constant, factor * Math.abs(parameters[node]));
    if (edgeStart[node + 1] - edgeStart[node] > 1) break;
    factor *= Math.abs(weights[edgeStart[node]]);
    node = children[edgeStart[node]];
  }
  if (operators[node] !== Operator.Sum) return [constant, 0];
  for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
    const child = children[edge];
    const reach = child < variableCount ? Math.min(1, Math.max(-lower[child], upper[child])) : 1;
    terms = Math.max(terms, factor * Math.abs(weights[edge]) * reach);
  }
  return [constant, terms];
}

/** How far a proof moves one side of a constraint. Its body counts up to a size of 1. */
export function wideningOf(program: Program, row: number, side: number): number {
  const body = Math.min(1, Math.max(...sizesOf(program, program.constraints[row])));
  return WIDENING * (1 + 1e-15) * Math.max(body, Math.abs(side));
}

/** The sides of a constraint as a proof must take them, or with a share of that widening. */
export function widenedSides(program: Program, row: number, share = 1): [number, number] {
  const lower = program.constraintLower[row];
  const upper = program.constraintUpper[row];
  return [
    addDown(lower, -share * wideningOf(program, row, lower)),
    addUp(upper, share * wideningOf(program, row, upper)),
  ];
}
