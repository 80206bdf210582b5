import { type Box, clamp } from "../../interval/box.js";
import type { SparseRows } from "../sparse-rows.js";
import { Place } from "./basis.js";
import { DualSimplex } from "./dual.js";
import { PrimalSimplex } from "./primal.js";
import { resized } from "./scaled-program.js";
import { Tableau } from "./tableau.js";

export { Place };

/** `unfinished`: it ran out of steps. */
export type LinearEnd = "optimal" | "infeasible" | "unbounded" | "unfinished";

/** Factors that are to serve many solves are made afresh after so many pivots. */
const FRESH_UPDATES = 10;

/**
 * A bounded simplex method for many small, related linear programs. It starts from whatever `places`
 * holds. Its answers are floating-point hints: a proof must be rebuilt from `duals`.
 */
export class Simplex {
  /** The columns' values. After `unbounded`, a point far along the ray. */
  readonly point: Float64Array;
  /**
   * By row, the rate at which the objective changes with the side. After `infeasible`, the weights
   * of a combination of rows that no point of the box meets.
   */
  duals = new Float64Array(0);
  private readonly tableau: Tableau;
  private readonly dual: DualSimplex;
  private readonly primal: PrimalSimplex;
  private factored = false;
  private feasible = false;
  private costScale = 1;
  private factorings = 0;
  /** What `mark` has kept. */
  private readonly marked = {
    factorings: 0,
    updates: 0,
    places: new Uint8Array(0),
    heads: new Int32Array(0),
    weights: new Float64Array(0),
  };

  constructor(readonly columnCount: number) {
    this.tableau = new Tableau(columnCount);
    this.dual = new DualSimplex(this.tableau);
    this.primal = new PrimalSimplex(this.tableau);
    this.point = new Float64Array(columnCount);
    this.tableau.reserve(0);
  }

  /** The basis: a `Place` for each column, then for each row. Set it between `load` and `solve`. */
  get places(): Uint8Array {
    return this.tableau.basis.places;
  }

  get iterations(): number {
    return this.tableau.iterations;
  }

  get work(): number {
    return this.tableau.work;
  }

  /** Takes a new program. `typical` holds a value for each column, which sets an infinite side's unit. */
  load(rows: SparseRows, box: Box, typical: Float64Array): void {
    const { tableau } = this;
    tableau.reserve(rows.count);
    tableau.program.load(rows, box, typical);
    // The last program's weights are a better guess than none.
    const { weights, variableCount } = tableau;
    for (let variable = 0; variable < variableCount; variable++)
      weights[variable] = Math.min(weights[variable] || 1, 1e6);
    tableau.freeNarrow(false);
    tableau.ownWork += 6 * rows.end;
    this.factored = this.feasible = false;
  }

  /** Takes in the rows that have been added since, with basic slacks. */
  extend(rows: SparseRows): void {
    const { tableau } = this;
    const first = tableau.variableCount;
    tableau.reserve(rows.count);
    tableau.program.extend(rows);
    this.places.fill(Place.Basic, first, tableau.variableCount);
    tableau.weights.fill(1, first, tableau.variableCount);
    tableau.ownWork += 3 * rows.end;
    this.factored = this.feasible = false;
  }

  /** Gives all columns bounds within those that they were loaded with, and keeps the factors. */
  narrow({ lower, upper }: Box): void {
    const { program } = this.tableau;
    for (let column = 0; column < this.columnCount; column++)
      program.setColumnBounds(column, lower[column], upper[column]);
    this.tableau.ownWork += 4 * this.columnCount;
    this.feasible = false;
  }

  /** Gives a column bounds within those that it was loaded with, and keeps the factors. */
  setBounds(column: number, lower: number, upper: number): void {
    this.tableau.program.setColumnBounds(column, lower, upper);
    this.feasible = false;
  }

  /** Keeps the basis for `rewind`. It holds until the rows change. */
  mark(): void {
    const { tableau, marked } = this;
    const { places, heads } = tableau.basis;
    if (!this.factored || tableau.updates > FRESH_UPDATES) this.factor();
    marked.factorings = this.factorings;
    marked.updates = tableau.updates;
    (marked.places = resized(marked.places, places.length)).set(places);
    (marked.heads = resized(marked.heads, heads.length)).set(heads);
    (marked.weights = resized(marked.weights, tableau.weights.length)).set(tableau.weights);
  }

  /** Goes back to the marked basis, with its factors where they have not been made afresh since. */
  rewind(): void {
    const { tableau, marked } = this;
    tableau.basis.places.set(marked.places);
    tableau.weights.set(marked.weights);
    tableau.ownWork += tableau.variableCount;
    this.feasible = false;
    this.factored = marked.factorings === this.factorings;
    if (!this.factored) return this.mark();
    tableau.basis.heads.set(marked.heads);
    tableau.basis.factors.rewind(marked.updates);
  }

  /** Minimizes `cost · x`, taking about `steps` pivots at most. */
  solve(cost: Float64Array, steps: number): LinearEnd {
    const end = this.search(cost, this.tableau.iterations + steps);
    const { program, values, reducedCosts, multipliers } = this.tableau;
    const { origin, unit, lower, upper, rowScale, rowCount, columnCount } = program;
    this.duals = resized(this.duals, program.rowCapacity);
    for (let row = 0; row < rowCount; row++) {
      const scaled =
        end === "infeasible"
          ? this.dual.proofSign * multipliers.values[row]
          : -reducedCosts[columnCount + row];
      const size = end === "infeasible" ? 1 : this.costScale;
      this.duals[row] = Math.abs(scaled) > 1e-13 ? scaled * rowScale[row] * size : 0;
    }
    if (end === "unbounded") this.followRay();
    for (let column = 0; column < columnCount; column++) {
      const value = clamp(values[column], lower[column], upper[column]);
      this.point[column] = origin[column] + unit[column] * value;
    }
    return end;
  }

  /** After `optimal`: visits the rows whose combination holds no basic variable but this column. */
  eachMultiplier(column: number, visit: (row: number, multiplier: number) => void): void {
    const { tableau } = this;
    const { unit, rowScale } = tableau.program;
    if (!this.factored || this.places[column] !== Place.Basic) return;
    tableau.computeMultipliers(tableau.basis.heads.indexOf(column));
    const { values, members, length } = tableau.multipliers;
    for (let at = 0; at < length; at++) {
      const row = members[at];
      if (Math.abs(values[row]) > 1e-11) visit(row, values[row] * rowScale[row] * unit[column]);
    }
  }

  private factor(): void {
    this.tableau.factor();
    this.factorings++;
    this.factored = true;
  }

  private search(cost: Float64Array, lastIteration: number): LinearEnd {
    const { tableau, dual } = this;
    this.setCosts(cost);
    for (let idle = 0; idle < 3 && tableau.iterations <= lastIteration;) {
      const before = tableau.iterations;
      if (!this.factored) this.factor();
      const wasFeasible = this.feasible;
      this.feasible = this.factored = false;
      tableau.computeReducedCosts();
      if (wasFeasible && tableau.updates === 0) tableau.computeValues();
      if (!wasFeasible || !this.isNearlyFeasible()) {
        dual.makeFeasible();
        tableau.computeValues();
        const end = dual.run(lastIteration);
        if (end === "again") {
          idle += Number(tableau.iterations === before);
          continue;
        }
        if (end !== "feasible") return ((this.factored = true), end);
        if (dual.shifted) {
          this.setCosts(cost);
          tableau.computeReducedCosts();
        }
      }
      this.feasible = true;
      const end = this.primal.run();
      if (end !== "again") return ((this.factored = true), end);
      idle += Number(tableau.iterations === before);
    }
    return "unfinished";
  }

  private setCosts(cost: Float64Array): void {
    const { costs, program, variableCount } = this.tableau;
    let largest = 0;
    this.dual.goal = -1;
    for (let column = 0; column < this.columnCount; column++) {
      if (cost[column] !== 0) this.dual.goal = largest === 0 ? column : -1;
      costs[column] = cost[column] * program.unit[column];
      largest = Math.max(largest, Math.abs(costs[column]));
    }
    // Large costs are scaled down only part of the way, so that small ones beside them still count.
    this.costScale = largest > 1e3 ? largest / 1e3 : largest > 1 ? 1 : largest || 1;
    for (let column = 0; column < this.columnCount; column++) costs[column] /= this.costScale;
    costs.fill(0, this.columnCount, variableCount);
    this.dual.shifted = false;
  }

  private isNearlyFeasible(): boolean {
    const { values, program, basis } = this.tableau;
    for (let position = 0, { length } = basis.factors; position < length; position++) {
      const basic = basis.heads[position];
      if (basic < 0) continue;
      const miss = Math.max(
        program.lower[basic] - values[basic],
        values[basic] - program.upper[basic],
      );
      if (!(miss < 1e-7)) return false;
    }
    return true;
  }

  private followRay(): void {
    const { tableau } = this;
    const variable = this.primal.rayVariable;
    let size = 1;
    let rate = variable < this.columnCount ? 1 : 1e-9;
    for (const row of tableau.column.members.subarray(0, tableau.column.length)) {
      const basic = tableau.basis.heads[row];
      if (basic >= this.columnCount || Math.abs(tableau.column.values[row]) < 1e-9) continue;
      size = Math.max(size, Math.abs(tableau.values[basic]));
      rate = Math.max(rate, Math.abs(tableau.column.values[row]));
    }
    tableau.move(variable, (-Math.sign(tableau.reducedCosts[variable]) * 10 * size) / rate);
    this.feasible = false;
  }
}
