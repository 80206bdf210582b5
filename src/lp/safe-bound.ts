import type { Box } from "../interval/box.js";
import { EPSILON, TINY } from "../interval/rounding.js";
import type { SparseRows } from "../linalg/sparse-rows.js";
import { DualCorrection } from "./dual-correction.js";

/** A linear objective, by column. Its true coefficients lie within `errors` of `values`. */
export interface Cost {
  readonly values: Float64Array;
  readonly errors?: Float64Array;
}

/** Covers the rounding in sums of error terms: half an EPSILON for each of up to a million. */
const SAFETY = 1 + 1e-9;
/** A checker rounds in its own way, and must reach each bound all the same. */
const SAFETY_FOR_A_PROOF = 64;
/** A proof uses no dual that may have to move by more than this share of the largest. */
const WILD_SHARE = 1e-6;

/**
 * Turns any multipliers of a linear program's rows into a bound that holds despite rounding
 * (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming").
 */
export class SafeBound {
  /** After `compute`: the rows whose duals were moved, and the unbounded column that each clears. */
  pivots: readonly (readonly [row: number, column: number])[] = [];
  /** The effort spent on unbounded columns. */
  work = 0;
  private readonly reduced: Float64Array;
  private readonly doubts: Float64Array;
  /** Columns whose reduced cost may point towards an infinite end. */
  private readonly open: number[] = [];
  private total = 0;
  private rounding = 0;
  private safety = SAFETY;

  constructor(private readonly columnCount: number) {
    this.reduced = new Float64Array(columnCount);
    this.doubts = new Float64Array(columnCount);
  }

  /**
   * A lower bound on the cost over the points of the box that meet the rows. Without a cost, a
   * positive result proves that there are none. A dual that needs an infinite side is set to zero.
   * It fills `slopes` as `LpSolution` describes them.
   */
  compute(
    rows: SparseRows,
    duals: Float64Array,
    box: Box,
    cost?: Cost,
    slopes?: Float64Array,
  ): number {
    const { reduced, doubts } = this;
    if (cost) reduced.set(cost.values);
    else reduced.fill(0);
    if (cost?.errors) doubts.set(cost.errors);
    else doubts.fill(0);
    this.total = this.rounding = 0;
    this.safety = rows.reasons ? SAFETY_FOR_A_PROOF : SAFETY;
    if (this.pivots.length > 0) this.pivots = [];
    for (let row = 0; row < rows.count; row++) {
      if (duals[row] !== 0) this.combine(rows, row, duals);
    }
    this.findOpen(box);
    if (this.open.length > 0 && !this.closeOpen(rows, duals, box)) return -Infinity;
    for (let column = 0; column < this.columnCount; column++) {
      const doubt = doubts[column] * this.safety;
      const cost = reduced[column];
      if (slopes)
        slopes[column] = Math.sign(cost) * Math.max(0, Math.abs(cost) - doubt) * (1 - 1e-9);
      if (cost === 0 && doubt === 0) continue;
      const lower = box.lower[column];
      const upper = box.upper[column];
      const end = cost > 0 ? lower : upper;
      this.add(cost * end);
      const reach = Math.abs(cost) > doubt ? Math.abs(end) : Math.max(-lower, upper);
      // With a reduced cost of doubtful sign, the other end may be the lower one by twice the doubt.
      this.rounding += (Math.abs(cost) > doubt ? 1 : 3) * doubt * reach;
    }
    const bound =
      this.total - (this.rounding * this.safety + 2 * EPSILON * Math.abs(this.total) + TINY);
    return bound < Infinity ? bound : -Infinity;
  }

  /** After `compute`: whether the bound depends on a column's ends. */
  isUsed(column: number): boolean {
    return this.reduced[column] !== 0 || this.doubts[column] !== 0;
  }

  /** The product that made the term and the addition are each off by EPSILON / 2 of their result. */
  private add(term: number): void {
    this.total += term;
    this.rounding += EPSILON * (Math.abs(term) + Math.abs(this.total));
  }

  private combine(rows: SparseRows, row: number, duals: Float64Array): void {
    const dual = duals[row];
    const side = dual > 0 ? rows.lower[row] : rows.upper[row];
    if (!(Math.abs(side * dual) < Infinity)) {
      duals[row] = 0;
      return;
    }
    this.add(dual * side);
    const { reduced, doubts } = this;
    const { columns, values, errors } = rows;
    for (let entry = rows.start[row], stop = rows.start[row + 1]; entry < stop; entry++) {
      const column = columns[entry];
      const term = dual * values[entry];
      reduced[column] -= term;
      // The product and the subtraction, as in `add`; the entry's own error; and underflow.
      doubts[column] +=
        EPSILON * (Math.abs(term) + Math.abs(reduced[column])) +
        Math.abs(dual) * errors[entry] +
        TINY;
    }
  }

  /** Adds the columns that are open to the list, and says whether there were any. */
  private findOpen(box: Box, append = false): boolean {
    const { reduced, doubts, open } = this;
    if (!append) open.length = 0;
    const before = open.length;
    for (let column = 0; column < this.columnCount; column++) {
      const doubt = doubts[column] * this.safety;
      if (reduced[column] === 0 && doubt === 0) continue;
      const falls = box.lower[column] === -Infinity && !(reduced[column] < -doubt);
      if (falls || (box.upper[column] === Infinity && !(reduced[column] > doubt)))
        open.push(column);
    }
    return open.length > before;
  }

  /** Proves that duals nearby make the open columns' reduced costs exactly zero, and allows for them. */
  private closeOpen(rows: SparseRows, duals: Float64Array, box: Box): boolean {
    const { open } = this;
    const reduced = this.reduced.slice();
    const doubts = this.doubts.slice();
    const { rounding } = this;
    for (let attempt = 0; attempt < 4; attempt++) {
      const misses = open.map((column) => (Math.abs(reduced[column]) + doubts[column]) * SAFETY);
      const correction = new DualCorrection(rows, duals, open, misses);
      const isFound = correction.find();
      this.work += correction.work;
      if (!isFound || (rows.reasons && isWild(correction, duals))) return false;
      this.pivots = correction.pivots;
      this.doubts.set(doubts);
      this.rounding = rounding;
      for (const [row, radius] of correction.radii) this.allowFor(rows, row, duals[row], radius);
      for (const column of open) this.reduced[column] = this.doubts[column] = 0;
      if (!this.findOpen(box, true)) return true;
    }
    return false;
  }

  private allowFor(rows: SparseRows, row: number, dual: number, radius: number): void {
    const lower = Math.abs(rows.lower[row]);
    const upper = Math.abs(rows.upper[row]);
    const keepsSign = Math.abs(dual) > radius;
    this.rounding += radius * (keepsSign ? (dual > 0 ? lower : upper) : Math.max(lower, upper));
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
      this.doubts[rows.columns[entry]] +=
        radius * (Math.abs(rows.values[entry]) + rows.errors[entry]) + TINY;
    }
  }
}

/** Whether its rows are so nearly dependent that a checker's elimination in intervals would lose the bound. */
function isWild({ radii }: DualCorrection, duals: Float64Array): boolean {
  const largest = duals.reduce((most, dual) => Math.max(most, Math.abs(dual)), 0);
  return [...radii.values()].some((radius) => radius > WILD_SHARE * largest);
}

/** One lower bound on `cost · x` over the box and the rows, from duals that need not be accurate. */
export function safeBound(rows: SparseRows, duals: Float64Array, box: Box, cost?: Cost): number {
  return new SafeBound(box.lower.length).compute(rows, duals.slice(), box, cost);
}
