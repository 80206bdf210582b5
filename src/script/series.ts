// What `display` and `write table` show, as values with subscripts.
import type { Member } from "../graph/problem.js";
import type { Definition } from "../language/definitions.js";
import {
  type Expression,
  type Indexing,
  type Iterated,
  type Reference,
  isList,
  withoutParentheses,
} from "../language/syntax.js";
import type { Evaluator } from "../model/evaluator.js";
import { labelOf } from "./label.js";
import { Listed, type MemberSet, Range, showName, tupleAt } from "../model/sets.js";

/** Values of one name or expression. A single value has the dimension 0. */
export interface Series {
  readonly label: string;
  readonly keys: Listed;
  readonly values: Member[];
  /** For each subscript, whether its set is `ordered`, so that it is not sorted. */
  readonly ordered: readonly boolean[];
}

export interface NamedSet {
  readonly label: string;
  readonly members: MemberSet;
}

export function isWhole(expression: Expression): expression is Reference & { subscripts: [] } {
  return (
    expression.kind === "reference" &&
    expression.subscripts.length === 0 &&
    Boolean(expression.target?.arity)
  );
}

/** What one item of `display` stands for. */
export function shownBy(evaluator: Evaluator, item: Expression): (Series | NamedSet)[] {
  if (isWhole(item) && item.target?.kind === "set") {
    const table = evaluator.tableOf(item.target);
    const domain = evaluator.domainOf(table);
    return Array.from({ length: domain.size }, (_, index) => ({
      label: `${item.name}[${tupleAt(domain, index).join()}]`,
      members: evaluator.cell(table, index, item) as MemberSet,
    }));
  }
  if (isWhole(item)) return [wholeSeries(evaluator, item)];
  if (isSet(item)) return [{ label: nameOf(evaluator, item), members: evaluator.finiteSet(item) }];
  if (isList(item)) return listedSeries(evaluator, item);
  const series = emptySeries(nameOf(evaluator, item), 0, []);
  addTo(series, [], evaluator.value(item));
  return [series];
}

/** All values of an indexed name. As in AMPL, those that a param lacks are left out. */
export function wholeSeries(evaluator: Evaluator, reference: Reference): Series {
  const target = reference.target as Definition;
  const { suffixes } = evaluator;
  const { statement } = target;
  const indexing = statement && "indexing" in statement ? statement.indexing : undefined;
  const series = emptySeries(
    evaluator.source.excerpt(reference),
    target.arity,
    orderedIn(indexing),
  );
  const table = target.kind === "built-in" ? undefined : evaluator.tableOf(target);
  const domain = table ? evaluator.domainOf(table) : new Range(1, 1, suffixes.count(target.name));
  evaluator.limit(reference, "members", domain.size);
  const mayLack = target.kind === "param" && !table?.expression && table?.fallback === undefined;
  for (let index = 0; index < domain.size; index++) {
    evaluator.step(reference);
    if (mayLack && table?.given.get(index) === undefined) continue;
    const value = table
      ? suffixes.of(table, index, reference.suffix?.text, reference)
      : suffixes.ofName(reference, index + 1);
    addTo(series, tupleAt(domain, index), value);
  }
  return series;
}

/** `{i in S} value` */
export function columnOf(evaluator: Evaluator, list: Iterated): Series {
  const [series = emptySeries("", list.indexing.dimension, [])] = listedSeries(evaluator, list);
  return series as Series;
}

/** `{i in S} (a[i], {j in T} b[i,j])` */
function listedSeries(evaluator: Evaluator, list: Expression): (Series | NamedSet)[] {
  const found = new Map<Expression, Series>();
  const sets: NamedSet[] = [];
  const visit = (part: Expression, around: Indexing[]): void => {
    if (isList(part)) {
      const { indexing, body } = part;
      const [inner, parts] = [[...around, indexing], body.kind === "group" ? body.items : [body]];
      return void evaluator.forEach(indexing, () => parts.forEach((next) => visit(next, inner)));
    }
    if (isSet(part))
      return void sets.push({
        label: nameOf(evaluator, part),
        members: evaluator.finiteSet(part),
      });
    if (isWhole(part))
      evaluator.fail(part, "subscripts", `"${part.name}" needs its subscripts here.`);
    const tuple = around.flatMap(({ slot, dimension }) =>
      evaluator.slots.slice(evaluator.base + slot, evaluator.base + slot + dimension),
    ) as Member[];
    const series =
      found.get(part) ??
      emptySeries(labelOf(evaluator, part, list), tuple.length, around.flatMap(orderedIn));
    found.set(part, series);
    addTo(series, tuple, evaluator.value(part));
    evaluator.limit(part, "members", series.keys.size);
  };
  visit(list, []);
  return [...found.values(), ...sets];
}

function emptySeries(label: string, dimension: number, ordered: readonly boolean[]): Series {
  return { label, keys: new Listed(dimension), values: [], ordered };
}

function addTo({ keys, values }: Series, tuple: readonly Member[], value: Member): void {
  values[keys.add(tuple)] = value;
}

/** A name shows the values of its subscripts, and any other expression its text. */
function nameOf(evaluator: Evaluator, item: Expression): string {
  if (item.kind !== "reference") return labelOf(evaluator, item);
  const subscripts = item.subscripts
    .flatMap((subscript) => (subscript.kind === "group" ? subscript.items : [subscript]))
    .map((subscript) => evaluator.value(subscript));
  return showName(item.name, subscripts) + (item.suffix ? `.${item.suffix.text}` : "");
}

function isSet(expression: Expression): boolean {
  const inner = withoutParentheses(expression);
  if (inner.kind === "reference")
    return inner.target?.kind === "set" || /^(Reals|Integers)$/.test(inner.name);
  if (inner.kind === "conditional") return isSet(inner.whenTrue);
  if (inner.kind === "iterated") return /^(setof|union|inter)$/.test(inner.operator);
  return /^(indexing|interval|range|sets)$/.test(inner.kind);
}

function orderedIn(indexing: Indexing | undefined): boolean[] {
  return (indexing?.items ?? []).flatMap(({ set, width }) => {
    const statement = set.kind === "reference" ? set.target?.statement : undefined;
    const attributes = statement?.kind === "declaration" ? statement.attributes : [];
    return Array<boolean>(width).fill(
      attributes.some(({ keyword }) => /^(ordered|circular)$/.test(keyword)),
    );
  });
}
