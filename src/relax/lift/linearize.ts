import { Operator } from "../../graph/graph.js";
import { Interval } from "../../interval/interval.js";
import { type QuadraticBlock, quadraticBlocks, sumOfSquares } from "../../structure/quadratic.js";
import {
  type Term,
  collect,
  constantTerm,
  factorTerm,
  groupBy,
  multiplyTerms,
  scaleTerm,
  termWithin,
  withCoefficient,
} from "../../structure/terms.js";
import { Demand } from "../demand.js";
import type { Columns } from "./columns.js";
import type { Monomials } from "./monomials.js";
import { Nesting } from "./nesting.js";
import { ridgeOf } from "./ridges.js";

/** A part of a sum that stays below this is absorbed in the error of its constant. */
const NEGLIGIBLE = 1e-11;

function onColumn(term: Term, column: number): Term {
  return withCoefficient(factorTerm(column), term.coefficient, term.error);
}

/** Turns sums of monomials into sums of columns, grouping terms where that relaxes better. */
export class Linearizer {
  /** The columns of the linear forms along which some quadratic runs. */
  readonly directions = new Set<number>();
  private readonly nesting: Nesting;

  constructor(
    private readonly columns: Columns,
    private readonly monomials: Monomials,
  ) {
    this.nesting = new Nesting(columns, (terms) => this.plain(terms));
  }

  /** The column of a sum. `demand` says in which directions a relaxation of it must be tight. */
  column(terms: readonly Term[], demand: Demand): number {
    const grouped = this.group(terms, demand);
    const known = this.columns.count;
    const column = this.columns.sum(this.plain(grouped));
    const isNew = column >= known && this.columns.sums[column];
    for (const nested of isNew ? this.nesting.formsOf(grouped) : []) {
      this.columns.passiveRows.add(this.columns.define(column, nested));
    }
    return column;
  }

  /** Adds the rows that keep a sum within its sides, and returns the one for relaxations. */
  constrain(terms: readonly Term[], sides: Interval, demand: Demand): number {
    const grouped = this.group(terms, demand);
    for (const nested of this.nesting.formsOf(grouped)) {
      this.columns.passiveRows.add(this.columns.constrain(nested, sides));
    }
    return this.columns.constrain(this.plain(grouped), sides);
  }

  /** Each monomial as a column. */
  plain(terms: readonly Term[]): Term[] {
    return collect(
      terms.map((term) =>
        term.factors.length === 0 ? term : onColumn(term, this.monomials.column(term)),
      ),
    );
  }

  /** The logarithm's column, where a term has exactly one logarithm, to the first power; else -1. */
  logarithmIn({ factors, exponents }: Term): number {
    const places = factors.flatMap((factor, place) =>
      this.columns.origins[factor]?.operator === Operator.Log ? [place] : [],
    );
    return places.length === 1 && exponents[places[0]] === 1 ? factors[places[0]] : -1;
  }

  private group(terms: readonly Term[], demand: Demand): readonly Term[] {
    if (terms.every(({ factors }) => factors.length < 2)) return terms;
    const ridge = ridgeOf(this.columns, terms);
    if (ridge) this.directions.add(ridge.direction);
    let grouped = ridge?.terms ?? this.groupLogarithms(terms);
    for (const block of quadraticBlocks(grouped)) {
      const column = block.variables.length > 1 ? this.blockColumn(block, demand) : -1;
      if (column < 0) continue;
      const taken = new Set(block.terms);
      grouped = [...grouped.filter((term) => !taken.has(term)), factorTerm(column)];
    }
    return grouped;
  }

  /** Gathers all that multiplies one logarithm. Thermodynamic models shrink a great deal by this. */
  private groupLogarithms(terms: readonly Term[]): Term[] {
    const result: Term[] = [];
    for (const [logarithm, members] of groupBy(terms, (term) => this.logarithmIn(term))) {
      const multipliers =
        logarithm < 0 ? [] : members.map((term) => multiplyTerms(term, factorTerm(logarithm, -1)));
      if (!multipliers.some(({ factors }) => factors.length > 0)) {
        for (const member of members) result.push(member);
        continue;
      }
      const argument = this.columns.origins[logarithm]?.first as number;
      const { share, rest } = this.splitOff(multipliers, argument, logarithm);
      if (share) result.push(onColumn(share, this.columns.apply(Operator.Entropy, argument)));
      const multiplier = rest.length > 1 ? [factorTerm(this.columns.sum(this.plain(rest)))] : rest;
      for (const term of multiplier) {
        const product = multiplyTerms(term, factorTerm(logarithm));
        const range = this.columns.rangeOf([product]);
        result.push(range.magnitude() < NEGLIGIBLE ? termWithin(range) : product);
      }
    }
    return collect(result);
  }

  /** Writes a logarithm's multiplier as `share * argument + rest`, where little or nothing is left. */
  private splitOff(
    multipliers: readonly Term[],
    argument: number,
    logarithm: number,
  ): { share?: Term; rest: readonly Term[] } {
    const isOn = (column: number) => (term: Term) =>
      term.factors.length === 1 && term.factors[0] === column && term.exponents[0] === 1;
    const own = multipliers.find(isOn(argument));
    if (own) return { share: own, rest: multipliers.filter((term) => term !== own) };
    const parts = this.columns.sums[argument];
    const lead = parts?.find(({ factors }) => factors.length > 0);
    const match = lead && multipliers.find(isOn(lead.factors[0]));
    if (!parts || !lead || !match) return { rest: multipliers };
    const ratio = match.coefficient / lead.coefficient;
    const left = collect([...multipliers, ...parts.map((part) => scaleTerm(part, -ratio))]);
    const range = this.columns.rangeOf(left);
    const size =
      left.length === 0 ? 0 : range.magnitude() * this.columns.ranges[logarithm].magnitude();
    if (!(size < NEGLIGIBLE)) return { rest: multipliers };
    return { share: constantTerm(ratio), rest: left.length === 0 ? [] : [termWithin(range)] };
  }

  /** A definite block as a sum of squares, beside its products where those help. Else -1. */
  private blockColumn(block: QuadraticBlock, demand: Demand): number {
    const form = sumOfSquares(block);
    if (!form) return -1;
    const { columns } = this;
    const { sign, squares, restLower, restUpper } = form;
    const rest = new Interval(0, 0);
    block.variables.forEach((variable, place) => {
      const share = new Interval(restLower[place], restUpper[place]);
      rest.add(rest, share.multiply(share, new Interval().square(columns.ranges[variable])));
    });
    const linear = squares.map(({ weight, variables, coefficients }) => {
      const parts = variables.map((part, place) =>
        scaleTerm(factorTerm(part), coefficients[place]),
      );
      const square = this.monomials.column(factorTerm(columns.sum(parts), 2));
      return scaleTerm(factorTerm(square), sign * weight);
    });
    const convexOnly = demand === (sign > 0 ? Demand.Under : Demand.Over) && rest.lower > -Infinity;
    const lowRank = 2 * squares.length <= block.variables.length && rest.isBounded();
    const binary = block.variables.every((variable) => columns.isBinary(variable));
    const column = columns.add(columns.rangeOf(block.terms));
    columns.meanings.set(column, block.terms);
    if (binary || !(convexOnly || lowRank)) columns.define(column, this.plain(block.terms));
    columns.define(column, collect(linear), rest.scale(rest, sign));
    return column;
  }
}
