import { Factors, MOST_UPDATES } from "./factors.js";
import { type ScaledProgram, resized } from "./scaled-program.js";
import { ZERO } from "./sparse-vector.js";

/** Where a variable stands. One without the bound that its place names rests at zero. */
export enum Place {
  Lower,
  Upper,
  Basic,
}

const SMALLEST_PIVOT = 1e-9;
/** A pivot must be this share of the largest one that its column offers. */
const THRESHOLD = 0.05;

/**
 * A basis and its inverse. Singleton rows and columns are peeled off without fill, and the rest is
 * factored as `L U`. Any set of variables may be marked basic: surplus and dependent columns are
 * dropped, and slacks fill the gaps.
 */
export class Basis {
  places = new Uint8Array(0);
  /** The variable that is basic at each position of the factors, or -1. */
  heads = new Int32Array(0);
  readonly factors = new Factors();
  /** The size of the factors when they were last made afresh. */
  freshSize = 0;
  /** For a row or column still to be pivoted, its entries among the others that are; else -1. */
  private rowCounts = new Int32Array(0);
  private readonly columnCounts: Int32Array;
  private stack = new Int32Array(0);
  private dense = new Float64Array(0);
  /** The rows where `dense` may not be zero are the first of `stack`, and have a mark here. */
  private isTouched = new Uint8Array(0);
  private packed = new Float64Array(0);
  private readonly order: Float64Array;

  constructor(private readonly program: ScaledProgram) {
    this.columnCounts = new Int32Array(program.columnCount);
    this.order = new Float64Array(program.columnCount);
  }

  reserve(rowCount: number): void {
    if (rowCount < this.dense.length) return;
    const capacity = 2 * rowCount + 16;
    this.places = resized(this.places, this.program.columnCount + capacity);
    this.heads = resized(this.heads, capacity + MOST_UPDATES);
    this.rowCounts = new Int32Array(capacity);
    this.stack = new Int32Array(capacity + this.program.columnCount);
    this.dense = new Float64Array(capacity);
    this.isTouched = new Uint8Array(capacity);
    this.packed = new Float64Array(capacity);
  }

  factor(): void {
    const { columnCount, rowCount } = this.program;
    const { places, heads, rowCounts, columnCounts, factors } = this;
    factors.clear(rowCount);
    this.count();
    this.peelColumns();
    this.peelRows();
    this.factorCore();
    for (let column = 0; column < columnCount; column++) {
      if (columnCounts[column] >= 0) places[column] = Place.Lower;
    }
    for (let row = 0; factors.length < rowCount; row++) {
      if (rowCounts[row] < 0) continue;
      places[columnCount + row] = Place.Basic;
      heads[factors.eliminate(row, 1)] = columnCount + row;
    }
    factors.finish();
    this.freshSize = factors.size;
  }

  /** Basic slacks come first. */
  private count(): void {
    const { columnCount, rowCount, columnStart, columnRows } = this.program;
    const { places, heads, rowCounts, columnCounts, factors } = this;
    for (let row = 0; row < rowCount; row++) {
      const isBasic = places[columnCount + row] === Place.Basic;
      rowCounts[row] = isBasic ? -1 : 0;
      if (isBasic) heads[factors.eliminate(row, 1)] = columnCount + row;
    }
    for (let column = 0; column < columnCount; column++) {
      let count = -1;
      if (places[column] === Place.Basic) {
        count = 0;
        for (let at = columnStart[column], stop = columnStart[column + 1]; at < stop; at++) {
          if (rowCounts[columnRows[at]] < 0) continue;
          rowCounts[columnRows[at]]++;
          count++;
        }
      }
      columnCounts[column] = count;
    }
  }

  /** Pivots on an entry of a packed column, whose rows that have been pivoted go to `U`, and the others to `L`. */
  private take(
    pivotRow: number,
    column: number,
    pivot: number,
    rows: Int32Array,
    values: Float64Array,
    start: number,
    stop: number,
  ): void {
    const { rowCounts } = this;
    const { lower, upper, positionOf } = this.factors;
    lower.reserve(stop - start);
    upper.reserve(stop - start);
    for (let at = start; at < stop; at++) {
      const row = rows[at];
      if (rowCounts[row] < 0) upper.push(positionOf[row], values[at]);
      else if (row !== pivotRow) lower.push(row, values[at] / pivot);
    }
    this.heads[this.factors.eliminate(pivotRow, pivot)] = column;
    rowCounts[pivotRow] = this.columnCounts[column] = -1;
  }

  private peelColumns(): void {
    const { columnCount, columnStart, columnRows, columnValues, rowStart, rowColumns } =
      this.program;
    const { rowCounts, columnCounts, stack } = this;
    let top = 0;
    for (let column = 0; column < columnCount; column++) {
      if (columnCounts[column] === 1) stack[top++] = column;
    }
    while (top > 0) {
      const column = stack[--top];
      if (columnCounts[column] !== 1) continue;
      let at = columnStart[column];
      while (rowCounts[columnRows[at]] < 0) at++;
      if (Math.abs(columnValues[at]) < SMALLEST_PIVOT) continue;
      const row = columnRows[at];
      const first = columnStart[column];
      const last = columnStart[column + 1];
      this.take(row, column, columnValues[at], columnRows, columnValues, first, last);
      for (let entry = rowStart[row], stop = rowStart[row + 1]; entry < stop; entry++) {
        const other = rowColumns[entry];
        if (columnCounts[other] > 0 && --columnCounts[other] === 1) stack[top++] = other;
      }
    }
  }

  private peelRows(): void {
    const { rowCount, columnStart, columnRows, columnValues, rowStart, rowColumns, rowValues } =
      this.program;
    const { rowCounts, columnCounts, stack } = this;
    let top = 0;
    for (let row = 0; row < rowCount; row++) if (rowCounts[row] === 1) stack[top++] = row;
    while (top > 0) {
      const row = stack[--top];
      if (rowCounts[row] !== 1) continue;
      let entry = rowStart[row];
      while (columnCounts[rowColumns[entry]] < 0) entry++;
      if (Math.abs(rowValues[entry]) < 1e-4) continue;
      const column = rowColumns[entry];
      const first = columnStart[column];
      const last = columnStart[column + 1];
      this.take(row, column, rowValues[entry], columnRows, columnValues, first, last);
      for (let at = first; at < last; at++) {
        const other = columnRows[at];
        if (rowCounts[other] > 0 && --rowCounts[other] === 1) stack[top++] = other;
      }
    }
  }

  /** Left-looking elimination, sparsest column first, on the sparsest row that is safe. */
  private factorCore(): void {
    const { columnCount } = this.program;
    const { columnCounts, order } = this;
    let width = 0;
    for (let column = 0; column < columnCount; column++)
      if (columnCounts[column] > 0) order[width++] = columnCounts[column] * columnCount + column;
    order.subarray(0, width).sort();
    const firstFactor = this.factors.lower.count;
    for (let next = 0; next < width; next++) {
      const column = (order[next] - Math.floor(order[next] / columnCount) * columnCount) | 0;
      this.eliminate(column, this.reduce(column, firstFactor));
    }
  }

  /** Applies the core's part of `L` to a column, in `dense`. Returns how many rows that has touched. */
  private reduce(column: number, firstFactor: number): number {
    const { columnStart, columnRows, columnValues } = this.program;
    const { rowCounts, dense, stack, isTouched } = this;
    const { lowerPivots, lower } = this.factors;
    const { start, places, values, count } = lower;
    let size = 0;
    for (let at = columnStart[column], stop = columnStart[column + 1]; at < stop; at++) {
      const row = (stack[size++] = columnRows[at]);
      dense[row] = columnValues[at];
      isTouched[row] = 1;
      if (rowCounts[row] > 0) rowCounts[row]--;
    }
    for (let line = firstFactor; line < count; line++) {
      if (isTouched[lowerPivots[line]] === 0) continue;
      const value = dense[lowerPivots[line]];
      for (let at = start[line], stop = start[line + 1]; at < stop; at++) {
        const row = places[at];
        dense[row] -= value * values[at];
        if (isTouched[row] === 0) isTouched[(stack[size++] = row)] = 1;
      }
    }
    this.factors.work += count - firstFactor + 4 * size;
    return size;
  }

  /** Pivots on the column that has just been reduced, if it has a safe pivot, and clears it. */
  private eliminate(column: number, size: number): void {
    const { rowCounts, stack, packed, dense, isTouched } = this;
    let length = 0;
    let largest = 0;
    for (let at = 0; at < size; at++) {
      const row = stack[at];
      const value = dense[row];
      dense[row] = isTouched[row] = 0;
      if (!(Math.abs(value) > ZERO)) continue;
      packed[length] = value;
      stack[length++] = row;
      if (rowCounts[row] >= 0 && Math.abs(value) > largest) largest = Math.abs(value);
    }
    let best = -1;
    for (let at = 0; at < length && largest >= SMALLEST_PIVOT; at++) {
      const count = rowCounts[stack[at]];
      if (count < 0 || Math.abs(packed[at]) < THRESHOLD * largest) continue;
      if (best < 0 || count < rowCounts[stack[best]]) best = at;
    }
    if (best >= 0) this.take(stack[best], column, packed[best], stack, packed, 0, length);
  }
}
