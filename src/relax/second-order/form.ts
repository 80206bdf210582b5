import type { Interval } from "../../interval/interval.js";
import { EPSILON, TINY } from "../../interval/rounding.js";

/** Covers the rounding in sums of errors and sizes: half an EPSILON for each of up to a million terms. */
export const SAFETY = 1 + 1e-9;
/** A slope below this share of all of them is what rounding has left of a zero. */
const DUST = 1e-14;

/** A quantity that is `slopes · symbols` to within `error`, where each symbol lies between -1 and 1. */
export class Form {
  error = 0;
  constructor(readonly slopes: Float64Array) {}

  /** No value of the quantity is larger. */
  get size(): number {
    const { slopes } = this;
    let total = this.error;
    for (let at = 0; at < slopes.length; at++) total += Math.abs(slopes[at]);
    return total * SAFETY;
  }

  /** Adds a multiple of another quantity. The true factor lies within `doubt` of the given one. */
  add(other: Form, factor: number, doubt = 0): this {
    const { slopes } = this;
    let [added, sums] = [0, 0];
    for (let at = 0; at < slopes.length; at++) {
      const slope = other.slopes[at];
      if (slope === 0) continue;
      slopes[at] += factor * slope;
      added += Math.abs(slope);
      sums += Math.abs(slopes[at]);
    }
    // Each product and each sum is off by half an EPSILON of itself.
    const rounding = EPSILON * (Math.abs(factor) * added + sums);
    return this.blur(rounding + Math.abs(factor) * other.error + doubt * (added + other.error));
  }

  addWithin(other: Form, factor: Interval): this {
    return this.add(other, factor.lower / 2 + factor.upper / 2, factor.upper - factor.lower);
  }

  /** Adds a number of at most this size. */
  blur(amount: number): this {
    this.error = (this.error + amount) * SAFETY + TINY;
    return this;
  }

  /** Takes a symbol out, by a quantity that is zero. */
  eliminate(symbol: number, zero: Form): void {
    const { slopes } = this;
    if (slopes[symbol] === 0) return;
    this.add(zero, -slopes[symbol] / zero.slopes[symbol]).blur(Math.abs(slopes[symbol]));
    slopes[symbol] = 0;
  }

  sweep(): void {
    const { slopes } = this;
    const least = DUST * this.size;
    for (let at = 0; at < slopes.length; at++) {
      if (slopes[at] === 0 || Math.abs(slopes[at]) > least) continue;
      this.blur(Math.abs(slopes[at]));
      slopes[at] = 0;
    }
  }
}
