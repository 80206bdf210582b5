import type { Graph } from "../graph/graph.js";
import { grown } from "../graph/store.js";
import { addScaled, dot } from "../linalg/dense/vector.js";

/** A miss beyond this counts by its size and not by its square, so that one odd constant does little. */
const OUTLIER = 3;
const ROUNDS = 3;
/** A round's iterations: as many as this work allows, between these two. */
const WORK = 6e5;
const [FEWEST_ITERATIONS, MOST_ITERATIONS] = [6, 150];
/** A round ends once no number would move by this much. */
const SETTLED = 0.01;

/** How far each number would move by itself. Returns the farthest. */
function writeMoves(moves: Float64Array, pulls: Float64Array, stiffness: Float64Array): number {
  let largest = 0;
  for (let node = 0; node < moves.length; node++) {
    moves[node] = stiffness[node] > 0 ? pulls[node] / stiffness[node] : 0;
    largest = Math.max(largest, Math.abs(moves[node]));
  }
  return largest;
}

/**
 * A number for each node of a graph, fitted to expectations by robust least squares. A node's number is
 * free, or is derived: an offset plus its children's numbers times their edges' degrees.
 */
export class Balance {
  readonly degrees: Float64Array;
  private readonly offsets: Float64Array;
  private readonly isDerived: Uint8Array;
  private count = 0;
  /** Two nodes, and a target and a weight, for each expectation. */
  private pairs = new Int32Array(64);
  private terms = new Float64Array(64);

  constructor(private readonly graph: Graph) {
    this.degrees = new Float64Array(graph.children.length);
    this.offsets = new Float64Array(graph.nodeCount);
    this.isDerived = new Uint8Array(graph.nodeCount);
  }

  derive(node: number, offset: number): void {
    this.isDerived[node] = 1;
    this.offsets[node] = offset;
  }

  /** That a node's number is `target` more than the other's, or than 0 for -1. An infinite target says nothing. */
  expect(node: number, other: number, target: number, weight: number): void {
    if (!Number.isFinite(target)) return;
    const at = 2 * this.count++;
    if (at === this.pairs.length) {
      this.pairs = grown(this.pairs, at + 2);
      this.terms = grown(this.terms, at + 2);
    }
    this.pairs[at] = node;
    this.pairs[at + 1] = other;
    this.terms[at] = target;
    this.terms[at + 1] = weight;
  }

  solve(): Float64Array {
    const numbers = this.offsets.slice();
    const weights = new Float64Array(this.count);
    this.spread(numbers, 1);
    for (let round = 0; round < ROUNDS; round++) {
      const pulls = new Float64Array(numbers.length);
      const stiffness = new Float64Array(numbers.length);
      this.weigh(numbers, round === 0 ? Infinity : OUTLIER, weights, pulls, stiffness);
      this.descend(numbers, weights, this.gather(pulls, 1), this.gather(stiffness, 2));
    }
    return numbers;
  }

  private weigh(
    numbers: Float64Array,
    outlier: number,
    weights: Float64Array,
    pulls: Float64Array,
    stiffness: Float64Array,
  ): void {
    const { pairs, terms, count } = this;
    for (let at = 0; at < count; at++) {
      const node = pairs[2 * at];
      const other = pairs[2 * at + 1];
      const miss = terms[2 * at] - (numbers[node] - (other < 0 ? 0 : numbers[other]));
      const weight = (weights[at] = terms[2 * at + 1] * Math.min(1, outlier / Math.abs(miss)));
      pulls[node] += weight * miss;
      stiffness[node] += weight;
      if (other < 0) continue;
      pulls[other] -= weight * miss;
      stiffness[other] += weight;
    }
  }

  /** Conjugate gradients on the normal equations, with their diagonal as the preconditioner. */
  private descend(
    numbers: Float64Array,
    weights: Float64Array,
    pulls: Float64Array,
    stiffness: Float64Array,
  ): void {
    const size = numbers.length;
    const [direction, change, moves] = [0, 1, 2].map(() => new Float64Array(size));
    const affordable = Math.max(FEWEST_ITERATIONS, WORK / (size + this.count));
    for (let left = Math.min(MOST_ITERATIONS, affordable), before = 1; left > 0; left--) {
      if (!(writeMoves(moves, pulls, stiffness) > SETTLED)) return;
      const now = dot(pulls, moves);
      addScaled(direction, moves, now / before, direction);
      before = now;
      this.spread(direction, 0);
      change.fill(0);
      this.addResponse(direction, weights, change);
      const length = now / dot(direction, this.gather(change, 1));
      if (!Number.isFinite(length)) return;
      addScaled(numbers, numbers, length, direction);
      addScaled(pulls, pulls, -length, change);
    }
  }

  /** The pulls that a move causes. It is the inner loop, and mostly runs before it is compiled. */
  private addResponse(move: Float64Array, weights: Float64Array, totals: Float64Array): void {
    const { pairs, count } = this;
    for (let at = 0; at < count; at++) {
      const node = pairs[2 * at];
      const other = pairs[2 * at + 1];
      const amount = weights[at] * (other < 0 ? move[node] : move[node] - move[other]);
      totals[node] += amount;
      if (other >= 0) totals[other] -= amount;
    }
  }

  /** Sets the derived numbers from the free ones, with this share of their offsets. */
  private spread(numbers: Float64Array, share: number): void {
    const { edgeStart, children, variableCount, nodeCount } = this.graph;
    for (let node = variableCount; node < nodeCount; node++) {
      if (this.isDerived[node] === 0) continue;
      let total = share * this.offsets[node];
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
        total += this.degrees[edge] * numbers[children[edge]];
      numbers[node] = total;
    }
  }

  /** Passes what derived nodes hold down to the free ones, by this power of the degrees. */
  private gather(totals: Float64Array, power: 1 | 2): Float64Array {
    const { edgeStart, children, variableCount, nodeCount } = this.graph;
    for (let node = nodeCount - 1; node >= variableCount; node--) {
      if (this.isDerived[node] === 0) continue;
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        const degree = this.degrees[edge];
        totals[children[edge]] += (power === 1 ? degree : degree * degree) * totals[node];
      }
      totals[node] = 0;
    }
    return totals;
  }
}
