import { Operator } from "../../graph/graph.js";
import type { Box } from "../../interval/box.js";
import { addUp, divideUp, multiplyUp } from "../../interval/rounding.js";
import type { SparseRows } from "../../linalg/sparse-rows.js";
import { RowRule } from "../../proof/codes.js";
import { Demand } from "../demand.js";
import type { Lifted } from "../lift/lift.js";
import type { Relation } from "../network.js";
import type { Cut, Separator } from "./cut.js";

const LEAST_DEPTH = 1e-8;

/** A sum of columns, each with its sign. */
type Signed = readonly (readonly [column: number, sign: number])[];

/** `u v cos t`, `u v sin t`, `u^2` and `v^2`; and where the checker has a rule, the relations that say so. */
type Rotation = readonly [
  cosine: Signed,
  sine: Signed,
  first: Signed,
  second: Signed,
  facts?: number[],
];

/**
 * `a u v cos t + b u v sin t <= p u^2 + q v^2` wherever `p > 0` and `4 p q >= a^2 + b^2`. These are the
 * tangents of the cone in Jabr, "Radial distribution load flow using conic programming".
 */
export class RotationCuts implements Separator {
  readonly givesReasons = true;
  private readonly rotations: Rotation[];

  constructor(lifted: Lifted) {
    const inUse = lifted.relations.filter(({ result }) => lifted.demands[result] !== Demand.None);
    this.rotations = [...polarRotations(inUse), ...planeRotations(inUse, lifted.rows)];
  }

  separate(point: Float64Array, box: Box, cut: Cut): void {
    for (const [cosine, sine, first, second, facts] of this.rotations) {
      if (cut.needsReason && !facts) continue;
      const radius = Math.hypot(valueOf(cosine, point), valueOf(sine, point));
      const a = valueOf(cosine, point) / radius;
      const b = valueOf(sine, point) / radius;
      const p = Math.sqrt(valueOf(second, point) / valueOf(first, point)) / 2;
      if (!(radius > 0 && p > 1e-4 && p < 1e4)) continue;
      add(cut, first, p);
      add(cut, second, divideUp(addUp(multiplyUp(a, a), multiplyUp(b, b)), 4 * p));
      add(cut, cosine, -a);
      add(cut, sine, -b);
      if (cut.needsReason)
        cut.reason = { sign: 1, hint: [RowRule.Cone, a, b, p, ...facts!], ends: [] };
      cut.offer(point, box, LEAST_DEPTH);
    }
  }
}

function valueOf(sum: Signed, point: Float64Array): number {
  let total = 0;
  for (const [column, sign] of sum) total += sign * point[column];
  return total;
}

function add(cut: Cut, sum: Signed, weight: number): void {
  for (const [column, sign] of sum) cut.add(column, sign * weight);
}

function indexOf<Key>(
  relations: readonly Relation[],
  operator: Operator,
  key: (relation: Relation) => Key,
): Map<Key, Relation> {
  return new Map(
    relations.filter((one) => one.operator === operator).map((one) => [key(one), one]),
  );
}

/** The relations that square a column, by that column. */
function squaresIn(relations: readonly Relation[]): Map<number, Relation> {
  const squares = relations.filter(({ parameter }) => parameter === 2);
  return indexOf(squares, Operator.Power, ({ first }) => first);
}

/** Those that the model writes with a sine and a cosine. */
function polarRotations(relations: readonly Relation[]): Rotation[] {
  const cosines = indexOf(relations, Operator.Cos, ({ result }) => result);
  if (cosines.size === 0) return [];
  const sines = indexOf(relations, Operator.Sin, ({ first }) => first);
  const squares = squaresIn(relations);
  const products = indexOf(relations, Operator.Multiply, ({ result }) => result);
  const pairs = indexOf(relations, Operator.Multiply, ({ first, second }) => pairOf(first, second));
  const alone = ({ result }: Relation): Signed => [[result, 1]];
  return [...products.values()].flatMap((product): Rotation[] => {
    const { first, second } = product;
    const [cosine, radius] = cosines.has(first) ? [first, second] : [second, first];
    const sine = sines.get(cosines.get(cosine)?.first ?? -1);
    const partner = sine && pairs.get(pairOf(radius, sine.result));
    const factors = products.get(radius);
    const [u, v] = factors ? [squares.get(factors.first), squares.get(factors.second)] : [];
    return partner && u && v ? [[alone(product), alone(partner), alone(u), alone(v)]] : [];
  });
}

/**
 * The dot and cross products of two vectors of the plane, and their squared lengths. Any four columns would
 * do. Two are taken for a vector where a row has just their squares, alike; one alone has 0 beside it.
 */
function planeRotations(relations: readonly Relation[], rows: SparseRows): Rotation[] {
  const squares = squaresIn(relations);
  if (squares.size < 3) return [];
  const roots = new Map([...squares].map(([root, { result }]) => [result, root]));
  const vectors = new Map<number, number[]>();
  for (let row = 0; row < rows.count; row++) {
    const entries: number[] = [];
    for (let entry = rows.start[row]; entry < rows.start[row + 1]; entry++)
      if (roots.has(rows.columns[entry])) entries.push(entry);
    if (entries.length !== 2 || rows.values[entries[0]] !== rows.values[entries[1]]) continue;
    const vector = entries.map((entry) => roots.get(rows.columns[entry])!);
    if (!vector.some((part) => vectors.has(part)))
      for (const part of vector) vectors.set(part, vector);
  }
  if (vectors.size === 0) return [];
  const pairs = indexOf(relations, Operator.Multiply, ({ first, second }) => pairOf(first, second));
  const lengthOf = (vector: number[]): Signed => vector.map((at) => [squares.get(at)!.result, 1]);
  const hintOf = (vector: number[]): number[] => [
    vector.length,
    ...vector.flatMap((at) => [at, rows.count + squares.get(at)!.id]),
  ];
  return [...pairs.values()].flatMap(({ first, second }): Rotation[] => {
    if (!squares.has(first) || !squares.has(second)) return [];
    const [u, v] = [first, second].map((part) => vectors.get(part) ?? [part]);
    if (u[0] !== first || v[0] !== second || u.length + v.length < 3) return [];
    // Which part of a vector comes first is not known, so the second one is also taken the other way round.
    const orders = u.length + v.length === 4 ? [v, v.toReversed()] : [v];
    return orders.flatMap((w): Rotation[] => {
      const products = u.flatMap((a) => w.flatMap((b) => pairs.get(pairOf(a, b)) ?? []));
      if (products.length < u.length * w.length) return [];
      const [dot, cross]: [number, number][][] = [[], []];
      products.forEach(({ result }, at) => {
        const turn = (at % w.length) - Math.floor(at / w.length);
        (turn === 0 ? dot : cross).push([result, turn || 1]);
      });
      const facts = [...hintOf(u), ...hintOf(w), ...products.map(({ id }) => rows.count + id)];
      return [[dot, cross, lengthOf(u), lengthOf(w), facts]];
    });
  });
}

function pairOf(first: number, second: number): string {
  return `${Math.min(first, second)} ${Math.max(first, second)}`;
}
