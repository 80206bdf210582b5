/**
 * Shows that a local solution is the best point of a box, where a linear relaxation would need ever
 * smaller boxes around it. The Lagrangian there is exactly a quadratic in the deviations of the nodes.
 * The active constraints take out as many of those, each remainder is kept within a sector, and
 * Cholesky's method shows what is left to be positive. Everything accounts for rounding.
 */
import { evaluateGraph } from "../../graph/evaluate.js";
import { isWeightedSum, reachable } from "../../graph/graph.js";
import type { Program } from "../../graph/program.js";
import { type Box, cloneBox } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { EPSILON, addDown, divideUp, multiplyUp } from "../../interval/rounding.js";
import { cholesky } from "../../linalg/dense/cholesky.js";
import { Propagator } from "../contract/propagation.js";
import { networkOf } from "../network.js";
import { Deviations, type Remainder } from "./deviations.js";
import { Form, SAFETY } from "./form.js";
import { SectorSearch, addProduct } from "./sectors.js";

/** The forms and the matrix are dense. */
const MOST = { entries: 4e6, size: 250, sectors: 300 };
/** The share of the room below the objective that goes into making the matrix definite. */
const ROOM_USED = 0.9;
/** A pivot is at least this share of its row. */
const LEAST_PIVOT = 1e-7;
/** A variable is at a bound within this share of its unit. */
const AT_BOUND = 1e-3;

export interface LocalSolution {
  readonly point: Float64Array;
  readonly duals?: Float64Array;
}

/** `weight * first * second` */
type Product = readonly [weight: number, first: Form, second: Form];

const part = new Interval();

export class SecondOrder {
  /** About the number of arithmetic steps taken so far. */
  work = 0;
  /** The part of that in searches for sectors' weights, and the most that it may reach. */
  searchWork = 0;
  mostSearchWork = Infinity;
  private readonly propagator: Propagator;

  constructor(private readonly program: Program) {
    this.propagator = new Propagator(networkOf(program));
  }

  /**
   * A lower bound on the objective of the feasible points in a box of the variables that are at or below
   * the cutoff. It aims at no more than passing the cutoff. Any point and duals will do for it to hold.
   */
  bound(box: Box, cutoff: number, { point, duals }: LocalSolution): number {
    const { graph, objective, constraints, constraintLower, constraintUpper } = this.program;
    const ranges = this.rangesOf(box, cutoff);
    if (!ranges) return Infinity;
    const centres = evaluateGraph(graph, point);
    const room = centres[objective] - cutoff;
    const isEquation = (row: number): boolean => constraintLower[row] === constraintUpper[row];
    const matters = (row: number): boolean => {
      const width = ranges.upper[constraints[row]] - ranges.lower[constraints[row]];
      return isEquation(row) || Math.abs(duals?.[row] ?? 0) * width > 1e-3 * room;
    };
    const rows = [...constraints.keys()].filter(matters);
    const needed = reachable(graph, [objective, ...rows.map((row) => constraints[row])]);
    const nodes = [...needed.keys()].filter((node) => needed[node]);
    const hasSymbol = (node: number): boolean =>
      node < graph.variableCount || !isWeightedSum(graph.operators[node]);
    const width = nodes.filter(hasSymbol).length + rows.filter((row) => !isEquation(row)).length;
    this.work += 20 * graph.nodeCount;
    if (width * nodes.length > MOST.entries || !(room > 0)) return -Infinity;
    this.work += width * (graph.children.length + 2 * nodes.length);
    const deviations = new Deviations(graph, centres, ranges, width);
    if (!nodes.every((node) => deviations.add(node))) return -Infinity;
    const lagrangian = deviations.newForm().add(deviations.forms[objective], 1);
    const zeros = rows.map((row) => {
      const zero = deviations.newForm().add(deviations.forms[constraints[row]], 1);
      const range = deviations.rangeOf(constraints[row]);
      if (isEquation(row)) zero.blur(range.magnitude());
      else zero.add(deviations.newSymbol(range), -1);
      lagrangian.add(zero, -(duals?.[row] ?? 0));
      return zero;
    });
    this.eliminate(deviations, zeros, lagrangian, this.freeSymbols(deviations, nodes, point));
    const loss = this.lossOf(deviations, lagrangian, ROOM_USED * room);
    return loss < Infinity ? addDown(centres[objective], -loss) : -Infinity;
  }

  private rangesOf(box: Box, cutoff: number): Box | undefined {
    const { propagator, program } = this;
    const ranges = cloneBox(propagator.network.box);
    for (let variable = 0; variable < program.graph.variableCount; variable++) {
      ranges.lower[variable] = Math.max(ranges.lower[variable], box.lower[variable]);
      ranges.upper[variable] = Math.min(ranges.upper[variable], box.upper[variable]);
    }
    ranges.upper[program.objective] = Math.min(ranges.upper[program.objective], cutoff);
    const before = propagator.work;
    const isOpen = propagator.contract(ranges);
    this.work += 4 * (propagator.work - before);
    return isOpen ? ranges : undefined;
  }

  /** The symbols of the variables that are at none of their bounds. */
  private freeSymbols({ forms }: Deviations, nodes: number[], point: Float64Array): number[] {
    const { lower, upper, graph } = this.program;
    return nodes.flatMap((node) => {
      const symbol = node < graph.variableCount ? forms[node].slopes.findIndex(Boolean) : -1;
      const distance = Math.min(point[node] - lower[node], upper[node] - point[node]);
      return symbol >= 0 && distance > AT_BOUND * forms[node].slopes[symbol] ? [symbol] : [];
    });
  }

  /** Gauss-Jordan elimination. A row without a pivot is left out, which only keeps more points. */
  private eliminate(deviations: Deviations, zeros: Form[], goal: Form, free: number[]): void {
    const operands = operandsOf(deviations);
    for (let zero = zeros.pop(); zero; zero = zeros.pop()) {
      const { slopes } = zero;
      let pivot = free[0];
      for (const symbol of free)
        if (Math.abs(slopes[symbol]) > Math.abs(slopes[pivot])) pivot = symbol;
      if (!(Math.abs(slopes[pivot]) > LEAST_PIVOT * zero.size)) continue;
      for (const forms of [zeros, operands, [goal]]) {
        for (const form of forms) {
          this.work += form.slopes[pivot] === 0 ? 2 : slopes.length;
          form.eliminate(pivot, zero);
        }
      }
    }
    for (const form of operands) form.sweep();
  }

  /** How far the quantity can fall below 0. That is about `room`, or infinite. */
  private lossOf(deviations: Deviations, goal: Form, room: number): number {
    const { remainders, units, spans } = deviations;
    const operands = operandsOf(deviations);
    const live = [...units.keys()].filter((at) => operands.some(({ slopes }) => slopes[at] !== 0));
    const size = live.length;
    if (size > MOST.size || !(goal.error < room)) return Infinity;
    const compact = ({ slopes, error }: Form): Form =>
      new Form(Float64Array.from(live, (symbol) => slopes[symbol])).blur(error);
    const rates = goal.slopes.slice();
    const products: Product[] = [];
    const sectors: [inner: Form, outer: Form][] = [];
    for (const remainder of remainders) {
      const { symbol, first, second, curve } = remainder;
      // Only a square has a curve that is not exactly 1, so its least weight gives the least value.
      const weight = part.divideBy(part.scale(curve, rates[symbol]), units[symbol]).lower;
      const [a, b] = [first, second].map((node) => compact(deviations.forms[node]));
      products.push([weight, a, b]);
      rates[symbol] = 0;
      if (live.includes(symbol)) sectors.push(...sectorsOf(deviations, remainder, compact));
    }
    const matrix = new Float64Array(size * size);
    const terms = 2 * (products.length + 2 * sectors.length) + 4;
    let loss = goal.error + addProducts(matrix, products, terms);
    this.work += size * size * products.length;
    // What a symbol at the end of its range can gain, no bend takes back.
    const given = spans.map((span, symbol) => {
      const fall = fallOf(rates[symbol], 0, span);
      return fall < AT_BOUND * Math.abs(rates[symbol]) ? fall : 0;
    });
    const share = given.reduce((left, fall) => left - fall, room - loss) / size;
    if (share < 0) return Infinity;
    for (let symbol = 0; symbol < units.length; symbol++) {
      const at = live.indexOf(symbol);
      const bend = at < 0 ? 0 : bendWithin(rates[symbol], spans[symbol], given[symbol] + share);
      if (at >= 0) matrix[at * size + at] += bend;
      loss += fallOf(rates[symbol], bend, spans[symbol]) + terms * EPSILON * Math.abs(bend);
    }
    if (!(loss < room / ROOM_USED) || sectors.length > MOST.sectors) return Infinity;
    const hints = sectors.map(([inner, outer]) => ({ inner: inner.slopes, outer: outer.slopes }));
    const isRemainder = new Set(remainders.map(({ symbol }) => symbol));
    const plain = [...live.keys()].filter((at) => !isRemainder.has(live[at]));
    // Every sector holds the points without remainders.
    if (!cholesky(blockOf(matrix, size, plain), plain.length)) return Infinity;
    const search = new SectorSearch(matrix, size, hints);
    const weights = search.run(this.mostSearchWork - this.searchWork);
    this.work += search.work;
    this.searchWork += search.work;
    if (!weights?.every((weight) => weight >= 0)) return Infinity;
    const weighted = sectors.flatMap(([inner, outer], at): Product[] => [
      [weights[at], inner, inner],
      [-weights[at], outer, outer],
    ]);
    loss += addProducts(matrix, weighted, terms);
    return (loss + factoringLoss(matrix, size)) * SAFETY;
  }
}

function operandsOf({ remainders, forms }: Deviations): Form[] {
  return [...new Set(remainders.flatMap(({ first, second }) => [forms[first], forms[second]]))];
}

/** A remainder lies between two multiples of each of its factors: `|it - middle factor| <= |radius factor|`. */
function sectorsOf(
  deviations: Deviations,
  { symbol, first, second, curve }: Remainder,
  compact: (form: Form) => Form,
): [inner: Form, outer: Form][] {
  const { forms, units } = deviations;
  return [...new Set([first, second])].map((factor) => {
    const ratios = deviations.rangeOf(factor === first ? second : first);
    ratios.divideBy(ratios.multiply(ratios, curve), units[symbol]).include(part.setPoint(0));
    const middle = ratios.lower / 2 + ratios.upper / 2;
    const inner = deviations.newForm();
    inner.slopes[symbol] = 1;
    const outer = deviations.newForm().add(forms[factor], part.shift(ratios, -middle).magnitude());
    return [compact(inner.add(forms[factor], -middle)), compact(outer)];
  });
}

/** About the largest `bend` for which `rate y - bend y²` falls by no more than `room` over a range. */
function bendWithin(rate: number, { lower, upper }: Interval, room: number): number {
  const at = (end: number): number => (rate * end + room) / (end * end);
  const bend = Math.min(at(lower), at(upper), 1e6 * (Math.abs(rate) + room));
  return bend >= 0 ? bend : (-rate * rate) / (4 * room);
}

/** How far `rate y - bend y²` falls below 0 over a range: at an end where it is concave, else at its vertex. */
function fallOf(rate: number, bend: number, { lower, upper }: Interval): number {
  if (bend < 0) return divideUp(multiplyUp(rate, rate), -4 * bend);
  const at = (end: number): number =>
    part.scale(part.shift(part.scale(part.setPoint(end), -bend), rate), end).lower;
  return Math.max(0, -at(lower), -at(upper));
}

/** Returns how far the matrix's quadratic may then be off, where each entry is made by `terms` operations at most. */
function addProducts(matrix: Float64Array, products: readonly Product[], terms: number): number {
  let loss = 0;
  for (const [weight, a, b] of products) {
    if (weight === 0) continue;
    addProduct(matrix, weight, a.slopes, b.slopes);
    const [first, second] = [a.size, b.size];
    loss +=
      Math.abs(weight) * (first * b.error + a.error * second + terms * EPSILON * first * second);
  }
  return loss;
}

function blockOf(matrix: Float64Array, size: number, places: readonly number[]): Float64Array {
  return Float64Array.from(places.flatMap((row) => places.map((at) => matrix[row * size + at])));
}

/**
 * How far the quadratic can fall below 0, if Cholesky's method gets through. Its factors are then exact for a
 * matrix whose entry `i, j` is off by `(size + 1) EPSILON sqrt(a_ii a_jj)` at most (Demmel's bound).
 */
function factoringLoss(matrix: Float64Array, size: number): number {
  let roots = 0;
  for (let at = 0; at < size; at++) roots += Math.sqrt(matrix[at * size + at]);
  return cholesky(matrix, size) ? (size + 1) * EPSILON * roots * roots + 1e-200 : Infinity;
}
