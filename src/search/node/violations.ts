import { Operator } from "../../graph/graph.js";
import { Subgraphs } from "../../graph/subgraphs.js";
import type { Box } from "../../interval/box.js";
import type { LpSolution } from "../../lp/lp.js";
import type { Relation } from "../../relax/network.js";
import type { Relaxation } from "../../relax/relaxation.js";
import { TUNING } from "../tuning.js";

/** A split of a sum of more nonlinear terms narrows none of them. */
const MOST_TERMS_SPLIT = 4;

/** Traces what a relaxation's solution gets wrong back to the columns whose width is to blame. */
export class Violations {
  /** By column: about how much of the gap is due to its width. */
  readonly blame: Float64Array;
  /** By estimator: the same for its error. */
  readonly losses: Float64Array;
  /** Columns that may be split: variables, and sums of several columns that an operation takes. */
  readonly splittable: number[] = [];
  /** Columns that are factors of a product that must vanish. */
  readonly switches = new Set<number>();
  private readonly prices: Float64Array;
  /** For each column, the first relation or row that defines it. */
  private readonly relationOf: (Relation | undefined)[] = [];
  private readonly rowOf: Int32Array;
  private readonly opaqueVariables: Int32Array[];

  constructor(
    private readonly relaxation: Relaxation,
    private readonly root: Box,
  ) {
    const { lifted, estimators } = relaxation;
    const { columnCount, graph, rows, defines, relations } = lifted;
    this.blame = new Float64Array(columnCount);
    this.prices = new Float64Array(estimators.length);
    this.losses = new Float64Array(estimators.length);
    this.rowOf = new Int32Array(columnCount).fill(-1);
    for (const relation of relations) this.relationOf[relation.result] ??= relation;
    for (let row = rows.count - 1; row >= 0; row--)
      if (defines[row] >= 0) this.rowOf[defines[row]] = row;
    const subgraphs = new Subgraphs(graph);
    this.opaqueVariables = lifted.opaque.map(({ node }) => subgraphs.variablesOf(node));
    const splittable = new Set(Array.from({ length: graph.variableCount }, (_, column) => column));
    const termsIn = (row: number): number =>
      rows.columns
        .subarray(rows.start[row] + 1, rows.start[row + 1])
        .reduce((count, column) => count + Number(column >= graph.variableCount), 0);
    for (const { relation } of estimators) {
      const { operator, result, first, second } = relation;
      const vanishes = Math.max(-root.lower[result], root.upper[result]) < 1e-8;
      for (const column of second < 0 ? [first] : [first, second]) {
        const row = this.relationOf[column] ? -1 : this.rowOf[column];
        const isSum = row >= 0 && rows.start[row + 1] - rows.start[row] > 2;
        if (isSum && termsIn(row) <= MOST_TERMS_SPLIT) splittable.add(column);
        if (operator === Operator.Multiply && vanishes) this.switches.add(column);
      }
    }
    this.splittable = [...splittable];
  }

  /** Sets `blame` from a solution. `gap` is what the bound has yet to gain. */
  assess(box: Box, solution: LpSolution, gap: number): void {
    const { relaxation, blame, prices, root } = this;
    const { estimators, lifted } = relaxation;
    const { point } = solution;
    blame.fill(0);
    this.losses.fill(0);
    this.findPrices(solution);
    for (let index = 0; index < estimators.length; index++) {
      const estimator = estimators[index];
      const { result, first, second } = estimator.relation;
      const shortfall = estimator.shortfall(point);
      const size = Math.abs(point[result]);
      if (!(shortfall > 1e-10 * size + 1e-12)) continue;
      const width = box.upper[result] - box.lower[result];
      const miss = Math.min(shortfall, width, 1e6 * (1 + size));
      const scale = Math.min(root.upper[result] - root.lower[result], 10 * (1 + size));
      let amount =
        Math.min(prices[index] * miss, TUNING.mostBlame * gap) +
        (TUNING.unpricedBlame * gap * miss) / (miss + scale);
      if (estimator.isConvex) amount *= 1e-3;
      this.losses[index] = amount;
      if (second < 0) {
        blame[first] += amount;
        continue;
      }
      const a = this.relativeWidth(box, first);
      const b = this.relativeWidth(box, second);
      blame[first] += (amount * a) / Math.max(a, b, 1e-300);
      blame[second] += (amount * b) / Math.max(a, b, 1e-300);
    }
    lifted.opaque.forEach(({ column }, index) => {
      const width = box.upper[column] - box.lower[column];
      for (const variable of this.opaqueVariables[index]) {
        blame[variable] += Math.min(gap, width) * this.relativeWidth(box, variable);
      }
    });
    for (let column = lifted.columnCount - 1; column >= lifted.graph.variableCount; column--) {
      if (blame[column] > 0) this.passDown(box, column);
    }
  }

  /** A side's width as a share of the root's, and 1 where it is infinite. */
  relativeWidth(box: Box, column: number): number {
    const width = box.upper[column] - box.lower[column];
    if (width === Infinity) return 1;
    const size = Math.max(-box.lower[column], box.upper[column]);
    const full = Math.min(this.root.upper[column] - this.root.lower[column], 1e3 * (1 + size));
    return width > 0 ? width / full : 0;
  }

  /** How fast the bound would rise if an estimator's rows, or its result's bound, were raised. */
  private findPrices({ end, point, duals, slopes }: LpSolution): void {
    const { prices } = this;
    const { owners, estimators } = this.relaxation;
    prices.fill(0);
    if (end !== "optimal") return;
    for (let row = 0; row < duals.length; row++) {
      const owner = owners[row];
      if (owner < 0 || duals[row] === 0) continue;
      const { operator, second } = estimators[owner].relation;
      const weight = operator === Operator.Divide ? Math.abs(point[second]) : 1;
      prices[owner] += Math.abs(duals[row]) * weight;
    }
    for (let index = 0; index < estimators.length; index++) {
      const { relation, sign } = estimators[index];
      prices[index] += Math.max(0, sign * slopes[relation.result]);
    }
  }

  /** Shares a column's blame among its arguments, by what each adds to its width. */
  private passDown(box: Box, column: number): void {
    const { blame } = this;
    const amount = blame[column];
    const relation = this.relationOf[column];
    const widthOf = (part: number): number => Math.min(1e20, box.upper[part] - box.lower[part]);
    if (relation && relation.second < 0) {
      blame[relation.first] += amount;
    } else if (relation) {
      const { first, second } = relation;
      const sizeOf = (part: number): number =>
        Math.min(1e20, Math.max(-box.lower[part], box.upper[part]));
      const a = widthOf(first) * sizeOf(second);
      const b = widthOf(second) * sizeOf(first);
      if (!(a + b > 0)) return;
      blame[first] += (amount * a) / (a + b);
      blame[second] += (amount * b) / (a + b);
    } else if (this.rowOf[column] >= 0) {
      const { start, columns, values } = this.relaxation.lifted.rows;
      const row = this.rowOf[column];
      let total = 0;
      for (let entry = start[row] + 1; entry < start[row + 1]; entry++) {
        total += Math.abs(values[entry]) * widthOf(columns[entry]);
      }
      for (let entry = start[row] + 1; entry < start[row + 1] && total > 0; entry++) {
        blame[columns[entry]] +=
          (amount * Math.abs(values[entry]) * widthOf(columns[entry])) / total;
      }
    }
  }
}
