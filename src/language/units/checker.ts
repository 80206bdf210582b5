import type { Diagnostic } from "../../graph/diagnostic.js";
import { formulaOf } from "../check-statements.js";
import { Definition } from "../definitions.js";
import type { Source, Span } from "../source.js";
import { STDLIB_PREFIX } from "../stdlib.js";
import type * as Syntax from "../syntax.js";
import { type Expression, type Statement, isList, withoutParentheses } from "../syntax.js";
import { UnitInference } from "./expressions.js";
import type { Target } from "./matching.js";
import {
  BARE,
  type Measured,
  OPEN,
  type Quantity,
  changed,
  literalAt,
  measured,
  quantity,
  quantityIn,
} from "./quantity.js";
import { UnitFault } from "./system.js";
import type { Unit } from "./unit.js";

/** A function as it is called with arguments of certain units. */
interface Instance {
  definition: Definition;
  result: Quantity;
  /** What was found inside, to be said at each such call. */
  readonly findings: Finding[];
  isReused?: boolean;
}

/** What became of the expressions of a statement, outside functions. */
export type Measures = (readonly [Expression, Measured])[];

type Finding = readonly [severity: "error" | "warning", message: string];

/** How often a function may call itself with ever new units before these are given up. */
const MOST_NESTED_INSTANCES = 4;

/** Checks the units of statements, and rewrites them so that the evaluator needs to know of none. */
export class UnitChecker extends UnitInference {
  /** Of each statement so far. */
  readonly measures: Measures[] = [];
  private allMeasures?: Map<Expression, Measured>;
  private source!: Source;
  private readonly instances = new Map<Definition, Map<string, Instance>>();
  private readonly open: { original: Definition; instance: Instance }[] = [];
  private readonly faulty = new Set<Definition>();
  private errors = 0;

  constructor(
    private readonly report: (diagnostic: Diagnostic) => void,
    private readonly poll: () => void,
  ) {
    super();
  }

  /** For the editor, once all statements are checked. */
  measureOf(expression: Expression): Measured | undefined {
    return (this.allMeasures ??= new Map(this.measures.flat())).get(expression);
  }

  /** The statement with its conversions. That of a declaration takes its place in the definition. */
  rewrite(statement: Statement, source: Source, definition: Definition | undefined): Statement {
    [this.source, this.argumentQuantities, this.isLenient, this.open.length] = [
      source,
      [],
      false,
      0,
    ];
    this.measures.push([]);
    const value = <T extends Expression | undefined>(part: T): T => (part && this.plain(part)) as T;
    const tested = (test?: Syntax.LoopTest): typeof test =>
      test && changed(test, { condition: value(test.condition) });
    if (definition) return (definition.statement = this.declared(definition));
    switch (statement.kind) {
      case "unit":
        this.declareUnit(statement);
        return statement;
      case "change":
        return this.change(statement);
      case "check":
        return changed(statement, {
          indexing: this.indexing(statement.indexing),
          condition: value(statement.condition),
        });
      case "if":
        return changed(statement, { condition: value(statement.condition) });
      case "for":
        return changed(statement, { indexing: this.indexing(statement.indexing) });
      case "repeat":
        return changed(statement, {
          before: tested(statement.before),
          after: tested(statement.after),
        });
      case "command":
        return changed(statement, {
          indexing: this.indexing(statement.indexing),
          items: statement.items.map((item) => this.listed(item)),
        });
      case "table": {
        const columns = statement.columns.map((column) =>
          changed(column, { value: value(column.value) }),
        );
        return changed(statement, { keySet: value(statement.keySet), columns });
      }
      default:
        return statement;
    }
  }

  protected override measure(expression: Expression): Measured {
    const result = super.measure(expression);
    const isOfInterest =
      result.expression !== expression ||
      (result.kind === "known" && expression.kind !== "reference" && expression.kind !== "literal");
    if (isOfInterest && this.open.length === 0) this.measures.at(-1)?.push([expression, result]);
    return result;
  }

  protected fault(span: Span, message: string): void {
    this.say(span, ["error", message]);
  }

  protected doubt(span: Span, message: string): void {
    if (!this.source.name.startsWith(STDLIB_PREFIX) || this.open.length > 0)
      this.say(span, ["warning", message]);
  }

  protected quote(span: Span): string {
    // A target's name, which may stand in another file.
    if ("value" in span && typeof span.value === "string") return `"${span.value}"`;
    return `"${this.source.excerpt(span)}"`;
  }

  protected unitOf(written: Syntax.Name): Unit | undefined {
    try {
      return this.system.parse(written.text);
    } catch (fault) {
      if (!(fault instanceof UnitFault)) throw fault;
      const replacement = fault.replacement && `[${fault.replacement}]`;
      if (this.open.length === 0)
        this.report(this.source.error(written, "unknown-unit", fault.message, replacement));
      return undefined;
    }
  }

  protected functionCall(call: Syntax.Call, given: Measured[]): Measured {
    const original = call.target as Definition;
    const depth = this.open.filter((one) => one.original === original).length;
    const items = given.map((item) => (item.terms ? this.settled(item) : item));
    const quantities = items.map((item): Quantity => {
      if (depth >= MOST_NESTED_INSTANCES) return OPEN;
      return depth > 0 && item.kind === "bare" ? BARE : item;
    });
    const { definition, result, findings } = this.instanceOf(original, quantities);
    if (!this.faulty.has(original) && depth === 0)
      for (const [severity, message] of findings)
        this.say(call, [severity, `In ${call.name}: ${message}`]);
    return measured(
      changed(call, { target: definition, arguments: items.map(({ expression }) => expression) }),
      result,
    );
  }

  private say(span: Span, finding: Finding): void {
    const [severity, message] = finding;
    if (this.isLenient) return;
    const inside = this.open.at(-1)?.instance.findings;
    if (inside) return void (inside.some(([other]) => other === severity) || inside.push(finding));
    this.errors += Number(severity === "error");
    const code = severity === "error" ? "unit-mismatch" : "unit-doubt";
    this.report({ ...this.source.error(span, code, message), severity });
  }

  private instanceOf(original: Definition, quantities: readonly Quantity[]): Instance {
    const key = quantities
      .map(({ kind, unit, temperature, value, hasPi }) => [
        kind,
        unit.text,
        temperature,
        value,
        hasPi,
      ])
      .join(";");
    const known = this.instances.get(original) ?? new Map<string, Instance>();
    this.instances.set(original, known);
    const earlier = known.get(key);
    if (earlier) return Object.assign(earlier, { isReused: true });
    this.poll();
    const statement = original.statement as Syntax.FunctionDeclaration;
    const definition = new Definition(
      "function",
      original.name,
      original.source,
      original.span,
      statement,
    );
    [definition.slot, definition.varies] = [original.slot, original.varies];
    // A call of itself gets this while the body is measured.
    const instance: Instance = { definition, result: OPEN, findings: [] };
    known.set(key, instance);
    const outer = [this.source, this.argumentQuantities, this.isLenient] as const;
    [this.source, this.argumentQuantities, this.isLenient] = [original.source, quantities, false];
    this.open.push({ original, instance });
    const body = this.bodyOf(instance, statement.body);
    this.open.pop();
    [this.source, this.argumentQuantities, this.isLenient] = outer;
    instance.result = body;
    if (body.expression === statement.body) instance.definition = original;
    else {
      definition.statement = { ...statement, body: body.expression };
      original.instances.push(definition);
    }
    return instance;
  }

  /** A function that calls itself is measured again, with the unit that its other branches have for those calls. */
  private bodyOf(instance: Instance, body: Expression): Measured {
    const measure = (): Measured => {
      const result = this.measure(body);
      return result.terms ? this.settled(result) : result;
    };
    const first = measure();
    if (!instance.isReused || first.kind !== "known") return first;
    const [guess, findings] = [this.settled(first), instance.findings.length];
    instance.result = guess;
    const expression = this.fit(measure(), guess);
    if (instance.findings.length === findings) return measured(expression, guess);
    // Its unit depends on how often it calls itself.
    instance.findings.length = findings;
    return measured(first.expression, OPEN);
  }

  private declareUnit({ name, value }: Syntax.UnitDeclaration): void {
    if (!value) return this.system.declare(name.text);
    const { kind, unit, temperature, expression } = this.measure(value);
    const size = expression.kind === "literal" ? Number(expression.value) : NaN;
    if (!(size > 0 && size < Infinity) || temperature === "point")
      this.fault(value, "A unit is a positive number of another, as in: unit pallet = 48 [item];");
    else if (kind !== "open") return this.system.declare(name.text, unit, size);
    this.system.declare(name.text);
  }

  private declared(definition: Definition): NonNullable<Definition["statement"]> {
    const statement = definition.statement as NonNullable<Definition["statement"]>;
    if (statement.kind === "function") {
      const before = this.errors;
      this.measure(statement.body);
      if (this.errors > before) this.faulty.add(definition);
      return statement;
    }
    const indexing = this.indexing(statement.indexing);
    const unit = statement.unit && this.unitOf(statement.unit);
    if (unit) definition.quantity = quantityIn(unit);
    if (statement.kind === "declaration")
      return changed(statement, { indexing, attributes: this.attributes(definition, statement) });
    if (!statement.body) return changed(statement, { indexing });
    if (statement.kind === "objective")
      return changed(statement, { indexing, body: this.valueFor(definition, statement.body) });
    const relation = withoutParentheses(statement.body);
    const complement = statement.complement && this.plain(statement.complement);
    if (relation.kind !== "comparison")
      return changed(statement, { indexing, body: this.plain(statement.body), complement });
    const row = this.relation(relation, unit && this.targetOf(definition));
    if (row.kind === "known") definition.quantity ??= quantityOf(row);
    return changed(statement, {
      indexing,
      body: row.expression === relation ? statement.body : row.expression,
      complement,
    });
  }

  private attributes(
    definition: Definition,
    { keyword, attributes, unit }: Syntax.Declaration,
  ): Syntax.Attribute[] {
    if (
      unit &&
      (keyword === "set" || attributes.some((attribute) => attribute.keyword === "symbolic"))
    )
      this.fault(unit, "Only numbers have a unit, and sets and text have none.");
    const formula = formulaOf(definition);
    const isSet = (attribute: Syntax.Attribute): boolean =>
      keyword === "set" || /^(in|within)$/.test(attribute.keyword);
    const rewritten = new Map<Syntax.Attribute, Syntax.Attribute>();
    // Without a unit of its own, a name takes that of its formula, or else of its first value that has one.
    const rank = (attribute: Syntax.Attribute): number =>
      attribute.value === formula ? 0 : attribute.row || isSet(attribute) ? 2 : 1;
    for (const attribute of attributes.toSorted((a, b) => rank(a) - rank(b))) {
      const { value, row } = attribute;
      if (row) rewritten.set(attribute, this.column(definition, attribute, row));
      else if (value && isSet(attribute))
        rewritten.set(
          attribute,
          changed(attribute, { value: this.set(value, this.targetOf(definition)) }),
        );
      else if (value)
        rewritten.set(
          attribute,
          changed(attribute, { value: this.valueFor(definition, value, value !== formula) }),
        );
    }
    return attributes.map((attribute) => rewritten.get(attribute) ?? attribute);
  }

  /** A value in the definition's unit, which it decides if there is none yet. A bound does so only if it surely has one. */
  private valueFor(definition: Definition, value: Expression, isBound = false): Expression {
    if (definition.quantity) return this.fit(this.measure(value), this.targetOf(definition));
    const item = this.settled(this.measure(value));
    const hasUnit = item.unit.factors.length > 0;
    if (isBound ? item.kind === "known" && hasUnit : item.kind === "known" || hasUnit)
      definition.quantity = quantityOf(item);
    return item.expression;
  }

  /** The coefficient times the variable must come to the unit of the row. */
  private column(
    variable: Definition,
    attribute: Syntax.Attribute,
    row: Syntax.Reference,
  ): Syntax.Attribute {
    const written = attribute.value ?? literalAt(row, 1);
    const factor = this.settled(this.measure(written));
    const own = variable.quantity ?? OPEN;
    const isKnown = own.kind === "known" && (factor.kind === "known" || !attribute.value);
    const term = measured(factor.expression, {
      kind: isKnown ? "known" : "open",
      unit: factor.unit.times(own.unit),
      isDerived: true,
    });
    const fits = own.kind === "known" && row.target?.quantity;
    const value = fits
      ? this.fit(term, this.targetOf(row.target as Definition))
      : factor.expression;
    return changed(attribute, {
      indexing: this.indexing(attribute.indexing),
      value: value === written ? attribute.value : value,
    });
  }

  private change(change: Syntax.Change): Syntax.Change {
    const { indexing, target, value } = change;
    const measuredTarget = this.measure(target);
    const isSet = target.target?.kind === "set";
    return changed(change, {
      indexing: this.indexing(indexing),
      target: measuredTarget.expression as Syntax.Reference,
      value:
        value && (isSet ? this.set(value, OPEN) : this.fit(this.measure(value), measuredTarget)),
    });
  }

  private listed(item: Expression): Expression {
    if (item.kind === "group" && item.items.length > 1)
      return changed(item, { items: item.items.map((part) => this.listed(part)) });
    if (!isList(item)) return this.plain(item);
    return changed(item, { indexing: this.indexing(item.indexing), body: this.listed(item.body) });
  }

  private targetOf({ name, span, quantity }: Definition): Target {
    const { start, end } = span;
    return measured({ kind: "literal", start, end, varies: false, value: name }, quantity ?? OPEN);
  }
}

function quantityOf({ kind, unit, temperature }: Quantity): Quantity {
  return quantity(kind, unit, temperature);
}
