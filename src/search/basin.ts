import type { Program } from "../graph/program.js";
import type { Box } from "../interval/box.js";
import { SecondOrder } from "../relax/second-order/second-order.js";
import type { Incumbent } from "./incumbent.js";
import { TUNING } from "./tuning.js";

/** The share of the search's effort which attempts may take, between these two as their yield rises. */
const [LEAST_SHARE, MOST_SHARE] = [0.03, 1];
/** Within this share of the objective, a gap is likely due to the boxes around the best point. */
const NEAR = 0.01;
/** A dense operation takes this share of the time of one of the search's. */
const DENSE = 0.25;

/** Closes boxes by showing that the best point so far is the best of them too. */
export class Basin {
  private secondOrder?: SecondOrder;
  /** A running mean of the share of attempts that close their box. */
  private yield = 0.1;

  constructor(
    private readonly program: Program,
    private readonly incumbent: Incumbent,
  ) {}

  /** Whether the box, which has this bound, holds no feasible point at or below the cutoff. */
  closes(box: Box, bound: number, work: number, isRoot: boolean): boolean {
    const { program } = this;
    const { point, duals, cutoff } = this.incumbent;
    if (!point || work < (isRoot ? TUNING.workBeforeRootBasin : TUNING.workBeforeBasins))
      return false;
    const allowance = (Math.min(MOST_SHARE, LEAST_SHARE + 2 * this.yield) * work) / DENSE;
    if (this.secondOrder && this.secondOrder.work - this.secondOrder.searchWork > allowance)
      return false;
    for (let variable = 0; variable < point.length; variable++) {
      const [lower, upper] = [box.lower[variable], box.upper[variable]];
      if (program.integer[variable] && !(lower === upper && lower === point[variable]))
        return false;
    }
    this.secondOrder ??= new SecondOrder(program);
    const isNear = cutoff - bound < NEAR * Math.abs(cutoff);
    this.secondOrder.mostSearchWork = isNear ? (MOST_SHARE * work) / DENSE : allowance;
    const isClosed = this.secondOrder.bound(box, cutoff, { point, duals }) > cutoff;
    this.yield += 0.1 * (Number(isClosed) - this.yield);
    return isClosed;
  }
}
