import { type Diagnostic, ModelError } from "../graph/diagnostic.js";
import {
  CONSTANTS,
  INCOMING,
  INFINITE_SETS,
  SUFFIXES,
  SYNONYM_KINDS,
  UNSUPPORTED_NAMES,
  builtins,
  runNameArity,
} from "./builtins.js";
import { Definition, type DefinitionKind, whatIs } from "./definitions.js";
import { type Limits, limitMessage } from "./limits.js";
import type { CheckRecord } from "./memory.js";
import { MOST_ERRORS } from "./parser.js";
import { Source, type Span, counted } from "./source.js";
import { STDLIB_PREFIX, libraryThatDefines } from "./stdlib.js";
import { closest, didYouMean } from "./suggest.js";
import type * as Syntax from "./syntax.js";
import { type Expression, type Indexing, type Reference, withoutParentheses } from "./syntax.js";

/** Numbers, strings and truth values are all a `value`. The dimension of `{}` is 0, and fits any. */
export interface Type {
  readonly kind: "value" | "tuple" | "set" | "unknown";
  readonly dimension: number;
}

const EXPRESSIONS_BETWEEN_POLLS = 16384;

const VALUE: Type = { kind: "value", dimension: 1 };
const UNKNOWN: Type = { kind: "unknown", dimension: 0 };
const setOf = (dimension: number): Type => ({ kind: "set", dimension });

/** Resolves the names in expressions, checks their types, and notes both in the tree. */
export class ExpressionChecker {
  readonly diagnostics: Diagnostic[] = [];
  /** `reset;` begins a new map. */
  globals = new Map<string, Definition>();
  /** Those that `suffix` has declared. */
  protected readonly suffixes = new Set<string>();
  /** The most slots that one statement needs. */
  slotCount = 0;
  protected source = new Source("", "");
  /** Dummy indices and arguments, each at its slot. A slot may have no name. */
  protected readonly locals: (Definition | undefined)[] = [];
  /** Collects the declarations that are mentioned. */
  protected uses: Set<Definition> | undefined = undefined;
  /** Filled for an editor, which keeps the checks of a statement. */
  protected record: CheckRecord | undefined = undefined;
  /** What is being checked, where that may hold no variable: "a subscript". */
  protected constantPart: string | undefined = undefined;
  /** In commands and start values a variable stands for its current value, and may be anywhere. */
  protected usesCurrentValues = false;
  protected allowsIncoming = false;
  protected usesUnits = false;
  /** Counts the mentions of what may vary; an expression varies if this grows across it. */
  private mentions = 0;
  /** Set once an error leaves the number of subscripts in doubt. */
  protected inDoubt = false;

  protected statementSpan: Span = { start: 0, end: 0 };
  private checked = 0;

  constructor(
    readonly limits: Limits,
    protected readonly poll: () => void,
  ) {}

  protected report(span: Span, code: string, message: string, replacement?: string): Type {
    this.poll();
    if (this.diagnostics.length < MOST_ERRORS)
      this.diagnostics.push(this.source.error(span, code, message, replacement));
    return UNKNOWN;
  }

  /** The library has units too, which count only once the model has some. */
  protected noteUnit(): void {
    this.usesUnits ||= !this.source.name.startsWith(STDLIB_PREFIX);
  }

  protected value(expression: Expression): void {
    const { kind } = this.check(expression);
    if (kind === "set" || kind === "tuple") {
      this.report(
        expression,
        "type",
        `Expected a single value, but "${this.source.excerpt(expression)}" is a ${kind}.`,
      );
    }
  }

  /** Checks a set and returns its dimension, or 0 if any will do. */
  protected set(expression: Expression, expected = 0): number {
    const { kind, dimension } = this.constant("a set", () => this.check(expression));
    if (kind === "set") return this.agree(expression, expected, dimension);
    if (kind !== "unknown") {
      this.report(
        expression,
        "type",
        `Expected a set, such as 1..n, but "${this.source.excerpt(expression)}" is a ${kind}.`,
      );
    }
    this.inDoubt = true;
    return expected;
  }

  protected constant<T>(part: string, check: () => T): T {
    const outer = this.constantPart;
    this.constantPart ??= part;
    const result = check();
    this.constantPart = outer;
    return result;
  }

  /** Checks an indexing and brings its dummy indices into scope; the caller cuts `locals` back. */
  protected enter(indexing: Indexing): void {
    const { items, condition } = indexing;
    const slot = (indexing.slot = this.locals.length);
    indexing.independent = true;
    this.constant("an index set", () => {
      for (const item of items) {
        const outer = this.uses;
        const uses = (this.uses = new Set());
        this.item(indexing, item);
        this.uses = outer;
        for (const used of uses) {
          outer?.add(used);
          if (used.kind === "index" && this.locals.indexOf(used) >= slot)
            indexing.independent = false;
        }
      }
      if (condition) this.value(condition);
    });
    if (indexing.listed) this.bind(undefined, indexing.dimension);
    indexing.dimension = this.locals.length - slot;
  }

  protected bind(local: Definition | undefined, count = 1): void {
    if (local) local.slot = this.locals.length;
    if (this.locals.length + count > this.limits.indices) {
      const span = local?.span ?? this.statementSpan;
      throw new ModelError([
        this.source.error(span, "limit", limitMessage(this.limits, "indices")),
      ]);
    }
    for (let at = 0; at < count; at++) this.locals.push(local);
    this.slotCount = Math.max(this.slotCount, this.locals.length);
  }

  protected local(kind: DefinitionKind, name: string, span: Span): Definition {
    const local = new Definition(kind, name, this.source, span);
    this.record?.locals.push(local);
    return local;
  }

  /** Finds what a reference names, and checks its subscripts. With `whole`, it may have none. */
  protected resolve(reference: Reference, whole = false): Definition | undefined {
    const { subscripts } = reference;
    const target = (reference.target = this.lookUp(reference.name) ?? this.builtIn(reference));
    if (target === undefined) this.reportUnknown(reference, false);
    else this.mention(target, reference);
    const outer = this.constantPart;
    this.constantPart ??= "a subscript";
    let count = 0;
    for (const subscript of subscripts) count += this.member(subscript) || NaN;
    this.constantPart = outer;
    if (target === undefined || target.kind === "unknown") return undefined;
    if (count !== target.arity && !Number.isNaN(count + target.arity) && !(whole && count === 0)) {
      const needed = target.arity === 0 ? "no subscripts" : counted(target.arity, "subscript");
      this.report(
        reference,
        "subscripts",
        `"${target.name}" takes ${needed}, but has ${count || "none"} here.`,
      );
    }
    return target;
  }

  protected check(expression: Expression): Type {
    if (++this.checked % EXPRESSIONS_BETWEEN_POLLS === 0) this.poll();
    const before = this.mentions;
    const type = this.typeOf(expression);
    expression.varies = this.mentions > before;
    return type;
  }

  private typeOf(expression: Expression): Type {
    switch (expression.kind) {
      case "literal":
        if (expression.unit) this.noteUnit();
        return VALUE;
      case "reference":
        return this.reference(expression);
      case "call":
        return this.call(expression);
      case "unary":
        this.value(expression.operand);
        return VALUE;
      case "group":
        if (expression.unit) this.noteUnit();
        if (expression.items.length === 1) return this.check(expression.items[0]);
        for (const item of expression.items) this.value(item);
        return { kind: "tuple", dimension: expression.items.length };
      case "conditional":
        return this.conditional(expression);
      case "iterated":
        if (expression.operator !== "") return this.iterated(expression);
        return this.report(
          expression,
          "type",
          'A list of values cannot stand here. Is "sum" missing before it?',
        );
      case "indexing":
        this.enter(expression);
        this.locals.length = expression.slot;
        return setOf(expression.dimension);
      case "interval":
        this.constant("a set", () =>
          [expression.from, expression.to].forEach((end) => this.value(end)),
        );
        return setOf(1);
      case "piecewise":
        return this.piecewise(expression);
      case "membership":
        return this.membership(expression);
      case "sets":
        return this.sets(expression);
      case "range":
        if (!/^\.\.(,by)?$/.test(expression.operators.join())) {
          return this.report(
            expression,
            "syntax",
            'A range is "from .. to", or "from .. to by step".',
          );
        }
        this.constant("a range", () =>
          expression.operands.forEach((operand) => this.value(operand)),
        );
        return setOf(1);
      default:
        for (const operand of expression.operands) this.value(operand);
        return VALUE;
    }
  }

  /** Checks a value or a tuple and returns its length, or 0 after an error. */
  private member(expression: Expression): number {
    const { kind, dimension } = this.check(expression);
    if (kind !== "set") return dimension;
    return this.report(
      expression,
      "type",
      `Expected a member, but "${this.source.excerpt(expression)}" is a set.`,
    ).dimension;
  }

  private agree(span: Span, expected: number, found: number): number {
    if (expected > 0 && found > 0 && expected !== found) {
      const message = `"${this.source.excerpt(span)}" has dimension ${found}, but dimension ${expected} is needed here.`;
      this.report(span, "dimension", message);
    }
    return expected || found;
  }

  private item(indexing: Indexing, item: Syntax.IndexingItem): void {
    const { pattern, set } = item;
    if (pattern === undefined) {
      const { kind, dimension } = this.check(set);
      if (kind === "unknown") this.inDoubt = true;
      else if (item === indexing.items[0]) indexing.listed = kind !== "set";
      else if (indexing.listed === (kind === "set"))
        this.report(set, "type", "Braces hold either sets or members, not both.");
      if (indexing.listed) indexing.dimension = this.agree(set, indexing.dimension, dimension);
      else this.bind(undefined, (item.width = dimension || 1));
      return;
    }
    if (indexing.listed) this.report(item, "type", "Braces hold either sets or members, not both.");
    this.set(set, pattern.length);
    const fresh = pattern.filter((part, position) => {
      if (this.isNewIndex(part, pattern.length)) return true;
      this.value(part);
      item.given.push(position);
      indexing.independent = false;
      return false;
    }) as Reference[];
    item.width = fresh.length;
    for (const part of fresh) {
      if (this.locals.some((local, slot) => slot >= indexing.slot && local?.name === part.name)) {
        this.report(
          part,
          "duplicate-name",
          `The dummy index "${part.name}" stands twice in these braces.`,
        );
      }
      part.target = this.local("index", part.name, part);
      if (pattern.length === 1) part.target.range = set;
      this.bind(part.target);
    }
  }

  /** In a tuple, a name that already has a single value takes a slice. */
  private isNewIndex(part: Expression, length: number): boolean {
    if (part.kind !== "reference" || part.subscripts.length > 0 || part.suffix) return false;
    const known = length > 1 ? this.lookUp(part.name) : undefined;
    return !known || known.arity > 0 || !["index", "argument", "param"].includes(known.kind);
  }

  private lookUp(name: string): Definition | undefined {
    const { locals } = this;
    for (let slot = locals.length - 1; slot >= 0; slot--)
      if (locals[slot]?.name === name) return locals[slot];
    return this.global(name);
  }

  protected global(name: string): Definition | undefined {
    const definition = this.globals.get(name);
    if (this.record?.names.has(name) === false) this.record.names.set(name, definition);
    return definition;
  }

  private builtIn(reference: Reference): Definition | undefined {
    const { name } = reference;
    const isIncoming = this.allowsIncoming && INCOMING.includes(name);
    const isKnown = isIncoming || CONSTANTS.has(name) || INFINITE_SETS.includes(name);
    const arity = isKnown ? 0 : this.usesCurrentValues ? runNameArity(name) : undefined;
    if (arity === undefined) return undefined;
    const definition = this.local("built-in", name, reference);
    definition.arity = arity;
    definition.varies = isIncoming;
    return definition;
  }

  private mention(target: Definition, span: Span): void {
    this.uses?.add(target);
    if (target.kind === "argument") this.mentions++;
    if (!target.varies || (span as Reference).suffix) return;
    this.mentions++;
    if (this.constantPart !== undefined && !this.usesCurrentValues) {
      const subject =
        target.kind === "function" ? `"${target.name}" uses variables` : whatIs(target);
      this.report(
        span,
        "variable-not-allowed",
        `${subject}, and ${this.constantPart} cannot depend on one.`,
      );
    }
  }

  private reportUnknown({ name, start }: Reference | Syntax.Call, isCall: boolean): Type {
    const span = { start, end: start + name.length };
    if (runNameArity(name) !== undefined)
      return this.report(span, "type", `Only a command can use "${name}".`);
    if (UNSUPPORTED_NAMES.test(name))
      return this.report(span, "unsupported", `AMPL's "${name}" is not supported.`);
    if (this.diagnostics.length >= MOST_ERRORS) return UNKNOWN;
    const library = isCall ? libraryThatDefines(name) : undefined;
    if (library)
      return this.report(
        span,
        "unknown-name",
        `The function "${name}" needs: import "${library}";`,
      );
    const known = [...this.locals.toReversed(), ...this.globals.values()].flatMap((definition) =>
      definition && (definition.kind === "function") === isCall ? [definition.name] : [],
    );
    const meant =
      name === "ln" && isCall
        ? "log"
        : closest(name, [...known, ...(isCall ? builtins() : CONSTANTS).keys()]);
    const message = isCall ? `There is no function "${name}".` : `"${name}" is not declared.`;
    return this.report(span, "unknown-name", message + didYouMean(meant), meant);
  }

  /** With `whole`, an indexed name may stand without subscripts. */
  protected reference(reference: Reference, whole = false): Type {
    const target = this.resolve(reference, whole);
    if (target === undefined) return UNKNOWN;
    const { kind, name } = target;
    const { suffix } = reference;
    if (suffix) return this.suffixOf(target, suffix);
    if (kind === "function")
      return this.report(reference, "type", `${whatIs(target)}: call it as ${name}(...).`);
    if (
      kind === "problem" ||
      kind === "table" ||
      (kind === "constraint" && !this.usesCurrentValues)
    )
      return this.report(reference, "type", `${whatIs(target)}, and has no value here.`);
    const isSet =
      kind === "set" ||
      kind === "argument-set" ||
      (kind === "built-in" && INFINITE_SETS.includes(name));
    return isSet ? setOf(target.dimension) : VALUE;
  }

  private suffixOf(target: Definition, suffix: Syntax.Name): Type {
    const kind = target.kind === "built-in" ? SYNONYM_KINDS[target.name] : target.kind;
    const own = SUFFIXES[kind];
    if (!own) return this.report(suffix, "type", `${whatIs(target)}, and takes no suffix.`);
    const known = [...own, ...this.suffixes];
    if (!known.includes(suffix.text)) {
      const meant = closest(suffix.text, known);
      const message = `The suffix ".${suffix.text}" is not supported.${didYouMean(meant) || ` There are .${known.join(", .")}.`}`;
      return this.report(suffix, "unsupported", message, meant);
    }
    if (this.usesCurrentValues || (kind === "var" && own.slice(0, 3).includes(suffix.text)))
      return VALUE;
    return this.report(suffix, "type", `Only a command can use the suffix ".${suffix.text}".`);
  }

  private call(call: Syntax.Call): Type {
    const declared = this.global(call.name);
    const builtin = builtins().get(call.name);
    const given = call.arguments;
    if (declared?.statement?.kind === "function") {
      const { parameters } = declared.statement;
      this.mention((call.target = declared), call);
      for (const used of declared.valueUses) this.uses?.add(used);
      this.countArguments(call, parameters.length, parameters.length);
      given.forEach((argument, at) => this.argument(argument, parameters[at]));
    } else if (builtin) {
      const { parameters, least, repeats, takesVariables } = builtin;
      this.countArguments(call, least, repeats ? Infinity : parameters.length);
      const outer = this.constantPart;
      for (let at = 0; at < given.length; at++) {
        if (!takesVariables || (at === 1 && least === 1 && !repeats))
          this.constantPart ??= `an argument of ${call.name}`;
        if (parameters[at] === "s") this.set(given[at], /^(card|arity)$/.test(call.name) ? 0 : 1);
        else if (repeats && at >= parameters.length - 1) this.values(given[at]);
        else this.value(given[at]);
      }
      this.constantPart = outer;
      if (parameters.startsWith("vs") && given.length === 1) this.needsOwnSet(call);
    } else {
      const other = this.lookUp(call.name);
      if (other === undefined) this.reportUnknown(call, true);
      else if (other.kind !== "unknown") {
        const hint = other.arity > 0 ? "Subscripts go in square brackets." : 'Is a "*" missing?';
        this.report(call, "type", `${whatIs(other)}, not a function. ${hint}`);
      }
      for (const argument of given) this.argument(argument, undefined);
      return UNKNOWN;
    }
    return VALUE;
  }

  private needsOwnSet({ name, arguments: [member] }: Syntax.Call): void {
    if (member.kind === "reference" && (!member.target || member.target.range)) return;
    this.report(
      member,
      "arguments",
      `Name the set too, as in ${name}(member, set), unless the member is a dummy index.`,
    );
  }

  private countArguments(call: Syntax.Call, least: number, most: number): void {
    const count = call.arguments.length;
    if (count >= least && count <= most) return;
    const needed = least === most ? "" : count < least ? "at least " : "at most ";
    const message = `"${call.name}" takes ${needed}${counted(count < least ? least : most, "argument")}, but has ${count} here.`;
    this.report(call, "arguments", message);
  }

  private argument(argument: Expression, parameter: Syntax.Parameter | undefined): void {
    if (parameter?.sets.length === 0) return this.value(argument);
    const before = this.mentions;
    let arity = 0;
    if (argument.kind === "iterated" && argument.operator === "") {
      this.values(argument);
      arity = argument.indexing.dimension;
    } else if (argument.kind === "reference" && argument.subscripts.length === 0) {
      const target = this.resolve(argument, true);
      if (target === undefined) return;
      if (["param", "var", "argument"].includes(target.kind)) arity = target.arity;
    } else this.check(argument);
    argument.varies = this.mentions > before;
    const needed = parameter?.sets.length ?? arity;
    if (parameter && (arity === 0 || (needed > 1 && arity !== needed))) {
      const message = `The argument "${parameter.name.text}" takes ${counted(needed, "subscript")}: give an indexed name, or a list such as {i in S} x[i].`;
      this.report(argument, "arguments", message);
    }
  }

  /** One value, or a list `{i in S} value`. */
  private values(expression: Expression): void {
    if (expression.kind !== "iterated" || expression.operator !== "") return this.value(expression);
    this.iterated(expression);
    expression.varies = expression.body.varies;
  }

  private iterated({ operator, indexing, body }: Syntax.Iterated): Type {
    this.enter(indexing);
    let type = VALUE;
    if (operator === "setof") type = setOf(this.constant("a set", () => this.member(body)));
    else if (operator === "union" || operator === "inter") type = setOf(this.set(body));
    else this.value(body);
    this.locals.length = indexing.slot;
    return type;
  }

  private conditional({ condition, whenTrue, whenFalse }: Syntax.Conditional): Type {
    this.value(condition);
    const type = this.check(whenTrue);
    if (type.kind === "tuple")
      return this.report(whenTrue, "type", 'A branch of "if" cannot be a tuple.');
    if (type.kind === "set") return whenFalse ? setOf(this.set(whenFalse, type.dimension)) : type;
    if (whenFalse && type.kind === "unknown") this.check(whenFalse);
    else if (whenFalse) this.value(whenFalse);
    return type;
  }

  private piecewise({ breakpoints, slopes, argument }: Syntax.Piecewise): Type {
    const [subject, ...rest] =
      argument.kind === "group" && argument.items.length === 2 ? argument.items : [argument];
    this.constant("a breakpoint or a slope", () =>
      [...breakpoints, ...slopes, ...rest].forEach((part) => this.values(part)),
    );
    this.value(subject);
    return VALUE;
  }

  private membership(chain: Syntax.Chain): Type {
    const [left, right] = chain.operands;
    if (chain.operands.length > 2)
      return this.report(chain, "syntax", 'Join several tests of membership by "and".');
    const inner = withoutParentheses(left);
    const dimension = chain.operators[0].endsWith("within")
      ? this.set(left)
      : this.constant("a test of membership", () => this.member(inner));
    this.set(right, dimension);
    return VALUE;
  }

  private sets({ operands, operators }: Syntax.Chain): Type {
    let dimension = 0;
    for (const operand of operands) {
      dimension =
        operators[0] === "cross"
          ? dimension + (this.set(operand) || 1)
          : this.set(operand, dimension);
    }
    return setOf(dimension);
  }
}
