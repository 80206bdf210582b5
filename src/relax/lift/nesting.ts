import { Operator } from "../../graph/graph.js";
import {
  type Term,
  constantTerm,
  factorTerm,
  groupBy,
  multiplyTerms,
  raiseTerm,
  scaleTerm,
} from "../../structure/terms.js";
import type { Columns } from "./columns.js";

const HIGHEST_DEGREE = 60;
/** A sum is nested in at most this many unbounded columns, one at a time. */
const MOST_UNBOUNDED_BASES = 3;

function degreeIn({ factors, exponents }: Term, base: number): number {
  const exponent = exponents[factors.indexOf(base)];
  return Number.isInteger(exponent) && exponent > 0 && exponent <= HIGHEST_DEGREE ? exponent : 0;
}

/** Nests the polynomials in a sum, as completed squares or in Horner's form: intervals enclose those far better. */
export class Nesting {
  /** `plain` gives each monomial of a sum a column. */
  constructor(
    private readonly columns: Columns,
    private readonly plain: (terms: readonly Term[]) => Term[],
  ) {}

  /** Linear forms that equal the sum. None where nothing can be nested. */
  formsOf(terms: readonly Term[]): Term[][] {
    if (terms.every(({ exponents }) => exponents.every((exponent) => exponent < 2))) return [];
    const forms = this.unboundedBases(terms).map((base) => [
      ...terms.filter((term) => degreeIn(term, base) === 0),
      this.horner(base, terms),
    ]);
    const groups = [...groupBy(terms, (term) => this.baseOf(term))];
    if (groups.some(([base, members]) => base >= 0 && members.length > 1)) {
      forms.push(
        groups.flatMap(([base, members]) =>
          base < 0 || members.length === 1 ? members : this.nest(base, members),
        ),
      );
    }
    return forms.map(this.plain);
  }

  /** The column of which the term is a whole power, or -1. */
  private baseOf(term: Term): number {
    const [base] = term.factors;
    const isPower = term.factors.length === 1 && degreeIn(term, base) > 0;
    return isPower && !this.columns.isBinary(base) ? base : -1;
  }

  /** Unbounded columns whose highest power must outgrow terms that hold other columns too. */
  private unboundedBases(terms: readonly Term[]): number[] {
    const leads = terms.filter((term) => this.baseOf(term) >= 0 && term.exponents[0] > 2);
    return [...new Set(leads.map(({ factors }) => factors[0]))]
      .filter((base) => !this.columns.ranges[base].isBounded())
      .slice(0, MOST_UNBOUNDED_BASES)
      .filter((base) => terms.some((term) => term.factors.length > 1 && degreeIn(term, base) > 0));
  }

  private nest(base: number, members: Term[]): Term[] {
    const sorted = members.sort((a, b) => b.exponents[0] - a.exponents[0]);
    const [lead, next] = sorted.map(({ coefficient, error }) => constantTerm(coefficient, error));
    const inverse = sorted[0].exponents[0] === 2 && raiseTerm(lead, -1, () => true);
    if (!inverse) return [this.horner(base, members)];
    const shift = scaleTerm(multiplyTerms(next, inverse), 0.5);
    // A checker has the rounded shift, and what that leaves over grows with the base.
    const isLost = this.columns.rewrites === "provable" && !this.columns.ranges[base].isBounded();
    if (isLost && shift.error > 0) return [this.horner(base, members)];
    const shifted = this.columns.sum([factorTerm(base), shift]);
    const offset = scaleTerm(multiplyTerms(next, shift), -0.5);
    return [multiplyTerms(lead, factorTerm(shifted, 2)), offset];
  }

  /** The sum of the terms that hold a whole power of the base. */
  private horner(base: number, terms: readonly Term[]): Term {
    const { columns } = this;
    const groups = [...groupBy(terms, (term) => degreeIn(term, base))]
      .filter(([degree]) => degree > 0)
      .sort(([a], [b]) => b - a);
    let inner: Term[] = [];
    groups.forEach(([degree, members], place) => {
      const lowered = members.map((term) => multiplyTerms(term, factorTerm(base, -degree)));
      const sum = this.plain([...inner, ...lowered]);
      const [power] = this.plain([factorTerm(base, degree - (groups[place + 1]?.[0] ?? 0))]);
      inner = sum.every(({ factors }) => factors.length === 0)
        ? [multiplyTerms(sum[0] ?? constantTerm(0), power)]
        : [factorTerm(columns.apply(Operator.Multiply, power.factors[0], columns.sum(sum)))];
    });
    return inner[0];
  }
}
