import { clip, dot } from "../../../linalg/dense/vector.js";
import { Filter } from "./filter.js";
import { PrimalDual } from "./model.js";
import type { NewtonSystem } from "./newton.js";
import type { BarrierState } from "./state.js";

const LEAST_CENTERING = 1e-6;
const MOST_CENTERING = 100;
const WARRANTED_SHARE = 1e-3;
const SMALL_OBJECTIVE = 0.1;
const GOLDEN_SHARE = (3 - Math.sqrt(5)) / 2;
const SECTIONS = 7;
/** The numbers that `shares` has for a bound. */
const ENTRY = 5;

/**
 * Chooses the barrier parameter anew at each iterate, by the errors that its step would leave, for
 * as long as that makes progress (Nocedal, Wächter and Waltz, "Adaptive barrier update strategies for
 * nonlinear interior methods").
 */
export class AdaptiveBarrier {
  private readonly progress = new Filter();
  private readonly greatest: number;
  /** The step for no barrier. */
  private readonly affine: PrimalDual;
  /** By bound: the relative step of its slack, and what centering adds; the same of its dual; their product. */
  private readonly shares: Float64Array;
  private dualSquares = 0;
  private primalSquares = 0;

  constructor(
    private readonly state: BarrierState,
    private readonly newton: NewtonSystem,
  ) {
    this.greatest = 1e3 * state.meanComplementarity();
    this.affine = new PrimalDual(state.model);
    this.shares = new Float64Array(ENTRY * state.model.bounds.count);
  }

  /** Whether the iterate beats each earlier one that did so, in objective or in infeasibility. */
  notesProgress(): boolean {
    const { objective, infeasibility } = this.state.current;
    const margin = 1e-5 * Math.min(1, this.state.error(0));
    if (!this.progress.admits(infeasibility + margin, objective + margin)) return false;
    this.progress.add(infeasibility, objective);
    return true;
  }

  /** The parameter to go on with when there is no progress. */
  fallback(least: number): number {
    return clip(0.8 * this.state.meanComplementarity(), least, this.greatest);
  }

  /** Sets the parameter, and turns the step for the mean complementarity into the step for it. */
  choose(step: PrimalDual, least: number): void {
    const { state, newton } = this;
    const { residuals } = state.current;
    const mean = state.meanComplementarity();
    if (newton.shift > 0) least = Math.max(least, Math.min(state.barrier, mean, this.warranted()));
    newton.solve(0, residuals, this.affine);
    writeShares(this.shares, state.current, this.affine, step);
    const { dualResiduals } = state;
    this.dualSquares = dot(dualResiduals, dualResiduals) / dualResiduals.length;
    this.primalSquares = dot(residuals, residuals) / Math.max(1, residuals.length);
    const centering =
      this.quality(0.99) > this.quality(1)
        ? this.bestCentering(1, MOST_CENTERING)
        : this.bestCentering(Math.max(LEAST_CENTERING, least / mean), 0.99);
    state.setBarrier(clip(centering * mean, least, this.greatest));
    state.fraction = Math.max(0.99, 1 - Math.max(state.error(0), 1e-12));
    step.blend(this.affine, step, state.barrier / mean);
  }

  /**
   * A shifted step removes less of the error than its model says, so the parameter waits for that to
   * fall. A small objective limits that, or the barrier would drown it.
   */
  private warranted(): number {
    const { objective, slacks } = this.state.current;
    const most =
      Math.abs(objective) < SMALL_OBJECTIVE ? Math.abs(objective) / slacks.length : Infinity;
    return WARRANTED_SHARE * Math.min(this.state.error(0), most);
  }

  /** A golden section search. */
  private bestCentering(low: number, high: number): number {
    if (low >= high) return low;
    let [near, far] = [low, high];
    let best = near + GOLDEN_SHARE * (far - near);
    let bestQuality = this.quality(best);
    for (let section = 0; section < SECTIONS; section++) {
      const probe = best + GOLDEN_SHARE * (far - best);
      const quality = this.quality(probe);
      if (quality < bestQuality) [near, best, bestQuality] = [best, probe, quality];
      else [far, near] = [near, probe];
    }
    const end = [low, high].find((each) => each === near || each === far);
    return end !== undefined && this.quality(end) < bestQuality ? end : best;
  }

  /** The mean squares of the errors after the step, by their linear models. */
  private quality(centering: number): number {
    const { shares } = this;
    const { fraction } = this.state;
    const length = fraction / deepestFall(shares, 0, centering, fraction);
    const dualLength = fraction / deepestFall(shares, 2, centering, fraction);
    const left = (1 - dualLength) ** 2 * this.dualSquares + (1 - length) ** 2 * this.primalSquares;
    return left + (productSquares(shares, centering, length, dualLength) * ENTRY) / shares.length;
  }
}

function writeShares(
  shares: Float64Array,
  { slacks, duals }: PrimalDual,
  affine: PrimalDual,
  centered: PrimalDual,
): void {
  for (let k = 0, at = 0; k < slacks.length; k++, at += ENTRY) {
    shares[at] = affine.slacks[k] / slacks[k];
    shares[at + 1] = centered.slacks[k] / slacks[k] - shares[at];
    shares[at + 2] = affine.duals[k] / duals[k];
    shares[at + 3] = centered.duals[k] / duals[k] - shares[at + 2];
    shares[at + 4] = slacks[k] * duals[k];
  }
}

/** The largest share of a slack, or from place 2 on of a dual, that a whole step takes; at least `least`. */
function deepestFall(shares: Float64Array, from: number, centering: number, least: number): number {
  let lowest = -least;
  for (let at = from; at < shares.length; at += ENTRY) {
    const share = shares[at] + centering * shares[at + 1];
    if (share < lowest) lowest = share;
  }
  return -lowest;
}

function productSquares(
  shares: Float64Array,
  centering: number,
  length: number,
  dualLength: number,
): number {
  let squares = 0;
  for (let at = 0; at < shares.length; at += ENTRY) {
    const slack = 1 + length * (shares[at] + centering * shares[at + 1]);
    const dual = 1 + dualLength * (shares[at + 2] + centering * shares[at + 3]);
    const product = shares[at + 4] * slack * dual;
    squares += product * product;
  }
  return squares;
}
