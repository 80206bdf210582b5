import { evaluateGraph } from "../graph/evaluate.js";
import { Operator } from "../graph/graph.js";
import type { Member } from "../graph/problem.js";
import { SYNONYM_KINDS } from "../language/builtins.js";
import type { Definition } from "../language/definitions.js";
import { isLogical } from "../language/logic.js";
import type { Span } from "../language/source.js";
import type { Constraint, Declaration, Reference } from "../language/syntax.js";
import { boundsOf } from "./bounds.js";
import { ColumnwiseTerms, columnAttributes } from "./columns.js";
import type { Runner } from "./commands.js";
import { addConstraint } from "./constraints.js";
import { showName, tupleAt } from "./sets.js";
import type { Table, Value } from "./table.js";

/** A value between two ends: a variable, or the body of a constraint. */
interface Bounded {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
}

/** What is known before any `solve`. */
const UNSOLVED: Readonly<Record<string, Member>> = {
  result: "?",
  result_num: -1,
  message: "",
  exitcode: -1,
};

/** Suffixes that solvers set, for which 0 would pass for an answer. */
const UNSET: Readonly<Record<string, string>> = {
  unbdd: "has a value only after a linear problem was found unbounded",
  dunbdd:
    "has a value only after a linear problem was found infeasible, even without whole numbers",
  iis: "is set by no solver of Nadir",
};

/** What commands may ask of a run: the suffixes, and names such as `solve_result` and `_var`. */
export class Suffixes {
  hasSolved = false;
  /** The seconds of the latest solve, and of all. */
  readonly solveTimes = { last: 0, total: 0 };
  /** Set by each solve. By a variable's name; computed when first asked for. */
  reducedCost: (name: string) => number | undefined = () => undefined;
  /** What solves and `let` have set, by the full name and the suffix. */
  private readonly stored = new Map<string, Member>();
  private readonly startedAt = performance.now();

  constructor(private readonly runner: Runner) {}

  set(table: Table, index: number, suffix: string, value: Value): void {
    this.store(this.nameOf(table, index), suffix, value as Member);
  }

  /** Under the empty name go the values of `solve_result` and its kin. */
  store(name: string, suffix: string, value: Member): void {
    this.stored.set(`${name}.${suffix}`, value);
  }

  /** A suffix that `let` has set. */
  given(table: Table, index: number, suffix: string): Member | undefined {
    return this.stored.size > 0
      ? this.stored.get(`${this.nameOf(table, index)}.${suffix}`)
      : undefined;
  }

  /** Whether `given` has nothing for any name. */
  get isEmpty(): boolean {
    return this.stored.size === 0;
  }

  /** For a name that has no table: a problem, or one that is built in. */
  ofName(reference: Reference, position?: number): Member {
    const { name, suffix } = reference;
    const { terms } = this.runner;
    const outcome = (owner: string, part = ""): Member =>
      this.stored.get(`${owner}.${part}`) ?? UNSOLVED[part] ?? 0;
    if (reference.target?.kind === "problem")
      return outcome(
        showName(
          name,
          reference.subscripts.map((part) => terms.value(part)),
        ),
        suffix?.text,
      );
    if (name.startsWith("solve_")) return outcome("", name.slice("solve_".length));
    if (name.startsWith("_ampl"))
      return (performance.now() - this.startedAt) / 1000 - this.solveTimes.total;
    if (name.endsWith("_time"))
      return name.startsWith("_total") ? this.solveTimes.total : this.solveTimes.last;
    if (!name.startsWith("_")) return 0;
    if (name.endsWith("s")) return this.count(name);
    const wanted = position ?? terms.number(reference.subscripts[0]);
    let index = wanted - 1;
    for (const table of Number.isInteger(index) && index >= 0 ? this.tablesOf(name) : []) {
      const { size } = terms.domainOf(table);
      if (index < size)
        return name.endsWith("name")
          ? this.nameOf(table, index)
          : this.of(table, index, suffix?.text, reference);
      index -= size;
    }
    return terms.fail(reference, "bad-subscript", `There is no ${name}[${wanted}].`);
  }

  /** The number of variables, constraints or objectives, for a name such as `_nvars` or `_varname`. */
  count(name: string): number {
    return this.tablesOf(name).reduce(
      (total, table) => total + this.runner.terms.domainOf(table).size,
      0,
    );
  }

  /** Without a suffix, a constraint stands for its dual value. */
  of(table: Table, index: number, suffix: string | undefined, span: Span): Member {
    const { terms, environment } = this.runner;
    const { kind } = table.definition;
    const own = (): number => terms.cell(table, index, span) as number;
    if (suffix === undefined || suffix === "val" || suffix === "dual")
      return kind === "objective" && this.entering(table).length > 0
        ? this.measure(table, index).value
        : own();
    if (suffix === "astatus") {
      environment.listMembers(terms);
      const standing = environment.standing(table, tupleAt(terms.domainOf(table), index), 0);
      return standing === "in" ? "in" : kind === "var" ? "fix" : "drop";
    }
    const [, side, part] = /^([lu]?)(b0?|slack|rc|dual|body)$/.exec(suffix) ?? [];
    if (part === undefined) {
      const value = this.given(table, index, suffix);
      if (value === undefined && Object.hasOwn(UNSET, suffix))
        terms.fail(span, "unsupported", `The suffix ".${suffix}" ${UNSET[suffix]}.`);
      return value ?? UNSOLVED[suffix] ?? 0;
    }
    const multiplier = (): number =>
      kind === "var" ? (this.reducedCost(this.nameOf(table, index)) ?? 0) : own();
    if (suffix === "rc") return multiplier();
    if (kind === "var" && part[0] === "b")
      return this.bounds(table, index)[side === "l" ? "lower" : "upper"];
    const { body } = table.definition.statement as Constraint;
    if (kind === "constraint" && body && isLogical(body))
      terms.fail(span, "type", `A logical constraint has no ".${suffix}".`);
    const { value, lower, upper } =
      kind === "var" ? { ...this.bounds(table, index), value: own() } : this.measure(table, index);
    if (part === "body") return value;
    if (part[0] === "b") return side === "l" ? lower : upper;
    const [below, above] = [value - lower, upper - value];
    if (part === "slack")
      return side === "" ? Math.min(below, above) : side === "l" ? below : above;
    return below <= above === (side === "l") ? multiplier() : 0;
  }

  private nameOf(table: Table, index: number): string {
    return showName(table.definition.name, tupleAt(this.runner.terms.domainOf(table), index));
  }

  private tablesOf(name: string): Table[] {
    const kind = SYNONYM_KINDS[`_${/var|con|obj/.exec(name)}`];
    return this.runner.declared.filter(({ definition }) => definition.kind === kind);
  }

  private bounds(table: Table, index: number): Omit<Bounded, "value"> {
    const { terms } = this.runner;
    terms.enterCell(table, index);
    const bounds = boundsOf(terms, table.definition.statement as Declaration);
    terms.leave();
    return bounds;
  }

  /** The variables that name a constraint or an objective. */
  private entering({ definition }: Table): Table[] {
    return this.tablesOf("_var").filter((table) =>
      columnAttributes(table).some(({ row }) => row?.target === definition),
    );
  }

  /** A row at the current values. As in AMPL, its constant term counts toward its sides. */
  private measure(table: Table, index: number): Bounded {
    const { terms } = this.runner;
    const { definition } = table;
    return terms.apart(() => {
      const { builder } = terms;
      const columns = new ColumnwiseTerms(terms);
      for (const variable of this.entering(table)) this.addColumns(columns, variable, definition);
      if (definition.kind === "objective") builder.constrain(columns.objective(table, index), 0, 0);
      else {
        terms.enterCell(table, index);
        columns.row(table, index, (unnamed) =>
          addConstraint(terms, definition.statement as Constraint, unnamed),
        );
        terms.leave();
      }
      const { graph, start, constraints, constraintLower, constraintUpper } = builder.build();
      const [body] = constraints;
      const hasOffset = definition.kind === "constraint" && graph.operators[body] === Operator.Sum;
      const offset = hasOffset ? graph.parameters[body] : 0;
      const value = evaluateGraph(graph, start)[body];
      return {
        value: value - offset,
        lower: constraintLower[0] - offset,
        upper: constraintUpper[0] - offset,
      };
    });
  }

  private addColumns(columns: ColumnwiseTerms, variable: Table, target: Definition): void {
    const { terms } = this.runner;
    const attributes = columnAttributes(variable).filter(({ row }) => row?.target === target);
    for (let index = 0; index < terms.domainOf(variable).size; index++) {
      const node = terms.variable(variable, index, variable.definition.span);
      terms.enterCell(variable, index);
      for (const attribute of attributes) columns.add(attribute, node);
      terms.leave();
    }
  }
}
