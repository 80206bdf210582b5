import { addScaled, clip, dot, maxNorm } from "../../../linalg/dense/vector.js";
import { type BarrierModel, Iterate, type PrimalDual, stepToBoundary } from "./model.js";

/** How far a bound's dual may stray from `barrier / slack`, as a factor. */
const DUAL_LEEWAY = 1e10;
/** Multipliers of a larger mean size loosen the test of optimality in proportion. */
const LARGE_MULTIPLIER = 100;

function sumOfMagnitudes(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.abs(values[i]);
  return total;
}

/** The range and the sum of the products of each bound's slack and dual. */
class Products {
  least = Infinity;
  most = -Infinity;
  total = NaN;

  measure({ slacks, duals }: PrimalDual): void {
    this.least = Infinity;
    this.most = -Infinity;
    this.total = 0;
    for (let k = 0; k < duals.length; k++) {
      const product = slacks[k] * duals[k];
      if (product < this.least) this.least = product;
      if (product > this.most) this.most = product;
      this.total += product;
    }
  }
}

/** Where the barrier method stands, and how far that is from the first-order conditions. */
export class BarrierState {
  current: Iterate;
  trial: Iterate;
  readonly gradient: Float64Array;
  /** The gradient of the Lagrangian. */
  readonly dualResiduals: Float64Array;
  /** The share of its way to a bound that a step may go. */
  fraction = 0.99;
  private dualError = NaN;
  private primalError = NaN;
  private complementarityScale = 1;
  private readonly products = new Products();

  constructor(
    readonly model: BarrierModel,
    public barrier: number,
  ) {
    this.current = new Iterate(model);
    this.trial = new Iterate(model);
    this.gradient = new Float64Array(model.fixed.length);
    this.dualResiduals = new Float64Array(model.fixed.length);
  }

  setBarrier(barrier: number): void {
    this.barrier = barrier;
    this.fraction = Math.max(0.99, 1 - Math.max(barrier, 1e-12));
    if (!this.model.followsBarrier) return;
    this.current.evaluate(this.model, barrier);
    this.differentiate();
  }

  /** Takes the first derivatives at the current iterate. Returns whether they are finite. */
  differentiate(): boolean {
    this.model.differentiate(this.current, this.barrier, this.gradient);
    this.measure();
    return Number.isFinite(this.dualError);
  }

  /** Brings the errors up to date with the multipliers. */
  measure(): void {
    const { dualResiduals: out } = this;
    const { kkt, variableCount, rowCount, extraSigns, fixed, bounds } = this.model;
    const { multipliers, duals, residuals } = this.current;
    const { rowStart, columns } = kkt.jacobianPattern;
    const { jacobian } = kkt;
    out.set(this.gradient);
    for (let row = 0; row < rowCount; row++) {
      const multiplier = multipliers[row];
      const end = rowStart[row + 1];
      for (let at = rowStart[row]; at < end; at++) out[columns[at]] += jacobian[at] * multiplier;
    }
    for (let block = 0, i = variableCount; block < extraSigns.length; block++) {
      for (let row = 0; row < rowCount; row++, i++) {
        if (fixed[i] === 0) out[i] += extraSigns[block] * multipliers[row];
      }
    }
    for (let k = 0; k < duals.length; k++) out[bounds.unknowns[k]] -= bounds.signs[k] * duals[k];
    const dualSum = sumOfMagnitudes(duals);
    const mean = (dualSum + sumOfMagnitudes(multipliers)) / Math.max(1, rowCount + duals.length);
    this.dualError = maxNorm(out) / Math.max(1, mean / LARGE_MULTIPLIER);
    this.complementarityScale = Math.max(1, dualSum / Math.max(1, duals.length) / LARGE_MULTIPLIER);
    this.primalError = maxNorm(residuals);
    this.products.measure(this.current);
  }

  /** The error in the first-order conditions of the barrier problem; at 0, of the problem itself. */
  error(barrier: number): number {
    const miss = Math.max(this.products.most - barrier, barrier - this.products.least);
    return Math.max(this.dualError, this.primalError, miss / this.complementarityScale);
  }

  /** The same as a sum, which a short Newton step reduces. */
  totalError(): number {
    const { slacks, duals, infeasibility } = this.current;
    let total = infeasibility + sumOfMagnitudes(this.dualResiduals);
    for (let k = 0; k < duals.length; k++) total += Math.abs(slacks[k] * duals[k] - this.barrier);
    return total;
  }

  meanComplementarity(): number {
    return this.products.total / Math.max(1, this.current.duals.length);
  }

  /** The slope of the barrier function along a step. */
  slope(step: PrimalDual): number {
    const { slacks } = this.current;
    const { damping } = this.model.bounds;
    let total = 0;
    for (let k = 0; k < slacks.length; k++) total += (damping[k] - 1 / slacks[k]) * step.slacks[k];
    return dot(this.gradient, step.primal) + this.barrier * total;
  }

  longestStep(step: PrimalDual): number {
    return stepToBoundary(this.current.slacks, step.slacks, this.fraction);
  }

  longestDualStep(step: PrimalDual): number {
    return stepToBoundary(this.current.duals, step.duals, this.fraction);
  }

  /** Evaluates the trial point at a share of a step. Returns whether it is defined. */
  tryStep(step: PrimalDual, length: number): boolean {
    this.trial.move(this.model.bounds, this.current, step, length);
    return this.trial.evaluate(this.model, this.barrier);
  }

  /** Moves to the trial point, unless a derivative is undefined there. Returns whether it did. */
  accept(step: PrimalDual, length: number, dualLength = this.longestDualStep(step)): boolean {
    const { current, trial, barrier } = this;
    addScaled(trial.multipliers, current.multipliers, length, step.multipliers);
    for (let k = 0; k < trial.duals.length; k++) {
      const central = barrier / trial.slacks[k];
      const dual = current.duals[k] + dualLength * step.duals[k];
      trial.duals[k] = clip(dual, central / DUAL_LEEWAY, central * DUAL_LEEWAY);
    }
    if (this.exchange()) return true;
    this.exchange();
    return false;
  }

  /** Swaps the current and the trial point. Returns whether the derivatives are finite. */
  exchange(): boolean {
    const { current } = this;
    this.current = this.trial;
    this.trial = current;
    return this.differentiate();
  }
}
