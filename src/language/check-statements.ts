import { ExpressionChecker } from "./check-expressions.js";
import { Definition, type DefinitionKind, whatIs } from "./definitions.js";
import { isCount, isLogical } from "./logic.js";
import { STDLIB_PREFIX } from "./stdlib.js";
import type * as Syntax from "./syntax.js";
import {
  type Attribute,
  type Expression,
  type Name,
  childrenOf,
  withoutParentheses,
} from "./syntax.js";

const OF_VALUES = ["=", ":=", "default", "in", "within"];
const OF_NUMBERS = [...OF_VALUES, "<=", ">=", "integer", "binary", "logical"];
const OF_VARIABLES = [...OF_NUMBERS, "coeff", "obj"];
const ATTRIBUTES: Record<Syntax.Declaration["keyword"], string[]> = {
  set: [...OF_VALUES, "dimen", "ordered", "circular"],
  param: [...OF_NUMBERS, "<", "<>", ">", "symbolic"],
  var: OF_VARIABLES,
  arc: [...OF_VARIABLES, "from", "to"],
};
const MOST_DIMENSIONS = 20;

const CHANGEABLE: Record<Syntax.Change["keyword"], DefinitionKind[]> = {
  let: ["set", "param", "var", "constraint"],
  fix: ["var"],
  unfix: ["var"],
  drop: ["constraint", "objective"],
  restore: ["constraint", "objective"],
  objective: ["objective"],
};

/** The expression that a declaration is computed from for good, if it has one. */
export function formulaOf({ statement }: Definition): Expression | undefined {
  if (statement?.kind !== "declaration") return undefined;
  const isVariable = statement.keyword === "var" || statement.keyword === "arc";
  return statement.attributes.find(
    ({ keyword }) => keyword === "=" || (keyword === ":=" && !isVariable),
  )?.value;
}

/** The checks of declarations and of commands that hold no others. */
export class StatementChecker extends ExpressionChecker {
  /** Sets, params, variables, objectives, constraints and functions, in order. */
  readonly definitions: Definition[] = [];

  protected declaration(statement: Syntax.Declaration): void {
    const { keyword, attributes } = statement;
    const definition = this.head(keyword === "arc" ? "var" : keyword, statement);
    definition.varies = definition.kind === "var";
    if (keyword === "set") definition.dimension = this.statedDimension(statement);
    const values = attributes.filter((attribute) => /^(:?=|default)$/.test(attribute.keyword));
    if (values.length > 1)
      this.report(values[1], "attribute", `"${definition.name}" is given a value twice.`);
    // What a set lies within tells its dimension, which a recursive formula needs.
    for (const attribute of attributes)
      if (!values.includes(attribute)) this.attribute(definition, attribute);
    this.collect(definition.valueUses, () =>
      values.forEach((attribute) => this.attribute(definition, attribute)),
    );
    definition.dimension ||= 1;
    const extra = attributes.find((attribute) => attribute.keyword !== "=");
    if (definition.varies && extra && formulaOf(definition)) {
      const message = `The defined variable "${definition.name}" cannot have "${extra.keyword}" too. State that as a constraint.`;
      if (!values.includes(extra)) this.report(extra, "attribute", message);
    }
  }

  protected objective(statement: Syntax.Objective): void {
    const definition = this.head("objective", statement);
    this.allowsIncoming = true;
    this.collect(definition.valueUses, () => statement.body && this.value(statement.body));
    definition.varies = true;
    if (definition.valueUses.includes(definition))
      this.report(statement.name, "circular-definition", `"${definition.name}" depends on itself.`);
  }

  protected constraint(statement: Syntax.Constraint): void {
    this.head("constraint", statement);
    const { dual, body, complement } = statement;
    if (dual) this.constant("a dual value", () => this.value(dual));
    if (body === undefined) return;
    this.allowsIncoming = true;
    this.value(body);
    if (complement === undefined) {
      if (isLogical(body) && !isStrictOfReals(body)) return;
      if (this.inequalities(body) < 0)
        this.report(body, "constraint", 'A constraint needs "<=", ">=" or "=".');
      return;
    }
    this.value(complement);
    const counts = [body, complement].map((side) => Math.max(0, this.inequalities(side)));
    if (counts[0] + counts[1] !== 2) {
      const message =
        'The two sides of "complements" need two inequalities between them, or one equation.';
      this.report({ start: body.start, end: complement.end }, "constraint", message);
    }
  }

  protected function(statement: Syntax.FunctionDeclaration): void {
    const definition = this.declare("function", statement.name, statement);
    const bind = (kind: DefinitionKind, name: Name, arity = 0): void => {
      const earlier = this.locals.find((local) => local?.name === name.text);
      if (earlier && (earlier.kind !== "argument-set" || kind !== "argument-set")) {
        this.report(name, "duplicate-name", `The argument "${name.text}" is named twice.`);
      }
      const local = this.local(kind, name.text, name);
      local.arity = arity;
      this.bind(earlier ? undefined : local);
    };
    for (const { name, sets } of statement.parameters) bind("argument", name, sets.length);
    for (const { sets } of statement.parameters) for (const set of sets) bind("argument-set", set);
    this.collect(definition.valueUses, () => this.value(statement.body));
    definition.varies = definition.valueUses.some((used) => used.varies);
    // A call of itself was checked before this was known.
    if (definition.varies && definition.valueUses.includes(definition)) this.value(statement.body);
  }

  protected change({ keyword, indexing, target: reference, value }: Syntax.Change): void {
    if (indexing) this.enter(indexing);
    const target = this.resolve(reference, keyword !== "objective" && value === undefined);
    if (value && target?.kind === "set") this.set(value, target.dimension);
    else if (value && target) this.value(value);
    if (target === undefined) return;
    const ownValue = target.kind === "var" ? "val" : target.kind === "constraint" && "dual";
    const { suffix } = reference;
    if (suffix && !(keyword === "let" && suffix.text === ownValue)) {
      const isOwn =
        this.suffixes.has(suffix.text) || (suffix.text === "relax" && ownValue === "val");
      if (keyword === "let" && isOwn && (ownValue || target.kind === "objective")) return;
      const message = `The suffix ".${suffix.text}" cannot be set. One of your own needs: suffix ${suffix.text};`;
      this.report(suffix, "unsupported", message);
    } else if (!CHANGEABLE[keyword].includes(target.kind)) {
      this.report(reference, "type", `${whatIs(target)}, so "${keyword}" does not apply to it.`);
    } else if (formulaOf(target)) {
      const hint = target.kind === "var" ? "" : ' Declare it with "default" instead.';
      this.report(
        reference,
        "type",
        `"${target.name}" is defined by a formula, so "${keyword}" cannot change it.${hint}`,
      );
    } else if (value && !/^(let|fix|unfix)$/.test(keyword)) {
      this.report(value, "syntax", `"${keyword}" takes no value.`);
    }
  }

  /** A model's own name takes the place of one from the standard library's functions. */
  protected declare(
    kind: DefinitionKind,
    name: Name,
    statement?: Definition["statement"],
  ): Definition {
    const definition = new Definition(kind, name.text, this.source, name, statement);
    const earlier = this.global(name.text);
    const yields = ({ kind, source }: Definition): boolean =>
      kind === "unknown" || (kind === "function" && source.name.startsWith(STDLIB_PREFIX));
    if (earlier === undefined || yields(earlier)) this.globals.set(name.text, definition);
    else if (!yields(definition)) {
      const { line } = earlier.source.locate(earlier.span.start);
      const file = earlier.source === this.source ? "" : ` of ${earlier.source.name}`;
      this.report(
        name,
        "duplicate-name",
        `"${name.text}" is already declared, on line ${line}${file}.`,
      );
    }
    if (statement) definition.slot = this.definitions.push(definition) - 1;
    return definition;
  }

  private head(
    kind: DefinitionKind,
    statement: Syntax.Declaration | Syntax.Objective | Syntax.Constraint,
  ): Definition {
    const { indexing } = statement;
    const uses: Definition[] = [];
    if (statement.unit) this.noteUnit();
    this.inDoubt = false;
    if (indexing) this.collect(uses, () => this.enter(indexing));
    const definition = this.declare(kind, statement.name, statement);
    for (const used of uses) definition.domainUses.push(used);
    definition.arity = this.inDoubt ? NaN : (indexing?.dimension ?? 0);
    return definition;
  }

  private collect(list: Definition[], check: () => void): void {
    const uses = (this.uses = new Set());
    check();
    this.uses = undefined;
    for (const used of uses) if (used.statement) list.push(used);
  }

  /** 0 where no `dimen` is given. */
  private statedDimension({ attributes }: Syntax.Declaration): number {
    const stated = attributes.find(({ keyword }) => keyword === "dimen")?.value;
    if (stated === undefined) return 0;
    const value = stated.kind === "literal" ? Number(stated.value) : NaN;
    if (Number.isInteger(value) && value >= 1 && value <= MOST_DIMENSIONS) return value;
    return this.report(
      stated,
      "attribute",
      `"dimen" takes a whole number from 1 to ${MOST_DIMENSIONS}.`,
    ).dimension;
  }

  private attribute(definition: Definition, attribute: Attribute): void {
    const { keyword, value, row } = attribute;
    const declared = (definition.statement as Syntax.Declaration).keyword;
    if (!ATTRIBUTES[declared].includes(keyword)) {
      const hint =
        definition.varies && /^[<>]$/.test(keyword)
          ? ` Bounds are never strict: write "${keyword}=".`
          : "";
      this.report(
        attribute,
        "attribute",
        `"${keyword}" does not apply to this ${declared}.${hint}`,
      );
    } else if (row) this.column(attribute, row);
    else if (value === undefined || keyword === "dimen") return;
    else if (declared === "set") definition.dimension = this.set(value, definition.dimension);
    else if (keyword === "in" || keyword === "within") this.set(value, 1);
    else if (declared === "param") this.constant("a param", () => this.value(value));
    else if (keyword === "=") this.value(value);
    else {
      this.usesCurrentValues = keyword === ":=" || keyword === "default";
      this.constant("a bound", () => this.value(value));
      this.usesCurrentValues = false;
    }
  }

  private column({ keyword, indexing, value }: Attribute, row: Syntax.Reference): void {
    const depth = this.locals.length;
    if (indexing) this.enter(indexing);
    const target = this.resolve(row);
    if (target && target.kind !== (keyword === "obj" ? "objective" : "constraint")) {
      this.report(row, "type", `${whatIs(target)}, so "${keyword}" does not apply to it.`);
    }
    if (value) this.constant("a coefficient", () => this.value(value));
    this.locals.length = depth;
  }

  /** The inequalities in a relation, an equation counting as two; -1 for any other expression. */
  private inequalities(side: Expression): number {
    const relation = withoutParentheses(side);
    if (relation.kind !== "comparison") return -1;
    const { operators, operands } = relation;
    const strict = operators.find((operator) => !operator.endsWith("="));
    if (strict) {
      const hint = strict === "<>" ? "" : ` Write "${strict}=", with a margin if you need one.`;
      this.report(relation, "constraint", `A constraint cannot use "${strict}".${hint}`);
    } else if (operators.length > 1 && !/^(<=,<=|>=,>=)$/.test(operators.join())) {
      this.report(
        relation,
        "constraint",
        'A two-sided constraint is "a <= x <= b" or "b >= x >= a".',
      );
    } else if (operators.length > 1 && (operands[0].varies || operands[2].varies)) {
      const message =
        "The outer parts of a two-sided constraint cannot hold variables. Write two constraints.";
      this.report(operands[operands[0].varies ? 0 : 2], "constraint", message);
    }
    return operators[0] === "=" ? 2 : Math.min(2, operators.length);
  }
}

/** Whether a constraint is one strict comparison, with a variable in it that is neither whole nor from a set. */
function isStrictOfReals(body: Expression): boolean {
  const relation = withoutParentheses(body);
  if (
    relation.kind !== "comparison" ||
    relation.operators.every((operator) => operator.endsWith("="))
  )
    return false;
  for (const open: Expression[] = [relation]; open.length > 0;) {
    const next = open.pop() as Expression;
    const statement = next.kind === "reference" && next.varies ? next.target?.statement : undefined;
    const isDiscrete = ({ keyword }: Attribute): boolean =>
      /^(integer|binary|logical|in|within|=)$/.test(keyword);
    if (statement?.kind === "declaration" && !statement.attributes.some(isDiscrete)) return true;
    if (!isCount(next)) for (const child of childrenOf(next)) open.push(child);
  }
  return false;
}
