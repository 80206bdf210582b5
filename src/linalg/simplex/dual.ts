import { Place } from "./basis.js";
import { DUAL_TOLERANCE, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, type Tableau } from "./tableau.js";

/** `again` asks for a fresh inverse and another start. */
export type DualEnd = "feasible" | "infeasible" | "again";

/** Pivots without progress after which the costs are perturbed again. */
const MOST_STALLS = 25;
/** The golden ratio's multiples, as whole numbers, spread evenly. */
const GOLDEN = 0x9e3779b9 | 0;
const LEAST_WEIGHT = 1e-4;
const MOST_WEIGHT = 1e20;

/** The dual simplex method with steepest-edge pricing and a long-step ratio test. */
export class DualSimplex {
  /** Whether the costs differ from the true ones. */
  shifted = false;
  /** After `infeasible`: the sign that turns the tableau's multipliers into a proof. */
  proofSign = 1;
  /** The one variable with a cost, or -1. Once it has passed its dearer bound, nothing is feasible. */
  goal = -1;
  /** Positions whose basic variables may lie outside their bounds, and a mark on each. */
  private suspects = new Int32Array(0);
  private suspectCount = 0;
  private isSuspect = new Uint8Array(0);
  private candidates = new Int32Array(0);
  private flipCount = 0;
  private stalls = 0;
  /** What the last ratio test could not make up for, where it found no column. */
  private unmet = 0.5;

  constructor(private readonly tableau: Tableau) {}

  /** Gives each reduced cost the right sign, by a move to the other bound or by a shift of the cost. */
  makeFeasible(): void {
    const { reducedCosts, costs, variableCount } = this.tableau;
    const { lower, upper } = this.tableau.program;
    const { places } = this.tableau.basis;
    for (let variable = 0; variable < variableCount; variable++) {
      const cost = reducedCosts[variable];
      if (places[variable] === Place.Basic || Math.abs(cost) <= DUAL_TOLERANCE) continue;
      if (Math.abs(cost > 0 ? lower[variable] : upper[variable]) < 1e4) {
        places[variable] = cost > 0 ? Place.Lower : Place.Upper;
        continue;
      }
      this.tableau.rest(variable);
      const atUpper = places[variable] === Place.Upper;
      if (atUpper ? cost < 0 : cost > 0 && lower[variable] > -Infinity) continue;
      const free = !atUpper && lower[variable] === -Infinity;
      reducedCosts[variable] = free ? 0 : -cost * 1e-3;
      costs[variable] += reducedCosts[variable] - cost;
      this.shifted = true;
    }
  }

  /** Pivots until the point is feasible. */
  run(lastIteration: number): DualEnd {
    const { tableau } = this;
    const { values } = tableau;
    const column = tableau.column.values;
    const { lower, upper } = tableau.program;
    if (this.candidates.length < values.length) {
      this.candidates = new Int32Array(values.length);
      this.suspects = new Int32Array(values.length);
      this.isSuspect = new Uint8Array(values.length);
    }
    this.suspectAll();
    while (!tableau.isStale && tableau.iterations <= lastIteration) {
      const pivotRow = this.chooseRow();
      if (pivotRow < 0) return "feasible";
      if (!this.weigh(pivotRow)) continue;
      const leaving = tableau.basis.heads[pivotRow];
      const above = values[leaving] > upper[leaving];
      const target = above ? upper[leaving] : lower[leaving];
      const miss = Math.abs(values[leaving] - target);
      tableau.computeRow();
      const entering = this.chooseColumn(above ? 1 : -1, miss);
      if (entering < 0) {
        this.proofSign = above ? 1 : -1;
        return this.mayNarrowHelp() && tableau.freeNarrow(true) ? "again" : "infeasible";
      }
      tableau.computeColumn(entering);
      if (!tableau.agrees(pivotRow, entering) && tableau.updates > 0) return "again";
      if (!(Math.abs(column[pivotRow]) > 1e-12)) return "again";
      let gain = this.flip();
      const step = (values[leaving] - target) / column[pivotRow];
      // A reduced cost on the wrong side, within its tolerance, must not lead backwards.
      if (step * tableau.reducedCosts[entering] < 0) {
        tableau.costs[entering] -= tableau.reducedCosts[entering];
        tableau.reducedCosts[entering] = 0;
      }
      gain += step * tableau.reducedCosts[entering];
      this.advance(pivotRow, entering, step);
      values[leaving] = target;
      this.suspect(tableau.pivot(pivotRow, entering, above ? Place.Upper : Place.Lower));
      this.stalls = gain > 1e-13 ? 0 : this.stalls + 1;
      if (this.stalls > (this.shifted ? MOST_STALLS : 0)) this.perturb();
    }
    return "again";
  }

  private suspectAll(): void {
    const { values, program, basis } = this.tableau;
    const { lower, upper } = program;
    const { heads } = basis;
    const positions = basis.factors.length;
    this.isSuspect.fill((this.suspectCount = 0));
    for (let position = 0; position < positions; position++) {
      const basic = heads[position];
      if (basic >= 0 && (values[basic] < lower[basic] || values[basic] > upper[basic]))
        this.suspect(position);
    }
  }

  private suspect(row: number): void {
    if (this.isSuspect[row] === 1) return;
    this.isSuspect[row] = 1;
    this.suspects[this.suspectCount++] = row;
  }

  private chooseRow(): number {
    const { values, weights, costs } = this.tableau;
    const { lower, upper } = this.tableau.program;
    const { heads } = this.tableau.basis;
    const { suspects, isSuspect, suspectCount, goal } = this;
    let best = -1;
    let bestScore = 0;
    let kept = 0;
    for (let at = 0; at < suspectCount; at++) {
      const row = suspects[at];
      const variable = heads[row];
      if (variable < 0) continue;
      const value = values[variable];
      let miss = lower[variable] - value;
      if (!(miss > PRIMAL_TOLERANCE)) miss = value - upper[variable];
      if (!(miss > PRIMAL_TOLERANCE) || miss < 1e-12 * Math.abs(value)) {
        isSuspect[row] = 0;
        continue;
      }
      suspects[kept++] = row;
      const isTooDear = variable === goal && value > upper[variable] === costs[variable] > 0;
      const score = isTooDear && miss > 1e-6 ? Infinity : (miss * miss) / weights[variable];
      if (score <= bestScore) continue;
      bestScore = score;
      best = row;
    }
    this.suspectCount = kept;
    this.tableau.ownWork += 3 * suspectCount;
    return best;
  }

  /** Computes a row's multipliers and its true weight. Says whether the estimate was near enough to choose by. */
  private weigh(row: number): boolean {
    const { tableau } = this;
    tableau.computeMultipliers(row);
    const { values, members, length } = tableau.multipliers;
    const variable = tableau.basis.heads[row];
    let weight = 0;
    for (let at = 0; at < length; at++) weight += values[members[at]] * values[members[at]];
    const estimate = tableau.weights[variable];
    tableau.weights[variable] = Math.min(Math.max(weight, LEAST_WEIGHT), MOST_WEIGHT);
    return !(tableau.weights[variable] > 4 * estimate);
  }

  /** Whether the variables that were held still could make up for what the last ratio test has left. */
  private mayNarrowHelp(): boolean {
    const { values, members, length } = this.tableau.row;
    const { lower, upper } = this.tableau.program;
    let reach = 0;
    for (let at = 0; at < length; at++) {
      const width = upper[members[at]] - lower[members[at]];
      if (width <= this.tableau.leastWidth) reach += Math.abs(values[members[at]]) * width;
    }
    return reach + PRIMAL_TOLERANCE >= this.unmet;
  }

  /**
   * Passes the breakpoints in groups, while moving their variables to the other bound leaves some of
   * `miss`. Those passed end up at the front of `candidates`. Takes the last group's largest pivot.
   */
  private chooseColumn(sign: number, miss: number): number {
    const { reducedCosts, leastWidth } = this.tableau;
    const { values: row, members: rowMembers, length: rowLength } = this.tableau.row;
    const { lower, upper } = this.tableau.program;
    const { places } = this.tableau.basis;
    const { candidates } = this;
    let count = 0;
    for (let at = 0; at < rowLength; at++) {
      const variable = rowMembers[at];
      const entry = sign * row[variable];
      if (Math.abs(entry) <= PIVOT_TOLERANCE) continue;
      if (!(upper[variable] - lower[variable] > leastWidth)) continue;
      const helps =
        places[variable] === Place.Upper ? entry < 0 : entry > 0 || lower[variable] === -Infinity;
      if (helps) candidates[count++] = variable;
    }
    for (let passed = 0; passed < count;) {
      let limit = Infinity;
      for (let at = passed; at < count; at++) {
        const entry = sign * row[candidates[at]];
        const ratio = reducedCosts[candidates[at]] / entry;
        const reach = (ratio > 0 ? ratio : 0) + DUAL_TOLERANCE / Math.abs(entry);
        if (reach < limit) limit = reach;
      }
      this.flipCount = passed;
      let best = -1;
      for (let at = passed; at < count; at++) {
        const variable = candidates[at];
        if (reducedCosts[variable] / (sign * row[variable]) > limit) continue;
        candidates[at] = candidates[passed];
        candidates[passed++] = variable;
        miss -= Math.abs(row[variable]) * (upper[variable] - lower[variable]);
        if (best < 0 || Math.abs(row[variable]) > Math.abs(row[best])) best = variable;
      }
      if (!(miss > PRIMAL_TOLERANCE)) return best;
    }
    this.unmet = miss;
    return -1;
  }

  /** Moves the variables that were passed to their other bounds. Returns the objective's change. */
  private flip(): number {
    if (this.flipCount === 0) return 0;
    const { tableau } = this;
    const { values, scratch } = tableau;
    const { places, factors } = tableau.basis;
    let gain = 0;
    for (let at = 0; at < this.flipCount; at++) {
      const variable = this.candidates[at];
      const before = values[variable];
      places[variable] = places[variable] === Place.Upper ? Place.Lower : Place.Upper;
      tableau.rest(variable);
      tableau.addColumn(variable, values[variable] - before);
      gain += (values[variable] - before) * tableau.reducedCosts[variable];
    }
    factors.solve(scratch);
    tableau.moveBasic(scratch, 1);
    for (let at = 0; at < scratch.length; at++) this.suspect(scratch.members[at]);
    return gain;
  }

  /** Moves the variables, and gives the basic ones their new weights: Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming". */
  private advance(pivotRow: number, entering: number, step: number): void {
    const { weights, values, scratch, multipliers } = this.tableau;
    const { values: column, members, length } = this.tableau.column;
    const { lower, upper } = this.tableau.program;
    const { heads, factors } = this.tableau.basis;
    const reciprocal = 1 / column[pivotRow];
    const reference = weights[heads[pivotRow]];
    for (let at = 0; at < multipliers.length; at++) {
      const row = multipliers.members[at];
      factors.add(factors.positionOf[row], multipliers.values[row]);
    }
    factors.solve(scratch);
    const products = scratch.values;
    for (let at = 0; at < length; at++) {
      const position = members[at];
      const basic = heads[position];
      const value = (values[basic] -= step * column[position]);
      if (value < lower[basic] - PRIMAL_TOLERANCE || value > upper[basic] + PRIMAL_TOLERANCE)
        this.suspect(position);
      const ratio = column[position] * reciprocal;
      const weight = weights[basic] + ratio * (ratio * reference - 2 * products[position]);
      const least = LEAST_WEIGHT + 0.25 * ratio * ratio;
      weights[basic] = weight > MOST_WEIGHT ? MOST_WEIGHT : weight > least ? weight : least;
    }
    values[entering] += step;
    weights[entering] = Math.min(Math.max(reference * reciprocal ** 2, LEAST_WEIGHT), MOST_WEIGHT);
  }

  private perturb(): void {
    const { reducedCosts, costs, variableCount, iterations } = this.tableau;
    const { lower } = this.tableau.program;
    const { places } = this.tableau.basis;
    for (let variable = 0; variable < variableCount; variable++) {
      const atUpper = places[variable] === Place.Upper;
      if (places[variable] === Place.Basic || (!atUpper && lower[variable] === -Infinity)) continue;
      const amount = 2e-6 * (1.5 + Math.imul(variable + iterations, GOLDEN) / 2 ** 32);
      reducedCosts[variable] += atUpper ? -amount : amount;
      costs[variable] += atUpper ? -amount : amount;
    }
    this.shifted = true;
    this.stalls = 0;
  }
}
