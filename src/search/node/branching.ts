import { type Box, clamp } from "../../interval/box.js";
import type { LpSolution } from "../../lp/lp.js";
import type { Relaxation } from "../../relax/relaxation.js";
import { TUNING } from "../tuning.js";
import { Violations } from "./violations.js";

/** A way to cut a side in two: up to `below`, and from `above` on. */
export interface Split {
  readonly column: number;
  readonly below: number;
  readonly above: number;
  /** Whether it separates a fractional value from the whole numbers. */
  readonly fractional: boolean;
  /** What each part's gain is expected to be in proportion to. */
  readonly stakes: readonly [number, number];
  /** The expected gain of each part's bound. */
  gains: [number, number];
}

/** Beyond this a side is not split further towards infinity. */
const FARTHEST = 1e60;
const WHOLE = 1e-6;

/** What splits have gained so far for each unit at stake, by column and part. */
class PseudoCosts {
  private readonly gains: Float64Array;
  private readonly stakes: Float64Array;
  private readonly counts: Float64Array;
  /** The sum of all rates, and their count. */
  private readonly totals = new Float64Array(2);

  constructor(columnCount: number) {
    this.gains = new Float64Array(2 * columnCount);
    this.stakes = new Float64Array(2 * columnCount);
    this.counts = new Float64Array(2 * columnCount);
  }

  get tables(): Float64Array[] {
    return [this.gains, this.stakes, this.counts, this.totals];
  }

  record(column: number, part: number, stake: number, rate: number): void {
    const at = 2 * column + part;
    const kept = TUNING.costMemory;
    this.gains[at] = kept * this.gains[at] + rate * stake;
    this.stakes[at] = kept * this.stakes[at] + stake;
    this.counts[at]++;
    this.totals[0] += rate;
    this.totals[1]++;
  }

  count(column: number): number {
    return Math.min(this.counts[2 * column], this.counts[2 * column + 1]);
  }

  expect(column: number, stakes: Split["stakes"]): Split["gains"] {
    return [this.rate(column, 0) * stakes[0], this.rate(column, 1) * stakes[1]];
  }

  private rate(column: number, part: number): number {
    const at = 2 * column + part;
    const mean = this.totals[0] > 0 ? this.totals[0] / this.totals[1] : 1;
    const prior = TUNING.costPrior;
    return (this.gains[at] + prior * mean) / (this.stakes[at] + prior);
  }
}

function gainOf([down, up]: Split["gains"]): number {
  const share = TUNING.weakerPartWeight;
  return share * Math.min(down, up) + (1 - share) * Math.max(down, up);
}

function mostGainOf(splits: readonly Split[]): number {
  return splits.reduce((most, { gains }) => Math.max(most, gainOf(gains)), 0);
}

/** Proposes splits, by the blame on each column and by what splitting it has gained before. */
export class Brancher {
  readonly violations: Violations;
  private readonly spatial: PseudoCosts;
  private readonly whole: PseudoCosts;

  constructor(
    private readonly relaxation: Relaxation,
    root: Box,
  ) {
    this.violations = new Violations(relaxation, root);
    this.spatial = new PseudoCosts(relaxation.lifted.columnCount);
    this.whole = new PseudoCosts(relaxation.lifted.columnCount);
  }

  get tables(): Float64Array[] {
    return [...this.spatial.tables, ...this.whole.tables];
  }

  /** The splits worth considering at a solution, best first. None where the box is too small. */
  propose(box: Box, solution: LpSolution, gap: number): Split[] {
    const { point } = solution;
    const hasPoint = solution.end !== "infeasible";
    let splits = hasPoint ? this.fractionalSplits(box, point) : [];
    const wholeGain = mostGainOf(splits);
    const hasCurves = this.relaxation.nonconvexColumns.length > 0;
    if (
      hasPoint &&
      (splits.length === 0 || (hasCurves && wholeGain < TUNING.weakWholeGain * gap))
    ) {
      const spatial = this.spatialSplits(box, solution, gap);
      const least = Math.max(TUNING.spatialLead * wholeGain, TUNING.weakWholeGain * gap);
      if (splits.length === 0 || mostGainOf(spatial) > least) splits = spatial;
    }
    if (splits.length === 0) splits = this.widestSplit(box, point);
    return splits.sort((a, b) => this.merit(b, gap) - this.merit(a, gap));
  }

  merit({ gains, fractional }: Split, gap: number): number {
    if (!fractional) return gainOf(gains);
    return Math.max(gains[0], 1e-6 * gap) * Math.max(gains[1], 1e-6 * gap);
  }

  isReliable({ column, fractional }: Split): boolean {
    return fractional
      ? this.whole.count(column) >= TUNING.wholeReliability
      : this.spatial.count(column) >= TUNING.spatialReliability;
  }

  record({ column, fractional, stakes }: Split, part: number, gain: number): void {
    if (!(stakes[part] > 0 && gain >= 0 && gain < Infinity)) return;
    if (fractional) this.whole.record(column, part, 1, gain / Math.max(0.02, stakes[part]));
    else this.spatial.record(column, part, 1, Math.min(TUNING.highestRate, gain / stakes[part]));
  }

  /** With their expected gains, in no order. */
  fractionalSplits(box: Box, point: Float64Array): Split[] {
    const { lifted } = this.relaxation;
    const splits: Split[] = [];
    for (let column = 0; column < lifted.graph.variableCount; column++) {
      const below = Math.floor(point[column]);
      const share = point[column] - below;
      if (lifted.integer[column] === 0 || share < WHOLE || share > 1 - WHOLE) continue;
      if (below < box.lower[column] || below >= box.upper[column]) continue;
      const stakes = [share, 1 - share] as const;
      const gains = this.whole.expect(column, stakes);
      splits.push({ column, below, above: below + 1, fractional: true, stakes, gains });
    }
    return splits;
  }

  private spatialSplits(box: Box, solution: LpSolution, gap: number): Split[] {
    const { violations } = this;
    violations.assess(box, solution, gap);
    let most = 0;
    const stakeOf = (column: number): number =>
      violations.blame[column] * violations.relativeWidth(box, column) ** TUNING.widthExponent;
    for (const column of violations.splittable) most = Math.max(most, stakeOf(column));
    const splits: Split[] = [];
    for (const column of violations.splittable) {
      if (!(violations.blame[column] > 0)) continue;
      const stake = stakeOf(column);
      const split = stake > 1e-3 * most && this.splitOf(box, column, solution.point[column], stake);
      if (split) splits.push(split);
    }
    return splits;
  }

  private widestSplit(box: Box, point: Float64Array): Split[] {
    const { violations } = this;
    let best: Split | undefined;
    let widest = 0;
    for (let column = 0; column < this.relaxation.lifted.graph.variableCount; column++) {
      const width = violations.relativeWidth(box, column);
      const split = width > widest && this.splitOf(box, column, point[column], 0);
      if (split) [best, widest] = [split, width];
    }
    return best ? [best] : [];
  }

  private splitOf(box: Box, column: number, value: number, stake: number): Split | undefined {
    const lower = box.lower[column];
    const upper = box.upper[column];
    const isWhole = this.relaxation.lifted.integer[column] === 1;
    const place = this.placeOf(column, lower, upper, value, stake > 0);
    const below = isWhole ? Math.min(Math.floor(place), upper - 1) : place;
    const above = isWhole ? below + 1 : place;
    const tooNarrow = upper - lower < 1e-13 * Math.abs(place) + 1e-30;
    if (tooNarrow || !(below < upper && above > lower && Math.abs(place) < FARTHEST))
      return undefined;
    const stakes = [stake, stake] as const;
    const gains = this.spatial.expect(column, stakes);
    return { column, below, above, fractional: false, stakes, gains };
  }

  private placeOf(
    column: number,
    lower: number,
    upper: number,
    given: number,
    guided: boolean,
  ): number {
    const { reference } = this.relaxation;
    const value = clamp(given || 0, lower, upper);
    if (this.violations.switches.has(column) && value !== 0 && lower <= 0 && upper >= 0) {
      return Math.sign(value) * Math.min(1e-5, 1e-3 * Math.abs(value));
    }
    const width = upper - lower;
    const nearest = clamp(0, lower, upper);
    const step = 10 * (1 + Math.abs(nearest) + (Math.abs(reference[column]) || 0));
    if (width > 100 * step) {
      // Far sides are cut at growing distances from zero, where models tend to live.
      if (lower < -1 && upper > 1) return 0;
      const distance = Math.max(step, Math.abs(nearest) ** 1.5);
      const far = upper > -lower ? nearest + distance : nearest - distance;
      if (distance < width / 2) return far;
    }
    const pull = guided ? TUNING.pullToMiddle : 1;
    const place = value + pull * (lower + width / 2 - value);
    return clamp(place, lower + TUNING.splitMargin * width, upper - TUNING.splitMargin * width);
  }
}
