import type { Program } from "../../../graph/program.js";
import { type Box, clamp, copyBox, writeSide } from "../../../interval/box.js";
import { Interval } from "../../../interval/interval.js";
import { addDown } from "../../../interval/rounding.js";
import { addScaled, dot } from "../../../linalg/dense/vector.js";
import { AlphaUnderestimator } from "../../../relax/estimators/alphabb.js";
import { writePlane } from "../../../relax/cuts/alpha-planes.js";
import { Cut } from "../../../relax/cuts/cut.js";
import { PiecewiseUnderestimator } from "../../../relax/estimators/piecewise-alpha.js";
import type { SolveContext } from "../../contract.js";
import type { Steps } from "../../steps.js";
import { type LinearCost, Lp, type LpSolution, zeroCost } from "../../../lp/lp.js";
import { NewtonStep } from "./newton-step.js";
import type { Separation } from "./separation.js";

export interface AlphaOptions {
  /** The pieces of each side that get their own weights; 1 is plain αBB. */
  readonly pieces: number;
  /** One weight for everything, in place of computed ones. The bounds then prove nothing. */
  readonly guess?: number;
}

/** One of the two sides from which a nonlinear part may need bounding. */
interface Side {
  readonly row: number;
  readonly column: number;
  readonly sign: 1 | -1;
  readonly estimator: AlphaUnderestimator;
  /** The underestimator's value where it was last touched. */
  level: number;
}

const MOST_ROUNDS = 30;
const MOST_HALVINGS = 8;
/** A solve ends once its bound is known to this share of the box's gap. */
const ACCURACY = 0.05;

const range = new Interval();

/**
 * The convex program of a box: each nonlinear part gives way to its αBB underestimator. It is solved by
 * Newton steps, and bounded by a linear program of the tangents at their points, with a column for each
 * part. So a bound holds despite rounding, and however inexact the solve is.
 */
export class AlphaRelaxation {
  readonly lp: Lp;
  readonly sides: Side[] = [];
  /** After `minimize`: about the minimizer. */
  point: Float64Array;
  /** The effort of the interval sweeps, in the units of the simplex method's. */
  private sweepWork = 0;
  private readonly cost: LinearCost;
  private readonly cut: Cut;
  private readonly newton?: NewtonStep;
  /** The sides that have an underestimator on the present box. */
  private fitted: Side[] = [];

  /** `program` gives the Newton steps their curvature, and the proof rests on `separation` alone. */
  constructor(
    private readonly program: Program,
    private readonly separation: Separation,
    private readonly options: AlphaOptions,
    private readonly context: Pick<SolveContext, "mustStop">,
  ) {
    const { linear, parts } = separation;
    const count = program.lower.length;
    const lp = (this.lp = new Lp(count + parts.length));
    this.point = new Float64Array(count);
    this.cost = zeroCost(lp.columnCount);
    this.cost.values.set(linear.cost);
    this.cost.errors.set(linear.costErrors);
    const columns = new Map(parts.map(({ row }, at) => [row, count + at]));
    for (let row = 0; row < linear.rows.count; row++) {
      const column = columns.get(row);
      if (column !== undefined) lp.rows.push(column, 1);
      lp.rows.append(linear.rows, row);
    }
    parts.forEach(({ row, expression }, at) => {
      if (row < 0) this.cost.values[count + at] = 1;
      for (const sign of [1, -1] as const) {
        const side = row < 0 ? sign : sign > 0 ? linear.rows.upper[row] : linear.rows.lower[row];
        if (row < 0 ? sign < 0 : !Number.isFinite(side)) continue;
        const estimator =
          options.pieces > 1 && options.guess === undefined
            ? new PiecewiseUnderestimator(expression, sign, options.pieces)
            : new AlphaUnderestimator(expression, sign);
        this.sides.push({ row, column: count + at, sign, estimator, level: -Infinity });
      }
    });
    this.cut = new Cut(lp.columnCount, lp.rows);
    this.newton = NewtonStep.of(program, lp, this.cost);
  }

  get work(): number {
    return this.lp.work + this.sweepWork;
  }

  /** A lower bound on the objective over the box. `gap` is the least difference that matters. */
  *minimize(box: Box, start: Float64Array, cutoff: number, gap: number): Steps<number> {
    const { lp, separation } = this;
    const isGuess = this.options.guess !== undefined;
    const offset = addDown(separation.linear.offset, -separation.linear.offsetError);
    this.point = start.map((value, at) => clamp(value, box.lower[at], box.upper[at]));
    if (!this.enclose(box)) return Infinity;
    let bound = addDown(offset, this.intervalBound());
    if (bound > cutoff) return bound;
    yield* this.fit(box);
    this.touch(this.point);
    for (let round = 0, last = -Infinity; ; round++) {
      // Without convexity a tangent says something only at its own point.
      if (round === 0 || isGuess) lp.rows.truncate(separation.linear.rows.count);
      this.addTangents();
      if (round === 0 || isGuess) lp.load();
      else lp.extend();
      const solution = yield* lp.minimize(this.cost, this.context);
      const least = solution.bound;
      if (least === Infinity) return Infinity;
      const reached = addDown(least, offset);
      bound = isGuess ? reached : Math.max(bound, reached);
      if ((bound > cutoff && !isGuess) || solution.end !== "optimal") return bound;
      const value = this.isFeasible() ? offset + this.value(solution) : Infinity;
      const room = Math.min(cutoff - bound, 1 + Math.abs(bound));
      const accuracy = ACCURACY * (isGuess ? gap : Math.max(gap, room));
      const isStuck = !isGuess && round > 1 && value === Infinity && reached - last < accuracy;
      if (value - bound <= accuracy && (value <= cutoff || isGuess)) return bound;
      if (isStuck || round === MOST_ROUNDS || this.context.mustStop()) return bound;
      if (value <= cutoff && round > 2 && !isGuess && value - bound < room / 2) return bound;
      last = reached;
      this.advance(value - offset, solution);
    }
  }

  /** Sets the columns' sides. Returns false where a part is nowhere defined. */
  private enclose(box: Box): boolean {
    copyBox(this.lp.box, box);
    return this.separation.parts.every(({ expression }, at) => {
      if (this.options.guess === undefined) range.copy(expression.enclose(box));
      else range.setWhole();
      writeSide(this.lp.box, box.lower.length + at, range);
      this.sweepWork += 10 * expression.size;
      return !range.isEmpty();
    });
  }

  /** The least objective that the columns' sides allow, without its constant. */
  private intervalBound(): number {
    const { lp, cost } = this;
    let bound = 0;
    cost.values.forEach((value, column) => {
      const weight = new Interval(-cost.errors[column], cost.errors[column]);
      range.multiply(
        range.set(lp.box.lower[column], lp.box.upper[column]),
        weight.shift(weight, value),
      );
      bound = addDown(bound, range.lower);
    });
    return bound;
  }

  private *fit(box: Box): Steps<void> {
    const { guess, pieces } = this.options;
    this.fitted = [];
    for (const side of this.sides) {
      const { size, variables } = side.estimator.expression;
      if (guess !== undefined) side.estimator.assume(box, guess);
      if (guess !== undefined || side.estimator.fit(box)) this.fitted.push(side);
      const work = 10 * size * variables.length * pieces ** 2;
      this.sweepWork += work;
      if (work < 1e5) continue;
      yield;
      if (this.context.mustStop()) return;
    }
  }

  private touch(point: Float64Array): void {
    this.point = point;
    for (const side of this.fitted) {
      side.level = side.estimator.touch(point);
      this.sweepWork += 30 * side.estimator.expression.size;
    }
  }

  private addTangents(): void {
    const { cut } = this;
    for (const side of this.fitted) {
      if (side.level === -Infinity) continue;
      writePlane(cut, side, side.level);
      cut.close(true);
      this.lp.typical[side.column] = side.level;
    }
  }

  /** The columns' values at the point, with each part at its underestimate, or else at its least. */
  private columns(solution: LpSolution): Float64Array {
    const { lower, upper } = this.lp.box;
    const values = lower.map((least, column) =>
      clamp(solution.point[column], least, upper[column]),
    );
    values.set(this.point);
    for (const { column, sign, level } of this.fitted) {
      if (level > -Infinity) values[column] = sign * level;
    }
    return values;
  }

  /** The relaxed objective at the point, without its constant. */
  private value(solution: LpSolution): number {
    return dot(this.cost.values, this.columns(solution));
  }

  /** Whether the point nearly meets the relaxed constraints. */
  private isFeasible(): boolean {
    const { rows } = this.separation.linear;
    const lower = rows.lower.slice(0, rows.count);
    const upper = rows.upper.slice(0, rows.count);
    for (const { row } of this.separation.parts)
      if (row >= 0) [lower[row], upper[row]] = [-Infinity, Infinity];
    for (const { row, sign, level } of this.fitted) {
      if (row >= 0 && sign > 0) upper[row] = rows.upper[row] - level;
      if (row >= 0 && sign < 0) lower[row] = rows.lower[row] + level;
    }
    return lower.every((least, row) => {
      const activity = rows.activity(row, this.point);
      return Math.max(least - activity, activity - upper[row]) <= 1e-8 * (1 + Math.abs(activity));
    });
  }

  /** Touches at a better point. Under linear constraints, the relaxed objective must fall from `value`. */
  private advance(value: number, solution: LpSolution): void {
    const { lp, point } = this;
    const weights = new Float64Array(this.program.constraints.length);
    const bends = new Float64Array(point.length);
    for (const { row, sign, estimator } of this.fitted) {
      const weight = row < 0 ? 1 : -sign * solution.duals[row];
      if (!(weight > 0)) continue;
      if (row >= 0) weights[row] = sign * weight;
      estimator.expression.variables.forEach((variable, place) => {
        bends[variable] += 2 * weight * estimator.alphaAt(place);
      });
    }
    const vertex = solution.point.slice(0, point.length);
    const target = this.newton?.from(this.columns(solution), weights, bends);
    const { lower, upper } = lp.box;
    const moves = (to: number, at: number): boolean =>
      Math.abs(to - point[at]) > 1e-9 * Math.min(1 + Math.abs(to), upper[at] - lower[at]);
    if (!target?.some(moves)) {
      // Halfway to the vertex, tangents zigzag less.
      return this.touch(value < Infinity ? vertex.map((to, at) => (to + point[at]) / 2) : vertex);
    }
    this.touch(target);
    if (value === Infinity || this.sides.some(({ row }) => row >= 0)) return;
    const step = addScaled(new Float64Array(point.length), target, -1, point);
    for (let halving = 1; halving <= MOST_HALVINGS && !(this.value(solution) <= value); halving++) {
      this.touch(addScaled(target, point, 0.5 ** halving, step));
    }
  }
}
