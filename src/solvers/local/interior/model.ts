import type { KktMatrix } from "./kkt.js";

/** Bound `k` keeps its slack, `signs[k] * (primal[unknowns[k]] - levels[k])`, positive. */
export class Bounds {
  readonly count: number;
  readonly unknowns: Int32Array;
  readonly signs: Float64Array;
  readonly levels: Float64Array;
  /** The weight of a pull towards a bound with no opposite, from which a barrier pushes without end. */
  readonly damping: Float64Array;

  constructor(lower: Float64Array, upper: Float64Array) {
    let count = 0;
    for (let i = 0; i < lower.length; i++) {
      if (lower[i] < upper[i]) count += Number(lower[i] > -Infinity) + Number(upper[i] < Infinity);
    }
    this.count = count;
    this.unknowns = new Int32Array(count);
    this.signs = new Float64Array(count);
    this.levels = new Float64Array(count);
    this.damping = new Float64Array(count);
    for (let i = 0, bound = 0; bound < count; i++) {
      for (let sign = 1; sign >= -1 && lower[i] < upper[i]; sign -= 2) {
        const level = sign > 0 ? lower[i] : upper[i];
        if (!Number.isFinite(level)) continue;
        this.unknowns[bound] = i;
        this.signs[bound] = sign;
        this.levels[bound] = level;
        this.damping[bound++] = upper[i] - lower[i] < Infinity ? 0 : 1e-5;
      }
    }
  }
}

/**
 * A problem as the barrier method sees it: an objective, equations and bounds. Its unknowns are the
 * variables, then for each of `extraSigns` one more for every equation, which holds it with that sign.
 */
export interface BarrierModel {
  readonly kkt: KktMatrix;
  readonly variableCount: number;
  readonly rowCount: number;
  readonly extraSigns: readonly number[];
  /** 1 for an unknown that does not move. */
  readonly fixed: Uint8Array;
  /** 0 for an equation that is left out. */
  readonly rowScales: Float64Array;
  readonly bounds: Bounds;
  /** Whether the objective changes with the barrier parameter. */
  readonly followsBarrier: boolean;
  /** Sets the iterate's objective, residuals and violation. */
  evaluate(iterate: Iterate, barrier: number): void;
  /** Writes the objective's gradient, and the Jacobian into the matrix. */
  differentiate(iterate: Iterate, barrier: number, gradient: Float64Array): void;
  /** Writes the Lagrangian's Hessian into the matrix, or adds to `diagonal`. */
  curve(iterate: Iterate, barrier: number, diagonal: Float64Array): void;
}

/** A point of the primal-dual space, or a step in it. */
export class PrimalDual {
  readonly primal: Float64Array;
  /** By equation. */
  readonly multipliers: Float64Array;
  /** By bound. */
  readonly slacks: Float64Array;
  readonly duals: Float64Array;

  constructor({ fixed, rowCount, bounds }: BarrierModel) {
    this.primal = new Float64Array(fixed.length);
    this.multipliers = new Float64Array(rowCount);
    this.slacks = new Float64Array(bounds.count);
    this.duals = new Float64Array(bounds.count);
  }

  copy(other: PrimalDual): void {
    this.primal.set(other.primal);
    this.multipliers.set(other.multipliers);
    this.slacks.set(other.slacks);
    this.duals.set(other.duals);
  }

  /** Becomes the point at a share of the way from one to another. */
  blend(from: PrimalDual, to: PrimalDual, share: number): void {
    for (const part of ["primal", "multipliers", "slacks", "duals"] as const)
      interpolate(this[part], from[part], to[part], share);
  }
}

function interpolate(out: Float64Array, from: Float64Array, to: Float64Array, share: number): void {
  for (let i = 0; i < out.length; i++) out[i] = from[i] + share * (to[i] - from[i]);
}

export class Iterate extends PrimalDual {
  /** The variables among the unknowns. */
  readonly x: Float64Array;
  readonly residuals: Float64Array;
  objective = NaN;
  /** The sum of the residuals' magnitudes. */
  infeasibility = NaN;
  /** What the barrier parameter multiplies. */
  barrierTerm = NaN;
  /** The largest miss of one of the user's constraints, unscaled. */
  violation = NaN;

  constructor(model: BarrierModel) {
    super(model);
    this.x = this.primal.subarray(0, model.variableCount);
    this.residuals = new Float64Array(model.rowCount);
  }

  merit(barrier: number): number {
    return this.objective + barrier * this.barrierTerm;
  }

  /** Evaluates all that follows from the unknowns and slacks. Returns whether it is finite. */
  evaluate(model: BarrierModel, barrier: number): boolean {
    const { residuals, slacks } = this;
    const { damping } = model.bounds;
    model.evaluate(this, barrier);
    let infeasibility = 0;
    for (let row = 0; row < residuals.length; row++) infeasibility += Math.abs(residuals[row]);
    this.infeasibility = infeasibility;
    // One logarithm serves many slacks.
    let term = 0;
    let product = 1;
    for (let bound = 0; bound < slacks.length; bound++) {
      term += damping[bound] * slacks[bound];
      product *= slacks[bound];
      if (product > 1e-100 && product < 1e100) continue;
      term -= Math.log(product);
      product = 1;
    }
    this.barrierTerm = term - Math.log(product);
    return Number.isFinite(this.objective + infeasibility + this.barrierTerm);
  }

  /** Sets the slacks from the unknowns. */
  measureSlacks({ unknowns, signs, levels }: Bounds): void {
    for (let bound = 0; bound < unknowns.length; bound++) {
      this.slacks[bound] = signs[bound] * (this.primal[unknowns[bound]] - levels[bound]);
    }
  }

  /** Sets the unknowns and slacks to those of `from + length * step`. */
  move({ unknowns, signs, levels }: Bounds, from: Iterate, step: PrimalDual, length: number): void {
    const { primal, slacks } = this;
    for (let i = 0; i < primal.length; i++) primal[i] = from.primal[i] + length * step.primal[i];
    for (let bound = 0; bound < slacks.length; bound++) {
      const level = levels[bound];
      slacks[bound] = signs[bound] * (primal[unknowns[bound]] - level);
      if (slacks[bound] > 1e-12 * Math.abs(level)) continue;
      // The difference has lost its digits, so here the slack leads and the unknown follows.
      slacks[bound] = from.slacks[bound] + length * step.slacks[bound];
      primal[unknowns[bound]] = level + signs[bound] * slacks[bound];
    }
  }
}

/** The longest share of a step, up to 1, that uses no more than `fraction` of any positive value. */
export function stepToBoundary(
  values: Float64Array,
  steps: Float64Array,
  fraction: number,
): number {
  let length = 1;
  for (let i = 0; i < values.length; i++) {
    if (length * steps[i] < -fraction * values[i]) length = (-fraction * values[i]) / steps[i];
  }
  return length;
}
