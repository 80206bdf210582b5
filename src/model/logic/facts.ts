import { encloseNode, isDefinedOn } from "../../autodiff/interval-values.js";
import { Operator, isUnary, isWeightedSum, traitsOf } from "../../graph/graph.js";
import { BINARY, UNARY } from "../../graph/operators/table.js";
import type { ProgramBuilder, Sides } from "../../graph/program-builder.js";
import { grown } from "../../graph/store.js";

interface List {
  /** In order. */
  readonly values: readonly number[];
  /** Of the largest value or term, beside which rounding counts. */
  readonly size: number;
  readonly hasGaps: boolean;
}

const MOST_VALUES = 4096;
const MOST_DEPTH = 12;
/** Values that are this near beside their size count as one: 0.1 + 0.2 is 0.3. */
const ROUNDING = 2 ** -44;

function listFrom(given: readonly number[], hasGaps: boolean, least = 0): List {
  const values = [...new Set(given)].filter(Number.isFinite).sort((a, b) => a - b);
  const size = Math.max(least, Math.abs(values[0] ?? 0), Math.abs(values.at(-1) ?? 0));
  return { values, size, hasGaps };
}

/** What the declarations of the variables tell of a builder's nodes. It is worked out when first asked for. */
export class Facts {
  /** By the node of a variable that has gaps: the ends of its pieces, in order. */
  readonly pieces = new Map<number, readonly number[]>();
  /** By constraint, for those that hold a strict inequality: their form with margins. */
  readonly strictRows = new Map<number, Sides>();
  private readonly ranges = { lower: new Float64Array(0), upper: new Float64Array(0) };
  private whole = new Uint8Array(0);
  private total = new Uint8Array(0);
  private readonly lists = new Map<number, List | undefined>();
  private readonly sides = new Map<number, [number, number]>();
  private rows = 0;
  private known = 0;
  private variables = 0;

  constructor(private readonly builder: ProgramBuilder) {}

  isWhole(node: number): boolean {
    this.learnUpTo(node);
    return this.whole[node] === 1;
  }

  /** No value within the bounds is larger in size. */
  magnitude(node: number): number {
    this.learnUpTo(node);
    return Math.max(0, -this.ranges.lower[node], this.ranges.upper[node]);
  }

  /** Within the bounds, and within the sides of the constraints so far that have this very body. */
  range(node: number): [lower: number, upper: number] {
    this.learnUpTo(node);
    const { builder, sides } = this;
    for (; this.rows < builder.constraintCount; this.rows++) {
      const { body, lower, upper } = builder.constraint(this.rows);
      const [least, most] = sides.get(body) ?? [lower, upper];
      sides.set(body, [Math.max(least, lower), Math.min(most, upper)]);
    }
    const [least, most] = sides.get(node) ?? [-Infinity, Infinity];
    return [Math.max(least, this.ranges.lower[node]), Math.min(most, this.ranges.upper[node])];
  }

  /** Whether it is proved to be defined all over the bounds. */
  isTotal(node: number): boolean {
    if (this.builder.nodes.partial[node] === 0) return true;
    this.learnUpTo(node);
    return this.total[node] === 1;
  }

  /** Whether it is a variable with gaps, or takes few values and has such a variable in it. */
  hasGaps(node: number): boolean {
    return (
      this.pieces.has(node) || (this.pieces.size > 0 && this.listOf(node, 0)?.hasGaps === true)
    );
  }

  /**
   * A number halfway from `from` to the next value that a node can take in a direction, where neither rounding nor the
   * tolerance can decide a comparison. It is infinite if there is no such value, and absent if none is known to be the next.
   */
  halfway(node: number, from: number, direction: 1 | -1): number | undefined {
    if (!this.hasGaps(node)) return undefined;
    const pieces = this.pieces.get(node);
    const list = pieces ? undefined : this.listOf(node, 0);
    const rising = pieces ?? list?.values ?? [];
    const ends = direction > 0 ? rising : rising.toReversed();
    const noise = ROUNDING * (list?.size ?? Math.abs(from));
    const at = ends.findIndex((end) => direction * (end - from) > noise);
    if (at < 0) return direction * Infinity;
    return pieces && at % 2 === 1 ? undefined : (from + ends[at]) / 2;
  }

  /** The values that a node can take, and perhaps more, if they are few. */
  private listOf(node: number, depth: number): List | undefined {
    if (!this.lists.has(node) && depth <= MOST_DEPTH)
      this.lists.set(node, this.listed(node, depth));
    return this.lists.get(node);
  }

  private listed(node: number, depth: number): List | undefined {
    const { operators, parameters, edgeStart, children, weights } = this.builder.nodes;
    const operator: Operator = operators[node];
    const pieces = this.pieces.get(node);
    if (pieces?.every((end, at) => end === pieces[at ^ 1])) return listFrom(pieces, true);
    if (this.isWhole(node)) {
      const [first, last] = [
        Math.ceil(this.ranges.lower[node]),
        Math.floor(this.ranges.upper[node]),
      ];
      const length = last - first + 1;
      return length <= MOST_VALUES
        ? listFrom(
            Array.from({ length }, (_, at) => first + at),
            false,
          )
        : undefined;
    }
    if (operator === Operator.Variable || operator === Operator.If) return undefined;
    let list = isWeightedSum(operator) ? listFrom([parameters[node]], false) : undefined;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const next = this.listOf(children[edge], depth + 1);
      if (!next || next.values.length * (list?.values.length ?? 1) > MOST_VALUES) return undefined;
      const combined = (a: number, b: number): number =>
        isWeightedSum(operator) ? a + weights[edge] * b : BINARY[operator].value(a, b);
      const own = isUnary(operator)
        ? next.values.map((x) => UNARY[operator].value(x, parameters[node]))
        : next.values;
      const values = list ? list.values.flatMap((a) => own.map((b) => combined(a, b))) : own;
      const size = isWeightedSum(operator)
        ? Math.max(list?.size ?? 0, Math.abs(weights[edge]) * next.size)
        : 0;
      list = listFrom(values, next.hasGaps || list?.hasGaps === true, size);
    }
    return list;
  }

  private learnUpTo(last: number): void {
    const { builder, ranges } = this;
    const { nodes } = builder;
    [ranges.lower, ranges.upper] = [grown(ranges.lower, last + 1), grown(ranges.upper, last + 1)];
    const [whole, total] = ([this.whole, this.total] = [
      grown(this.whole, last + 1),
      grown(this.total, last + 1),
    ]);
    for (; this.known <= last; this.known++) {
      const node = this.known;
      const operator: Operator = nodes.operators[node];
      if (operator === Operator.Variable) {
        const variable = this.variables++;
        [ranges.lower[node], ranges.upper[node]] = [
          builder.lower[variable],
          builder.upper[variable],
        ];
        [whole[node], total[node]] = [builder.integer[variable], 1];
        continue;
      }
      encloseNode(nodes, node, ranges);
      const parameter = nodes.parameters[node];
      const { whole: trait, comparison } = traitsOf(operator);
      let isWhole =
        operator === Operator.Power
          ? Number.isInteger(parameter) && parameter > 0
          : isWeightedSum(operator)
            ? Number.isInteger(parameter)
            : trait === "of whole" || operator === Operator.If;
      let isTotal = isDefinedOn(nodes, node, ranges);
      for (let edge = nodes.edgeStart[node]; edge < nodes.edgeStart[node + 1]; edge++) {
        isWhole &&= whole[nodes.children[edge]] === 1 && Number.isInteger(nodes.weights[edge]);
        isTotal &&= total[nodes.children[edge]] === 1;
      }
      whole[node] = Number(isWhole || trait === "always" || comparison === true);
      total[node] = Number(isTotal);
    }
  }
}
