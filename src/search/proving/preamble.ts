/**
 * The steps of a proof that come before its tree: they take the model apart as the search will. Each step is
 * tried on the checker as it is written, and the search gets no row or range tighter than the checker has.
 */
import { Checker } from "../../checker/checker.js";
import type { Row } from "../../checker/knowledge.js";
import type { FlatModel, Operation } from "../../checker/model.js";
import { Refusal } from "../../checker/reader.js";
import { Operator, alwaysEvaluated } from "../../graph/graph.js";
import { type Program, programRoots } from "../../graph/program.js";
import { cloneBox } from "../../interval/box.js";
import { addUp } from "../../interval/rounding.js";
import { Rule } from "../../proof/codes.js";
import { NodeLog } from "../../proof/log.js";
import { fieldsOf, operationOf, sumOf } from "../../proof/statement.js";
import { closingPlace, stepsOf, usedEntries } from "../../proof/trimming.js";
import { premisesOf } from "../../relax/contract/premises.js";
import { Propagator } from "../../relax/contract/propagation.js";
import { liftAsWritten } from "../../relax/lift/as-written.js";
import { Columns, type Equality } from "../../relax/lift/columns.js";
import { type Lifted, liftInto } from "../../relax/lift/lift.js";
import { productHint } from "../../relax/lift/row-products.js";
import { type Relation, networkOf } from "../../relax/network.js";
import type { Term } from "../../structure/terms.js";

export interface Preamble {
  readonly steps: readonly number[][];
  /** None where the steps already show that there is no feasible point. */
  readonly lifted?: Lifted;
}

/** Steps that give the nodes of a program, which is the model in other units, columns of their own. */
export interface Restatement {
  readonly steps: readonly number[][];
  /** By node: the checker's numbers for it, and for the fact that defines it. */
  readonly columns: readonly number[];
  readonly facts: readonly number[];
  /** The column that is defined as the program's multiple of the model's objective. */
  readonly goal: number;
}

/** What a proof is about, and how the program that is searched follows from that, unless it is the same. */
export interface Statement {
  readonly model: FlatModel;
  readonly restatement?: Restatement;
}

/** Propagation over the program's own nodes, and its steps. */
export function narrowingOf(program: Program, restatement?: Restatement) {
  const plain = networkOf(program);
  const ranges = { ...cloneBox(plain.box), log: new NodeLog() };
  const isOpen = new Propagator(plain).contract(ranges);
  const { rows, defines, relations } = plain;
  const factOf = (reason: number): number => {
    const node = defines[reason] ?? relations[reason - rows.count].result;
    return restatement?.facts[node] ?? node;
  };
  const premises = premisesOf(plain, program.objective, factOf);
  const { entries } = ranges.log;
  const used = new Uint8Array(2 * plain.columnCount + 2).fill(Number(isOpen));
  const stop = closingPlace(entries, Infinity) || entries.length;
  const steps = stepsOf(entries, usedEntries(entries, stop, used, premises), premises);
  for (const step of steps)
    if (restatement && step[0] === Rule.Narrow && step.length > 2)
      step[2] = restatement.columns[step[2]];
  return { plain, ranges, steps, isOpen };
}

/** There is always one for the model itself, and none for a restated one that the checker cannot follow. */
export function preambleOf(program: Program, statement: Statement): Preamble | undefined {
  const { restatement } = statement;
  const { plain, ranges, steps, isOpen } = narrowingOf(program, restatement);
  if (!isOpen) return restatement ? undefined : { steps };
  try {
    const columns = new Columns("provable");
    return new Justifier(statement, columns, liftInto(columns, program, plain, ranges)).run(steps);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return restatement ? undefined : preambleAsWritten(program);
  }
}

/** For a model with a rewrite that does not check. Its own nodes and their facts need no steps. */
function preambleAsWritten(program: Program): Preamble {
  const lifted = liftAsWritten(program);
  const { objective, defines, relations } = lifted;
  const hasValue = alwaysEvaluated(program.graph, programRoots(program));
  // No step names a node behind a branch, so any column may take its place in the list.
  const columns = [...Array.from(hasValue, (has, node) => (has ? node : objective)), objective];
  const facts = [...defines, ...relations.map(({ result }) => result)];
  const copy = [Rule.Define, ...fieldsOf(sumOf(0, [program.objective], [1]))];
  const begin = [Rule.Begin, objective, columns.length, ...columns, facts.length, ...facts];
  return { steps: [copy, begin], lifted };
}

/** Throws a `Refusal` where the checker cannot follow a lifting. */
class Justifier {
  private readonly checker: Checker;
  private readonly steps: number[][] = [];
  /** The checker's numbers for the lifted columns, for their definitions, and for the rows. */
  private readonly places: number[] = [];
  private readonly definitions: number[] = [];
  private readonly rowFacts: number[] = [];
  private readonly relationFacts: number[] = [];

  constructor(
    private readonly statement: Statement,
    private readonly columns: Columns,
    private readonly lifted: Lifted,
  ) {
    this.checker = new Checker(statement.model, Infinity);
    statement.model.variables.forEach((_, variable) => this.places.push(this.columnOf(variable)));
  }

  run(narrowing: readonly number[][]): Preamble {
    const { columns, lifted, steps, places, checker } = this;
    const { known } = checker;
    try {
      for (const step of this.statement.restatement?.steps ?? []) this.take(step);
      for (const step of narrowing) this.take(step);
      for (const equality of columns.equalities) this.addEquality(equality);
      this.defineUpTo(columns.count);
      for (const relation of lifted.relations) this.relationFacts.push(this.factOf(relation));
      const reordered = this.addRows();
      this.begin();
      places.forEach((place, column) => {
        lifted.box.lower[column] = Math.min(lifted.box.lower[column], known.lower[place]);
        lifted.box.upper[column] = Math.max(lifted.box.upper[column], known.upper[place]);
        if (!known.isWhole[place]) lifted.integer[column] = 0;
      });
      const rowProducts = lifted.rowProducts.filter(({ row }) => !reordered.has(row));
      return { steps, lifted: { ...lifted, rowProducts } };
    } catch (error) {
      if (known.isEmpty) return { steps };
      throw error;
    }
  }

  private columnOf(node: number): number {
    return this.statement.restatement?.columns[node] ?? node;
  }

  /** The claim cuts the model's objective. In other units, one more fact passes that on to the search's. */
  private begin(): void {
    const { places, steps, lifted } = this;
    const { model, restatement } = this.statement;
    const facts = [...this.rowFacts, ...this.relationFacts];
    const objective = places[lifted.objective];
    if (!this.checker.lifting.isSame(objective, restatement?.goal ?? model.objective))
      throw new Refusal("invalid-proof", "the objective is lost");
    if (restatement) facts.push(this.take([Rule.Equate, restatement.goal, objective]));
    const cut = restatement ? model.objective : objective;
    steps.push([Rule.Begin, cut, places.length, ...places, facts.length, ...facts]);
    if (restatement) steps.push([Rule.Narrow, facts.length - 1, lifted.objective]);
  }

  /** Returns the number of the checker's last fact. */
  private take(step: number[]): number {
    const { known } = this.checker;
    const { credit } = known;
    try {
      this.checker.follow(step);
    } catch (error) {
      known.credit = credit;
      throw error;
    }
    this.steps.push(step);
    if (known.isEmpty) throw new Refusal("invalid-proof", "nothing is left to lift");
    return known.facts.length - 1;
  }

  private define(operation: Operation, twin?: number): number {
    this.take([Rule.Define, ...fieldsOf(operation), ...(twin === undefined ? [] : [twin])]);
    return this.checker.known.lower.length - 1;
  }

  private addEquality(equality: Equality): void {
    const { column, count } = equality;
    const { places, columns } = this;
    this.defineUpTo(column);
    // The checker calls equal columns by the earliest, so a product comes before its other description.
    const other = "term" in equality ? this.productOf(equality.term) : this.columnOf(equality.node);
    if ("node" in equality && places.length === column) {
      const terms = columns.sums[column];
      const isRough = terms ? terms.some(({ error }) => error > 0) : columns.meanings.has(column);
      if (equality.how === "opaque") places.push(this.opaque(other));
      else if (equality.how === "operation")
        this.place(this.operationOf(columns.origins[column]!), other);
      else if (isRough) this.place(sumOf(0, [other], [1]));
    }
    this.defineUpTo(count);
    if (!this.checker.lifting.isSame(places[column], other))
      this.take([Rule.Equate, places[column], other]);
  }

  private opaque(column: number): number {
    if (column < this.statement.model.nodes.length) return column;
    throw new Refusal("invalid-proof", "only the model's own nodes can be enclosed");
  }

  private defineUpTo(count: number): void {
    const { origins, sums, meanings } = this.columns;
    for (let column = this.places.length; column < count; column++) {
      const origin = origins[column];
      this.place(
        origin ? this.operationOf(origin) : this.sumOf(sums[column] ?? meanings.get(column)!),
      );
    }
  }

  private place(operation: Operation, twin?: number): void {
    const place = this.define(operation, twin);
    this.definitions[this.places.length] = this.checker.known.facts.length - 1;
    this.places.push(place);
  }

  private operationOf({ operator, parameter, first, second }: Relation): Operation {
    const children = (second < 0 ? [first] : [first, second]).map((column) => this.places[column]);
    return operationOf(operator, parameter, children);
  }

  private sumOf(terms: readonly Term[]): Operation {
    const parts = terms.filter(({ factors }) => factors.length > 0);
    const constant = terms.find(({ factors }) => factors.length === 0)?.coefficient ?? 0;
    const children = parts.map((part) => this.productOf(part));
    return sumOf(
      constant,
      children,
      parts.map(({ coefficient }) => coefficient),
    );
  }

  /** A column for the term without its coefficient. */
  private productOf({ factors, exponents }: Term): number {
    return factors
      .map((factor, at) => {
        const place = this.places[factor];
        return exponents[at] === 1
          ? place
          : this.define(operationOf(Operator.Power, exponents[at], [place]));
      })
      .reduce((product, part) => this.define(operationOf(Operator.Multiply, 0, [product, part])));
  }

  private factOf(relation: Relation): number {
    const { result } = relation;
    if (this.columns.origins[result] === relation) return this.definitions[result];
    return this.take([Rule.Equate, this.define(this.operationOf(relation)), this.places[result]]);
  }

  /** Returns the rows whose entries the checker has in another order, or not at all. */
  private addRows(): Set<number> {
    const { rows, defines } = this.lifted;
    const { origins, passiveRows, rowSources } = this.columns;
    const reordered = new Set<number>();
    const described = new Set<number>();
    for (let row = 0; row < rows.count; row++) {
      const column = defines[row];
      const isFirst = column >= 0 && !origins[column] && !described.has(column);
      const isVital = !passiveRows.has(row) && (isFirst || "body" in (rowSources.get(row) ?? {}));
      described.add(column);
      try {
        const own = isFirst && this.fits(row, this.definitions[column]);
        const fact = (this.rowFacts[row] = own
          ? this.definitions[column]
          : this.take(this.stepFor(row)));
        if (!this.fits(row, fact)) throw new Refusal("invalid-proof", "a row is lost");
        if (!this.widen(row, this.checker.known.facts[fact] as Row)) reordered.add(row);
      } catch (error) {
        if (isVital || !(error instanceof Refusal) || this.checker.known.isEmpty) throw error;
        this.rowFacts[row] = -1;
        [rows.lower[row], rows.upper[row]] = [-Infinity, Infinity];
        reordered.add(row);
      }
    }
    return reordered;
  }

  private stepFor(row: number): number[] {
    const { places, rowFacts, relationFacts } = this;
    const source = this.columns.rowSources.get(row);
    if (source && "relation" in source) {
      const distance = source.distance === undefined ? [] : [places[source.distance]];
      return [Rule.Describe, relationFacts[source.relation.id], ...distance];
    }
    if (source && "product" in source) {
      const { row: other, multiplier, relations } = source.product;
      const hints = [...relations].flatMap((id) => productHint(id < 0 ? id : relationFacts[id], 0));
      return [Rule.Multiply, rowFacts[other], places[multiplier], ...hints];
    }
    const { start, columns, values, errors } = this.lifted.rows;
    const step = source ? [Rule.Identity, 1, this.columnOf(source.body)] : [Rule.Identity, 0];
    for (let entry = start[row]; entry < start[row + 1]; entry++)
      step.push(places[columns[entry]], values[entry], errors[entry]);
    return step;
  }

  /** Whether a fact of the checker is the row, but for rounding. */
  private fits(row: number, index: number): boolean {
    const fact = this.checker.known.facts[index];
    if (!fact || !("sides" in fact)) return false;
    const { start, columns, values, errors, lower, upper } = this.lifted.rows;
    const weights = new Map(fact.columns.map((column, at) => [column, fact.weights[at]]));
    const isNear = (gap: number, size: number): boolean => !(gap > NEARNESS * (1 + Math.abs(size)));
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const place = this.places[columns[entry]];
      const { low = 0, high = 0 } = weights.get(place) ?? {};
      const gap = Math.max(high - values[entry], values[entry] - low) - 4 * errors[entry];
      if (!isNear(gap, values[entry])) return false;
      weights.delete(place);
    }
    return (
      [...weights.values()].every(({ low, high }) => low === 0 && high === 0) &&
      isNear(lower[row] - fact.sides.low, lower[row]) &&
      isNear(fact.sides.high - upper[row], upper[row])
    );
  }

  /** Makes the row hold all that the fact does. Returns whether their entries are in the same order. */
  private widen(row: number, fact: Row): boolean {
    const { start, columns, values, errors, lower, upper } = this.lifted.rows;
    const weights = new Map(fact.columns.map((column, at) => [column, fact.weights[at]]));
    lower[row] = Math.min(lower[row], fact.sides.low);
    upper[row] = Math.max(upper[row], fact.sides.high);
    let isAligned = fact.columns.length === start[row + 1] - start[row];
    for (let entry = start[row]; entry < start[row + 1]; entry++) {
      const place = this.places[columns[entry]];
      const { low = 0, high = 0 } = weights.get(place) ?? {};
      errors[entry] = Math.max(
        errors[entry],
        addUp(high, -values[entry]),
        addUp(values[entry], -low),
      );
      isAligned &&= fact.columns[entry - start[row]] === place;
    }
    return isAligned;
  }
}

/** A row that the checker gets weaker than this, relatively, is of no use. */
const NEARNESS = 1e-7;
