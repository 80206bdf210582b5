import { Basis, Place } from "./basis.js";
import { MOST_UPDATES } from "./factors.js";
import { ScaledProgram, resized } from "./scaled-program.js";
import { SparseVector, ZERO } from "./sparse-vector.js";

export const PRIMAL_TOLERANCE = 1e-9;
export const DUAL_TOLERANCE = 1e-9;
export const PIVOT_TOLERANCE = 1e-9;
/** A variable of no greater width, such as the slack of a widened equation, is not worth moving. */
const NARROW = 1e-8;

/** The state that the primal and the dual simplex method share, and the pivot that changes it. */
export class Tableau {
  readonly program: ScaledProgram;
  readonly basis: Basis;
  iterations = 0;
  /** Steps taken, but for those of solves with the factors. */
  ownWork = 0;
  /** Variables up to this width stay where they are. */
  leastWidth = NARROW;
  /** By variable. */
  values = new Float64Array(0);
  costs = new Float64Array(0);
  reducedCosts = new Float64Array(0);
  weights = new Float64Array(0);
  /** The pivot row by nonbasic variable, and its multipliers by row. */
  row = new SparseVector(0);
  multipliers = new SparseVector(0);
  /** The pivot column by position. */
  column = new SparseVector(0);
  scratch = new SparseVector(0);
  /** A bit for each column that the pivot row has touched. */
  private readonly marks: Int32Array;

  constructor(columnCount: number) {
    this.program = new ScaledProgram(columnCount);
    this.basis = new Basis(this.program);
    this.marks = new Int32Array((columnCount >> 5) + 1);
  }

  get variableCount(): number {
    return this.program.columnCount + this.program.rowCount;
  }

  /** About the number of arithmetic steps taken. */
  get work(): number {
    return this.ownWork + this.basis.factors.work;
  }

  reserve(rowCount: number): void {
    this.basis.reserve(rowCount);
    const capacity = this.basis.heads.length;
    if (capacity === this.column.values.length) return;
    const variables = this.program.columnCount + capacity;
    this.values = resized(this.values, variables);
    this.costs = resized(this.costs, variables);
    this.reducedCosts = resized(this.reducedCosts, variables);
    this.weights = resized(this.weights, variables);
    this.row = new SparseVector(variables);
    this.multipliers = new SparseVector(capacity);
    this.column = new SparseVector(capacity);
    this.scratch = new SparseVector(capacity);
  }

  /** Puts a nonbasic variable on the bound that its place names, or on the one that it has. */
  rest(variable: number): void {
    const { places } = this.basis;
    const lower = this.program.lower[variable];
    const upper = this.program.upper[variable];
    if (upper < Infinity && (places[variable] === Place.Upper || lower === -Infinity)) {
      places[variable] = Place.Upper;
      this.values[variable] = upper;
    } else {
      places[variable] = Place.Lower;
      this.values[variable] = lower > -Infinity ? lower : 0;
    }
  }

  factor(): void {
    this.program.prepare(this.basis.places, Place.Basic);
    this.basis.factor();
    this.ownWork += 8 * this.basis.freshSize + 4 * this.variableCount;
  }

  computeValues(): void {
    const { variableCount, values } = this;
    const { places } = this.basis;
    for (let variable = 0; variable < variableCount; variable++) {
      if (places[variable] === Place.Basic) values[variable] = 0;
      else {
        this.rest(variable);
        if (values[variable] !== 0) this.addColumn(variable, values[variable]);
      }
    }
    this.basis.factors.solve(this.scratch);
    this.moveBasic(this.scratch, 1);
    this.ownWork += 3 * variableCount;
  }

  computeReducedCosts(): void {
    const { columnCount, rowStart, rowColumns, rowValues } = this.program;
    const { heads, factors } = this.basis;
    const { costs, reducedCosts, scratch } = this;
    const positions = factors.length;
    for (let position = 0; position < positions; position++) {
      const basic = heads[position];
      if (basic >= 0 && costs[basic] !== 0) factors.add(position, costs[basic]);
    }
    factors.solveTransposed(scratch);
    reducedCosts.set(costs);
    const { values: duals, members, length } = scratch;
    for (let at = 0; at < length; at++) {
      const row = members[at];
      const dual = duals[row];
      reducedCosts[columnCount + row] -= dual;
      for (let entry = rowStart[row], stop = rowStart[row + 1]; entry < stop; entry++) {
        reducedCosts[rowColumns[entry]] -= dual * rowValues[entry];
      }
    }
    for (let position = 0; position < positions; position++)
      if (heads[position] >= 0) reducedCosts[heads[position]] = 0;
    this.ownWork += 2 * this.variableCount;
  }

  /** Adds a multiple of a variable's column to the right side of the next solve. */
  addColumn(variable: number, weight: number): void {
    const { columnCount, columnStart, columnRows, columnValues } = this.program;
    const { factors } = this.basis;
    const { positionOf } = factors;
    if (variable >= columnCount) return factors.add(positionOf[variable - columnCount], weight);
    for (let at = columnStart[variable], stop = columnStart[variable + 1]; at < stop; at++)
      factors.add(positionOf[columnRows[at]], weight * columnValues[at]);
  }

  computeColumn(variable: number): void {
    this.addColumn(variable, 1);
    this.basis.factors.solve(this.column, true);
  }

  computeMultipliers(position: number): void {
    this.basis.factors.add(position, 1);
    this.basis.factors.solveTransposed(this.multipliers, true);
  }

  /** The pivot row, from its multipliers. */
  computeRow(): void {
    const { columnCount, rowStart, rowColumns, rowValues } = this.program;
    const { values: weights, members: rows, length: rowLength } = this.multipliers;
    const { values, members } = this.row;
    const { places } = this.basis;
    const { marks } = this;
    values.fill(0, 0, columnCount);
    let length = 0;
    let work = 0;
    for (let at = 0; at < rowLength; at++) {
      const row = rows[at];
      const multiplier = weights[row];
      const stop = rowStart[row + 1];
      for (let entry = rowStart[row]; entry < stop; entry++) {
        const column = rowColumns[entry];
        values[column] += multiplier * rowValues[entry];
        marks[column >> 5] |= 1 << column;
      }
      work += 4 + stop - rowStart[row];
      if (places[columnCount + row] === Place.Basic) continue;
      values[columnCount + row] = multiplier;
      members[length++] = columnCount + row;
    }
    for (let word = 0; word < marks.length; word++) {
      for (let bits = marks[word]; bits !== 0;) {
        const bit = 31 - Math.clz32(bits);
        bits ^= 1 << bit;
        const column = (word << 5) | bit;
        if (Math.abs(values[column]) > ZERO && places[column] !== Place.Basic)
          members[length++] = column;
      }
      marks[word] = 0;
    }
    this.row.length = length;
    this.ownWork += 2 * work + (columnCount >> 3);
  }

  /** Moves a nonbasic variable, whose column has been computed, and the basic ones with it. */
  move(variable: number, step: number): void {
    this.values[variable] += step;
    this.moveBasic(this.column, step);
  }

  /** Takes a multiple of a solved column from the basic variables. */
  moveBasic({ values: column, members, length }: SparseVector, step: number): void {
    const { values } = this;
    const { heads } = this.basis;
    for (let at = 0; at < length; at++) values[heads[members[at]]] -= step * column[members[at]];
  }

  /** Whether the pivot is the same by row and by column, as it is while the factors are accurate. */
  agrees(pivotRow: number, entering: number): boolean {
    const pivot = this.column.values[pivotRow];
    return Math.abs(pivot - this.row.values[entering]) <= 1e-7 * Math.abs(pivot) && pivot !== 0;
  }

  /** Exchanges variables, given the pivot's row and column. The leaving one takes `place`. Returns the other's position. */
  pivot(pivotRow: number, entering: number, place: Place): number {
    const { reducedCosts, column } = this;
    const { values: row, members, length } = this.row;
    const { heads, places, factors } = this.basis;
    const leaving = heads[pivotRow];
    const step = reducedCosts[entering] / column.values[pivotRow];
    for (let at = 0; at < length && step !== 0; at++)
      reducedCosts[members[at]] -= step * row[members[at]];
    reducedCosts[entering] = 0;
    reducedCosts[leaving] = -step;
    const position = factors.update(pivotRow, column.values[pivotRow]);
    heads[pivotRow] = -1;
    heads[position] = entering;
    places[entering] = Place.Basic;
    places[leaving] = place;
    this.iterations++;
    this.ownWork += 8 * (length + column.length) + 300;
    return position;
  }

  /** Lets narrow variables move too, or no longer. Returns whether that is a change. */
  freeNarrow(isFree: boolean): boolean {
    const before = this.leastWidth;
    return before !== (this.leastWidth = isFree ? 0 : NARROW);
  }

  get updates(): number {
    return this.basis.factors.updates;
  }

  get isStale(): boolean {
    const { factors, freshSize } = this.basis;
    return factors.updates >= MOST_UPDATES || factors.size > 2 * freshSize + 2 * this.variableCount;
  }
}
