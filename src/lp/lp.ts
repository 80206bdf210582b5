import { type Box, wholeBox } from "../interval/box.js";
import { type LinearEnd, Place, Simplex } from "../linalg/simplex/simplex.js";
import { SparseRows } from "../linalg/sparse-rows.js";
import { Rule } from "../proof/codes.js";
import { type LoggedBox, lowerEnd, upperEnd } from "../proof/log.js";
import type { SolveContext } from "../solvers/contract.js";
import type { Steps } from "../solvers/steps.js";
import { type Cost, SafeBound } from "./safe-bound.js";

/** The simplex method pauses after about this much work: some tens of milliseconds. */
const WORK_A_PAUSE = 2e7;
/** `minimize` gives up after so many pivots for each row and column. */
const MOST_PIVOTS = 20;

/** All that one solve has found. Only `bound` and `slopes` are proved. */
export interface LpSolution {
  readonly end: LinearEnd;
  /** No point of the box that meets the rows costs less. It is infinite where there is none. */
  readonly bound: number;
  /** By column. After `unbounded`, a point far along the ray. */
  readonly point: Float64Array;
  /** By row. */
  readonly duals: Float64Array;
  /**
   * The cost exceeds the bound by at least `|slopes[j]|` for each unit that column `j` lies above its
   * lower end, where that is positive, or below its upper end.
   */
  readonly slopes: Float64Array;
}

/** What the simplex method believes. The next solve overwrites the point. */
export type LpGuess = Pick<LpSolution, "end" | "point">;

/** The cost `sign * column`. */
export interface Goal {
  readonly column: number;
  readonly sign: number;
}

export type LinearCost = Required<Cost>;

export function zeroCost(columnCount: number): LinearCost {
  return { values: new Float64Array(columnCount), errors: new Float64Array(columnCount) };
}

/**
 * A linear program whose bounds hold despite rounding. Fill `rows` and `box`, then call `load`. A row keeps
 * its index until the rows are truncated. Where the box has a log, each bound is noted there with its reason.
 */
export class Lp {
  readonly rows = new SparseRows();
  /** It may shrink between solves. The bounds then gain from that, though the simplex method does not. */
  box: LoggedBox;
  /** A value for each column, from which a very wide side takes its unit. */
  readonly typical: Float64Array;
  solves = 0;
  private readonly simplex: Simplex;
  private readonly safeBound: SafeBound;
  private readonly direction: Cost;
  private directed = 0;
  private loadedRows = -1;
  private pausedAt = 0;

  constructor(readonly columnCount: number) {
    this.box = wholeBox(columnCount);
    this.typical = new Float64Array(columnCount);
    this.simplex = new Simplex(columnCount);
    this.safeBound = new SafeBound(columnCount);
    this.direction = { values: new Float64Array(columnCount) };
  }

  /** The basis: a `Place` for each column, then for each row. It may be set between `load` and a solve. */
  get places(): Uint8Array {
    return this.simplex.places;
  }

  get iterations(): number {
    return this.simplex.iterations;
  }

  /** A measure of the effort so far that repeats exactly. */
  get work(): number {
    return this.simplex.work + this.safeBound.work;
  }

  /** As many pivots as fit between two pauses. */
  get slice(): number {
    return 10 + WORK_A_PAUSE / (this.rows.end + this.rows.count + 100);
  }

  /**
   * A warm start keeps the basis, provided that the number of rows is as it was. The simplex method may be
   * given other `sides` than those that the bounds are proved over.
   */
  load(start: "cold" | "warm" = "cold", sides = this.box): void {
    const { simplex, rows, columnCount } = this;
    simplex.load(rows, sides, this.typical);
    if (start === "cold" || rows.count !== this.loadedRows) {
      simplex.places.fill(Place.Lower, 0, columnCount);
      simplex.places.fill(Place.Basic, columnCount, columnCount + rows.count);
    }
    this.loadedRows = rows.count;
  }

  /** Takes in the rows that have been added since `load`, and says whether there were any. */
  extend(): boolean {
    if (this.rows.count === this.loadedRows) return false;
    this.simplex.extend(this.rows);
    this.loadedRows = this.rows.count;
    return true;
  }

  /** Gives the simplex method other sides, within those that were loaded. It keeps its factors. */
  narrow(sides: Box): void {
    this.simplex.narrow(sides);
  }

  /** Keeps the basis for `rewind`, until the rows change. */
  mark(): void {
    this.simplex.mark();
  }

  rewind(): void {
    this.simplex.rewind();
  }

  /** Gives the simplex method one value for a column, until the next `load`. */
  pin(column: number, value: number): void {
    this.simplex.setBounds(column, value, value);
  }

  /** After `optimal`: visits the rows whose combination is a basic column's row of the tableau. */
  eachMultiplier(column: number, visit: (row: number, multiplier: number) => void): void {
    this.simplex.eachMultiplier(column, visit);
  }

  /** Takes about so many pivots at most. After `unfinished`, another call goes on from there. */
  solve(goal: Goal | Cost, pivots: number): LpSolution {
    const cost = this.costOf(goal);
    this.solves++;
    return this.solutionOf(this.simplex.solve(cost.values, pivots), goal, cost);
  }

  /** As `solve`, without a proof. */
  guess(goal: Goal, pivots: number): LpGuess {
    const { simplex } = this;
    return { end: simplex.solve(this.costOf(goal).values, pivots), point: simplex.point };
  }

  /** Solves to the end, with pauses. */
  *minimize(goal: Goal | Cost, context: Pick<SolveContext, "mustStop">): Steps<LpSolution> {
    const { simplex } = this;
    const cost = this.costOf(goal);
    const lastPivot = simplex.iterations + MOST_PIVOTS * (this.rows.count + this.columnCount) + 100;
    this.solves++;
    for (;;) {
      const before = simplex.iterations;
      const end = simplex.solve(cost.values, Math.min(this.slice, lastPivot - before));
      const goesOn = simplex.iterations > before && simplex.iterations < lastPivot;
      if (simplex.work > this.pausedAt + WORK_A_PAUSE / 10) {
        this.pausedAt = simplex.work;
        yield;
      }
      if (end !== "unfinished" || !goesOn || context.mustStop())
        return this.solutionOf(end, goal, cost);
    }
  }

  private costOf(goal: Goal | Cost): Cost {
    if ("values" in goal) return goal;
    this.direction.values[this.directed] = 0;
    this.direction.values[(this.directed = goal.column)] = goal.sign;
    return this.direction;
  }

  private solutionOf(end: LinearEnd, goal: Goal | Cost, cost: Cost): LpSolution {
    const { simplex, safeBound, rows, box, columnCount } = this;
    const point = this.fresh(columnCount);
    const duals = this.fresh(rows.count);
    const slopes = this.fresh(columnCount);
    point.set(simplex.point);
    for (let row = 0; row < rows.count; row++) duals[row] = simplex.duals[row];
    let bound = -Infinity;
    if (end === "infeasible") {
      if (safeBound.compute(rows, duals, box, undefined, slopes) > 0) bound = Infinity;
    } else if (end !== "unbounded") bound = safeBound.compute(rows, duals, box, cost, slopes);
    const solution = { end, bound, point, duals, slopes };
    if (box.log && bound > -Infinity) this.note(solution, goal as Goal);
    return solution;
  }

  private arena = new ArrayBuffer(0);
  private taken = 0;

  /** Zeros that nothing else will write to. They are cut from a larger buffer, since making one is slow. */
  private fresh(length: number): Float64Array {
    if (this.taken + 8 * length > this.arena.byteLength) {
      this.arena = new ArrayBuffer(Math.max(1 << 16, 24 * length));
      this.taken = 0;
    }
    this.taken += 8 * length;
    return new Float64Array(this.arena, this.taken - 8 * length, length);
  }

  private note({ end, duals, slopes }: LpSolution, { column, sign }: Goal): void {
    const { rows, safeBound } = this;
    const hasGoal = end !== "infeasible";
    const step = hasGoal ? [Rule.Combine, 1, column, sign, 0] : [Rule.Combine, 0, 0];
    const ends = hasGoal ? [sign > 0 ? upperEnd(column) : lowerEnd(column)] : [];
    const countAt = step.length - 1;
    const places = new Map(safeBound.pivots.map(([row]) => [row, 0]));
    for (let row = 0; row < rows.count; row++) {
      if (places.has(row)) places.set(row, step[countAt]);
      else if (duals[row] === 0) continue;
      const reason = rows.reasons![row]!;
      step[countAt]++;
      step.push(reason.sign * duals[row]);
      for (const number of reason.hint) step.push(number);
      for (const used of reason.ends) ends.push(used);
    }
    for (const [row, cleared] of safeBound.pivots) step.push(places.get(row)!, cleared);
    for (let other = 0; other < slopes.length; other++) {
      if (!safeBound.isUsed(other)) continue;
      if (slopes[other] >= 0) ends.push(lowerEnd(other));
      if (slopes[other] <= 0) ends.push(upperEnd(other));
    }
    this.box.log!.combine(step, ends);
  }
}
