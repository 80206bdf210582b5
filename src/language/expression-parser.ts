import type { IOrAlt } from "chevrotain";
import { numberOf } from "./scanner.js";
import type * as Syntax from "./syntax.js";
import type { Expression, Indexing, IndexingItem } from "./syntax.js";
import { SyntaxFault, TokenParser, spanOf, unexpected } from "./token-parser.js";
import { CHAIN_KINDS, Level, type Token } from "./tokens.js";

const NO_SUBSCRIPTS: readonly Expression[] = [];

/** The loosest operator that still belongs to the body of an iterated one. */
const BODY_LEVELS: Readonly<Record<string, Level>> = {
  exists: Level.And,
  forall: Level.And,
  union: Level.Inter,
  inter: Level.Cross,
  setof: Level.Concatenation,
};

/** The loosest operator in a bound or a branch: what follows may be a comparison of its own. */
export const VALUE_LEVEL = Level.Union;

/** The rules for expressions. Chevrotain runs each once, on dummy tokens, to record the grammar. */
export class ExpressionParser extends TokenParser {
  /** Where the latest argument began: there `{i in S} x[i]` is a list of values. */
  private argumentStart = -1;

  /** The grammar of `operation`, which runs in its place: most of a large model's text passes there. */
  protected readonly expression = this.RULE(
    "expression",
    (least: Level = Level.Equivalence): Expression => {
      if (!this.RECORDING_PHASE) return this.operation(least);
      const left = this.SUBRULE(this.operand);
      this.MANY(() => (this.CONSUME(this.types.Infix), this.value(1, least)));
      // Only after `==>`.
      this.OPTION(() => (this.CONSUME(this.types.Else), this.value(2, least)));
      return left;
    },
  );

  private readonly operands: IOrAlt<Expression>[] = [
    { ALT: () => this.withUnit(this.literal(this.take(0, this.types.Number), true)) },
    { ALT: () => this.literal(this.take(0, this.types.String), false) },
    { ALT: () => this.SUBRULE(this.group) },
    { ALT: () => this.SUBRULE(this.unary) },
    { ALT: () => this.SUBRULE(this.conditional) },
    { ALT: () => this.SUBRULE(this.iterated), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.SUBRULE(this.counting), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.SUBRULE(this.interval), IGNORE_AMBIGUITIES: true },
    { ALT: () => this.SUBRULE(this.piecewise) },
    { ALT: () => this.SUBRULE(this.braces) },
    { ALT: () => this.SUBRULE(this.reference, { ARGS: [true] }) },
  ];
  private readonly operandChoice = { DEF: this.operands, ERR_MSG: "an expression" };

  private readonly operand = this.RULE("operand", (): Expression => this.OR(this.operandChoice));

  /** A call, where `callable`, or else a name with its subscripts. */
  protected readonly reference = this.RULE(
    "reference",
    (callable?: boolean): Syntax.Reference | Syntax.Call => {
      const { types } = this;
      const reference = plainReference(this.take(0, types.Name));
      const { name } = reference;
      const isCall = this.at(types.Open) || (name === "card" && this.at(types.OpenBrace));
      const goesOn = this.at(types.OpenBracket) || this.at(types.Dot) || (callable && isCall);
      if (!goesOn && !this.RECORDING_PHASE) return reference;
      return this.OR([
        {
          ALT: () => {
            this.CONSUME(types.Open);
            const list = this.OPTION(() => this.SUBRULE(this.list)) ?? [];
            this.CONSUME(types.Close);
            return this.call(reference, list);
          },
        },
        // `card {i in S: condition}`
        { ALT: () => this.call(reference, [this.SUBRULE(this.indexing)]) },
        {
          ALT: () => {
            this.OPTION1(() => {
              this.CONSUME(types.OpenBracket);
              reference.subscripts = this.SUBRULE1(this.list);
              this.CONSUME(types.CloseBracket);
            });
            this.OPTION2(() => {
              this.CONSUME(types.Dot);
              reference.suffix = this.name(1);
            });
            reference.end = this.end;
            return reference;
          },
        },
      ]);
    },
  );

  private readonly list = this.RULE("list", (): Expression[] => this.items());

  private readonly moreItems = this.RULE("moreItems", (first?: Expression): Expression[] => {
    const items = [first as Expression];
    this.MANY(() => {
      this.CONSUME(this.types.Comma);
      items.push(this.listItem(0, Level.Equivalence));
    });
    return items.slice();
  });

  protected readonly group = this.RULE("group", (): Syntax.Group => this.parenthesized());

  private readonly unary = this.RULE("unary", (): Syntax.Unary => {
    const { image, startOffset: start } = this.OR([
      { ALT: () => this.CONSUME(this.types.Sign) },
      { ALT: () => this.CONSUME(this.types.Not) },
    ]);
    const operator = image as Syntax.Unary["operator"];
    const operand = this.value(0, operator === "not" ? Level.Comparison : Level.Power);
    return { kind: "unary", start, end: this.end, varies: false, operator, operand };
  });

  private readonly conditional = this.RULE("conditional", (): Expression => {
    const { types } = this;
    const start = this.CONSUME(types.If).startOffset;
    const condition = this.SUBRULE(this.expression);
    // `{if condition}`; `indexing` takes it from here.
    if (
      this.at(types.CloseBrace) &&
      /\{\s*$/.test(this.source.text.slice(Math.max(0, start - 80), start))
    ) {
      return this.indexingOf(start, [], condition);
    }
    this.CONSUME(types.Then);
    const whenTrue = this.value(1, VALUE_LEVEL);
    const whenFalse = this.OPTION(() => {
      this.CONSUME(types.Else);
      return this.value(2, VALUE_LEVEL);
    });
    return {
      kind: "conditional",
      start,
      end: this.end,
      varies: false,
      condition,
      whenTrue,
      whenFalse,
    };
  });

  private readonly iterated = this.RULE("iterated", (): Syntax.Iterated => {
    const { image: operator, startOffset: start } = this.CONSUME(this.types.Iterator);
    const indexing = this.SUBRULE(this.indexing);
    const body = this.value(0, BODY_LEVELS[operator] ?? Level.Product);
    return { kind: "iterated", start, end: this.end, varies: false, operator, indexing, body };
  });

  /** `alldiff {i in S} x[i]`, `atleast 2 {i in S} (x[i] >= 1)` and their kin, as calls. */
  private readonly counting = this.RULE("counting", (): Syntax.Call => {
    const { types } = this;
    const head = plainReference(this.token);
    const { name } = head;
    const quota = this.OR<Expression[]>([
      { ALT: () => (this.CONSUME(types.Count), []) },
      { ALT: () => (this.CONSUME(types.Quota), [this.value(0, Level.Sum)]) },
    ]);
    if (name === "numberof" && this.token.image !== "in") throw unexpected(this.token, '"in"');
    this.OPTION({
      GATE: () => name === "numberof",
      DEF: () => this.CONSUME(types.Membership, { LABEL: "in" }),
    });
    const list = this.OR1<Expression[]>({
      ERR_MSG: '"{" or "("',
      DEF: [
        { ALT: () => this.SUBRULE(this.group).items },
        {
          ALT: () => {
            const start = this.token.startOffset;
            const indexing = this.SUBRULE(this.indexing);
            if (name === "count" && !this.at(types.Open))
              throw unexpected(this.token, "a condition in parentheses");
            const level =
              name === "count"
                ? Level.Power + 1
                : /^(alldiff|numberof)$/.test(name)
                  ? Level.Sum
                  : Level.Comparison;
            const body = this.value(1, level);
            return [
              {
                kind: "iterated",
                start,
                end: this.end,
                varies: false,
                operator: "",
                indexing,
                body,
              },
            ];
          },
        },
      ],
    });
    return this.ACTION(() =>
      Object.assign(this.call(head, [...quota, ...list]), { isSpread: quota.length > 0 }),
    );
  });

  private readonly braces = this.RULE("braces", (): Expression => {
    const start = this.token.startOffset;
    const isArgument = start === this.argumentStart;
    const indexing = this.SUBRULE(this.indexing);
    const body = this.OPTION({
      GATE: () => isArgument && (this.token.level === Level.None || this.at(this.types.Sign)),
      DEF: () => this.listItem(0, VALUE_LEVEL),
    });
    if (body === undefined) return indexing;
    return { kind: "iterated", start, end: this.end, varies: false, operator: "", indexing, body };
  });

  protected readonly indexing = this.RULE("indexing", (): Indexing => {
    const { types } = this;
    const start = this.CONSUME(types.OpenBrace).startOffset;
    const parts: Expression[] = [];
    this.MANY_SEP({ SEP: types.Comma, DEF: () => parts.push(this.SUBRULE(this.expression)) });
    const condition = this.OPTION(() => {
      this.CONSUME(types.Colon);
      return this.SUBRULE1(this.expression);
    });
    this.CONSUME(types.CloseBrace);
    const [first] = parts;
    if (first?.kind === "indexing" && this.source.text[first.start] !== "{") {
      return this.indexingOf(start, [], first.condition);
    }
    return this.indexingOf(start, parts.map(itemOf), condition);
  });

  private readonly interval = this.RULE("interval", (): Syntax.Interval => {
    const { types } = this;
    const start = this.token.startOffset;
    const keyword = this.at(types.OpenBracket) ? "" : (this.token.image as "interval" | "integer");
    const opening = this.OR([
      { ALT: () => this.CONSUME(types.OpenBracket) },
      {
        ALT: () => {
          this.OR1([
            { ALT: () => this.CONSUME(types.Interval) },
            { ALT: () => this.CONSUME(types.Integer) },
          ]);
          return this.OR2({
            DEF: [
              { ALT: () => this.CONSUME1(types.OpenBracket) },
              { ALT: () => this.CONSUME(types.Open) },
            ],
            ERR_MSG: '"[" or "("',
          });
        },
      },
    ]);
    const from = this.SUBRULE(this.expression);
    this.CONSUME(types.Comma);
    const to = this.SUBRULE1(this.expression);
    const closing = this.OR3({
      DEF: [
        { ALT: () => this.CONSUME(types.CloseBracket) },
        { ALT: () => this.CONSUME(types.Close) },
      ],
      ERR_MSG: '"]" or ")"',
    });
    const [openBelow, openAbove] = [opening.image === "(", closing.image === ")"];
    return {
      kind: "interval",
      start,
      end: this.end,
      varies: false,
      keyword,
      from,
      to,
      openBelow,
      openAbove,
    };
  });

  private readonly piecewise = this.RULE("piecewise", (): Syntax.Piecewise => {
    const start = this.CONSUME(this.types.OpenAngles).startOffset;
    const breakpoints = this.OPTION(() => this.SUBRULE(this.list)) ?? [];
    this.CONSUME(this.types.Semicolon);
    const slopes = this.SUBRULE1(this.list);
    this.CONSUME(this.types.CloseAngles);
    const argument = this.value(0, Level.Power + 1);
    return {
      kind: "piecewise",
      start,
      end: this.end,
      varies: false,
      breakpoints,
      slopes,
      argument,
    };
  });

  /** An expression of the operators at `least` or tighter. */
  protected value(index: number, least: Level): Expression {
    return this.RECORDING_PHASE ? this.subrule(index, this.expression) : this.operation(least);
  }

  /** The same, where a list of values may stand too. */
  protected listItem(index: number, least: Level): Expression {
    this.argumentStart = this.token.startOffset;
    return this.value(index, least);
  }

  protected plainName(index: number): Syntax.Reference {
    return plainReference(this.take(index, this.types.Name));
  }

  /** One loop serves all infix operators. Operands of one precedence make one chain. */
  private operation(least: Level): Expression {
    this.descend();
    let left = this.quickOperand();
    while (this.token.level >= least) {
      const { level } = this.token;
      const operands = [left];
      const operators: string[] = [];
      do {
        const { image } = this.token;
        this.consumeToken();
        if (image === "=" && this.token.startOffset === this.end) this.refuseReversed();
        operators.push(image);
        // Implications group to the right.
        operands.push(this.operation(level > Level.Implication ? level + 1 : level));
      } while (this.token.level === level);
      if (operators[0] === "==>" && this.at(this.types.Else)) {
        this.consumeToken();
        operators.push("else");
        operands.push(this.operation(level));
      }
      left = {
        kind: CHAIN_KINDS[level],
        start: left.start,
        end: this.end,
        varies: false,
        // Copies have no spare room, which counts in a file of a million terms.
        operands: operands.slice(),
        operators: operators.slice(),
      };
    }
    this.depth--;
    return left;
  }

  private items(): Expression[] {
    const first = this.listItem(0, Level.Equivalence);
    const goesOn = this.at(this.types.Comma) || this.RECORDING_PHASE;
    return goesOn ? this.SUBRULE(this.moreItems, { ARGS: [first] }) : [first];
  }

  private parenthesized(): Syntax.Group {
    const start = this.CONSUME(this.types.Open).startOffset;
    const items = this.items();
    if (this.at(this.types.CloseBracket) && items.length === 2) {
      const message = 'Expected ")". An interval that is open below is written "interval (a, b]".';
      throw new SyntaxFault(spanOf(this.token), message);
    }
    this.CONSUME(this.types.Close);
    return this.withUnit({ kind: "group", start, end: this.end, varies: false, items });
  }

  private withUnit<T extends Syntax.Literal | Syntax.Group>(node: T): T {
    if (!this.at(this.types.OpenBracket) && !this.RECORDING_PHASE) return node;
    const unit = this.unit(8);
    // A spread with a new field would give each node a shape of its own, and slow down all that reads trees.
    return Object.assign(node, { end: this.end, unit });
  }

  /** `operand`, with a short way for the commonest, which spares time and stack. */
  private quickOperand(): Expression {
    const { token, types } = this;
    if (token.tokenType === types.Open) return this.parenthesized();
    if (token.tokenType === types.Number)
      return (this.consumeToken(), this.withUnit(this.literal(token, true)));
    if (token.tokenType !== types.Identifier || continuesName(this.scanner.peek()))
      return this.SUBRULE(this.operand);
    this.consumeToken();
    return plainReference(token);
  }

  /** `=<` and `=>` */
  private refuseReversed(): void {
    const { image, end } = this.token;
    if (image !== "<" && image !== ">") return;
    const meant = `${image}=`;
    throw new SyntaxFault({ start: end - 2, end }, `Write "${meant}".`, "syntax", meant);
  }

  private call({ name, start }: Syntax.Reference, list: Expression[]): Syntax.Call {
    const { end } = this;
    return { kind: "call", start, end, varies: false, name, arguments: list, target: undefined };
  }

  protected literal({ image, startOffset: start, end }: Token, isNumber: boolean): Syntax.Literal {
    const value = isNumber ? numberOf(image) : image;
    if (isNumber && this.token.startOffset === end && this.at(this.types.Identifier)) {
      throw unexpected(this.token, 'an operator such as "*", or a unit in square brackets');
    }
    return { kind: "literal", start, end, varies: false, value };
  }

  private indexingOf(start: number, items: IndexingItem[], condition?: Expression): Indexing {
    return {
      kind: "indexing",
      start,
      end: this.end,
      varies: false,
      items,
      condition,
      listed: false,
      independent: false,
      slot: 0,
      dimension: 0,
    };
  }
}

/** `(`, `.`, `[` or `{` */
function continuesName(code: number): boolean {
  return code === 40 || code === 46 || code === 91 || code === 123;
}

function plainReference({ image: name, startOffset: start, end }: Token): Syntax.Reference {
  return {
    kind: "reference",
    start,
    end,
    varies: false,
    name,
    subscripts: NO_SUBSCRIPTS,
    suffix: undefined,
    target: undefined,
  };
}

/** `i in S` reads as a test of membership, and here becomes a pattern and a set. */
function itemOf(part: Expression): IndexingItem {
  const item: IndexingItem = {
    start: part.start,
    end: part.end,
    pattern: undefined,
    set: part,
    given: [],
    width: 0,
  };
  if (part.kind === "membership" && part.operators.join() === "in") {
    const [left, set] = part.operands;
    item.pattern = left.kind === "group" ? left.items : [left];
    item.set = set;
  }
  return item;
}
