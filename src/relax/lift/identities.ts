/** Second descriptions of columns. They are redundant, but their relaxations are not. */
import { Operator } from "../../graph/graph.js";
import { Interval } from "../../interval/interval.js";
import {
  type Term,
  collect,
  degreeOf,
  factorTerm,
  keyOf,
  multiplySums,
  multiplyTerms,
  scaleTerm,
  withCoefficient,
} from "../../structure/terms.js";
import type { Relation } from "../network.js";
import type { Columns } from "./columns.js";
import type { Linearizer } from "./linearize.js";
import type { Monomials } from "./monomials.js";
import { commonDivisorOf } from "./ridges.js";

const MOST_TERMS_EXPANDED = 40;

/** Describes the operators that have no envelope of their own by ones that do. */
export function describeByEnvelopes(columns: Columns): void {
  for (const relation of [...columns.relations]) {
    const { operator, result, first, second } = relation;
    if (operator === Operator.Floor || operator === Operator.Ceil) {
      const rest = operator === Operator.Floor ? new Interval(-1, 0) : new Interval(0, 1);
      columns.rowSources.set(columns.define(result, [factorTerm(first)], rest), { relation });
    } else if (operator === Operator.Min || operator === Operator.Max) {
      const difference = columns.sum(
        collect([factorTerm(first), scaleTerm(factorTerm(second), -1)]),
      );
      const distance = factorTerm(columns.apply(Operator.Abs, difference));
      const parts = [factorTerm(first), factorTerm(second)];
      parts.push(scaleTerm(distance, operator === Operator.Max ? 1 : -1));
      const row = columns.define(result, collect(parts.map((part) => scaleTerm(part, 0.5))));
      columns.rowSources.set(row, { relation, distance: distance.factors[0] });
    } else if (operator === Operator.GeneralPower && columns.ranges[first].lower > 0) {
      const logarithm = columns.apply(Operator.Log, first);
      columns.relate(result, Operator.Exp, columns.apply(Operator.Multiply, second, logarithm));
    }
  }
}

/** Where a sum of whole columns moves in steps above 1, ties it to a whole number of them. */
export function describeSteps(columns: Columns, column: number): void {
  const terms = columns.sums[column] ?? [];
  const parts = terms.filter(({ factors }) => factors.length > 0);
  if (parts.some(({ error, factors }) => error > 0 || !columns.integer[factors[0]])) return;
  const step = commonDivisorOf(parts);
  if (!(step > 1e-3) || (step === 1 && columns.integer[column])) return;
  const count = scaleTerm(factorTerm(columns.add(new Interval(-Infinity, Infinity), true)), step);
  const multiples = parts.map((part) => withCoefficient(part, part.coefficient / step));
  columns.meanings.set(count.factors[0], multiples);
  const constant = terms.filter(({ factors }) => factors.length === 0);
  columns.passiveRows.add(columns.define(column, [count, ...constant]));
}

/** Multiplies out products of sums, where the pieces are in use elsewhere, are shared, or hold a square. */
export function expandProducts(
  columns: Columns,
  monomials: Monomials,
  linearizer: Linearizer,
  isInUse: (column: number) => boolean,
): void {
  const termsOf = (column: number): readonly Term[] =>
    columns.sums[column]?.map((part) =>
      part.factors.length === 0
        ? part
        : multiplyTerms(monomials.termOf(part.factors[0]), { ...part, factors: [], exponents: [] }),
    ) ?? [monomials.termOf(column)];
  const shared: { result: number; expansion: Term[]; keys: (string | number)[] }[] = [];
  const uses = new Map<string | number, number>();
  const describe = (result: number, expansion: Term[]): void => {
    const linear = linearizer.plain(expansion);
    if (linear.every((term) => term.factors[0] !== result)) columns.define(result, linear);
  };
  const expand = ({ operator, parameter, result, first, second }: Relation): void => {
    const isSquare = operator === Operator.Power && parameter === 2;
    if (!isInUse(result) || !(isSquare || operator === Operator.Multiply)) return;
    const other = isSquare ? first : second;
    if (!columns.sums[first] && !columns.sums[other]) return;
    const [a, b] = [termsOf(first), termsOf(other)];
    if (a.length * b.length > MOST_TERMS_EXPANDED) return;
    const expansion = multiplySums(a, b);
    if (expansion.some(({ exponentError }) => exponentError > 0)) return;
    const products = expansion.filter(({ exponents }) => exponents.length > 1 || exponents[0] > 1);
    const missing = products.filter((term) => !isInUse(monomials.find(term) ?? -1));
    const factors = new Set(a.flatMap((term) => term.factors));
    const overlap = !isSquare && b.some((term) => term.factors.some((part) => factors.has(part)));
    if (missing.length <= (overlap ? 3 : Math.min(1, products.length - 1)))
      return describe(result, expansion);
    if (isSquare || missing.some((term) => degreeOf(term) !== 2)) return;
    const keys = missing.map(keyOf);
    for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1);
    shared.push({ result, expansion, keys });
  };
  [...columns.relations].forEach(expand);
  for (const { result, expansion, keys } of shared)
    if (keys.every((key) => uses.get(key)! > 1)) describe(result, expansion);
}
