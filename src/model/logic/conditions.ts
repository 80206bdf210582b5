// Conditions as rows of the program. Each has a miss, which is at most 0 just where it holds: the greatest
// of the misses for `and`, and the least for `or`. So there is no big M, and no variable is added.
import type { GraphBuilder } from "../../graph/builder.js";
import { extremeOf } from "../../graph/choices.js";
import { Operator } from "../../graph/graph.js";
import { FEASIBILITY_TOLERANCE } from "../../graph/program.js";
import { WIDENING } from "../../graph/widening.js";
import type { Facts } from "./facts.js";

/** `lower <= body <= upper` */
export interface Row {
  body: number;
  lower: number;
  upper: number;
  /** Whether the body is the least of several misses, and the row says that it is at most 0. */
  isMiss?: boolean;
  /** With a margin in each strict inequality of continuous values. The row itself lets those hold with equality. */
  strict?: Row;
}

type Rows = readonly Row[];

/** Rows that must all hold. The empty list is true. */
export type Condition = Rows | false;

/** Beyond so many nodes, a count adds up truth values instead, which have no tolerance. */
const MOST_COUNTING_NODES = 20_000;

export class Conditions {
  /** The largest that a strict inequality of continuous values has got. */
  margin = 0;
  /** The smallest constant other than 0 that a comparison has had. */
  private size = Infinity;

  constructor(
    private readonly builder: GraphBuilder,
    private readonly facts: Facts,
  ) {}

  all(parts: readonly Condition[]): Condition {
    return parts.includes(false) ? false : (parts as Row[][]).flat();
  }

  any(parts: readonly Condition[]): Condition {
    const open = parts.filter((part) => part !== false);
    if (open.some(({ length }) => length === 0)) return [];
    if (open.length <= 1) return open[0] ?? false;
    return inBothForms(open, (form) => this.least(form));
  }

  private least(open: readonly Rows[]): Row {
    const { builder, facts } = this;
    const misses = open.map((part) => this.miss(part));
    const sure = misses.filter((miss) => facts.isTotal(miss));
    const unsure = misses.filter((miss) => !facts.isTotal(miss));
    // A part that may be undefined counts only where the others fail, as in `x <= 0 or log(x) >= 1`.
    const first =
      sure.length > 0 ? extremeOf(builder, Operator.Min, sure) : (unsure.shift() as number);
    const least = unsure.reduce((miss, next) => {
      const holds = builder.binary(Operator.LessEqual, miss, builder.constant(0));
      return builder.ifThenElse(holds, miss, builder.binary(Operator.Min, miss, next));
    }, first);
    return { body: least, lower: -Infinity, upper: 0, isMiss: true };
  }

  /** The miss is the `count`th least of the parts' misses. */
  atLeast(wanted: number, parts: readonly Condition[]): Condition {
    const open = parts.filter((part): part is Row[] => part !== false && part.length > 0);
    const count =
      Math.ceil(wanted) - parts.filter((part) => part !== false && part.length === 0).length;
    if (count <= 0 || count > open.length) return count <= 0 ? [] : false;
    if (count === 1 || count === open.length) return count === 1 ? this.any(open) : this.all(open);
    return inBothForms(open, (form) => this.ranked(count, form));
  }

  private ranked(count: number, open: readonly Rows[]): Row {
    const { builder } = this;
    const misses = open.map((part) => this.miss(part));
    if (count * (open.length - count + 1) > MOST_COUNTING_NODES) {
      const truths = misses.map((miss) =>
        builder.binary(Operator.LessEqual, miss, builder.constant(0)),
      );
      builder.beginSum();
      for (const truth of truths) builder.addTerm(truth, 1);
      return { body: builder.endSum(), lower: count, upper: Infinity };
    }
    const least: number[] = [];
    misses.forEach((miss, at) => {
      for (
        let rank = Math.min(at, count - 1);
        rank >= Math.max(0, count - misses.length + at);
        rank--
      ) {
        const withThis = rank === 0 ? miss : builder.binary(Operator.Max, least[rank - 1], miss);
        least[rank] = rank === at ? withThis : builder.binary(Operator.Min, least[rank], withThis);
      }
    });
    return { body: least[count - 1], lower: -Infinity, upper: 0, isMiss: true };
  }

  /** Either side may be a node, or a number that may be infinite. */
  compare(operator: string, left: Side, right: Side): Condition {
    if (typeof left === "number") return this.compare(MIRRORED[operator], right, left);
    if (typeof right === "number") return this.bound(operator, left.node, right);
    return this.bound(operator, this.builder.subtract(left.node, right.node), 0);
  }

  /**
   * The same row with a size. A proof widens a row by a share of its side, so that `0.3 >= 0.1 + 0.2` holds, and
   * a miss has none. The smallest constant is added to both sides, which loosens no comparison beyond its own size.
   */
  sized(row: Row): Row {
    const { size } = this;
    return row.isMiss && size < Infinity
      ? { ...row, body: this.builder.scale(row.body, 1, size), upper: size }
      : row;
  }

  /** At most 0 just where all rows hold. */
  miss(rows: readonly Row[]): number {
    const { builder } = this;
    const misses = rows.flatMap(({ body, lower, upper }) => {
      if (lower === upper) return builder.unary(Operator.Abs, builder.scale(body, 1, -upper));
      return [
        ...(lower > -Infinity ? [builder.scale(body, -1, lower)] : []),
        ...(upper < Infinity ? [builder.scale(body, 1, -upper)] : []),
      ];
    });
    return extremeOf(builder, Operator.Max, misses);
  }

  private bound(operator: string, body: number, side: number): Condition {
    const { builder, facts } = this;
    if (operator === "<>")
      return this.any([this.bound("<", body, side), this.bound(">", body, side)]);
    const value = builder.isConstant(body) ? builder.nodes.parameters[body] : undefined;
    if (value !== undefined || !Number.isFinite(side)) {
      const order = (value ?? 0) < side ? "<" : (value ?? 0) > side ? ">" : "=";
      return operator.includes(order) ? [] : false;
    }
    const { operators, parameters } = builder.nodes;
    const constant = Math.max(
      Math.abs(side),
      operators[body] === Operator.Sum ? Math.abs(parameters[body]) : 0,
    );
    if (constant > 0) this.size = Math.min(this.size, constant);
    if (operator === "=") return [{ body, lower: side, upper: side }];
    const [direction, closed] = operator[0] === "<" ? [-1 as const, atMost] : [1 as const, atLeast];
    if (operator.length === 2) return closed(body, side);
    const whole = direction * (Math.floor(direction * side) + 1) + 0;
    const next =
      facts.isWhole(body) && whole !== side ? whole : facts.halfway(body, side, direction);
    if (next !== undefined) return Number.isFinite(next) && closed(body, next);
    const [least, most] = facts.range(body);
    if (direction > 0 ? most <= side : least >= side) return false;
    // Without a margin, x could be at least 5 to the tolerance in one row, and below 5 in this one.
    const size = constant || Math.min(1, facts.magnitude(body));
    const margin = 4 * FEASIBILITY_TOLERANCE * Math.min(1, 10 * size) + 10 * WIDENING * size;
    this.margin = Math.max(this.margin, margin);
    this.size = Math.min(this.size, size || Infinity);
    return [{ ...closed(body, side)[0], strict: closed(body, side + direction * margin)[0] }];
  }
}

function inBothForms(parts: readonly Rows[], join: (parts: readonly Rows[]) => Row): Row[] {
  const row = join(parts);
  if (!parts.some((part) => part.some(({ strict }) => strict))) return [row];
  return [{ ...row, strict: join(parts.map((part) => part.map((one) => one.strict ?? one))) }];
}

export type Side = number | { readonly node: number };

const MIRRORED: Readonly<Record<string, string>> = {
  "<": ">",
  "<=": ">=",
  "=": "=",
  "<>": "<>",
  ">=": "<=",
  ">": "<",
};

const atMost = (body: number, upper: number): Row[] => [{ body, lower: -Infinity, upper }];
const atLeast = (body: number, lower: number): Row[] => [{ body, lower, upper: Infinity }];
