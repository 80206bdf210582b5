import { maxNorm } from "../../../linalg/dense/vector.js";
import type { Steps } from "../../steps.js";
import type { PrimalDual } from "./model.js";
import type { BarrierState } from "./state.js";

const FIRST_SHIFT = 1e-4;
const LEAST_SHIFT = 1e-20;
const GREATEST_SHIFT = 1e30;
/** Pivots are chosen for sparsity until a solution turns out inaccurate. */
const FIRST_THRESHOLD = 1e-8;
const LAST_THRESHOLD = 0.1;
const GOOD_ERROR = 1e-10;
const USABLE_ERROR = 1e-5;
/** After so many singular matrices in a row, the equations count as dependent throughout. */
const SINGULAR_RUN = 3;
/** From so many multiplications on, a factorization is worth saving at the risk of a needless shift. */
const COSTLY = 1e5;
const LARGEST_FIRST_MULTIPLIER = 1e3;

/**
 * Newton steps on the primal-dual equations. The extra unknowns and the bounds' duals are
 * eliminated, and the Hessian is shifted until the inertia shows that the step is one of descent.
 */
export class NewtonSystem {
  /** What is added to the Hessian's diagonal, and taken from that of the equations. */
  shift = 0;
  private rowShift = 0;
  private lastShift = 0;
  private wasRaised = false;
  private singularRun = 0;
  private threshold = FIRST_THRESHOLD;
  /** By unknown: the barrier's curvature, and the right side. */
  private readonly curvatures: Float64Array;
  private readonly forces: Float64Array;
  private readonly right: Float64Array;
  private readonly solution: Float64Array;

  constructor(
    private readonly state: BarrierState,
    private readonly mustStop: () => unknown,
  ) {
    const { fixed, kkt } = state.model;
    this.curvatures = new Float64Array(fixed.length);
    this.forces = new Float64Array(fixed.length);
    this.right = new Float64Array(kkt.diagonal.length);
    this.solution = new Float64Array(kkt.diagonal.length);
  }

  /** Factors the matrix at the current iterate and writes the step, if there is one. */
  *findStep(step: PrimalDual, barrier: number): Steps<boolean> {
    const { state, curvatures } = this;
    const { model, current } = state;
    model.curve(current, state.barrier, curvatures.fill(0));
    const { unknowns } = model.bounds;
    for (let k = 0; k < unknowns.length; k++) {
      curvatures[unknowns[k]] += current.duals[k] / current.slacks[k];
    }
    const rowShift = 1e-8 * state.barrier ** 0.25;
    this.shift = 0;
    // Where the last shift had to be raised, no shift at all would only waste a factorization.
    if (this.wasRaised && model.kkt.ldl.analysis.operations > COSTLY) this.raiseShift();
    this.wasRaised = false;
    this.rowShift = this.singularRun >= SINGULAR_RUN ? rowShift : 0;
    while (this.shift <= GREATEST_SHIFT && (yield* this.factorize())) {
      const { negative, zero } = model.kkt.ldl.inertia;
      let isSingular = negative === model.rowCount ? zero > 0 : negative < model.rowCount;
      if (!isSingular && negative === model.rowCount) {
        const error = this.solve(barrier, current.residuals, step);
        if (error > GOOD_ERROR && this.raiseThreshold()) continue;
        if (error <= USABLE_ERROR) {
          if (this.shift > 0) this.lastShift = this.shift;
          this.singularRun = this.rowShift > 0 ? this.singularRun + 1 : 0;
          return true;
        }
        isSingular = true;
      }
      if (isSingular && this.rowShift === 0 && model.rowCount > 0) this.rowShift = rowShift;
      else if (negative + zero >= model.rowCount || !this.raiseThreshold()) this.raiseShift();
    }
    return false;
  }

  /** For when the multipliers are reset: the shifts that they called for say nothing of the next. */
  forgetShifts(): void {
    this.lastShift = 0;
    this.wasRaised = false;
  }

  /** The step for a barrier parameter and residuals, from the last factors. Returns its error. */
  solve(barrier: number, residuals: Float64Array, step: PrimalDual): number {
    const { forces } = this;
    const { dualResiduals, current, model } = this.state;
    const { slacks, duals } = current;
    const { unknowns, signs, damping } = model.bounds;
    for (let i = 0; i < forces.length; i++) forces[i] = -dualResiduals[i];
    for (let k = 0; k < slacks.length; k++) {
      forces[unknowns[k]] += signs[k] * (barrier / slacks[k] - duals[k] - barrier * damping[k]);
    }
    const error = this.solveCondensed(residuals, step);
    for (let k = 0; k < slacks.length; k++) {
      step.slacks[k] = signs[k] * step.primal[unknowns[k]];
      step.duals[k] = (barrier - duals[k] * step.slacks[k]) / slacks[k] - duals[k];
    }
    return error;
  }

  /** Sets the multipliers, from zero, to those that best cancel the gradient, unless they are huge. */
  *estimateMultipliers(scratch: PrimalDual): Steps<void> {
    const { state, forces } = this;
    const { kkt, rowCount } = state.model;
    if (rowCount === 0 || maxNorm(state.dualResiduals) === 0) return;
    kkt.hessian.fill(0);
    this.curvatures.fill(1);
    this.shift = 0;
    this.rowShift = 1e-12;
    if (!(yield* this.factorize())) return;
    for (let i = 0; i < forces.length; i++) forces[i] = -state.dualResiduals[i];
    this.solveCondensed(new Float64Array(rowCount), scratch);
    if (!(maxNorm(scratch.multipliers) <= LARGEST_FIRST_MULTIPLIER)) return;
    state.current.multipliers.set(scratch.multipliers);
    state.measure();
  }

  private solveCondensed(residuals: Float64Array, step: PrimalDual): number {
    const { forces, curvatures, right, solution, shift } = this;
    const { kkt, variableCount, rowCount, extraSigns, fixed } = this.state.model;
    for (let i = 0; i < variableCount; i++) right[i] = forces[i];
    for (let row = 0; row < rowCount; row++) right[variableCount + row] = -residuals[row];
    for (let block = 0, i = variableCount; block < extraSigns.length; block++) {
      for (let row = variableCount; row < right.length; row++, i++) {
        if (fixed[i] === 0) right[row] -= (extraSigns[block] * forces[i]) / (curvatures[i] + shift);
      }
    }
    const error = kkt.ldl.solveRefined(right, solution, GOOD_ERROR / 100);
    const { primal, multipliers } = step;
    for (let i = 0; i < variableCount; i++) primal[i] = solution[i];
    for (let row = 0; row < rowCount; row++) multipliers[row] = solution[variableCount + row];
    for (let block = 0, i = variableCount; block < extraSigns.length; block++) {
      for (let row = 0; row < rowCount; row++, i++) {
        if (fixed[i] === 1) continue;
        primal[i] = (forces[i] - extraSigns[block] * multipliers[row]) / (curvatures[i] + shift);
      }
    }
    return error;
  }

  /** Returns false if the run had to stop first. */
  private *factorize(): Steps<boolean> {
    const { ldl, values } = this.state.model.kkt;
    this.setDiagonal();
    ldl.threshold = this.threshold;
    ldl.mostNegative = this.state.model.rowCount;
    ldl.begin(values);
    while (!ldl.advance()) {
      yield;
      if (this.mustStop()) return false;
    }
    return true;
  }

  private setDiagonal(): void {
    const { curvatures, shift } = this;
    const { kkt, variableCount, rowCount, rowScales, fixed } = this.state.model;
    const { diagonal } = kkt;
    for (let i = 0; i < variableCount; i++) diagonal[i] = fixed[i] ? 1 : curvatures[i] + shift;
    for (let row = 0; row < rowCount; row++) {
      let total = rowScales[row] === 0 ? 1 : this.rowShift;
      for (let i = variableCount + row; i < fixed.length; i += rowCount) {
        if (fixed[i] === 0) total += 1 / (curvatures[i] + shift);
      }
      diagonal[variableCount + row] = -total;
    }
  }

  private raiseShift(): void {
    const { shift, lastShift } = this;
    this.wasRaised = shift > 0 && lastShift > 0;
    if (shift > 0) this.shift *= lastShift === 0 || shift > 1e5 * lastShift ? 100 : 8;
    else this.shift = lastShift === 0 ? FIRST_SHIFT : Math.max(LEAST_SHIFT, lastShift / 3);
  }

  private raiseThreshold(): boolean {
    if (this.threshold >= LAST_THRESHOLD) return false;
    this.threshold = Math.min(LAST_THRESHOLD, 100 * this.threshold);
    return true;
  }
}
