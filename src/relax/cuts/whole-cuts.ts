import { type Box, cloneBox } from "../../interval/box.js";
import { SparseRows } from "../../linalg/sparse-rows.js";
import type { Relaxation } from "../relaxation.js";
import { Cut, type Separator } from "./cut.js";
import type { Implications } from "./implications.js";
import { PerspectiveCuts } from "./perspectives.js";
import { RoundingCuts } from "./rounding-cuts.js";
import { Selection } from "./selection.js";

/** The entries that one round may add: a share of the model's own, and some more. */
const ROUND_SHARE = 0.5;
const ROUND_ENTRIES = 200;
/** A cut of so few entries stays in the pool, tight or not. */
const SHORT = 6;

/** The cuts that rest on whole numbers. Those of the first box are kept in a pool for all boxes within it. */
export class WholeCuts implements Separator {
  /** Whether to look for new rounding cuts, beside those that are known; and whether to keep them. */
  mode: "known" | "new" | "keep" = "known";
  private pool = new SparseRows();
  private readonly fresh = new SparseRows();
  private readonly writer: Cut;
  private readonly rounding: RoundingCuts;
  private readonly selection: Selection;
  private implications?: Implications;
  private strengthened = new SparseRows();
  private perspectives?: PerspectiveCuts;
  /** The pool and the implications hold within this box. */
  private domain?: Box;
  private ownWork = 0;

  constructor(private readonly relaxation: Relaxation) {
    const { columnCount } = relaxation.lifted;
    this.writer = new Cut(columnCount, this.fresh);
    this.rounding = new RoundingCuts(relaxation);
    this.selection = new Selection(columnCount);
  }

  get work(): number {
    return this.ownWork + this.rounding.work + this.selection.work;
  }

  /** The perspective cuts alone, which need nothing of this relaxation. */
  readonly known: Separator = {
    separate: (point, box, cut) => {
      if (this.implications && this.holdsIn(box)) this.perspectives!.separate(point, box, cut);
    },
  };

  /** Takes the implications and the stronger rows that have been found in a box. */
  adopt(implications: Implications, strengthened: SparseRows, box: Box): void {
    this.narrowTo(box);
    this.implications = implications;
    this.strengthened = strengthened;
    this.perspectives = new PerspectiveCuts(this.relaxation.lifted, implications.switches);
  }

  /** Keeps of the pool only the cuts that are short, or tight at a point. */
  thin(point: Float64Array): void {
    const { pool } = this;
    this.pool = new SparseRows();
    for (let row = 0; row < pool.count; row++) {
      const isShort = pool.start[row + 1] - pool.start[row] <= SHORT;
      if (
        isShort ||
        pool.activity(row, point) - pool.lower[row] < 1e-6 * (1 + Math.abs(pool.lower[row]))
      )
        this.pool.append(pool, row);
    }
  }

  separate(point: Float64Array, box: Box, cut: Cut): void {
    const { selection, fresh, mode } = this;
    const { rows, lifted } = this.relaxation;
    if (mode === "keep") this.narrowTo(box);
    const isWithin = this.holdsIn(box);
    const implications = isWithin ? this.implications : undefined;
    if (isWithin) selection.consider(this.pool, 0, this.pool.count, point, box);
    if (implications) this.separateImplied(implications, point, box, cut);
    fresh.truncate(0);
    this.rounding.bounds = implications?.rows;
    if (mode !== "known") this.rounding.separate(point, box, this.writer);
    selection.consider(fresh, 0, fresh.count, point, box);
    const entries = ROUND_ENTRIES + (mode === "keep" ? ROUND_SHARE * lifted.rows.end : 0);
    selection.take(entries, point, box, (source, row) => {
      rows.append(source, row);
      if (source === fresh && mode === "keep") this.pool.append(source, row);
    });
  }

  private separateImplied(known: Implications, point: Float64Array, box: Box, cut: Cut): void {
    const perspectives = this.perspectives!;
    const start = perspectives.work;
    perspectives.separate(point, box, cut);
    this.ownWork += perspectives.work - start;
    this.selection.consider(this.strengthened, 0, this.strengthened.count, point, box);
    for (const { binary, first, last } of known.consequences) {
      if (point[binary] > 1e-4 && point[binary] < 1 - 1e-4)
        this.selection.consider(known.rows, first, last, point, box);
    }
  }

  /** What is known stays where the new box lies within the last, and is dropped otherwise. */
  private narrowTo(box: Box): void {
    if (!this.holdsIn(box)) {
      this.pool.truncate(0);
      this.implications = undefined;
    }
    this.domain = cloneBox(box);
  }

  private holdsIn({ lower, upper }: Box): boolean {
    const { domain } = this;
    if (!domain) return false;
    this.ownWork += lower.length;
    for (let column = 0; column < lower.length; column++)
      if (lower[column] < domain.lower[column] || upper[column] > domain.upper[column])
        return false;
    return true;
  }
}
