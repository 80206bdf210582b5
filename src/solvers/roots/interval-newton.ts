import { type Box, cloneBox, copyBox, middleOf, wholeBox } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { EPSILON, TINY, addDown, addUp } from "../../interval/rounding.js";
import { inverse } from "../../linalg/dense/lu.js";
import { Reason } from "../../proof/log.js";
import { type Contractor, EMPTY, OPEN, shrink } from "../../relax/contract/contractor.js";
import type { Steps } from "../steps.js";
import { type BallMatrix, Balls, type IntervalSystem } from "./system.js";

/**
 * What a step shows of a box. `unique`: it holds exactly one root. `contracting`: the step would
 * shrink a box of this shape around a root, so more steps are likely to settle it.
 */
export type Verdict = "empty" | "unique" | "contracting" | "open" | "no-jacobian";

/** From this size on, a dominant diagonal is used as it is, which keeps the step sparse. */
const LEAST_SPARSE = 50;
/** Beyond this size the inverse takes too long. */
const MOST_DENSE = 400;
const MOST_INFLATIONS = 12;
const MOST_REFINEMENTS = 60;

const numerator = new Interval();
const pivot = new Interval();
const offset = new Interval();

/** The Hansen-Sengupta operator of a square system: Gauss-Seidel on `Y J(X) (x - c) = -Y F(c)`. */
export class IntervalNewton implements Contractor {
  work = 0;
  /** What the last `contract` has shown. */
  verdict: Verdict = "no-jacobian";
  private readonly size: number;
  /** The centre `c`, as a box of all variables. */
  private readonly centre: Box;
  /** `X - c` */
  private readonly offsets: Balls;
  /** For each row of the linear system, the unknown that it is solved for. */
  private readonly pivots: Int32Array;
  private readonly sides: Balls;
  private product?: BallMatrix;

  constructor(private readonly system: IntervalSystem) {
    this.size = system.unknowns.length;
    const point = new Float64Array(system.program.lower.length);
    this.centre = { lower: point, upper: point };
    this.offsets = new Balls(this.size);
    this.pivots = new Int32Array(this.size);
    this.sides = new Balls(this.size);
  }

  /** One step, once the whole variables are fixed. */
  *contract(box: Box): Steps<number> {
    this.verdict = this.system.fixesWholeVariables(box) ? this.step(box) : "no-jacobian";
    if (this.size >= LEAST_SPARSE) yield;
    return this.verdict === "empty" ? EMPTY : OPEN;
  }

  /**
   * Shrinks a box, in which all variables but the unknowns are fixed, and loses no root. Without
   * `clip` the box becomes the operator's image, which may reach beyond it.
   */
  private step(box: Box, clip = true): Verdict {
    const { system, centre, offsets } = this;
    const point = centre.lower;
    for (let i = 0; i < point.length; i++) point[i] = middleOf(box.lower[i], box.upper[i]);
    const bounded = system.unknowns.every((i, place) =>
      offsets.set(place, addDown(box.lower[i], -point[i]), addUp(box.upper[i], -point[i])),
    );
    if (!bounded || !system.encloseJacobian(box)) return "no-jacobian";
    if (!system.encloseResiduals(centre)) return "open";
    if (this.size >= LEAST_SPARSE && (this.choosePivots() || this.size > MOST_DENSE)) {
      const verdict = this.sweep(system.jacobian, system.residuals, box, clip);
      const oneEach = new Set(this.pivots).size === this.size;
      return verdict === "empty" || oneEach ? verdict : "open";
    }
    const product = this.precondition();
    return product ? this.sweep(product, this.sides, box, clip) : "open";
  }

  /**
   * Looks for a box around `near` that holds exactly one root, and returns a tight enclosure of that
   * root, which may lie just outside `near`. No other root lies in `near`.
   */
  prove(near: Box): Box | undefined {
    const count = this.centre.lower.length;
    const box = wholeBox(count);
    for (let i = 0; i < count; i++) [box.lower[i], box.upper[i]] = [near.lower[i], near.upper[i]];
    let share = 0.1;
    for (let attempt = 0; attempt < MOST_INFLATIONS; attempt++, share *= 2) {
      this.inflate(box, near, share);
      const verdict = this.step(box, false);
      if (verdict === "unique") return this.refine(box);
      if (verdict !== "contracting") return undefined;
    }
    return undefined;
  }

  private inflate(box: Box, kept: Box, share: number): void {
    for (const i of this.system.unknowns) {
      const lower = Math.min(box.lower[i], kept.lower[i]);
      const upper = Math.max(box.upper[i], kept.upper[i]);
      const margin = share * (upper - lower) + 8 * EPSILON * Math.max(-lower, upper) + 1e-100;
      box.lower[i] = lower - margin;
      box.upper[i] = upper + margin;
    }
  }

  private refine(box: Box): Box {
    const before = cloneBox(box);
    for (let round = 0; round < MOST_REFINEMENTS; round++) {
      this.step(box);
      const shrank = (i: number): boolean =>
        box.upper[i] - box.lower[i] < 0.8 * (before.upper[i] - before.lower[i]) - 1e-30;
      if (!this.system.unknowns.some(shrank)) break;
      copyBox(before, box);
    }
    return box;
  }

  /** Picks each row's largest entry. Returns whether each outweighs the rest of its row. */
  private choosePivots(): boolean {
    const { rowStart, columns, entries } = this.system.jacobian;
    let dominant = true;
    for (let row = 0; row < this.size; row++) {
      let largest = -1;
      let total = 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const size = Math.abs(entries.middle[entry]);
        total += size;
        if (size > largest) [largest, this.pivots[row]] = [size, columns[entry]];
      }
      dominant &&= largest > 0.6 * total;
    }
    return dominant && new Set(this.pivots).size === this.size;
  }

  /** `Y J`, and `Y F(c)` in `sides`, where `Y` is about the inverse of the Jacobian's middle. */
  private precondition(): BallMatrix | undefined {
    const { size, sides } = this;
    const { jacobian, residuals } = this.system;
    const { rowStart, columns, entries } = jacobian;
    const product = (this.product ??= fullMatrix(size));
    const { middle, radius } = product.entries;
    middle.fill(0);
    for (let row = 0; row < size; row++) {
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++)
        middle[row * size + columns[entry]] = entries.middle[entry];
    }
    const factors = inverse(middle, size);
    if (!factors) return undefined;
    const rounding = (size + 4) * EPSILON;
    middle.fill(0);
    radius.fill(TINY);
    for (let row = 0; row < size; row++) {
      let side = 0;
      let doubt = TINY;
      for (let k = 0; k < size; k++) {
        const factor = factors[row * size + k];
        if (factor === 0) continue;
        const weight = Math.abs(factor) * (1 + rounding);
        side += factor * residuals.middle[k];
        doubt += weight * (residuals.radius[k] + rounding * Math.abs(residuals.middle[k]) + TINY);
        for (let entry = rowStart[k]; entry < rowStart[k + 1]; entry++) {
          const at = row * size + columns[entry];
          const value = entries.middle[entry];
          middle[at] += factor * value;
          radius[at] += weight * (entries.radius[entry] + rounding * Math.abs(value) + TINY);
        }
      }
      sides.middle[row] = side;
      sides.radius[row] = doubt;
      this.pivots[row] = row;
    }
    return product;
  }

  private sweep(
    { rowStart, columns, entries }: BallMatrix,
    sides: Balls,
    box: Box,
    clip: boolean,
  ): Verdict {
    const { offsets } = this;
    const point = this.centre.lower;
    let inside = true;
    let contracting = true;
    let regular = true;
    this.work += rowStart[this.size];
    for (let row = 0; row < this.size; row++) {
      const place = this.pivots[row];
      let total = sides.middle[row];
      let magnitude = Math.abs(total);
      let spread = 0;
      for (let entry = rowStart[row]; entry < rowStart[row + 1]; entry++) {
        const column = columns[entry];
        const middle = entries.middle[entry];
        const radius = entries.radius[entry];
        if (column === place) {
          pivot.set(addDown(middle, -radius), addUp(middle, radius));
          continue;
        }
        const term = middle * offsets.middle[column];
        total += term;
        magnitude += Math.abs(term);
        spread += Math.abs(middle) * offsets.radius[column];
        spread += radius * (Math.abs(offsets.middle[column]) + offsets.radius[column]);
      }
      const rounding = (2 * (rowStart[row + 1] - rowStart[row]) + 6) * EPSILON;
      const doubt = (spread + sides.radius[row] + rounding * magnitude) * (1 + rounding) + TINY;
      if (!(doubt < Infinity && pivot.isBounded())) return "open";
      numerator.set(addDown(-total, -doubt), addUp(-total, doubt));
      const variable = this.system.unknowns[place];
      const lower = box.lower[variable];
      const upper = box.upper[variable];
      if (pivot.contains(0)) {
        regular = false;
        offset.set(addDown(lower, -point[variable]), addUp(upper, -point[variable]));
        offset.narrowFactor(numerator, pivot);
      } else offset.divide(numerator, pivot);
      offset.shift(offset, point[variable]);
      inside &&= lower < offset.lower && offset.upper < upper;
      contracting &&= offset.upper - offset.lower < upper - lower + 1e-12 * (1 + Math.abs(upper));
      if (clip) offset.clip(lower, upper);
      if (offset.isEmpty()) return "empty";
      if (clip) shrink(box, variable, offset.lower, offset.upper, Reason.Unwritten);
      else [box.lower[variable], box.upper[variable]] = [offset.lower, offset.upper];
      offset.shift(offset, -point[variable]);
      offsets.set(place, offset.lower, offset.upper);
    }
    return !regular ? "open" : inside ? "unique" : contracting || !clip ? "contracting" : "open";
  }
}

function fullMatrix(size: number): BallMatrix {
  return {
    rowStart: Int32Array.from({ length: size + 1 }, (_, row) => row * size),
    columns: new Int32Array(size * size).map((_, entry) => entry % size),
    entries: new Balls(size * size),
  };
}
