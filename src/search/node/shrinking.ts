import { type Box, copyBox, wholeBox } from "../../interval/box.js";
import type { LpSolution } from "../../lp/lp.js";
import { SquareSlacks } from "../../relax/contract/square-slacks.js";
import { Tightener } from "../../relax/contract/tightening.js";
import type { Steps } from "../../solvers/steps.js";
import { TUNING } from "../tuning.js";
import type { Violations } from "./violations.js";
import type { NodeWork } from "./node-work.js";

/** Tightens a node's box through its relaxation, for a share of the effort that follows the yield. */
export class Shrinking {
  private readonly tightener: Tightener;
  private readonly slacks: SquareSlacks;
  private readonly before: Box;
  private work = 0;
  /** The gap when the root was last tightened. */
  private rootGap = Infinity;
  /** A running mean of `shrinkage` below the root. */
  private yield = 1;

  constructor(
    private readonly space: NodeWork,
    private readonly violations: Violations,
  ) {
    const { relaxation, propagator, lifted } = space;
    this.tightener = new Tightener(relaxation, propagator);
    this.slacks = new SquareSlacks(relaxation, propagator);
    this.before = wholeBox(lifted.columnCount);
  }

  get isAffordable(): boolean {
    const share = Math.min(TUNING.mostTighteningShare, TUNING.leastTighteningShare + this.yield);
    return this.work < share * this.space.work;
  }

  /** Follows the solve that gave the solution. Returns false for an empty box. */
  byReducedCosts(solution: LpSolution): boolean {
    const { space } = this;
    copyBox(this.before, space.box);
    const limit = Math.min(space.incumbent.cutoff, space.box.upper[space.lifted.objective]);
    return (
      this.tightener.byReducedCosts(space.box, space.relaxation.goal, solution, limit) &&
      (space.box.log !== undefined || this.slacks.tighten(space.box, solution.duals, limit)) &&
      space.enter(space.box)
    );
  }

  /** Returns false for an empty box. */
  *byOptimization(solution: LpSolution, isRoot: boolean): Steps<boolean> {
    const { space } = this;
    if (isRoot && !this.paysAtRoot()) return true;
    const start = space.work;
    const last = isRoot ? start - this.work + this.rootWork : Infinity;
    const mustStop = (): boolean => space.work > last || space.context.mustStop() !== undefined;
    const columns = isRoot ? this.rootColumns() : this.mostBlamed();
    const isOpen = yield* this.tightener.byOptimization(space.box, columns, solution, mustStop);
    this.work += space.work - start;
    if (!isRoot) this.yield += 0.05 * ((isOpen ? this.shrinkage() : 1) - this.yield);
    return isOpen;
  }

  /** The mean share of their width that the arguments have lost since the relaxation was solved. */
  shrinkage(): number {
    const { before } = this;
    const { box } = this.space;
    let total = 0;
    let count = 0;
    for (const column of this.space.relaxation.nonconvexColumns) {
      const old = before.upper[column] - before.lower[column];
      const width = box.upper[column] - box.lower[column];
      if (!(old > 1e-9)) continue;
      count++;
      if (old < Infinity) total += 1 - width / old;
      else if (width < Infinity) return 1;
    }
    return count > 0 ? total / count : 0;
  }

  private get isWhole(): boolean {
    const { integer, graph } = this.space.lifted;
    return integer.subarray(0, graph.variableCount).includes(1);
  }

  private get rootWork(): number {
    const isBrief = this.isWhole && this.space.bound > -Infinity;
    return isBrief ? TUNING.wholeTighteningWork : TUNING.rootTighteningWork;
  }

  /** With whole numbers, a split usually gains more than another pass that has left the gap as it was. */
  private paysAtRoot(): boolean {
    const { gap, bound } = this.space;
    const hasMoved = Math.abs(gap - this.rootGap) > TUNING.rootTighteningGain * gap;
    if (this.isWhole && !hasMoved && bound > -Infinity) return false;
    this.rootGap = gap;
    return true;
  }

  private rootColumns(): number[] {
    const { box, lifted, relaxation } = this.space;
    const variables = Array.from({ length: lifted.graph.variableCount }, (_, column) => column);
    const open = variables.filter((column) => box.upper[column] - box.lower[column] === Infinity);
    // Probing has tried the binaries.
    const isWide = (column: number): boolean =>
      !lifted.integer[column] || box.upper[column] - box.lower[column] > 1 || box.log !== undefined;
    return [...new Set([...open, ...relaxation.nonconvexColumns.filter(isWide)])];
  }

  private mostBlamed(): number[] {
    const { blame, splittable } = this.violations;
    return splittable
      .filter((column) => blame[column] > 0)
      .sort((a, b) => blame[b] - blame[a])
      .slice(0, TUNING.tightenedColumns);
  }
}
