/** The rules that add columns and facts, before the tree begins. */
import { type Term, Algebra, keyOf, scaled } from "./algebra.js";
import {
  type Interval,
  ALL,
  ONE,
  ZERO,
  add,
  divide,
  excludesZero,
  hull,
  isWithin,
  negate,
  span,
  subtract,
} from "./intervals.js";
import { type Knowledge, factOf, rowOf } from "./knowledge.js";
import { type Operation, imageOf, isDefined, readOperation, unary } from "./model.js";
import { type Fields, insist } from "./reader.js";
import { readRowTimes } from "./rows.js";

const MINUS = span(-1);

/** The child that an operation needs to be other than zero, if that is all it needs within its domain. */
function divisorOf({ operator, parameter, children }: Operation): number | undefined {
  const needs =
    operator === "divide" || operator === "log" || (operator === "power" && parameter < 0);
  return needs ? children.at(-1) : undefined;
}

export class Lifting {
  private readonly algebra: Algebra;
  /** Columns that are zero at no feasible point, since the model would be undefined there. */
  private readonly nonzero = new Set<number | undefined>();

  constructor(private readonly known: Knowledge) {
    this.algebra = new Algebra(known);
    for (let node = known.definitions.length - 1; node >= 0; node--) {
      const operation = known.definitions[node];
      if (!operation) continue;
      const { operator, parameter, children } = operation;
      const isProduct =
        ["multiply", "divide", "divideBy"].includes(operator) ||
        (operator === "power" && parameter !== 0) ||
        (operator === "sum" && parameter === 0 && children.length === 1);
      if (isProduct && this.nonzero.has(node))
        for (const child of children) this.nonzero.add(child);
      this.nonzero.add(divisorOf(operation));
    }
  }

  /** A new column. It must be shown to have a value, or else the record names an earlier one just like it. */
  define(fields: Fields): void {
    const { known } = this;
    const operation = readOperation(fields, () => known.readColumn(fields));
    const { operator, parameter, children, weights } = operation;
    const twin = fields.hasMore ? known.readColumn(fields) : undefined;
    insist(operator !== "if", "it defines a choice");
    if (twin === undefined) insist(this.hasValue(operation), "its operation may be undefined");
    else
      insist(this.areAlike(operation, known.definitions[twin]!), "its twin is another operation");
    const column = known.addColumn(operation);
    known.shrink(
      column,
      imageOf(operation, (child) => known.range(child)),
    );
    const isCopy = operator === "sum" && parameter === 0 && weights.join() === "1";
    if (isCopy || twin !== undefined) this.unite(column, twin ?? children[0]);
  }

  /** Two columns are equal: as operations, term by term, or by their logarithms. The first's operation then gives the second. */
  equate(fields: Fields): void {
    const { known, algebra } = this;
    const [a, b] = [known.readColumn(fields), known.readColumn(fields)];
    const isPositive = (column: number): boolean =>
      known.lower[column] >= 0 && this.isNonzero(column);
    insist(
      this.areAlike(known.definitions[a]!, known.definitions[b]!) ||
        (isPositive(a) &&
          isPositive(b) &&
          this.areEqual(this.logarithmOf(a), this.logarithmOf(b))) ||
        this.areEqual([algebra.termOf(a)], [algebra.termOf(b)]),
      "its columns are not shown to be equal",
    );
    this.unite(a, b);
    known.facts.push(factOf(known.definitions[a]!, b));
  }

  /**
   * A row from an expansion. The record has columns whose sum is about that of the entries, and the entries
   * with rough weights. What is left over goes into the weight of an entry if it fits one, and else into the sides.
   */
  identity(fields: Fields): void {
    const { known, algebra } = this;
    const targets = fields.list(() => known.readColumn(fields));
    const entries = fields.rest(() => {
      const [column, middle, radius] = [known.readColumn(fields), fields.real(), fields.real()];
      const rough = add(span(middle), hull(span(-radius), span(radius)));
      return { column, term: algebra.termOf(column), rough, weight: span(middle) };
    });
    const left = algebra.expand([
      ...entries.map(({ term, rough }) => scaled(term, rough)),
      ...targets.map((column) => scaled(algebra.termOf(column), MINUS)),
    ]);
    const fitting = entries.filter(
      ({ term }) => excludesZero(term.weight) && term.factors.length > 0,
    );
    const byKey = new Map(fitting.map((entry) => [keyOf(entry.term), entry]));
    let sides = targets.reduce((sum, column) => add(sum, known.range(column)), ZERO);
    for (const [key, term] of left) {
      const entry = byKey.get(key);
      if (entry) entry.weight = subtract(entry.weight, divide(term.weight, entry.term.weight));
      else sides = add(sides, algebra.rangeOf(term));
    }
    known.facts.push(
      rowOf(
        entries.map(({ column, weight }) => [column, weight] as const),
        sides,
      ),
    );
  }

  /** A row's sum times a column, less that column times the sum's range, is zero. */
  multiply(fields: Fields): void {
    const { known } = this;
    const [row, factor] = [known.readRow(fields), known.readColumn(fields)];
    const { entries, rest } = readRowTimes(known, fields, row, factor);
    known.facts.push(rowOf([...entries, [factor, negate(row.sides)]], negate(rest)));
  }

  /** The row of `floor` or `ceil`; or that of `min` or `max`, by a column that is the distance of its arguments. */
  describe(fields: Fields): void {
    const { known, algebra } = this;
    const { operator, result, children } = known.readRelation(fields);
    const entries: [number, Interval][] = [[result, MINUS]];
    if (operator === "floor" || operator === "ceil") {
      const sides = operator === "floor" ? span(0, 1) : span(-1, 0);
      return void known.facts.push(rowOf([...entries, [children[0], ONE]], sides));
    }
    const distance = known.readColumn(fields);
    const definition = known.definitions[distance]!;
    insist(
      (operator === "min" || operator === "max") && definition.operator === "abs",
      "it has no row",
    );
    const [difference, a, b] = [definition.children[0], ...children].map((at) =>
      algebra.termOf(at),
    );
    insist(this.areEqual([difference, b], [a]), "its column is not the distance of the arguments");
    for (const child of children) entries.push([child, span(0.5)]);
    entries.push([distance, span(operator === "max" ? 0.5 : -0.5)]);
    known.facts.push(rowOf(entries, ZERO));
  }

  isSame(a: number, b: number): boolean {
    return this.algebra.first(a) === this.algebra.first(b);
  }

  /** For a positive column. That of `a ^ b` is `b log a`. */
  private logarithmOf(column: number): Term[] {
    const { known, algebra } = this;
    const { operator, children } = known.definitions[column]!;
    if (operator !== "generalPower" || !(known.lower[children[0]] > 0))
      return algebra.logarithmOf(column);
    const exponent = algebra.termOf(children[1]);
    return algebra.logarithmOf(children[0]).map((term) => algebra.times(term, exponent));
  }

  private areEqual(left: readonly Term[], right: readonly Term[]): boolean {
    return this.algebra.expand([...left, ...right.map((term) => scaled(term, MINUS))]).size === 0;
  }

  areAlike(a: Operation, b: Operation): boolean {
    const isSimple = !["variable", "sum", "if"].includes(a.operator);
    const hasSameRule = isSimple && a.operator === b.operator && a.parameter === b.parameter;
    return hasSameRule && a.children.every((child, at) => this.isSame(child, b.children[at]));
  }

  private unite(a: number, b: number): void {
    const { known, algebra, nonzero } = this;
    const all = [a, b, algebra.first(a), algebra.first(b)];
    algebra.unite(a, b);
    for (const column of all) {
      if (all.some((other) => nonzero.has(other))) nonzero.add(column);
      known.isWhole[column] = all.some((other) => known.isWhole[other]);
      for (const other of all) known.shrink(column, known.range(other));
    }
  }

  private isNonzero(column: number): boolean {
    const { known } = this;
    const isKnown = (base: number): boolean =>
      base >= 0 &&
      (this.nonzero.has(base) ||
        excludesZero(known.range(base)) ||
        ["exp", "exponential"].includes(known.definitions[base]!.operator));
    const { weight, factors } = this.algebra.termOf(column);
    return isKnown(column) || (excludesZero(weight) && factors.every(([base]) => isKnown(base)));
  }

  private hasValue(operation: Operation): boolean {
    const ranges = operation.children.map((child) => this.known.range(child));
    const divisor = divisorOf(operation);
    if (divisor === undefined) return isDefined(operation, ranges);
    const domain = unary.get(operation.operator)?.domain?.(operation.parameter) ?? ALL;
    return isWithin(ranges[0], domain) && this.isNonzero(divisor);
  }
}
