/**
 * Quadratics that depend on one linear form alone, as `3 x² + 6 x y + 3 y² - 14 x - 14 y` does on `x + y`.
 * Term by term they have no bound where the variables have none, and in that form they do.
 */
import {
  type Term,
  collect,
  degreeOf,
  factorTerm,
  keyOf,
  multiplySums,
  scaleTerm,
  withCoefficient,
} from "../../structure/terms.js";
import type { Columns } from "./columns.js";

/** A form's weights are whole numbers up to this. */
const LARGEST_WEIGHT = 1000;
const MOST_TERMS = 30;

/** The remainder of two doubles is exact, so this is a true common divisor. */
export function commonDivisorOf(terms: readonly Term[]): number {
  let step = 0;
  for (const { coefficient } of terms) {
    for (let other = Math.abs(coefficient); other > 0;) [step, other] = [other, step % other];
  }
  return step;
}

/** Writes a sum as `ratio * part + rest`, so that the rest lacks the part's first term but for rounding. */
function divide(terms: readonly Term[], part: readonly Term[]): [ratio: number, rest: Term[]] {
  const lead = terms.find((term) => keyOf(term) === keyOf(part[0]));
  const ratio = (lead?.coefficient ?? 0) / part[0].coefficient;
  return [ratio, collect([...terms, ...part.map((term) => scaleTerm(term, -ratio))])];
}

function isConstant(terms: readonly Term[]): boolean {
  return terms.every(({ factors }) => factors.length === 0);
}

/** A sum with products as a quadratic in the column of one form, if it is exactly that and has a free variable. */
export function ridgeOf(
  columns: Columns,
  terms: readonly Term[],
): { direction: number; terms: Term[] } | undefined {
  if (terms.length > MOST_TERMS || terms.some((term) => degreeOf(term) > 2)) return undefined;
  const [first] = terms.find(({ exponents }) => exponents[0] === 2)?.factors ?? [];
  // The quadratic part's slope in one variable is a multiple of the form.
  const slope = terms
    .filter((term) => degreeOf(term) === 2 && term.factors.includes(first))
    .map(({ factors, coefficient }) => {
      const other = factors.find((factor) => factor !== first) ?? first;
      return withCoefficient(factorTerm(other), (other === first ? 2 : 1) * coefficient);
    })
    .sort((a, b) => a.factors[0] - b.factors[0]);
  if (slope.length < 2 || slope.every(({ factors }) => columns.ranges[factors[0]].isBounded()))
    return undefined;
  const unit = Math.sign(slope[0].coefficient) * commonDivisorOf(slope);
  const form = slope.map((term) => withCoefficient(term, term.coefficient / unit));
  if (!form.every(({ coefficient }) => Math.abs(coefficient) <= LARGEST_WEIGHT)) return undefined;
  const [bend, linear] = divide(terms, multiplySums(form, form));
  const [rate, rest] = divide(linear, form);
  if (!isConstant(rest)) return undefined;
  const direction = columns.sum(form);
  const parts = [scaleTerm(factorTerm(direction, 2), bend), scaleTerm(factorTerm(direction), rate)];
  return { direction, terms: collect([...parts, ...rest]) };
}

/** Ties to each of these columns the sums that are exactly a multiple of it, plus a constant. */
export function linkParallelSums(columns: Columns, directions: ReadonlySet<number>): void {
  for (const direction of directions) {
    const form = columns.sums[direction]!;
    columns.sums.forEach((terms, column) => {
      if (!terms || column === direction || terms.length > form.length + 1) return;
      const [rate, rest] = divide(terms, form);
      if (rate === 0 || !isConstant(rest)) return;
      columns.passiveRows.add(
        columns.define(column, [scaleTerm(factorTerm(direction), rate), ...rest]),
      );
    });
  }
}
