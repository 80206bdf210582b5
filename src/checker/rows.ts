/** The rows that a combination may use. Each is worked out here from a hint, and holds all over the box. */
import { point } from "./functions.js";
import {
  type Interval,
  ALL,
  ONE,
  ZERO,
  add,
  addDown,
  divide,
  hull,
  isBounded,
  multiply,
  multiplyDown,
  negate,
  scale,
  shift,
  span,
  square,
  subtract,
} from "./intervals.js";
import { type Knowledge, type Relation, type Row, rowOf } from "./knowledge.js";
import { inDomain, unary } from "./model.js";
import { type Fields, insist } from "./reader.js";

type Entry = readonly [column: number, weight: Interval];

/** `sign * f` and its derivatives, for a relation `y = f(x)`. Where `f` has no value they are everything. */
function readCurve(known: Knowledge, fields: Fields) {
  const relation = known.readRelation(fields);
  const sign = fields.sign();
  const rule = unary.get(relation.operator);
  insist(rule, "it needs a function of one argument");
  const [value, slope, bend] = [rule.image, rule.slope, rule.bend].map((of) => (x: Interval) => {
    known.spend(100);
    const part = inDomain(relation, x);
    return scale((part && of(part, relation.parameter)) ?? ALL, sign);
  });
  const [column] = relation.children;
  /** The row `sign * y - rate * x >= least`. */
  const row = (rate: Interval, least: number): Row => {
    insist(
      least > -Infinity && isBounded(rate),
      "a line of it is not shown to lie below its function",
    );
    const sides = span(least, Infinity);
    return { columns: [relation.result, column], weights: [span(sign), negate(rate)], sides };
  };
  const x = inDomain(relation, known.range(column)) ?? ZERO;
  return { x, isWhole: known.isWhole[column], value, slope, bend, row };
}

/** At most `bend * step² / 2`, and at most 0. */
function sag(bend: number, step: Interval): number {
  return multiplyDown(Math.min(0, bend) / 2 - (bend < 0 ? 1e-300 : 0), square(step).high);
}

/** Taylor's formula at a point, with the least curvature between it and the box. */
function tangent(known: Knowledge, fields: Fields): Row {
  const { x, value, slope, bend, row } = readCurve(known, fields);
  const at = span(fields.real());
  const rate = slope(at);
  const intercept = subtract(value(at), multiply(rate, at)).low;
  return row(rate, addDown(intercept, sag(bend(hull(x, at)).low, subtract(x, at))));
}

/** A convex function of a whole number lies above the line through its values at two neighbours. */
function chord(known: Knowledge, fields: Fields): Row {
  const { x, isWhole, value, bend, row } = readCurve(known, fields);
  const left = fields.index(1e15, -1e15);
  insist(isWhole && bend(hull(x, span(left, left + 1))).low >= 0, "a chord of it does not apply");
  const rate = subtract(value(span(left + 1)), value(span(left)));
  return row(rate, subtract(value(span(left)), scale(rate, left)).low);
}

/** A line of a given slope. Its height is the least of `sign * f(x) - slope * x` on the pieces between knots. */
function line(known: Knowledge, fields: Fields): Row {
  const { x, value, slope, bend, row } = readCurve(known, fields);
  const rate = fields.real();
  const knots = fields.list(() => fields.real()).filter((knot) => knot > x.low && knot < x.high);
  const ends = [x.low, ...knots.sort((a, b) => a - b), x.high];
  const heights = ends.map((end) => subtract(value(point(end)), scale(point(end), rate)).low);
  let least = Infinity;
  for (let at = 1; at < ends.length; at++) {
    const piece = span(ends[at - 1], ends[at]);
    const { low, high } = bend(piece);
    // Below its chord a function sags by no more than its curvature allows.
    const lowerEnd = Math.min(heights[at - 1], heights[at]);
    let bound = isBounded(piece)
      ? addDown(lowerEnd, sag(-high, subtract(piece, piece)))
      : -Infinity;
    for (const from of bound < lowerEnd || !isBounded(piece) ? [at - 1, at] : []) {
      if (!Number.isFinite(ends[from])) continue;
      const step = shift(piece, -ends[from]);
      const drift = (over: Interval): number => multiply(shift(slope(over), -rate), step).low;
      const taylor = addDown(drift(span(ends[from])), sag(low, step));
      bound = Math.max(bound, addDown(heights[from], Math.max(taylor, drift(piece))));
    }
    least = Math.min(least, bound);
  }
  return row(span(rate), least);
}

/** A relation as `product = x * y`. */
function factorsOf({ operator, parameter, result, children: [a, b] }: Relation): number[] {
  if (operator === "divide") return [a, result, b];
  insist(
    operator === "multiply" || (operator === "power" && parameter === 2),
    "it needs a product",
  );
  return [result, a, b ?? a];
}

function readProduct(known: Knowledge, fields: Fields, x: number, y: number): number {
  const [product, a, b] = factorsOf(known.readRelation(fields));
  insist((a === x && b === y) || (a === y && b === x), "a product of it has other factors");
  return product;
}

/** The range of `x y - b x - a y`, which is `(x - a) (y - b) - a b`. */
function cornerRange(x: Interval, y: Interval, a: number, b: number): Interval {
  return subtract(multiply(shift(x, -a), shift(y, -b)), scale(span(a), b));
}

/** McCormick's plane at a corner. */
function corner(known: Knowledge, fields: Fields): Row {
  const [product, x, y] = factorsOf(known.readRelation(fields));
  const [a, b] = [fields.real(), fields.real()];
  const sides = cornerRange(known.range(x), known.range(y), a, b);
  return { columns: [product, x, y], weights: [ONE, span(-b), span(-a)], sides };
}

/** A row's sum times a column, as entries and a range that they are off by. Each product has its own hint. */
export function readRowTimes(known: Knowledge, fields: Fields, row: Row, factor: number) {
  const entries: Entry[] = [];
  let rest = ZERO;
  row.columns.forEach((column, at) => {
    const weight = row.weights[at];
    const way = fields.index(3);
    if (way === 0) entries.push([readProduct(known, fields, column, factor), weight]);
    else if (way === 1) {
      const isBinary =
        known.isWhole[column] && known.lower[column] >= 0 && known.upper[column] <= 1;
      insist(column === factor && isBinary, "it takes a column for its own square");
      entries.push([column, weight]);
    } else {
      const [a, b] = [fields.real(), fields.real()];
      entries.push([column, scale(weight, b)], [factor, scale(weight, a)]);
      rest = add(
        rest,
        multiply(weight, cornerRange(known.range(column), known.range(factor), a, b)),
      );
    }
  });
  return { entries, rest };
}

/** McCormick's plane for a row's sum and a column (Sherali and Alameddine). */
function rowProduct(known: Knowledge, fields: Fields): Row {
  const [row, factor] = [known.readRow(fields), known.readColumn(fields)];
  const [side, end] = [fields.real(), fields.real()];
  const { entries, rest } = readRowTimes(known, fields, row, factor);
  row.columns.forEach((column, at) => entries.push([column, scale(row.weights[at], -end)]));
  entries.push([factor, span(-side)]);
  return rowOf(entries, subtract(cornerRange(row.sides, known.range(factor), side, end), rest));
}

/**
 * Scale each factor to a chance in [0, 1] that a coin of its own shows heads. Then `s + t - 2 s t` is the
 * chance that two coins differ. Round a cycle an even number of neighbours differ, so if an odd number is
 * expected to, some expectation fails, and the chances of failing add up to at least 1 (Padberg).
 */
function oddCycle(known: Knowledge, fields: Fields): Row {
  const scales = new Map<number, { low: number; rate: number }>();
  const stops = fields.list(() => {
    const column = known.readColumn(fields);
    const { low, high } = hull(hull(known.range(column), span(fields.real())), span(fields.real()));
    insist(low < high && isBounded(span(low, high)), "a cycle of it has a factor without ends");
    if (!scales.has(column))
      scales.set(column, { low, rate: divide(ONE, shift(span(high), -low)).low });
    return { column, ...scales.get(column)! };
  });
  const entries: Entry[] = [];
  let [constant, parity] = [ZERO, 1];
  stops.forEach((s, at) => {
    const t = stops[(at + 1) % stops.length];
    insist(s.column !== t.column, "a cycle of it holds a square");
    const [product, sign] = [readProduct(known, fields, s.column, t.column), fields.sign()];
    const both = scale(scale(span(-2 * sign), s.rate), t.rate);
    entries.push([product, both]);
    constant = add(shift(constant, sign < 0 ? 1 : 0), scale(scale(both, s.low), t.low));
    for (const [own, other] of [
      [s, t],
      [t, s],
    ]) {
      entries.push([own.column, shift(scale(both, -other.low), sign * own.rate)]);
      constant = add(constant, scale(span(own.low), -sign * own.rate));
    }
    parity *= sign;
  });
  insist(parity < 0, "a cycle of it is not odd");
  return rowOf(entries, subtract(span(1, Infinity), constant));
}

/** For vectors of the plane, `a` times their dot product plus `b` times their cross product is at most `|(a, b)| |u| |v|`. */
function cone(known: Knowledge, fields: Fields): Row {
  const [a, b, p] = [fields.real(), fields.real(), fields.real()];
  insist(p > 0, "a cone of it has no positive weight");
  const q = divide(add(square(span(a)), square(span(b))), scale(span(p), 4));
  const entries: Entry[] = [];
  const [u, v] = [span(p), q].map((weight) =>
    fields.list(() => {
      const column = known.readColumn(fields);
      entries.push([readProduct(known, fields, column, column), weight]);
      return column;
    }),
  );
  insist(u.length <= 2 && v.length <= 2 && isBounded(q), "a cone of it is not of the plane");
  u.forEach((x, i) =>
    v.forEach((y, j) =>
      entries.push([readProduct(known, fields, x, y), span(i === j ? -a : (i - j) * b)]),
    ),
  );
  return rowOf(entries, span(0, Infinity));
}

/** Each at the place that is its code in a file. */
const RULES = {
  fact: (known: Knowledge, fields: Fields): Row => known.readRow(fields),
  tangent,
  chord,
  line,
  corner,
  rowProduct,
  oddCycle,
  cone,
};

export const ROW_RULES = Object.keys(RULES);
const BY_CODE = Object.values(RULES);

export function readDerivedRow(known: Knowledge, fields: Fields): Row {
  return BY_CODE[fields.index(BY_CODE.length)](known, fields);
}
