import { wholeBox } from "../../interval/box.js";
import {
  BOUND,
  COMBINATION,
  type LoggedBox,
  NodeLog,
  Reason,
  lowerEnd,
  upperEnd,
} from "../../proof/log.js";
import type { Lifted } from "../../relax/lift/lift.js";
import type { Propagator } from "../../relax/contract/propagation.js";
import { Relaxation } from "../../relax/relaxation.js";
import type { SolveContext } from "../../solvers/contract.js";
import type { Incumbent } from "../incumbent.js";
import type { Split } from "./branching.js";

/** The node that is being worked on, and the tools that its steps share. */
export class NodeWork {
  readonly relaxation: Relaxation;
  readonly box: LoggedBox;
  /** No feasible point of the box lies below this. */
  bound = -Infinity;

  constructor(
    readonly lifted: Lifted,
    readonly propagator: Propagator,
    private readonly root: LoggedBox,
    readonly incumbent: Incumbent,
    readonly context: SolveContext,
  ) {
    this.relaxation = new Relaxation(lifted, root);
    this.box = this.newBox();
  }

  /** It has a log of its own if the root has one. */
  newBox(): LoggedBox {
    const box = wholeBox(this.lifted.columnCount);
    return this.root.log ? { ...box, log: new NodeLog() } : box;
  }

  /** The whole search's effort so far, in units that repeat exactly. */
  get work(): number {
    return this.relaxation.work + 4 * this.propagator.work;
  }

  /** What the bound has yet to gain, or a guess at that while there is no cutoff. */
  get gap(): number {
    const gap = this.box.upper[this.lifted.objective] - this.bound;
    const guess = 1 + (Number.isFinite(this.bound) ? Math.abs(this.bound) : 0);
    const isKnown = this.incumbent.cutoff < Infinity && gap < Infinity;
    return Math.max(1e-12, isKnown ? gap : Math.min(gap, guess));
  }

  /** Whether a point gives some whole variable a fractional value. */
  isFractional(point: Float64Array): boolean {
    const { integer, graph } = this.lifted;
    for (let column = 0; column < graph.variableCount; column++) {
      if (integer[column] && Math.abs(point[column] - Math.round(point[column])) > 1e-6)
        return true;
    }
    return false;
  }

  /** Narrows a box to the cutoff, and to one part of a split. Returns false where nothing is left. */
  enter(box: LoggedBox, split?: Split, part?: number): boolean {
    const { propagator, lifted, incumbent } = this;
    if (split) {
      const [lower, upper] = part === 0 ? [-Infinity, split.below] : [split.above, Infinity];
      if (!propagator.restrict(box, split.column, lower, upper, Reason.Assumed)) return false;
    }
    return (
      propagator.restrict(box, lifted.objective, -Infinity, incumbent.cutoff, Reason.Assumed) &&
      propagator.propagate(box)
    );
  }

  /** The better of the node's bound and one that the last linear program has proved for a box within it. */
  raised(box: LoggedBox, bound: number): number {
    if (!(bound > this.bound)) return this.bound;
    if (bound === Infinity) box.log?.refute(Reason.Combination);
    else box.log?.raise(COMBINATION, bound);
    return bound;
  }

  /** Takes the bound that the box itself gives. */
  raiseToBox(): void {
    const { box, lifted } = this;
    if (!(box.lower[lifted.objective] > this.bound)) return;
    this.bound = box.lower[lifted.objective];
    box.log?.raise(lowerEnd(lifted.objective), this.bound);
  }

  /** Whether the bound has passed all values that the objective can have in the box. */
  isClosed(): boolean {
    const { box, lifted, bound } = this;
    if (!(bound > box.upper[lifted.objective] || bound === Infinity)) return false;
    box.log?.clash(BOUND, upperEnd(lifted.objective));
    return true;
  }
}
