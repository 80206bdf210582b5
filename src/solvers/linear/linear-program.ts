import type { Program } from "../../graph/program.js";
import { addDown, addUp } from "../../interval/rounding.js";
import { SparseRows } from "../../linalg/sparse-rows.js";
import { widenedSides } from "../../graph/widening.js";
import { Flattener } from "./flatten.js";

/** A linear program as a matrix. */
export interface LinearProgram {
  /** With the sides that a proof must take: widened, and rounded outward. */
  readonly rows: SparseRows;
  /** The sides as written. */
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** The objective is `offset + cost · x`; each true number lies within its error of that given. */
  readonly cost: Float64Array;
  readonly costErrors: Float64Array;
  readonly offset: number;
  readonly offsetError: number;
}

/** The matrix of a program that is linear as written. */
export function linearProgramOf(program: Program, wideningShare = 1): LinearProgram {
  const { graph, constraints } = program;
  const flat = new Flattener(graph);
  const rows = new SparseRows();
  const rowLower = program.constraintLower.slice();
  const rowUpper = program.constraintUpper.slice();
  constraints.forEach((body, row) => {
    const { terms, weights, errors, constant, constantError } = flat.flatten(body);
    for (const term of terms) rows.push(term, weights[term], errors[term]);
    const [lower, upper] = widenedSides(program, row, wideningShare);
    rows.close(
      addDown(lower, -addUp(constant, constantError)),
      addUp(upper, -addDown(constant, -constantError)),
    );
    rowLower[row] -= constant;
    rowUpper[row] -= constant;
  });
  const cost = new Float64Array(graph.variableCount);
  const costErrors = new Float64Array(graph.variableCount);
  for (const term of flat.flatten(program.objective).terms) {
    cost[term] = flat.weights[term];
    costErrors[term] = flat.errors[term];
  }
  const { constant: offset, constantError: offsetError } = flat;
  return { rows, rowLower, rowUpper, cost, costErrors, offset, offsetError };
}
