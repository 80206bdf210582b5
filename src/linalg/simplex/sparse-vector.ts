/** Values below this are rounding noise, and are not carried on. */
export const ZERO = 1e-14;

/** A vector in full, and a list of the places where it is not zero. */
export class SparseVector {
  readonly values: Float64Array;
  readonly members: Int32Array;
  length = 0;

  constructor(capacity: number) {
    this.values = new Float64Array(capacity);
    this.members = new Int32Array(capacity);
  }

  clear(): void {
    const { values, members, length } = this;
    if (16 * length > values.length) values.fill(0);
    else for (let at = 0; at < length; at++) values[members[at]] = 0;
    this.length = 0;
  }
}
