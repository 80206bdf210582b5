import { Operator } from "../../graph/graph.js";
import type { Box } from "../../interval/box.js";
import { addUp, divideDown } from "../../interval/rounding.js";
import type { RowReason } from "../../linalg/sparse-rows.js";
import { RowRule } from "../../proof/codes.js";
import { bothEnds } from "../../proof/log.js";
import { Demand } from "../demand.js";
import type { Lifted } from "../lift/lift.js";
import type { Cut, Separator } from "./cut.js";

/** A cycle's length must fall this far short of 1. */
const LEAST_SHORTFALL = 0.05;
/** One call adds so many cuts, and as many again for each 64 factors; and takes so much work for each product. */
const MOST_CUTS = 20;
const WORK_AN_EDGE = 1500;

interface Edge {
  readonly ends: readonly [number, number];
  readonly product: number;
  readonly fact: number;
}

/**
 * With factors `s` and `t` scaled to `[0, 1]`, a product gives a distance `s + t - 2 s t`. Round a cycle
 * of products, these add up to at least 1 once an odd number of them is replaced by their complements
 * (Padberg, "The boolean quadric polytope: some characteristics, facets and relatives").
 */
export class OddCycleCuts implements Separator {
  readonly givesReasons = true;
  work = 0;
  /** The column of each factor. Edges' ends are places in this list. */
  private readonly factors: number[] = [];
  private readonly edges: Edge[] = [];
  private readonly incident: number[][] = [];
  private readonly scales: Float64Array;
  private readonly distances: Float64Array;
  /** By state: twice a factor's place, plus 1 after an odd number of complements. */
  private readonly lengths: Float64Array;
  private readonly arrivals: Int32Array;
  private readonly previous: Int32Array;
  private readonly frontier: number[] = [];
  private readonly used: Uint8Array;
  /** The factor that the last search started from. */
  private start = -1;

  constructor({ rows, relations, demands }: Lifted) {
    const places = new Map<number, number>();
    const placeOf = (column: number): number => {
      if (!places.has(column)) places.set(column, this.factors.push(column) - 1);
      return places.get(column) as number;
    };
    const products = relations.filter(({ operator }) => operator === Operator.Multiply);
    // Cycles through the parts of longer products cost more than they gain.
    const nested = new Set(products.map(({ result }) => result));
    for (const { id, result, first, second } of products) {
      if (first === second || demands[result] === Demand.None) continue;
      if (nested.has(first) || nested.has(second)) continue;
      const ends = [placeOf(first), placeOf(second)] as const;
      for (const end of ends) (this.incident[end] ??= []).push(this.edges.length);
      this.edges.push({ ends, product: result, fact: rows.count + id });
    }
    const count = this.factors.length;
    this.scales = new Float64Array(count);
    this.used = new Uint8Array(count);
    this.distances = new Float64Array(this.edges.length);
    this.lengths = new Float64Array(2 * count);
    this.arrivals = new Int32Array(2 * count);
    this.previous = new Int32Array(2 * count);
  }

  separate(point: Float64Array, box: Box, cut: Cut): void {
    const { factors, used } = this;
    if (this.edges.length < 3) return;
    this.measure(point, box);
    used.fill(0);
    const last = this.work + WORK_AN_EDGE * this.edges.length;
    const most = MOST_CUTS * (1 + Math.floor(factors.length / 64));
    for (
      let turn = 0, count = 0;
      turn < factors.length && count < most && this.work < last;
      turn++
    ) {
      const start = (this.start = (this.start + 1) % factors.length);
      if (used[start] === 1 || this.scales[start] === 0 || !this.findCycle(start)) continue;
      cut.addConstant(-1);
      for (let state = 2 * start + 1; state !== 2 * start; state = this.previous[state]) {
        used[state >> 1] = 1;
        const isComplement = (state ^ this.previous[state]) & 1;
        if (isComplement) cut.addConstant(1);
        this.addDistance(this.edges[this.arrivals[state]], isComplement ? -1 : 1, box, cut);
      }
      if (cut.needsReason) cut.reason = this.reasonOf(start, box);
      if (cut.offer(point, box)) count++;
    }
  }

  private reasonOf(start: number, { lower, upper }: Box): RowReason {
    const columns: number[] = [];
    const links: number[] = [];
    for (let state = 2 * start + 1; state !== 2 * start; state = this.previous[state]) {
      columns.push(this.factors[state >> 1]);
      links.push(
        this.edges[this.arrivals[state]].fact,
        (state ^ this.previous[state]) & 1 ? -1 : 1,
      );
    }
    const sides = columns.flatMap((column) => [column, lower[column], upper[column]]);
    const hint = [RowRule.OddCycle, columns.length, ...sides, ...links];
    return { sign: 1, hint, ends: columns.flatMap(bothEnds) };
  }

  private measure(point: Float64Array, { lower, upper }: Box): void {
    const { factors, scales, edges } = this;
    for (let place = 0; place < factors.length; place++) {
      const width = addUp(upper[factors[place]], -lower[factors[place]]);
      scales[place] = width > 1e-6 && width < 1e8 ? divideDown(1, width) : 0;
    }
    for (let index = 0; index < edges.length; index++) {
      const { ends, product } = edges[index];
      const a = factors[ends[0]];
      const b = factors[ends[1]];
      const s = scales[ends[0]] * (point[a] - lower[a]);
      const t = scales[ends[1]] * (point[b] - lower[b]);
      const scale = scales[ends[0]] * scales[ends[1]];
      const excess = scale * (point[product] - point[a] * point[b]);
      this.distances[index] = scale > 0 ? s + t - 2 * (s * t + excess) : NaN;
    }
    this.work += 20 * edges.length;
  }

  /** Dijkstra's search from a factor back to itself, through an odd number of complements. */
  private findCycle(start: number): boolean {
    const { lengths, frontier, edges, distances } = this;
    lengths.fill(1 - LEAST_SHORTFALL)[2 * start] = 0;
    frontier.length = 0;
    frontier.push(2 * start);
    while (frontier.length > 0) {
      let nearest = 0;
      for (let at = 1; at < frontier.length; at++) {
        if (lengths[frontier[at]] < lengths[frontier[nearest]]) nearest = at;
      }
      const state = frontier[nearest];
      if (state === 2 * start + 1) return true;
      frontier[nearest] = frontier[frontier.length - 1];
      frontier.pop();
      for (const index of this.incident[state >> 1]) {
        const other = edges[index].ends[0] + edges[index].ends[1] - (state >> 1);
        this.reach(2 * other + (state & 1), state, index, distances[index]);
        this.reach(2 * other + 1 - (state & 1), state, index, 1 - distances[index]);
      }
      this.work += 15 * this.incident[state >> 1].length + frontier.length;
    }
    return false;
  }

  private reach(state: number, from: number, edge: number, distance: number): void {
    const length = this.lengths[from] + Math.max(0, distance) + 1e-4;
    if (!(length < this.lengths[state])) return;
    if (this.lengths[state] === 1 - LEAST_SHORTFALL) this.frontier.push(state);
    this.lengths[state] = length;
    this.arrivals[state] = edge;
    this.previous[state] = from;
  }

  private addDistance({ ends, product }: Edge, sign: number, { lower }: Box, cut: Cut): void {
    const { factors, scales } = this;
    const weight = -2 * sign * scales[ends[0]] * scales[ends[1]];
    cut.add(product, weight);
    for (let end = 0; end < 2; end++) {
      const column = factors[ends[end]];
      cut.add(column, sign * scales[ends[end]]);
      cut.addConstant(-sign * scales[ends[end]] * lower[column]);
      cut.add(column, -weight * lower[factors[ends[1 - end]]]);
    }
    cut.addConstant(weight * lower[factors[ends[0]]] * lower[factors[ends[1]]]);
  }
}
