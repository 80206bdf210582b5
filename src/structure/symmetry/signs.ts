import { Operator } from "../../graph/graph.js";
import type { Program } from "../../graph/program.js";

/** Marks with 1 the sums whose sign nothing depends on, such as `x - y` in `(x - y)^2` or in `x - y = 0`. */
export function signlessSums(program: Program, live: Uint8Array): Uint8Array {
  const { graph, constraints, constraintLower, constraintUpper } = program;
  const { operators, parameters, edgeStart, children } = graph;
  const marks = operators.map((operator) => Number(operator === Operator.Sum));
  marks[program.objective] = 0;
  for (let row = 0; row < constraints.length; row++)
    if (constraintLower[row] !== -constraintUpper[row]) marks[constraints[row]] = 0;
  for (let node = graph.variableCount; node < graph.nodeCount; node++) {
    const isEvenPower = operators[node] === Operator.Power && parameters[node] % 2 === 0;
    if (!live[node] || isEvenPower || operators[node] === Operator.Abs) continue;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) marks[children[edge]] = 0;
  }
  return marks;
}
