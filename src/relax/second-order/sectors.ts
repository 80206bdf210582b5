/** A small semidefinite program, in floating point. Its answer is only a hint. */
import { cholesky, choleskySolve, solveLower } from "../../linalg/dense/cholesky.js";
import { dot } from "../../linalg/dense/vector.js";

/** The points at which `|inner · y| <= |outer · y|`. */
export interface Sector {
  readonly inner: Float64Array;
  readonly outer: Float64Array;
}

const [USUAL_STEPS, MOST_STEPS] = [20, 40];
/** What is left of the barrier's weight after a step that ends near the central path. */
const KEPT = 0.15;

/** Adds `weight * (a bᵀ + b aᵀ) / 2` to the lower triangle. */
export function addProduct(
  matrix: Float64Array,
  weight: number,
  a: Float64Array,
  b: Float64Array,
): void {
  const size = a.length;
  for (let row = 0; row < size; row++) {
    const first = (weight / 2) * a[row];
    const second = (weight / 2) * b[row];
    if (first === 0 && second === 0) continue;
    for (let column = 0, at = row * size; column <= row; column++, at++)
      matrix[at] += first * b[column] + second * a[column];
  }
}

/**
 * Looks for weights, none negative, that make `matrix + Σ weight (inner innerᵀ - outer outerᵀ)` positive
 * definite. That shows the matrix to be so within all the sectors (the S-procedure). A shift along the
 * diagonal is driven below 0 by Newton's method on a barrier.
 */
export class SectorSearch {
  work = 0;
  private readonly factor: Float64Array;
  /** The diagonal that is added for each unit of the shift. */
  private readonly diagonal: Float64Array;
  private readonly count: number;

  constructor(
    private readonly matrix: Float64Array,
    private readonly size: number,
    private readonly sectors: readonly Sector[],
  ) {
    this.factor = new Float64Array(size * size);
    this.count = sectors.length;
    this.diagonal = Float64Array.from({ length: size }, (_, row) => {
      let total = 0;
      for (let column = 0; column < size; column++)
        total += Math.abs(matrix[Math.max(row, column) * size + Math.min(row, column)]);
      return total;
    });
  }

  /** It does not begin what would likely take more than `mostWork`. */
  run(mostWork: number): Float64Array | undefined {
    const { count, size, diagonal, sectors } = this;
    // The weights, and then the shift.
    let place = new Float64Array(count + 1);
    if (this.barrier(place.fill(1e-200)) < Infinity) return new Float64Array(count);
    if (USUAL_STEPS * this.stepWork > mostWork) return undefined;
    const loadOf = (vector: Float64Array): number =>
      vector.reduce((sum, entry, at) => sum + (entry * entry) / diagonal[at], 0);
    sectors.forEach(({ outer }, at) => (place[at] = 1 / (count * loadOf(outer) + 1e-100)));
    place[count] = 3;
    let value = this.barrier(place);
    for (let step = 0, pull = (size + count) / 3; step < MOST_STEPS && value < Infinity; step++) {
      const newton = this.newtonStep(place, pull);
      if (!newton) return undefined;
      const { move, decrement } = newton;
      let next = Infinity;
      let trial = place;
      for (let length = 1; !(next + pull * (trial[count] - place[count]) < value); length /= 2.5) {
        if (length < 1e-4) return undefined;
        trial = place.map((entry, at) => entry + length * move[at]);
        next = this.barrier(trial);
      }
      [place, value] = [trial, next];
      if (place[count] < 0) return place.subarray(0, count);
      if (decrement > 0.2 * (size + count)) continue;
      // On the central path, the least shift is at most this much lower.
      if (place[count] > (size + count) / pull) return undefined;
      pull /= KEPT;
    }
    return undefined;
  }

  private get stepWork(): number {
    const { size, count } = this;
    return size * (2 * count * count + 3 * count * size + 1.5 * size * size) + count ** 3 / 6;
  }

  /** It is infinite outside the cone. Inside, it leaves the factor behind. */
  private barrier(place: Float64Array): number {
    const { factor, size, count, sectors } = this;
    let value = 0;
    for (let at = 0; at < count; at++) value -= Math.log(place[at]);
    if (!(value < Infinity)) return Infinity;
    factor.set(this.matrix);
    sectors.forEach(({ inner, outer }, at) => {
      addProduct(factor, place[at], inner, inner);
      addProduct(factor, -place[at], outer, outer);
    });
    for (let at = 0; at < size; at++) factor[at * size + at] += place[count] * this.diagonal[at];
    this.work += size * size * (count + size / 6);
    if (!cholesky(factor, size)) return Infinity;
    for (let at = 0; at < size; at++) value -= 2 * Math.log(factor[at * size + at]);
    return value;
  }

  /** For the barrier plus `pull` times the shift. */
  private newtonStep(place: Float64Array, pull: number) {
    const { factor, size, count, sectors, diagonal } = this;
    const solved = (vector: Float64Array): Float64Array => {
      const copy = vector.slice();
      solveLower(factor, size, copy);
      return copy;
    };
    const inners = sectors.map(({ inner }) => solved(inner));
    const outers = sectors.map(({ outer }) => solved(outer));
    const axes = Array.from(diagonal, (entry, at) =>
      solved(new Float64Array(size).fill(Math.sqrt(entry), at, at + 1)),
    );
    const width = count + 1;
    const hessian = new Float64Array(width * width);
    const slopes = new Float64Array(width);
    for (let row = 0; row < count; row++) {
      const [u, w] = [inners[row], outers[row]];
      slopes[row] = dot(u, u) - dot(w, w) + 1 / place[row];
      for (let at = 0; at <= row; at++)
        hessian[row * width + at] = overlapOf(u, w, inners[at], outers[at]);
      hessian[row * width + row] += 1 / place[row] ** 2;
      for (const axis of axes)
        hessian[count * width + row] += dot(u, axis) ** 2 - dot(w, axis) ** 2;
    }
    slopes[count] = -pull;
    for (const axis of axes) {
      slopes[count] += dot(axis, axis);
      for (const other of axes) hessian[count * width + count] += dot(axis, other) ** 2;
    }
    this.work += this.stepWork;
    if (!cholesky(hessian, width)) return undefined;
    const move = slopes.slice();
    choleskySolve(hessian, width, move);
    return { move, decrement: dot(move, slopes) };
  }
}

/** The trace of `(a aᵀ - b bᵀ) (c cᵀ - d dᵀ)`. */
function overlapOf(a: Float64Array, b: Float64Array, c: Float64Array, d: Float64Array): number {
  let [ac, ad, bc, bd] = [0, 0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    ac += a[at] * c[at];
    ad += a[at] * d[at];
    bc += b[at] * c[at];
    bd += b[at] * d[at];
  }
  return ac * ac - ad * ad - bc * bc + bd * bd;
}
