import { Operator } from "../../graph/graph.js";
import type { Box } from "../../interval/box.js";
import { sqrt } from "../../interval/elementary.js";
import { Interval } from "../../interval/interval.js";
import { addDown, addUp } from "../../interval/rounding.js";
import { type Cost, SafeBound } from "../../lp/safe-bound.js";
import { Reason } from "../../proof/log.js";
import type { Relaxation } from "../relaxation.js";
import type { Propagator } from "./propagation.js";

const [bend, rate, side, part] = [0, 1, 2, 3].map(() => new Interval());

/**
 * Tightens by the duals of the tangents of squares, as reduced costs do by those of a box's ends. The objective
 * exceeds the relaxation's bound by at least each row's dual times its slack, and a tangent's slack is a square.
 */
export class SquareSlacks {
  private readonly safeBound: SafeBound;
  private readonly cost: Cost;
  private readonly isSquare: boolean[];
  /** By estimator, the rows that have a dual. */
  private readonly rowsOf = new Map<number, number[]>();

  constructor(
    private readonly relaxation: Relaxation,
    private readonly propagator: Propagator,
  ) {
    const { columnCount, objective } = relaxation.lifted;
    this.safeBound = new SafeBound(columnCount);
    this.cost = { values: new Float64Array(columnCount).fill(1, objective, objective + 1) };
    this.isSquare = relaxation.estimators.map(
      ({ relation: { operator, parameter }, sign }) =>
        operator === Operator.Power && parameter === 2 && sign > 0,
    );
  }

  /**
   * Keeps the points whose objective is at most `limit`, for any duals; the relaxation's rows must hold in the
   * box. Returns false where none is left. The changes are left for `propagate`.
   */
  tighten(box: Box, given: Float64Array, limit: number): boolean {
    const { relaxation, rowsOf, safeBound } = this;
    const { rows, owners, estimators } = relaxation;
    if (given.length !== rows.count || limit === Infinity) return true;
    rowsOf.clear();
    for (let row = 0; row < rows.count; row++) {
      const owner = owners[row];
      if (!(given[row] > 0 && owner >= 0 && this.isSquare[owner])) continue;
      if (!rowsOf.get(owner)?.push(row)) rowsOf.set(owner, [row]);
    }
    if (rowsOf.size === 0) return true;
    const duals = given.slice();
    const room = addUp(limit, -safeBound.compute(rows, duals, box, this.cost));
    if (!(room >= 0 && room < Infinity)) return true;
    // These are known only to within a radius.
    for (const [row] of safeBound.pivots) duals[row] = 0;
    for (const [owner, tangents] of rowsOf) {
      const { result, first } = estimators[owner].relation;
      if (!this.gather(tangents, duals, result, first)) continue;
      // bend x² + rate x <= side + room
      bend.setPoint(bend.lower);
      side.shift(side, room).multiply(side, bend).scale(side, 4).add(side, part.square(rate));
      if (!(side.upper >= 0)) continue;
      const reach = sqrt(side, side.setPoint(side.upper)).upper;
      part.set(addDown(-rate.upper, -reach), addUp(-rate.lower, reach));
      part.divideBy(part, 2 * bend.lower);
      if (!this.propagator.restrict(box, first, part.lower, part.upper, Reason.Unwritten))
        return false;
    }
    return true;
  }

  /** Sums the rows by their duals. False unless they hold just the square, with a positive weight, and its root. */
  private gather(tangents: number[], duals: Float64Array, square: number, root: number): boolean {
    const { start, columns, values, errors, lower } = this.relaxation.rows;
    for (const sum of [bend, rate, side]) sum.setPoint(0);
    for (const row of tangents) {
      if (duals[row] === 0) continue;
      side.add(side, part.scale(part.setPoint(lower[row]), duals[row]));
      for (let at = start[row]; at < start[row + 1]; at++) {
        if (columns[at] !== square && columns[at] !== root) return false;
        const sum = columns[at] === square ? bend : rate;
        part.set(addDown(values[at], -errors[at]), addUp(values[at], errors[at]));
        sum.add(sum, part.scale(part, duals[row]));
      }
    }
    return bend.lower > 0 && bend.isBounded() && rate.isBounded();
  }
}
