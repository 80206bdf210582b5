import { Place } from "./basis.js";
import { DUAL_TOLERANCE, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, type Tableau } from "./tableau.js";

export type PrimalEnd = "optimal" | "unbounded" | "again";

/** The primal simplex method with Devex pricing and Harris's ratio test, from a feasible point. */
export class PrimalSimplex {
  /** After `unbounded`: the variable that can move without end, whose column the tableau holds. */
  rayVariable = -1;
  private weights = new Float64Array(0);

  constructor(private readonly tableau: Tableau) {}

  run(): PrimalEnd {
    const { tableau } = this;
    const { values, reducedCosts } = tableau;
    const column = tableau.column.values;
    const { lower, upper } = tableau.program;
    const { places, heads } = tableau.basis;
    if (this.weights.length < values.length) this.weights = new Float64Array(values.length);
    this.weights.fill(1, 0, tableau.variableCount);
    for (;;) {
      const entering = this.chooseColumn();
      if (entering < 0) return "optimal";
      if (tableau.isStale) return "again";
      const direction = reducedCosts[entering] < 0 ? 1 : -1;
      tableau.computeColumn(entering);
      const width = upper[entering] - lower[entering];
      const pivotRow = this.chooseRow(direction, width);
      if (pivotRow < 0) {
        this.rayVariable = entering;
        if (width === Infinity) return "unbounded";
        tableau.move(entering, direction * width);
        places[entering] = direction > 0 ? Place.Upper : Place.Lower;
        tableau.rest(entering);
        continue;
      }
      tableau.computeMultipliers(pivotRow);
      tableau.computeRow();
      if (!tableau.agrees(pivotRow, entering) && tableau.updates > 0) return "again";
      const leaving = heads[pivotRow];
      const falls = direction * column[pivotRow] > 0;
      const target = falls ? lower[leaving] : upper[leaving];
      const step = (values[leaving] - target) / column[pivotRow];
      if (step * direction > 0) tableau.move(entering, step);
      values[leaving] = target;
      this.updateWeights(entering, leaving, column[pivotRow]);
      tableau.pivot(pivotRow, entering, falls ? Place.Lower : Place.Upper);
    }
  }

  private chooseColumn(): number {
    const { reducedCosts, variableCount, leastWidth } = this.tableau;
    this.tableau.ownWork += variableCount;
    const { lower, upper } = this.tableau.program;
    const { places } = this.tableau.basis;
    let best = -1;
    let bestScore = 0;
    for (let variable = 0; variable < variableCount; variable++) {
      const cost = reducedCosts[variable];
      if (!(Math.abs(cost) > DUAL_TOLERANCE)) continue;
      const blocked =
        places[variable] === Place.Upper ? cost < 0 : cost > 0 && lower[variable] > -Infinity;
      const width = upper[variable] - lower[variable];
      if (blocked || !(width > leastWidth)) continue;
      // A variable that can hardly move is worth a turn only when no other is.
      const score = ((cost * cost) / this.weights[variable]) * (width < 1e-6 ? 1e-12 : 1);
      if (score <= bestScore) continue;
      bestScore = score;
      best = variable;
    }
    return best;
  }

  /** The row that stops the step, or -1 where the entering variable's own bound comes first. */
  private chooseRow(direction: number, width: number): number {
    const { values } = this.tableau;
    const { values: column, members: columnMembers, length: columnLength } = this.tableau.column;
    const { lower, upper } = this.tableau.program;
    const { heads } = this.tableau.basis;
    let limit = Infinity;
    for (let at = 0; at < columnLength; at++) {
      const rate = direction * column[columnMembers[at]];
      if (Math.abs(rate) <= PIVOT_TOLERANCE) continue;
      const basic = heads[columnMembers[at]];
      const room = rate > 0 ? values[basic] - lower[basic] : upper[basic] - values[basic];
      const slack = (room > 0 ? room : 0) + PRIMAL_TOLERANCE / 2;
      if (slack < limit * Math.abs(rate)) limit = slack / Math.abs(rate);
    }
    if (width <= limit) return -1;
    let best = -1;
    let largest = PIVOT_TOLERANCE;
    for (let at = 0; at < columnLength; at++) {
      const rate = direction * column[columnMembers[at]];
      if (Math.abs(rate) <= largest) continue;
      const basic = heads[columnMembers[at]];
      const room = rate > 0 ? values[basic] - lower[basic] : upper[basic] - values[basic];
      if (room > limit * Math.abs(rate)) continue;
      largest = Math.abs(rate);
      best = columnMembers[at];
    }
    return best;
  }

  private updateWeights(entering: number, leaving: number, pivot: number): void {
    const { values: row, members: rowMembers, length: rowLength } = this.tableau.row;
    const { weights } = this;
    const reference = weights[entering] / (pivot * pivot);
    for (let at = 0; at < rowLength; at++) {
      const variable = rowMembers[at];
      const weight = row[variable] * row[variable] * reference;
      if (weight > weights[variable]) weights[variable] = Math.min(weight, 1e12);
    }
    weights[leaving] = Math.min(Math.max(1, reference), 1e12);
  }
}
