import { type Box, copyBox, wholeBox } from "../interval/box.js";
import { Place } from "../linalg/simplex/simplex.js";
import type { RowReason, SparseRows } from "../linalg/sparse-rows.js";
import { type Goal, Lp, type LpGuess, type LpSolution } from "../lp/lp.js";
import { RowRule } from "../proof/codes.js";
import type { LoggedBox } from "../proof/log.js";
import { AlphaPlanes } from "./cuts/alpha-planes.js";
import { Cut, type Separator } from "./cuts/cut.js";
import { OddCycleCuts } from "./cuts/odd-cycles.js";
import { RotationCuts } from "./cuts/rotations.js";
import { RowProductCuts } from "./cuts/row-products.js";
import { TangentPlanes } from "./cuts/tangent-planes.js";
import { Demand } from "./demand.js";
import { type Estimator, estimatorsOf } from "./estimators/estimators.js";
import type { Lifted } from "./lift/lift.js";

/** A basis and the cuts that it rests on. It suits the box that it came from and all within it. */
export interface WarmStart {
  readonly places: Uint8Array;
  /** For each cut: its owner, length and lower side, then each entry's column, value and error. */
  readonly cuts: readonly number[];
  readonly reasons?: SparseRows["reasons"];
}

/** Estimators are written anew once their arguments have lost this share of their width, on average. */
const STALE_SHARE = 0.02;
/** A column with this share of its first width counts as fixed. */
const COLLAPSED = 1e-6;

/**
 * A linear program that holds every feasible point of a box: the network's rows, then estimators of
 * its relations, then cuts. Every bound that it gives holds despite rounding.
 */
export class Relaxation {
  readonly rows: SparseRows;
  readonly estimators: readonly Estimator[];
  /** A good point, by column. Rows are made tight there, and infinite sides take their units from it. */
  readonly reference: Float64Array;
  /** For each row, the estimator that wrote it, or -1. */
  readonly owners: number[] = [];
  /** To minimize the objective. */
  readonly goal: Goal;
  /** The rows before the cuts, and those that the last solution knew of. */
  readonly standingCount: number;
  solvedRows = 0;
  private readonly lp: Lp;
  private readonly fixedCount: number;
  private readonly separators: Separator[];
  private readonly tangents: TangentPlanes;
  private readonly cut: Cut;
  private readonly linearBox: Box;
  /** The box that the estimators were last written for. */
  private readonly built: Box;
  /** The start that the linear program is at, and the one that it can be rewound to. */
  private saved?: WarmStart;
  private marked?: WarmStart;
  /** The first width of each column that whole numbers may fix, or 0. */
  private readonly spans: Float64Array;
  private keptEntries = 0;
  private nonconvex?: number[];
  private ownWork = 0;

  /** Every box that is relaxed must lie within `root`. If that has a log, all rows get reasons. */
  constructor(
    readonly lifted: Lifted,
    root: LoggedBox,
  ) {
    const { columnCount, graph } = lifted;
    this.lp = new Lp(columnCount);
    this.rows = this.lp.rows;
    if (root.log) this.rows.reasons = [];
    for (const row of lifted.activeRows) {
      const reason: RowReason = { sign: 1, hint: [RowRule.Fact, row], ends: [] };
      this.owners[this.rows.append(lifted.rows, row, reason)] = -1;
    }
    this.fixedCount = this.rows.count;
    this.estimators = estimatorsOf(lifted, root);
    this.estimators.forEach(({ rowCount }, index) => {
      for (let row = 0; row < rowCount; row++) this.owners.push(index);
    });
    this.standingCount = this.owners.length;
    this.goal = { column: lifted.objective, sign: 1 };
    this.reference = this.lp.typical.fill(NaN);
    this.tangents = new TangentPlanes(lifted);
    const separators: Separator[] = [
      this.tangents,
      new RowProductCuts(lifted.rows, lifted.rowProducts),
      new OddCycleCuts(lifted),
      new RotationCuts(lifted),
      new AlphaPlanes(graph, [...lifted.opaque, ...lifted.intricate], lifted.demands),
    ];
    this.separators = separators.filter(({ givesReasons }) => givesReasons || !root.log);
    this.cut = new Cut(columnCount, this.rows);
    this.linearBox = wholeBox(columnCount);
    this.built = wholeBox(columnCount);
    const hasWhole = lifted.integer.subarray(0, graph.variableCount).includes(1);
    this.spans = root.upper.map((end, at) =>
      hasWhole && lifted.demands[at] ? end - root.lower[at] : 0,
    );
  }

  /** Columns whose width weakens an estimator, in the box that was last relaxed when this was first asked. */
  get nonconvexColumns(): readonly number[] {
    if (this.nonconvex) return this.nonconvex;
    const open = this.estimators.filter((estimator) => !estimator.isConvex);
    const columns = open.flatMap(({ relation }) => [relation.first, relation.second]);
    return (this.nonconvex = [...new Set(columns)].filter((column) => column >= 0));
  }

  /** Whether so many cuts have come since the last `build` that another would pay. */
  get hasManyCuts(): boolean {
    return this.rows.end > 1.3 * this.keptEntries + 50;
  }

  get iterations(): number {
    return this.lp.iterations;
  }

  /** A measure of the effort so far that repeats exactly. */
  get work(): number {
    return this.lp.work + this.ownWork;
  }

  /** Relaxes a box. It is kept by reference, and may shrink before the next call. */
  build(box: LoggedBox, warm?: WarmStart): void {
    const { rows, lp } = this;
    lp.box = box;
    copyBox(this.built, box);
    this.saved = this.marked = undefined;
    rows.truncate(this.fixedCount);
    for (const estimator of this.estimators) estimator.write(rows, box, this.reference);
    if (warm) this.restoreCuts(warm);
    else if (!Number.isNaN(this.reference[0])) this.touchAt(this.reference);
    const isLoosened = this.loosen(this.sidesOf(box), warm);
    lp.load("cold", this.linearBox);
    if (isLoosened) lp.narrow(this.sidesOf(box));
    if (warm) {
      lp.places.set(warm.places);
      lp.places.fill(Place.Upper, warm.places.length, lp.columnCount + rows.count);
    }
    this.keptEntries = rows.end;
    this.ownWork += 40 * this.standingCount;
  }

  /**
   * As `build`, for a box within that of `warm`. Where the rows of `warm` are still at hand, and new ones would
   * be little better, they stay, and so do their factors. Says whether they have.
   */
  resume(box: LoggedBox, warm: WarmStart): boolean {
    const isAtHand = warm === this.saved || warm === this.marked;
    if (!isAtHand || this.hasManyCuts || this.wouldGain(box)) return (this.build(box, warm), false);
    if (warm !== this.saved) this.lp.rewind();
    this.saved = undefined;
    this.lp.box = box;
    this.lp.narrow(this.sidesOf(box));
    return true;
  }

  /** Lets `resume` come back to a start again and again, until cuts are added. `box` is that of the start. */
  mark(box: LoggedBox, warm: WarmStart): void {
    if (warm === this.marked) return;
    if (warm !== this.saved || this.hasManyCuts || this.wouldGain(box)) this.build(box, warm);
    this.lp.mark();
    this.saved = this.marked = warm;
  }

  /** Holds a column at a value until the next `build`. Solutions follow that, and their bounds do not. */
  pin(column: number, value: number): void {
    this.lp.pin(column, value);
  }

  /** Its bound holds for the box's feasible points. After `unfinished`, another call goes on from there. */
  minimize(goal = this.goal, mostPivots = Infinity): LpSolution {
    const { rows, lp } = this;
    this.ownWork += 4 * (rows.count + lp.columnCount) + 100;
    this.solvedRows = rows.count;
    this.saved = undefined;
    // Far more pivots than rows mean that rounding has the method going in circles.
    return lp.solve(goal, Math.min(mostPivots, lp.slice, 50 + 3 * rows.count));
  }

  /** Minimizes the objective over a part of the box, without a proof. Cuts still hold in all of the box. */
  guess(part: Box): LpGuess {
    const { rows, lp } = this;
    this.solvedRows = rows.count;
    this.saved = undefined;
    lp.narrow(this.sidesOf(part));
    return lp.guess(this.goal, 50 + rows.count);
  }

  /** After `optimal`: visits the rows whose combination is a basic column's row of the tableau. */
  eachMultiplier(column: number, visit: (row: number, multiplier: number) => void): void {
    this.lp.eachMultiplier(column, visit);
  }

  /** Adds rows that cut off a solution's point, and returns how many. */
  separate(point: Float64Array, extra?: Separator): number {
    const { rows, estimators } = this;
    const { box } = this.lp;
    const before = rows.count;
    for (let index = 0; index < estimators.length; index++) {
      if (estimators[index].separate(rows, box, point)) this.owners[rows.count - 1] = index;
    }
    const owned = rows.count;
    for (const separator of extra ? [...this.separators, extra] : this.separators) {
      const start = separator.work ?? 0;
      separator.separate(point, box, this.cut);
      this.ownWork += (separator.work ?? 0) - start;
    }
    for (let row = owned; row < rows.count; row++) this.owners[row] = -1;
    if (this.lp.extend()) this.saved = this.marked = undefined;
    this.ownWork += 20 * estimators.length + 30 * this.lifted.rowProducts.length;
    return rows.count - before;
  }

  /** Drops the cuts that were slack at the last solution, and keeps those that have been added since. */
  dropSlackCuts(): void {
    const { places, columnCount } = this.lp;
    const first = columnCount + this.solvedRows;
    const added = this.rows.count - this.solvedRows;
    places.fill(Place.Upper, first, first + added);
    this.build(this.lp.box, this.save());
    const last = columnCount + this.rows.count;
    this.lp.places.fill(Place.Basic, last - added, last);
  }

  save(): WarmStart {
    const { rows } = this;
    const { places, columnCount } = this.lp;
    const cuts: number[] = [];
    const reasons: WarmStart["reasons"] = rows.reasons && [];
    for (let row = this.standingCount; row < rows.count; row++) {
      if (places[columnCount + row] === Place.Basic) continue;
      reasons?.push(rows.reasons?.[row]);
      cuts.push(this.owners[row], rows.start[row + 1] - rows.start[row], rows.lower[row]);
      for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++) {
        cuts.push(rows.columns[entry], rows.values[entry], rows.errors[entry]);
      }
    }
    const kept = places.slice(0, columnCount + this.standingCount);
    return (this.saved = { places: kept, cuts, reasons });
  }

  /** A product's planes are exact at both ends of a binary factor, so those do not count. */
  private wouldGain({ lower, upper }: Box): boolean {
    const { built, nonconvexColumns, lifted } = this;
    let lost = 0;
    for (const column of nonconvexColumns) {
      const old = built.upper[column] - built.lower[column];
      const width = upper[column] - lower[column];
      if (width < old && !(lifted.integer[column] && old === 1)) lost += 1 - width / old;
    }
    return lost > STALE_SHARE * nonconvexColumns.length;
  }

  private sidesOf(box: Box): Box {
    const { linearBox, lifted } = this;
    copyBox(linearBox, box);
    // A bound on the objective from intervals would only hide what drives it.
    linearBox.lower[lifted.objective] = -Infinity;
    for (let column = 0; column < lifted.columnCount; column++) {
      if (lifted.demands[column] === Demand.None)
        linearBox.lower[column] = linearBox.upper[column] = 0;
    }
    return linearBox;
  }

  /**
   * A fixed column would drop out of the basis, and the duals be lost with it. Loaded with some width, it
   * leaves by a pivot instead. Says whether any has been given one.
   */
  private loosen({ lower, upper }: Box, warm?: WarmStart): boolean {
    const { spans } = this;
    let isLoosened = false;
    for (let column = 0; warm && column < spans.length; column++) {
      if (warm.places[column] !== Place.Basic) continue;
      const span = Math.min(spans[column], 1 + Math.abs(lower[column]));
      if (!(upper[column] - lower[column] < COLLAPSED * span)) continue;
      upper[column] = lower[column] + span;
      isLoosened = true;
    }
    return isLoosened;
  }

  private touchAt(point: Float64Array): void {
    const before = this.rows.count;
    this.tangents.touch(point, this.lp.box, this.cut);
    for (let row = before; row < this.rows.count; row++) this.owners[row] = -1;
  }

  private restoreCuts({ cuts, reasons }: WarmStart): void {
    const { rows } = this;
    for (let at = 0, count = 0; at < cuts.length; count++) {
      const owner = cuts[at];
      const side = cuts[at + 2];
      const stop = at + 3 + 3 * cuts[at + 1];
      for (at += 3; at < stop; at += 3) rows.push(cuts[at], cuts[at + 1], cuts[at + 2]);
      this.owners[rows.close(side, Infinity, reasons?.[count])] = owner;
    }
  }
}
