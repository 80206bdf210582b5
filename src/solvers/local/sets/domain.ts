import { Operator } from "../../../graph/graph.js";
import type { Program } from "../../../graph/program.js";
import type { Projection } from "../problem.js";
import { RowReader, type SeparableRow } from "./rows.js";

/** The part of a program's constraints that a method keeps by projection. */
export interface Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Absent for a box. */
  readonly project?: Projection;
  /** The other constraints, ascending. */
  readonly rest: readonly number[];
  /** Writes the duals of its constraints, given the Lagrangian's gradient without them. */
  writeDuals(point: Float64Array, gradient: Float64Array, duals: Float64Array): void;
}

/** Whether a row is a sum with two different variables among its terms, which spares reading it. */
function addsVariables({ graph, constraints }: Program, row: number): boolean {
  const { operators, edgeStart, children, weights, variableCount } = graph;
  const body = constraints[row];
  if (operators[body] !== Operator.Sum) return false;
  for (let edge = edgeStart[body], seen = -1; edge < edgeStart[body + 1]; edge++) {
    if (children[edge] >= variableCount || weights[edge] === 0) continue;
    if (seen >= 0 && seen !== children[edge]) return true;
    seen = children[edge];
  }
  return false;
}

/** The bounds, with the linear constraints on one variable. Those that always hold are dropped. */
export function boxDomain(program: Program, reader = new RowReader(program)): Domain {
  const lower = program.lower.slice();
  const upper = program.upper.slice();
  const lowerRows = new Map<number, SeparableRow>();
  const upperRows = new Map<number, SeparableRow>();

  /** A row that leaves nothing of the box stays a constraint, for the method to fail on. */
  const absorb = (row: SeparableRow | undefined): boolean => {
    if (!row || row.variables.length > 1) return false;
    if (row.variables.length === 0) return row.lower <= 0 && row.upper >= 0;
    const [variable, slope] = [row.variables[0], row.slopes[0]];
    const from = (slope > 0 ? row.lower : row.upper) / slope;
    const to = (slope > 0 ? row.upper : row.lower) / slope;
    if (!(Math.max(from, lower[variable]) <= Math.min(to, upper[variable]))) return false;
    if (from > lower[variable]) lowerRows.set(variable, row);
    if (to < upper[variable]) upperRows.set(variable, row);
    lower[variable] = Math.max(from, lower[variable]);
    upper[variable] = Math.min(to, upper[variable]);
    return true;
  };

  return {
    lower,
    upper,
    rest: [...program.constraints.keys()].filter(
      (row) => addsVariables(program, row) || !absorb(reader.read(row, 1)),
    ),
    writeDuals(point, gradient, duals) {
      gradient.forEach((slope, variable) => {
        const row = (slope > 0 ? lowerRows : upperRows).get(variable);
        const distance = Math.abs(point[variable] - (slope > 0 ? lower : upper)[variable]);
        if (row && distance <= Math.abs(slope)) duals[row.row] = slope / row.slopes[0];
      });
    },
  };
}
