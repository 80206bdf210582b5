import type { Functions } from "../../autodiff/functions.js";
import { functionsOf } from "../../autodiff/program-functions.js";
import { StencilBodies } from "../../autodiff/stencils/bodies.js";
import { Operator } from "../../graph/graph.js";
import type { Complementarity, Program } from "../../graph/program.js";
import { sampleOf } from "../../graph/repeats.js";
import { clamp } from "../../interval/box.js";
import { type PairRange, mixedResidual } from "./complementarity.js";
import type { Residual } from "./run.js";

const LEAST_FOR_STENCILS = 1000;

function isZero(sides: Float64Array): boolean {
  for (let row = 0; row < sides.length; row++) if (sides[row] !== 0) return false;
  return true;
}

function isFree({ lower, upper }: Program): boolean {
  for (let i = 0; i < lower.length; i++)
    if (lower[i] > -Infinity || upper[i] < Infinity) return false;
  return true;
}

export interface Pair extends Complementarity, PairRange {}

/** The complementarity constraints, and the weighted ones: `x * z = w` with `x, z >= 0`. */
export function pairsOf(program: Program, mayBeSigned = true): Pair[] {
  const { graph, lower, constraints, constraintLower, constraintUpper } = program;
  const pairs = program.complements.map((pair) => ({ ...pair, weight: 0 }));
  if (!mayBeSigned) return pairs;
  for (let constraint = 0; constraint < constraints.length; constraint++) {
    if (graph.operators[constraints[constraint]] !== Operator.Multiply) continue;
    const weight = constraintLower[constraint];
    const [bounded, partner] = graph.children.subarray(graph.edgeStart[constraints[constraint]]);
    const signed = [bounded, partner].every((node) => node < lower.length && lower[node] === 0);
    if (signed && weight >= 0 && weight === constraintUpper[constraint])
      pairs.push({ constraint, bounded, partner, lower: 0, upper: Infinity, weight });
  }
  return pairs;
}

/**
 * A program's constraints as equations, one each: an inequality in the max form, which is its miss,
 * and a complementarity pair through the Fischer-Burmeister function.
 */
export class Reformulation {
  readonly pairs: readonly Pair[];
  readonly rowCount: number;
  /** The same as `residuals`, for plain equations that are stencils. */
  readonly summing?: StencilBodies;
  /** Its bodies have a pair's partner in its place, and after them each pair's bounded side. */
  private readonly unpaired: Program;
  private readonly bodies: Residual;
  /** Whether all constraints are equations with a side of 0, whose residuals are their misses. */
  readonly isPlain: boolean;
  /** Whether no variable has a bound, which spares a long system several passes. */
  readonly isFree: boolean;
  private derivatives?: Functions;
  private values?: Float64Array;
  private factors?: Float64Array;
  private readonly slopes = new Float64Array(2);

  constructor(readonly program: Program) {
    const { constraints } = program;
    const { constraintLower, constraintUpper } = sampleOf(program) ?? program;
    this.isFree = isFree(program);
    const pairs = (this.pairs = pairsOf(program, !this.isFree));
    this.rowCount = constraints.length;
    this.isPlain = pairs.length === 0 && isZero(constraintLower) && isZero(constraintUpper);
    const bodies = pairs.length === 0 ? constraints : new Int32Array(this.rowCount + pairs.length);
    if (bodies !== constraints) bodies.set(constraints);
    pairs.forEach(({ constraint, bounded, partner }, index) => {
      bodies[constraint] = partner;
      bodies[this.rowCount + index] = bounded;
    });
    this.unpaired = { ...program, constraints: bodies };
    const stencils = this.rowCount >= LEAST_FOR_STENCILS && StencilBodies.of(this.unpaired);
    this.bodies = stencils
      ? (x, out) => stencils.evaluate(x, out, out)
      : (x, out) => this.functions.constraints(x, out);
    if (stencils && this.isPlain) this.summing = stencils;
  }

  private get functions(): Functions {
    return (this.derivatives ??= functionsOf(this.unpaired));
  }

  residuals(x: Float64Array, out: Float64Array): void {
    if (this.isPlain) return this.bodies(x, out);
    const values = this.valuesAt(x);
    const { constraintLower: lower, constraintUpper: upper } = this.program;
    for (let row = 0; row < out.length; row++)
      out[row] = values[row] - clamp(values[row], lower[row], upper[row]);
    this.pairs.forEach((pair, index) => {
      const bounded = values[out.length + index];
      out[pair.constraint] = mixedResidual(bounded, values[pair.constraint], pair);
    });
  }

  /** The function of a complementarity problem: each pair's partner, by constraint. */
  partners(x: Float64Array, out: Float64Array): void {
    out.set(this.valuesAt(x).subarray(0, this.rowCount));
  }

  /** The largest miss of a constraint as it was written, given a point within the bounds. */
  violation(x: Float64Array): number {
    const values = this.valuesAt(x);
    this.pairs.forEach(({ constraint, lower, upper }, index) => {
      const [bounded, partner] = [values[this.rowCount + index], values[constraint]];
      const isProduct = index >= this.program.complements.length;
      values[constraint] = isProduct
        ? bounded * partner
        : Math.min(bounded - lower, Math.max(bounded - upper, partner));
    });
    const { constraintLower: lower, constraintUpper: upper } = this.program;
    let worst = 0;
    for (let row = 0; row < this.rowCount; row++)
      worst = Math.max(worst, lower[row] - values[row], values[row] - upper[row]);
    return Number.isNaN(worst) ? Infinity : worst;
  }

  /** The places of the Jacobian's entries. Two entries of a pair's row may share one, and add up. */
  jacobianPlaces(): { rows: Int32Array; columns: Int32Array } {
    const { rowStart, columns } = this.functions.jacobianPattern();
    const rows = new Int32Array(columns.length);
    for (let body = 0; body + 1 < rowStart.length; body++) {
      const row = body < this.rowCount ? body : this.pairs[body - this.rowCount].constraint;
      rows.fill(row, rowStart[body], rowStart[body + 1]);
    }
    return { rows, columns };
  }

  /** An element of the generalized Jacobian. An entry that is not finite counts as zero. */
  jacobian(x: Float64Array, out: Float64Array): void {
    const { functions, rowCount, slopes } = this;
    const { constraintLower: lower, constraintUpper: upper } = this.program;
    const values = this.valuesAt(x);
    const factors = (this.factors ??= new Float64Array(values.length));
    for (let row = 0; row < rowCount; row++)
      factors[row] = lower[row] < values[row] && values[row] < upper[row] ? 0 : 1;
    this.pairs.forEach((pair, index) => {
      mixedResidual(values[rowCount + index], values[pair.constraint], pair, slopes);
      factors[rowCount + index] = slopes[0];
      factors[pair.constraint] = slopes[1];
    });
    functions.jacobian(x, out);
    const { rowStart } = functions.jacobianPattern();
    for (let body = 0; body < factors.length; body++) {
      for (let entry = rowStart[body]; entry < rowStart[body + 1]; entry++)
        out[entry] = Number.isFinite(out[entry]) ? factors[body] * out[entry] : 0;
    }
  }

  private valuesAt(x: Float64Array): Float64Array {
    const values = (this.values ??= new Float64Array(this.rowCount + this.pairs.length));
    this.bodies(x, values);
    return values;
  }
}
