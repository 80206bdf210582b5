/** Rows times columns (Sherali and Alameddine's reformulation-linearization technique). */
import { Operator } from "../../graph/graph.js";
import { Interval } from "../../interval/interval.js";
import type { SparseRows } from "../../linalg/sparse-rows.js";
import { ProductRule } from "../../proof/codes.js";
import {
  type Term,
  collect,
  factorTerm,
  multiplyTerms,
  scaleTerm,
  termWithin,
  withCoefficient,
} from "../../structure/terms.js";
import type { Columns } from "./columns.js";
import type { Monomials } from "./monomials.js";

/** A row and a column whose products with most of the row's entries are columns too. */
export interface RowProduct {
  readonly row: number;
  readonly multiplier: number;
  /** For each entry of the row, the column of its product with the multiplier, or -1. */
  readonly products: Int32Array;
  /** Beside those, the id of the relation that says so, or -1. */
  readonly relations: Int32Array;
}

/** Why a column is an entry's product, in a proof whose relations are numbered from `first` on. */
export function productHint(relation: number, first: number): number[] {
  return relation < 0 ? [ProductRule.OwnSquare] : [ProductRule.Relation, first + relation];
}

type Partners = Map<number, Map<number, { product: number; id: number }>>;

const MOST_ENTRIES = 200_000;

/** For each column, the columns that it is multiplied by, and those of the products. */
function partnersOf(
  columns: Pick<Columns, "relations">,
  isInUse: (column: number) => boolean,
): Partners {
  const partners: Partners = new Map();
  for (const { id, operator, parameter, result, first, second } of columns.relations) {
    const note = (a: number, b: number, product: number): void => {
      partners.set(a, (partners.get(a) ?? new Map()).set(b, { product, id }));
      partners.set(b, (partners.get(b) ?? new Map()).set(a, { product, id }));
    };
    if (!isInUse(result)) continue;
    if (operator === Operator.Multiply) note(first, second, result);
    else if (operator === Operator.Divide) note(result, second, first);
    else if (operator === Operator.Power && parameter === 2) note(first, first, result);
  }
  return partners;
}

export function findRowProducts(
  columns: Columns,
  candidates: readonly number[],
  isInUse: (column: number) => boolean,
): RowProduct[] {
  const { rows } = columns;
  const partners = partnersOf(columns, isInUse);
  const found: RowProduct[] = [];
  let entries = 0;
  for (const row of candidates) {
    const members = rows.columns.slice(rows.start[row], rows.start[row + 1]);
    const counts = new Map<number, number>();
    for (const member of members) {
      for (const multiplier of partners.get(member)?.keys() ?? []) {
        counts.set(multiplier, (counts.get(multiplier) ?? 0) + 1);
      }
    }
    for (const [multiplier, count] of counts) {
      if (members.length < 2 || 2 * count < members.length || entries > MOST_ENTRIES) continue;
      const own = columns.isBinary(multiplier) ? multiplier : -1;
      const products = members.map(
        (member) =>
          partners.get(multiplier)?.get(member)?.product ?? (member === multiplier ? own : -1),
      );
      if (products.filter((product) => product >= 0).length < 2) continue;
      entries += members.length;
      const relations = members.map((member) => partners.get(multiplier)?.get(member)?.id ?? -1);
      found.push({ row, multiplier, products, relations });
    }
  }
  return found;
}

function isEquation({ lower, upper }: SparseRows, row: number): boolean {
  return upper[row] - lower[row] < 1e-9 * Math.max(1, Math.abs(lower[row]));
}

/**
 * Makes the products that an equation times a column lacks, where the model has them with a twin of that
 * column, as `y` is of `x` in `y = 0.1 x`. The twins' equation then ties the two. Returns the new columns.
 */
export function completeRowProducts(
  columns: Columns,
  monomials: Monomials,
  candidates: readonly number[],
  isInUse: (column: number) => boolean,
): number[] {
  const { rows } = columns;
  const twins = new Map<number, number[]>();
  for (const row of candidates) {
    if (rows.start[row + 1] - rows.start[row] !== 2 || !isEquation(rows, row)) continue;
    const pair = rows.columns.subarray(rows.start[row], rows.start[row + 1]);
    pair.forEach((own, at) => twins.set(own, [...(twins.get(own) ?? []), pair[1 - at]]));
  }
  if (twins.size === 0) return [];
  const partners = partnersOf(columns, isInUse);
  const equations = candidates.filter((row) => isEquation(rows, row));
  return findRowProducts(columns, equations, isInUse).flatMap(({ row, multiplier, products }) => {
    const members = rows.columns.subarray(rows.start[row], rows.start[row + 1]);
    const lacking = [...members].filter((_, place) => products[place] < 0);
    const hasTwin = (member: number) =>
      twins.get(multiplier)?.some((twin) => partners.get(twin)?.has(member));
    if (!lacking.every(hasTwin)) return [];
    return lacking.map((member) =>
      monomials.column(multiplyTerms(factorTerm(member), factorTerm(multiplier))),
    );
  });
}

/** Adds the product of an equality as a row of its own, if it needs no bounds. Returns it, or -1. */
export function multiplyEquality(columns: Columns, product: RowProduct): number {
  const { rows } = columns;
  const { row, multiplier, products } = product;
  const sides = new Interval(rows.lower[row], rows.upper[row]);
  if (!isEquation(rows, row) || products.includes(-1)) return -1;
  const side = scaleTerm(termWithin(sides), -1);
  const terms: Term[] = [withCoefficient(factorTerm(multiplier), side.coefficient, side.error)];
  products.forEach((column, place) => {
    const entry = rows.start[row] + place;
    terms.push(withCoefficient(factorTerm(column), rows.values[entry], rows.errors[entry]));
  });
  const multiplied = columns.constrain(collect(terms), sides.setPoint(0));
  columns.rowSources.set(multiplied, { product });
  return multiplied;
}
