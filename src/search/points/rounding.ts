import { type Box, clamp, copyBox, wholeBox } from "../../interval/box.js";
import { Reason } from "../../proof/log.js";
import type { Propagator } from "../../relax/contract/propagation.js";

/** Fixes the whole variables one by one, the surest first, and propagates after each. */
export class Rounding {
  /** What is left of the box, with as many variables fixed as could be. */
  readonly box: Box;
  work = 0;
  private readonly undo: Box;

  constructor(
    private readonly integers: readonly number[],
    private readonly propagator: Propagator,
  ) {
    this.box = wholeBox(propagator.network.columnCount);
    this.undo = wholeBox(propagator.network.columnCount);
  }

  round(point: Float64Array, within: Box): boolean {
    const before = this.propagator.work;
    const doubt = (at: number): number =>
      Math.abs(point[at] - Math.round(point[at])) - Math.min(1, Math.abs(point[at]));
    copyBox(this.box, within);
    const found = [...this.integers]
      .sort((a, b) => doubt(a) - doubt(b))
      .every((variable) => this.settle(variable, point[variable]));
    this.work += 4 * (this.propagator.work - before) + 50 * this.integers.length;
    return found;
  }

  private settle(variable: number, wish: number): boolean {
    const { box, undo } = this;
    if (box.lower[variable] === box.upper[variable]) return true;
    const value = clamp(Math.round(wish), box.lower[variable], box.upper[variable]);
    const other = wish > value || value === box.lower[variable] ? value + 1 : value - 1;
    copyBox(undo, box);
    for (const choice of [value, other]) {
      if (this.fix(variable, choice)) return true;
      copyBox(box, undo);
    }
    return false;
  }

  private fix(variable: number, value: number): boolean {
    const { box, propagator } = this;
    return (
      propagator.restrict(box, variable, value, value, Reason.Assumed) && propagator.propagate(box)
    );
  }
}
