import { Lines } from "./lines.js";
import { type SparseVector, ZERO } from "./sparse-vector.js";

export const MOST_UPDATES = 100;

/**
 * A basis as `L U`, kept sparse through pivots (Forrest and Tomlin, "Updated triangular factors of the
 * basis to maintain sparsity in the product form simplex method"). Rows and basic variables are known by
 * their position in the order of elimination. A pivot retires one position, by a reciprocal of zero, and
 * opens a new one at the end. A bit for each position marks where a solve has work to do.
 */
export class Factors {
  /** Pivots since the factors were made. */
  updates = 0;
  /** Entries visited by solves so far. */
  work = 0;
  /** Columns. One of `L` has a pivot of 1, and is left out if it has nothing else. */
  readonly lower = new Lines();
  readonly upper = new Lines();
  lowerPivots = new Int32Array(0);
  /** The position at which each row was eliminated. */
  positionOf = new Int32Array(0);
  private rowAt = new Int32Array(0);
  private rowCount = 0;
  private reciprocals = new Float64Array(0);
  private readonly lowerRows = new Lines();
  private readonly upperRows = new Lines();
  /** For each pivot: the combination of rows that took its new position, and what it retired. */
  private readonly combinations = new Lines();
  private readonly retired = new Int32Array(MOST_UPDATES);
  private readonly retiredReciprocals = new Float64Array(MOST_UPDATES);
  /** The vector that is being solved for, by position. It is zero between solves. */
  private vector = new Float64Array(0);
  private marks = new Int32Array(0);

  /** The number of positions, retired ones included. */
  get length(): number {
    return this.upper.count;
  }

  /** The number of entries. */
  get size(): number {
    return this.lower.end + this.upper.end + this.combinations.end;
  }

  /** Begins new factors. `eliminate` must follow for each row, and then `finish`. */
  clear(rowCount: number): void {
    if (rowCount + MOST_UPDATES > this.vector.length) {
      const capacity = 2 * rowCount + MOST_UPDATES;
      this.vector = new Float64Array(capacity);
      this.reciprocals = new Float64Array(capacity);
      this.marks = new Int32Array((capacity >> 5) + 1);
      this.positionOf = new Int32Array(capacity);
      this.rowAt = new Int32Array(capacity);
      this.lowerPivots = new Int32Array(capacity);
    }
    this.rowCount = rowCount;
    this.updates = 0;
    this.lower.truncate(0);
    this.upper.truncate(0);
    this.combinations.truncate(0);
    this.upper.reserve(0, rowCount + MOST_UPDATES);
  }

  /** Closes the columns that have been pushed: that of `L` by row, that of `U` by position. Returns the position. */
  eliminate(row: number, pivot: number): number {
    const { lower, upper } = this;
    const position = upper.count;
    if (lower.end > lower.start[lower.count]) {
      this.lowerPivots[lower.count] = row;
      lower.close();
    }
    upper.close();
    this.reciprocals[position] = 1 / pivot;
    this.rowAt[position] = row;
    return (this.positionOf[row] = position);
  }

  finish(): void {
    const { lower, lowerPivots, positionOf, rowCount } = this;
    const { places, end, count } = lower;
    for (let at = 0; at < end; at++) places[at] = positionOf[places[at]];
    for (let at = 0; at < count; at++) lowerPivots[at] = positionOf[lowerPivots[at]];
    this.lowerRows.transpose(lower, rowCount, lowerPivots);
    this.upperRows.transpose(this.upper, rowCount);
  }

  /** Adds to the next solve's right side: `solve` takes rows at their `positionOf`, and `solveTransposed` basic variables. */
  add(position: number, value: number): void {
    this.vector[position] += value;
    this.marks[position >> 5] |= 1 << position;
  }

  /** The inverse times the right side, by position. */
  solve(result: SparseVector, isPivotColumn = false): void {
    this.solveLower();
    this.combine();
    if (isPivotColumn) this.copyTo(this.upper);
    result.clear();
    this.solveUpper(result);
  }

  /** The right side times the inverse, by row. */
  solveTransposed(result: SparseVector, isPivotRow = false): void {
    this.solveUpperRows();
    this.solveNewColumns();
    if (isPivotRow) this.copyTo(this.combinations);
    this.uncombine();
    result.clear();
    this.solveLowerRows(result);
  }

  /** Puts the last pivot column in the place of the last pivot row. They meet in `pivot`. Returns its position. */
  update(position: number, pivot: number): number {
    const { reciprocals, upper } = this;
    this.retired[this.updates] = position;
    this.retiredReciprocals[this.updates++] = reciprocals[position];
    reciprocals[position] = 0;
    reciprocals[upper.count] = 1 / pivot;
    this.combinations.close();
    upper.close();
    return upper.count - 1;
  }

  /** Takes back all pivots but the first few. */
  rewind(updates: number): void {
    for (let at = this.updates - 1; at >= updates; at--)
      this.reciprocals[this.retired[at]] = this.retiredReciprocals[at];
    this.updates = updates;
    this.upper.truncate(this.rowCount + updates);
    this.combinations.truncate(updates);
  }

  private solveLower(): void {
    const { vector, marks, lowerPivots } = this;
    const { start, places, values, count } = this.lower;
    let work = count;
    for (let line = 0; line < count; line++) {
      const value = vector[lowerPivots[line]];
      if (!(Math.abs(value) > ZERO)) continue;
      const stop = start[line + 1];
      work += 4 + stop - start[line];
      for (let at = start[line]; at < stop; at++) {
        const place = places[at];
        vector[place] -= value * values[at];
        marks[place >> 5] |= 1 << place;
      }
    }
    this.work += work;
  }

  private combine(): void {
    const { vector, marks, retired, rowCount, updates } = this;
    const { start, places, values } = this.combinations;
    for (let line = 0, at = 0; line < updates; line++) {
      let total = 0;
      for (const stop = start[line + 1]; at < stop; at++) total += values[at] * vector[places[at]];
      vector[retired[line]] = 0;
      if (total === 0) continue;
      const place = rowCount + line;
      vector[place] = total;
      marks[place >> 5] |= 1 << place;
    }
    this.work += (start[updates] >> 1) + 2 * updates;
  }

  /** Pushes the vector as a line, in place of one that was not closed. */
  private copyTo(lines: Lines): void {
    const { vector, marks, length } = this;
    lines.truncate(lines.count);
    lines.reserve(length);
    const { places, values } = lines;
    let { end } = lines;
    for (let word = length >> 5; word >= 0; word--) {
      for (let bits = marks[word]; bits !== 0;) {
        const bit = 31 - Math.clz32(bits);
        bits ^= 1 << bit;
        const place = (word << 5) | bit;
        if (!(Math.abs(vector[place]) > ZERO * ZERO)) continue;
        places[end] = place;
        values[end++] = vector[place];
      }
    }
    this.work += 2 * (end - lines.end) + (length >> 5);
    lines.end = end;
  }

  private solveUpper(result: SparseVector): void {
    const { vector, marks, reciprocals } = this;
    const { start, places, values, count } = this.upper;
    const { values: solved, members } = result;
    let length = 0;
    let work = count >> 5;
    for (let word = count >> 5; word >= 0; word--) {
      for (let bits = marks[word]; bits !== 0;) {
        const bit = 31 - Math.clz32(bits);
        bits ^= 1 << bit;
        const position = (word << 5) | bit;
        const value = vector[position] * reciprocals[position];
        vector[position] = 0;
        if (!(Math.abs(value) > ZERO)) continue;
        solved[position] = value;
        members[length++] = position;
        let at = start[position];
        const stop = start[position + 1];
        if (at === stop) continue;
        work += 4 + stop - at;
        marks[word] = bits;
        for (; at < stop; at++) {
          const place = places[at];
          vector[place] -= value * values[at];
          marks[place >> 5] |= 1 << place;
        }
        bits = marks[word];
      }
      marks[word] = 0;
    }
    result.length = length;
    this.work += work + 2 * length;
  }

  /** It leaves the marks where they are. */
  private solveUpperRows(): void {
    const { vector, marks, reciprocals, rowCount } = this;
    const { start, places, values } = this.upperRows;
    let work = rowCount >> 5;
    for (let word = 0; word << 5 < rowCount; word++) {
      for (let done = 0, bits = marks[word]; bits !== 0; bits = marks[word] & ~done) {
        const lowest = bits & ((~bits + 1) | 0);
        done |= lowest;
        const position = (word << 5) | (31 - Math.clz32(lowest));
        if (position >= rowCount) break;
        const value = vector[position] * reciprocals[position];
        const counts = Math.abs(value) > ZERO;
        vector[position] = counts ? value : 0;
        if (!counts) continue;
        const stop = start[position + 1];
        work += 6 + stop - start[position];
        for (let at = start[position]; at < stop; at++) {
          const place = places[at];
          vector[place] -= value * values[at];
          marks[place >> 5] |= 1 << place;
        }
      }
    }
    this.work += work;
  }

  private solveNewColumns(): void {
    const { vector, marks, reciprocals, rowCount } = this;
    const { start, places, values, count } = this.upper;
    for (let position = rowCount; position < count; position++) {
      let total = vector[position];
      for (let at = start[position], stop = start[position + 1]; at < stop; at++)
        total -= values[at] * vector[places[at]];
      total *= reciprocals[position];
      const counts = Math.abs(total) > ZERO;
      vector[position] = counts ? total : 0;
      if (counts) marks[position >> 5] |= 1 << position;
    }
    this.work += (start[count] - start[rowCount]) >> 1;
  }

  private uncombine(): void {
    const { vector, marks, rowCount } = this;
    const { start, places, values } = this.combinations;
    let work = 0;
    for (let line = this.updates - 1; line >= 0; line--) {
      const position = rowCount + line;
      const value = vector[position];
      vector[position] = 0;
      marks[position >> 5] &= ~(1 << position);
      if (value === 0) continue;
      const stop = start[line + 1];
      work += 4 + stop - start[line];
      for (let at = start[line]; at < stop; at++) {
        const place = places[at];
        vector[place] += value * values[at];
        marks[place >> 5] |= 1 << place;
      }
    }
    this.work += work;
  }

  private solveLowerRows(result: SparseVector): void {
    const { vector, marks, rowAt } = this;
    const { start, places, values, count } = this.lowerRows;
    const { values: solved, members } = result;
    let length = 0;
    let work = count >> 5;
    for (let word = count >> 5; word >= 0; word--) {
      for (let bits = marks[word]; bits !== 0; bits = marks[word]) {
        const bit = 31 - Math.clz32(bits);
        marks[word] = bits ^ (1 << bit);
        const position = (word << 5) | bit;
        const value = vector[position];
        vector[position] = 0;
        if (!(Math.abs(value) > ZERO)) continue;
        solved[(members[length++] = rowAt[position])] = value;
        const stop = start[position + 1];
        work += 6 + stop - start[position];
        for (let at = start[position]; at < stop; at++) {
          const place = places[at];
          vector[place] -= value * values[at];
          marks[place >> 5] |= 1 << place;
        }
      }
    }
    result.length = length;
    this.work += work;
  }
}
