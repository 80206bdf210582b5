import type { IOrAlt } from "chevrotain";
import type { Diagnostic } from "../graph/diagnostic.js";
import { CommandParser } from "./command-parser.js";
import { VALUE_LEVEL } from "./expression-parser.js";
import { DEFAULT_LIMITS, type Limits, OUT_OF_STACK, isStackOverflow } from "./limits.js";
import { Source } from "./source.js";
import { closest, didYouMean } from "./suggest.js";
import type * as Syntax from "./syntax.js";
import type { Attribute, Block, Name, Statement, SyntaxTree } from "./syntax.js";
import { SyntaxFault, spanOf, unexpected } from "./token-parser.js";
import { FINAL_COMMANDS, vocabulary } from "./tokens.js";

/** After so many errors the rest of a file is not read: it is hardly a model. */
export const MOST_ERRORS = 100;

export interface ParseOptions {
  /** `data` for a `.dat` file. */
  readonly mode?: "model" | "data";
  readonly limits?: Limits;
  /** Leaves all that follows the first `solve` outside a block unread. */
  readonly endsAtSolve?: boolean;
  /** Called now and then; it may throw to end the parse. */
  readonly poll?: () => void;
}

type Head = Pick<Syntax.Declaration, "name" | "alias" | "indexing" | "unit">;
type Keyword<T extends { keyword: string }> = T["keyword"];

/** The rules for statements, and the recovery from errors. */
export class Parser extends CommandParser {
  private inData = false;
  private isDataFile = false;
  private endsAtSolve = false;
  /** The name that the current statement declares. */
  private declared: Name | undefined = undefined;

  private readonly statements: IOrAlt<Statement>[] = [
    { ALT: () => this.SUBRULE(this.declaration) },
    { ALT: () => this.SUBRULE(this.objective) },
    { ALT: () => this.SUBRULE(this.constraint) },
    { ALT: () => this.SUBRULE(this.function) },
    { ALT: () => this.SUBRULE(this.unitDeclaration) },
    { ALT: () => this.SUBRULE(this.include) },
    { ALT: () => this.SUBRULE(this.check) },
    { ALT: () => this.SUBRULE(this.change) },
    { ALT: () => this.SUBRULE(this.for) },
    { ALT: () => this.SUBRULE(this.repeat) },
    { ALT: () => this.SUBRULE(this.if) },
    { ALT: () => this.SUBRULE(this.jump) },
    { ALT: () => this.SUBRULE(this.action) },
    { ALT: () => this.SUBRULE(this.output) },
    { ALT: () => this.SUBRULE(this.read) },
    { ALT: () => this.SUBRULE(this.problem) },
    { ALT: () => this.SUBRULE(this.table) },
    { ALT: () => this.SUBRULE(this.command) },
    { ALT: () => this.SUBRULE(this.data) },
  ];

  private readonly statement = this.RULE("statement", (): Statement =>
    this.OR({ DEF: this.statements, ERR_MSG: "a declaration or a command" }),
  );

  private readonly head = this.RULE("head", (takesUnit = true): Head => {
    const name = (this.declared = this.name(0));
    const alias = this.OPTION(() => this.name(0, this.types.String));
    const indexing = this.OPTION1(() => this.SUBRULE(this.indexing));
    return { name, alias, indexing, unit: takesUnit ? this.unit(2) : undefined };
  });

  private readonly declaration = this.RULE("declaration", (): Syntax.Declaration => {
    const { image, startOffset: start } = this.CONSUME(this.types.Declare);
    const head = this.SUBRULE(this.head);
    const attributes: Attribute[] = [];
    this.MANY(() => {
      this.OPTION(() => this.CONSUME(this.types.Comma));
      if (!this.at(this.types.Semicolon)) attributes.push(this.SUBRULE(this.attribute));
    });
    if (this.token.image === "suffix") {
      const message = 'A suffix in a declaration is not supported. Set it with "let".';
      throw new SyntaxFault(spanOf(this.token), message, "unsupported");
    }
    const keyword = image as Keyword<Syntax.Declaration>;
    return { kind: "declaration", start, end: this.finish(), keyword, ...head, attributes };
  });

  private readonly attributeChoice = {
    ERR_MSG: 'an attribute, such as ">= 0" or "integer"',
    DEF: [
      { ALT: () => this.valued(0, this.CONSUME(this.types.Relation)) },
      { ALT: () => this.valued(1, this.CONSUME(this.types.Assign)) },
      { ALT: () => this.valued(2, this.CONSUME(this.types.Membership)) },
      { ALT: () => this.valued(3, this.CONSUME(this.types.Setting)) },
      { ALT: () => void this.CONSUME(this.types.Integer) },
      { ALT: () => void this.CONSUME(this.types.Flag) },
      { ALT: () => this.SUBRULE(this.column) },
    ] as IOrAlt<Partial<Attribute> | undefined>[],
  };

  private readonly attribute = this.RULE("attribute", (): Attribute => {
    const { image: keyword, startOffset: start } = this.token;
    const parts = this.OR(this.attributeChoice);
    if (/^(ordered|circular)$/.test(keyword) && this.token.image === "by") {
      throw new SyntaxFault(spanOf(this.token), `"${keyword} by" is not supported.`, "unsupported");
    }
    return { start, end: this.end, keyword, ...parts };
  });

  private readonly column = this.RULE("column", (): Partial<Attribute> => {
    const { types } = this;
    this.CONSUME(types.Column);
    const indexing = this.OPTION(() => this.SUBRULE(this.indexing));
    const row = this.SUBRULE(this.reference) as Syntax.Reference;
    const value = this.OPTION1({
      GATE: () =>
        ![types.Column, types.Integer, types.Flag, types.Setting].includes(this.token.tokenType),
      DEF: () => this.value(0, VALUE_LEVEL),
    });
    return { indexing, row, value };
  });

  private readonly objective = this.RULE("objective", (): Syntax.Objective => {
    const { image, startOffset: start } = this.CONSUME(this.types.Sense);
    const head = this.SUBRULE(this.head);
    const body = this.OPTION(() => {
      this.CONSUME(this.types.Colon);
      return this.SUBRULE(this.expression);
    });
    if (body === undefined && !this.at(this.types.Semicolon)) {
      throw unexpected(this.token, '":" after the name of the objective');
    }
    const keyword = image as Keyword<Syntax.Objective>;
    return { kind: "objective", start, end: this.finish(), keyword, ...head, body };
  });

  private readonly constraint = this.RULE("constraint", (): Syntax.Constraint => {
    const { types } = this;
    const start = this.token.startOffset;
    const keyword = (this.OPTION(() => this.CONSUME(types.SubjectTo).image) ??
      "") as Keyword<Syntax.Constraint>;
    const head = this.SUBRULE(this.head, { ARGS: [keyword !== ""] });
    const dual = this.OPTION2({
      GATE: () => keyword !== "" && this.token.image !== "dimen",
      DEF: () => {
        this.OR([
          { ALT: () => this.CONSUME(types.Assign) },
          { ALT: () => this.CONSUME(types.Setting, { LABEL: "default" }) },
        ]);
        return this.value(2, VALUE_LEVEL);
      },
    });
    if (!this.at(types.Colon) && !(keyword === "node" && this.at(types.Semicolon)))
      this.ACTION(() => this.refuseHead(head.name, keyword));
    const body = this.OPTION3(() => (this.CONSUME(types.Colon), this.SUBRULE(this.expression)));
    if (keyword === "" && /^m(in|ax)imize$/.test(head.name.text) && body?.kind !== "comparison") {
      const message = `An objective needs a name, as in "${head.name.text} cost: ...;".`;
      throw new SyntaxFault(head.name, message);
    }
    const complement = this.OPTION1(() => {
      this.CONSUME(types.Complements);
      return this.SUBRULE1(this.expression);
    });
    const end = this.finish();
    return { kind: "constraint", start, end, keyword, ...head, dual, body, complement };
  });

  private readonly function = this.RULE("function", (): Syntax.FunctionDeclaration => {
    const { types } = this;
    const start = this.CONSUME(types.Function).startOffset;
    const name = (this.declared = this.name(0));
    const parameters: Syntax.Parameter[] = [];
    if (this.at(types.Semicolon)) {
      const message = `Functions from outside libraries are not supported. Define it: function ${name.text}(x) = ...;`;
      throw new SyntaxFault(name, message, "unsupported");
    }
    this.CONSUME(types.Open);
    this.MANY_SEP({ SEP: types.Comma, DEF: () => parameters.push(this.SUBRULE(this.parameter)) });
    this.CONSUME(types.Close);
    if (!/^:?=$/.test(this.token.image) && !this.RECORDING_PHASE)
      throw unexpected(this.token, '"="');
    this.OR([
      { ALT: () => this.CONSUME(types.Relation, { LABEL: "=" }) },
      { ALT: () => this.CONSUME(types.Assign) },
    ]);
    const body = this.SUBRULE(this.expression);
    return { kind: "function", start, end: this.finish(), name, parameters, body };
  });

  private readonly parameter = this.RULE("parameter", (): Syntax.Parameter => {
    const name = this.name(0);
    const sets: Name[] = [];
    this.OPTION(() => {
      this.CONSUME(this.types.OpenBrace);
      this.AT_LEAST_ONE_SEP({
        SEP: this.types.Comma,
        DEF: () => sets.push(this.name(1)),
        ERR_MSG: "a name",
      });
      this.CONSUME(this.types.CloseBrace);
    });
    return { start: name.start, end: this.end, name, sets };
  });

  private readonly unitDeclaration = this.RULE("unitDeclaration", (): Syntax.UnitDeclaration => {
    const start = this.CONSUME(this.types.DeclareUnit).startOffset;
    const name = this.name(0);
    const value = this.OPTION({
      GATE: () => /^:?=$/.test(this.token.image),
      DEF: () => {
        this.OR([
          { ALT: () => this.CONSUME(this.types.Relation, { LABEL: "=" }) },
          { ALT: () => this.CONSUME(this.types.Assign) },
        ]);
        return this.value(0, VALUE_LEVEL);
      },
    });
    return { kind: "unit", start, end: this.finish(), name, value };
  });

  private readonly include = this.RULE("include", (): Syntax.Include => {
    const { types } = this;
    const { image, startOffset: start } = this.token;
    const file = this.OR<Syntax.Expression | undefined>([
      { ALT: () => (this.CONSUME(types.Import), this.literal(this.take(0, types.String), false)) },
      { ALT: () => (this.CONSUME(types.Include), this.OPTION(() => this.SUBRULE(this.fileName))) },
    ]);
    const keyword = image as Keyword<Syntax.Include>;
    if (!file && /^(include|commands)$/.test(keyword)) throw unexpected(this.token, "a file name");
    if (!file) this.inData = keyword === "data";
    const path =
      file?.kind === "literal"
        ? { text: String(file.value), start: file.start, end: file.end }
        : undefined;
    // AMPL needs no semicolon after the name of a file.
    const isOpen = path && keyword !== "import" && !this.at(types.Semicolon);
    const endsLine = (): boolean =>
      this.at(types.End) || this.scanner.breaksLine(this.end, this.token.startOffset);
    const end = isOpen && (keyword === "include" || endsLine()) ? this.end : this.finish();
    return { kind: "include", start, end, keyword, path, computed: path ? undefined : file };
  });

  private readonly check = this.RULE("check", (): Syntax.Check => {
    const start = this.CONSUME(this.types.Check).startOffset;
    const indexing = this.OPTION({
      GATE: () => this.at(this.types.OpenBrace),
      DEF: () => this.SUBRULE(this.indexing),
    });
    this.OPTION1(() => this.CONSUME(this.types.Colon));
    const condition = this.SUBRULE(this.expression);
    return { kind: "check", start, end: this.finish(), indexing, condition };
  });

  private readonly change = this.RULE("change", (): Syntax.Change => {
    const { image, startOffset: start } = this.CONSUME(this.types.Change);
    const indexing = this.OPTION(() => this.SUBRULE(this.indexing));
    const target = this.SUBRULE(this.reference) as Syntax.Reference;
    if (image === "let" && !this.at(this.types.Assign)) throw unexpected(this.token, '":="');
    const value = this.OPTION1(() => {
      this.CONSUME(this.types.Assign);
      return this.SUBRULE(this.expression);
    });
    const keyword = image as Keyword<Syntax.Change>;
    return { kind: "change", start, end: this.finish(), keyword, indexing, target, value };
  });

  private readonly for = this.RULE("for", (): Syntax.For => {
    const start = this.CONSUME(this.types.For).startOffset;
    const label = this.OPTION(() => this.name(0));
    const indexing = this.SUBRULE(this.indexing);
    const body = this.nested(0);
    return { kind: "for", start, end: this.end, label, indexing, body };
  });

  private readonly repeat = this.RULE("repeat", (): Syntax.Repeat => {
    const start = this.CONSUME(this.types.Repeat).startOffset;
    const label = this.OPTION(() => this.name(0, this.types.Identifier));
    const before = this.OPTION1(() => this.SUBRULE(this.loopTest));
    const body = this.nested(0);
    const after = this.OPTION2(() => this.SUBRULE1(this.loopTest));
    return {
      kind: "repeat",
      start,
      end: after ? this.finish() : this.end,
      label,
      before,
      body,
      after,
    };
  });

  private readonly loopTest = this.RULE("loopTest", (): Syntax.LoopTest => {
    const keyword = this.CONSUME(this.types.Test).image as Keyword<Syntax.LoopTest>;
    return { keyword, condition: this.SUBRULE(this.expression) };
  });

  private readonly if = this.RULE("if", (): Syntax.If => {
    const start = this.CONSUME(this.types.If).startOffset;
    const condition = this.SUBRULE(this.expression);
    this.CONSUME(this.types.Then);
    const whenTrue = this.nested(0);
    const whenFalse = this.OPTION(() => (this.CONSUME(this.types.Else), this.nested(1)));
    return { kind: "if", start, end: this.end, condition, whenTrue, whenFalse };
  });

  private readonly block = this.RULE("block", (): Block => {
    const { types } = this;
    const start = this.token.startOffset;
    const braced = this.at(types.OpenBrace);
    const statements: Statement[] = [];
    this.OR({
      ERR_MSG: "a command",
      DEF: [
        { ALT: () => statements.push(this.SUBRULE(this.statement)) },
        {
          ALT: () => {
            this.CONSUME(types.OpenBrace);
            this.blocks++;
            // The loop of `readStatements` is this repetition, with recovery.
            if (this.RECORDING_PHASE) this.MANY(() => this.SUBRULE1(this.statement));
            else this.readStatements(statements);
            this.blocks--;
            this.CONSUME(types.CloseBrace);
          },
        },
      ],
    });
    return { start, end: this.end, braced, statements };
  });

  private readonly jump = this.RULE("jump", (): Syntax.Jump => {
    const { image, startOffset: start } = this.CONSUME(this.types.Jump);
    const label = this.OPTION(() => this.name(0));
    return {
      kind: "jump",
      start,
      end: this.finish(),
      keyword: image as Keyword<Syntax.Jump>,
      label,
    };
  });

  private readonly command = this.RULE("command", (): Syntax.Verbatim => {
    const { image: keyword, startOffset: start } = this.CONSUME(this.types.Verbatim);
    const text = this.CONSUME(this.types.Text).image;
    const isLast = this.at(this.types.End) && FINAL_COMMANDS.includes(keyword);
    return { kind: "verbatim", start, end: isLast ? this.end : this.finish(), keyword, text };
  });

  private readonly data = this.RULE("data", (): Syntax.DataStatement => {
    const { image: keyword, startOffset: start, payload } = this.CONSUME(this.types.Data);
    return { kind: "data", start, end: this.finish(), keyword, ...payload };
  });

  parse(source: Source, options: ParseOptions): SyntaxTree {
    const { mode, limits = DEFAULT_LIMITS, poll, endsAtSolve = false } = options;
    this.endsAtSolve = endsAtSolve;
    this.open(source, limits, poll);
    this.inData = this.isDataFile = mode === "data";
    this.blocks = 0;
    const diagnostics: Diagnostic[] = (this.diagnostics = []);
    const statements: Statement[] = [];
    this.readStatements(statements);
    const { end } = this;
    const rest = this.at(this.types.End) ? undefined : { start: end, end: source.text.length };
    const comments = this.scanner.comments.filter(({ start }) => !rest || start < end);
    this.open(new Source("", ""), limits);
    return { source, statements, comments, rest, diagnostics };
  }

  private nested(index: number): Block {
    this.ACTION(() => (this.token = this.scanner.opener(this.token)));
    this.descend();
    const block = this.subrule(index, this.block);
    this.depth--;
    return block;
  }

  private valued(index: number, _keyword: unknown): Partial<Attribute> {
    return { value: this.value(index, VALUE_LEVEL) };
  }

  /** A statement that begins with a name and has no colon is a slip of some other kind. */
  private refuseHead(name: Name, keyword: string): never {
    if (keyword !== "") throw unexpected(this.token, '":" after the name of the constraint');
    const meant = closest(name.text, [...vocabulary().statementWords.keys(), "subject"]);
    const isKeyword = this.at(this.types.Identifier) || this.at(this.types.Column);
    this.declared = isKeyword ? { text: this.token.image, ...spanOf(this.token) } : undefined;
    const message = `"${name.text}" begins no statement.`;
    if (meant) throw new SyntaxFault(name, message + didYouMean(meant), "syntax", meant);
    throw new SyntaxFault(
      name,
      `${message} A constraint needs a name and a colon, as in "limit: x <= 1;".`,
    );
  }

  private readStatements(statements: Statement[]): void {
    const { types, blocks, depth } = this;
    while (this.diagnostics.length < MOST_ERRORS) {
      while (this.at(types.Semicolon)) this.consumeToken();
      if (this.at(types.End) || (blocks > 0 && this.at(types.CloseBrace))) return;
      const start = this.token.startOffset;
      this.declared = undefined;
      try {
        this.openStatement();
        const statement = this.statement();
        statements.push(statement);
        const keyword = "keyword" in statement ? statement.keyword : "";
        const isFinal = keyword === "solve" ? this.endsAtSolve : FINAL_COMMANDS.includes(keyword);
        if (blocks === 0 && isFinal) return;
      } catch (error) {
        const fault = isStackOverflow(error)
          ? new SyntaxFault(spanOf(this.token), OUT_OF_STACK, "limit")
          : error;
        if (!(fault instanceof SyntaxFault) || (fault.code === "limit" && blocks > 0)) throw fault;
        this.diagnostics.push(
          this.source.error(fault.span, fault.code, fault.message, fault.replacement),
        );
        [this.blocks, this.depth, this.follower] = [blocks, depth, undefined];
        this.skipStatement(start, fault.code === "limit");
        const { end, declared: name, inData } = this;
        statements.push({ kind: "broken", start, end, name, inData });
      }
    }
  }

  /** As in AMPL, the data section lasts until a statement that cannot be data. */
  private openStatement(): void {
    const token = (this.token = this.scanner.opener(this.token));
    const mayBeData = this.inData && this.at(this.types.Declare) && token.image !== "arc";
    if (mayBeData && (this.isDataFile || !this.scanner.atDeclaration()))
      this.token = this.scanner.data(token);
    else if (!this.isDataFile && !this.at(this.types.Identifier)) this.inData = false;
  }

  private skipStatement(start: number, toTheEnd: boolean): void {
    const { types } = this;
    while (!this.at(types.End)) {
      if (!toTheEnd && this.token.startOffset > start && this.atNewStatement()) return;
      const isLast = this.at(types.Semicolon) && !toTheEnd;
      this.consumeToken();
      if (isLast) return;
    }
  }
}

let parser: Parser | undefined;

/** Parses a file. A faulty statement becomes a `Broken` one and a diagnostic, and the parse goes on. */
export function parse(source: Source, options: ParseOptions = {}): SyntaxTree {
  return (parser ??= new Parser()).parse(source, options);
}
