import type { Box } from "../../interval/box.js";
import type { SparseRows } from "../sparse-rows.js";

/** Entries below this share of their row's largest are left out. */
const NEGLIGIBLE = 1e-13;
/** A column's unit is its width, but at most this many times the size expected of its value. */
const WIDEST_UNIT = 100;

/**
 * A linear program as the simplex method sees it: `A t + s = 0` within bounds on `t` and `s`.
 * Variables are the columns, then one slack for each row. Each column is moved and scaled to its side
 * of the box, so that tolerances shrink with the box; each row is scaled to a largest entry of 1.
 */
export class ScaledProgram {
  rowCount = 0;
  rowCapacity = 0;
  /** A column's value is `origin + unit * t`. */
  readonly origin: Float64Array;
  readonly unit: Float64Array;
  rowScale = new Float64Array(0);
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  rowStart = new Int32Array(1);
  rowColumns = new Int32Array(0);
  rowValues = new Float64Array(0);
  readonly columnStart: Int32Array;
  columnRows = new Int32Array(0);
  columnValues = new Float64Array(0);
  /** Marks the rows that every point of the box meets. */
  private isImplied = new Uint8Array(0);
  private isPrepared = false;

  constructor(readonly columnCount: number) {
    this.origin = new Float64Array(columnCount);
    this.unit = new Float64Array(columnCount);
    this.columnStart = new Int32Array(columnCount + 2);
  }

  /** `typical` holds a value of each column, from which an infinite side takes its unit. */
  load(rows: SparseRows, box: Box, typical: Float64Array): void {
    this.reserve(rows);
    for (let column = 0; column < this.columnCount; column++) {
      const lower = box.lower[column];
      const upper = box.upper[column];
      const origin = lower > 0 ? lower : upper < 0 ? upper : 0;
      const size = Math.max(1, Math.abs(origin), Math.abs(typical[column]) || 0);
      const width = upper - lower;
      const unit = width < Infinity ? Math.min(width, WIDEST_UNIT * size) : size;
      this.origin[column] = origin;
      this.unit[column] = unit > 1e-14 * Math.abs(origin) + 1e-100 ? unit : 0;
      this.setColumnBounds(column, lower, upper);
    }
    this.rowCount = 0;
    this.extend(rows);
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    const unit = this.unit[column];
    this.lower[column] = unit > 0 ? (lower - this.origin[column]) / unit : 0;
    this.upper[column] = unit > 0 ? (upper - this.origin[column]) / unit : 0;
  }

  /** Takes in the rows that have been added since the last call. */
  extend(rows: SparseRows): void {
    this.reserve(rows);
    const { origin, unit, rowColumns, rowValues, columnCount, lower, upper } = this;
    const isFirst = this.rowCount === 0;
    const { start, columns, values } = rows;
    let end = this.rowStart[this.rowCount];
    for (let row = this.rowCount; row < rows.count; row++) {
      let largest = 0;
      let constant = 0;
      let size = 0;
      const stop = start[row + 1];
      for (let entry = start[row]; entry < stop; entry++) {
        const scaled = Math.abs(values[entry] * unit[columns[entry]]);
        if (scaled > largest) largest = scaled;
        const part = values[entry] * origin[columns[entry]];
        constant += part;
        size += Math.abs(part);
      }
      // A row must not be scaled up so far that the rounding of its constant matters.
      const scale = 1 / Math.max(largest, 1e-5 * size, 1e-100);
      let least = 0;
      let most = 0;
      if (rows.lower[row] > -Infinity || rows.upper[row] < Infinity) {
        for (let entry = start[row]; entry < stop; entry++) {
          const column = columns[entry];
          const scaled = values[entry] * unit[column] * scale;
          if (!(Math.abs(scaled) > NEGLIGIBLE)) continue;
          rowColumns[end] = column;
          rowValues[end++] = scaled;
          least -= scaled * (scaled > 0 ? upper[column] : lower[column]);
          most -= scaled * (scaled > 0 ? lower[column] : upper[column]);
        }
      }
      this.rowStart[row + 1] = end;
      this.rowScale[row] = scale;
      const slack = columnCount + row;
      lower[slack] = (constant - rows.upper[row]) * scale;
      upper[slack] = (constant - rows.lower[row]) * scale;
      // Later rows may meet bounds that are narrowed for a while only.
      const holds = isFirst && least >= lower[slack] - 1e-10 && most <= upper[slack] + 1e-10;
      this.isImplied[row] = holds ? 1 : 0;
    }
    this.rowCount = rows.count;
    this.isPrepared = false;
  }

  /** Lists the entries by column. An implied row whose slack is `basic` is emptied and freed first. */
  prepare(places: Uint8Array, basic: number): void {
    if (this.isPrepared) return;
    this.isPrepared = true;
    const { rowStart, rowColumns, rowValues, isImplied, rowCount, columnCount } = this;
    for (let row = 0, entry = 0, end = 0; row < rowCount; row++) {
      const stop = rowStart[row + 1];
      if (isImplied[row] === 1 && places[columnCount + row] === basic) {
        this.lower[columnCount + row] = -Infinity;
        this.upper[columnCount + row] = Infinity;
        entry = stop;
      }
      for (; entry < stop; entry++) {
        rowColumns[end] = rowColumns[entry];
        rowValues[end++] = rowValues[entry];
      }
      rowStart[row + 1] = end;
    }
    this.transpose();
  }

  private transpose(): void {
    const { columnStart, columnRows, columnValues, rowStart, rowColumns, rowValues } = this;
    const count = rowStart[this.rowCount];
    columnStart.fill(0);
    for (let entry = 0; entry < count; entry++) columnStart[rowColumns[entry] + 2]++;
    for (let at = 2; at < columnStart.length; at++) columnStart[at] += columnStart[at - 1];
    for (let row = 0, entry = 0; row < this.rowCount; row++) {
      for (const stop = rowStart[row + 1]; entry < stop; entry++) {
        const place = columnStart[rowColumns[entry] + 1]++;
        columnRows[place] = row;
        columnValues[place] = rowValues[entry];
      }
    }
  }

  private reserve(rows: SparseRows): void {
    if (rows.count >= this.rowCapacity) {
      this.rowCapacity = 2 * rows.count + 16;
      this.rowScale = resized(this.rowScale, this.rowCapacity);
      this.isImplied = resized(this.isImplied, this.rowCapacity);
      this.rowStart = resized(this.rowStart, this.rowCapacity + 1);
      this.lower = resized(this.lower, this.columnCount + this.rowCapacity);
      this.upper = resized(this.upper, this.columnCount + this.rowCapacity);
    }
    if (rows.end > this.rowColumns.length) {
      this.rowColumns = resized(this.rowColumns, 2 * rows.end);
      this.rowValues = resized(this.rowValues, 2 * rows.end);
      this.columnRows = new Int32Array(2 * rows.end);
      this.columnValues = new Float64Array(2 * rows.end);
    }
  }
}

/** A copy that holds at least `length` elements, or the array itself if it does. */
export function resized<T extends Uint8Array | Int32Array | Float64Array>(
  array: T,
  length: number,
): T {
  if (length <= array.length) return array;
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array);
  return copy;
}
