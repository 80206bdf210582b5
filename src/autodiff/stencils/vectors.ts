import { MOST_LAG } from "../../graph/repeats.js";
import { RESERVED, type VectorKernels, vectorKernels } from "../../linalg/simd/vectors.js";

/** The rows that are computed together. A few registers of this length fit the fastest cache. */
export const BLOCK = 1024;
const REGISTER = MOST_LAG + BLOCK + 8;
/** Enough for the current and the trial point of a run, with their residuals. */
const LENT = 4;
/** For copies of a point and of two lists of residuals. */
const SPARE = 3;
/** Addresses are signed numbers of 32 bits. */
const MOST_NUMBERS = 2 ** 28 - 2 ** 13;

/** With room for the loops' doubles too many, and so that the next vector begins a cache line. */
const padded = (length: number): number => 8 * Math.ceil(length / 8 + 1);

/** The memory of the vector loops: registers, a run's vectors, and constants. Places are indices of `numbers`. */
export class Vectors {
  readonly numbers: Float64Array;
  /** The eight numbers that `measure` adds to. */
  readonly sums = RESERVED;
  readonly zeros = RESERVED + 8;
  private readonly firstVector: number;
  private top: number;
  private lentCount = 0;

  /** `constants` has the length of each vector that will be reserved. */
  static make(
    length: number,
    registers: number,
    constants: readonly number[],
  ): Vectors | undefined {
    const fixed = RESERVED + 8 + (registers + 1) * REGISTER + (SPARE + LENT) * padded(length);
    const size = constants.reduce((total, count) => total + padded(count), fixed);
    // Pages that are never written take no memory.
    const kernels = size <= MOST_NUMBERS ? vectorKernels(size) : undefined;
    return kernels && new Vectors(kernels, padded(length), registers);
  }

  private constructor(
    readonly kernels: VectorKernels,
    private readonly slotLength: number,
    registers: number,
  ) {
    this.numbers = kernels.numbers;
    this.firstVector = this.zeros + (registers + 1) * REGISTER;
    this.top = this.firstVector + (SPARE + LENT) * slotLength;
  }

  register(index: number): number {
    return this.zeros + (index + 1) * REGISTER + MOST_LAG;
  }

  reserve(length: number): number {
    return (this.top += padded(length)) - padded(length);
  }

  /** Zeros. The first few lie in this memory, and never need to be copied. */
  lend(length: number): Float64Array {
    return this.lentCount < LENT
      ? this.slot(SPARE + this.lentCount++, length)
      : new Float64Array(length);
  }

  holds(vector: Float64Array): boolean {
    return vector.buffer === this.numbers.buffer;
  }

  /** The vector itself if it lies in this memory, and otherwise a copy in the given spare place. */
  inside(vector: Float64Array, spare: number): Float64Array {
    if (this.holds(vector)) return vector;
    const copy = this.slot(spare, vector.length);
    copy.set(vector);
    return copy;
  }

  slot(index: number, length: number): Float64Array {
    const from = this.firstVector + index * this.slotLength;
    return this.numbers.subarray(from, from + length);
  }
}
