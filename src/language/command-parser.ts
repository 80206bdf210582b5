import type { Diagnostic } from "../graph/diagnostic.js";
import { ExpressionParser, VALUE_LEVEL } from "./expression-parser.js";
import type * as Syntax from "./syntax.js";
import type { Command, Expression } from "./syntax.js";
import { SyntaxFault, unexpected } from "./token-parser.js";
import { Level, vocabulary } from "./tokens.js";

const DIRECTION = /^(IN|OUT|INOUT)$/;

/** The rules for the commands of scripts, and for the end of a statement. */
export class CommandParser extends ExpressionParser {
  protected diagnostics: Diagnostic[] = [];
  protected blocks = 0;

  /** A model may hold output in another dialect. That is kept as text, and is a fault only if it runs. */
  protected readonly output = this.RULE("output", (): Command | Syntax.Verbatim => {
    const { scanner, types, depth } = this;
    const first = this.token;
    const comments = scanner.comments.findLastIndex(({ start }) => start < first.end) + 1;
    const { image: keyword, startOffset: start } = this.CONSUME(types.Output);
    try {
      const parts = this.SUBRULE(this.listing, { ARGS: [keyword] });
      if (!this.at(types.Semicolon) && !this.at(types.CloseBrace))
        this.ACTION(() => this.refuse('"," or ";"'));
      return { kind: "command", start, end: this.finish(), keyword, ...parts };
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      [scanner.offset, scanner.comments.length, this.depth] = [first.end, comments, depth];
      this.follower = undefined;
      const { image: text } = (this.token = scanner.verbatim());
      this.consumeToken();
      const { span, code, message } = error;
      const fault = { start: span.start, end: span.end, code, message };
      return { kind: "verbatim", start, end: this.finish(), keyword, text, fault };
    }
  });

  private readonly listing = this.RULE(
    "listing",
    (keyword?: string): Pick<Command, "indexing" | "items" | "redirection"> => {
      const { types } = this;
      const indexing = this.OPTION({
        GATE: () =>
          this.at(types.OpenBrace) && (keyword === "printf" || this.scanner.atColonAfterBraces()),
        DEF: () => this.SUBRULE(this.indexing),
      });
      this.OPTION1(() => this.CONSUME(types.Colon));
      const items: Expression[] = [];
      this.MANY_SEP({ SEP: types.Comma, DEF: () => items.push(this.listItem(0, VALUE_LEVEL)) });
      const redirection = this.OPTION2(() => this.SUBRULE(this.redirection));
      const expected = keyword === "read" ? /^<$/ : /^>>?$/;
      if (redirection && !this.RECORDING_PHASE && !expected.test(redirection.operator))
        throw new SyntaxFault(redirection, "A comparison in this list needs parentheses.");
      return { indexing, items, redirection };
    },
  );

  private readonly redirection = this.RULE("redirection", (): Syntax.Redirection => {
    const { types } = this;
    const { image: operator, startOffset: start } = this.token;
    this.ACTION(() => (this.follower = "path"));
    this.OR([
      { ALT: () => this.CONSUME(types.Relation, { LABEL: "< >" }) },
      { ALT: () => this.CONSUME(types.CloseAngles) },
    ]);
    const file = this.SUBRULE(this.fileName);
    return { start, end: this.end, operator, file };
  });

  protected readonly fileName = this.RULE("fileName", (): Expression =>
    this.OR({
      ERR_MSG: "a file name",
      DEF: [
        { ALT: () => this.literal(this.take(0, this.types.Path), false) },
        { ALT: () => this.literal(this.take(0, this.types.String), false) },
        { ALT: () => this.SUBRULE(this.group) },
      ],
    }),
  );

  protected readonly read = this.RULE("read", (): Command => {
    const start = this.CONSUME(this.types.Read).startOffset;
    const parts = this.SUBRULE(this.listing, { ARGS: ["read"] });
    return { kind: "command", start, end: this.finish(), keyword: "read", ...parts };
  });

  /** `solve`, `read table` and `write table` */
  protected readonly action = this.RULE("action", (): Command => {
    const { image: keyword, startOffset: start } = this.CONSUME(this.types.Action);
    const subject = this.OPTION(() => this.SUBRULE(this.reference) as Syntax.Reference);
    const redirection = this.OPTION1(() => this.SUBRULE(this.redirection));
    if (!subject && keyword !== "solve") this.refuse("the name of a table");
    const end = this.at(this.types.End) ? this.end : this.finish();
    return { kind: "command", start, end, keyword, subject, items: [], redirection };
  });

  protected readonly problem = this.RULE("problem", (): Command => {
    const { types } = this;
    const start = this.CONSUME(types.Problem).startOffset;
    const subject = this.SUBRULE(this.reference) as Syntax.Reference;
    const indexing = this.OPTION1(() => this.SUBRULE(this.indexing));
    const items: Expression[] = [];
    this.OPTION(() => {
      this.CONSUME(types.Colon);
      this.MANY_SEP({ SEP: types.Comma, DEF: () => items.push(this.listItem(0, VALUE_LEVEL)) });
    });
    return {
      kind: "command",
      start,
      end: this.finish(),
      keyword: "problem",
      subject,
      indexing,
      items,
    };
  });

  protected readonly table = this.RULE("table", (): Syntax.TableDeclaration => {
    const { types } = this;
    const start = this.CONSUME(types.Table).startOffset;
    const subject = this.plainName(0);
    if (this.at(types.OpenBrace))
      throw new SyntaxFault(subject, "A table with an indexing is not supported.", "unsupported");
    const direction = this.OPTION(() => this.SUBRULE(this.direction));
    const strings: Expression[] = [];
    this.MANY({
      GATE: () => this.at(types.String) || this.at(types.Open),
      DEF: () => strings.push(this.SUBRULE(this.fileName)),
    });
    this.CONSUME(types.Colon);
    let arrow: string | undefined;
    const keySet = this.OPTION1(() => {
      const set = this.OR([
        { ALT: () => this.SUBRULE(this.indexing) },
        { ALT: () => this.plainName(1) },
      ]);
      this.ACTION(() => (this.token = this.scanner.arrow(this.token)));
      arrow = this.CONSUME(types.Arrow).image;
      return set;
    });
    const keys: Syntax.TableColumn[] = [];
    this.CONSUME(types.OpenBracket);
    this.MANY_SEP({ SEP: types.Comma, DEF: () => keys.push(this.SUBRULE(this.tableColumn)) });
    this.CONSUME(types.CloseBracket);
    const keyDirection = this.OPTION2(() => this.SUBRULE1(this.direction));
    const columns: Syntax.TableColumn[] = [];
    this.MANY1(() => (this.CONSUME(types.Comma), columns.push(this.SUBRULE1(this.tableColumn))));
    const fillsSet = arrow?.startsWith("<") ?? keyDirection?.startsWith("IN") ?? false;
    const parts = { subject, direction, strings, keySet, fillsSet, keys, columns };
    return { kind: "table", start, end: this.finish(), ...parts };
  });

  private readonly tableColumn = this.RULE("tableColumn", (): Syntax.TableColumn => {
    const { types } = this;
    const value = this.listItem(0, Level.Concatenation);
    if (value.kind === "indexing" && this.token.image === "<")
      throw new SyntaxFault(
        value,
        "A column for each member of a set is not supported.",
        "unsupported",
      );
    const heading = this.OPTION(() => {
      this.CONSUME(types.Tilde);
      return this.OR({
        ERR_MSG: "the heading of a column",
        DEF: [{ ALT: () => this.name(0) }, { ALT: () => this.name(1, types.String) }],
      });
    });
    return { value, heading, direction: this.OPTION1(() => this.SUBRULE(this.direction)) };
  });

  private readonly direction = this.RULE("direction", (): string => {
    if (!DIRECTION.test(this.token.image)) this.ACTION(() => this.refuse('"IN", "OUT" or "INOUT"'));
    return this.CONSUME(this.types.Identifier, { LABEL: "IN OUT INOUT" }).image;
  });

  /** Takes the semicolon, or reports it missing where a new statement begins. Returns the end. */
  protected finish(): number {
    const { types, end } = this;
    if (this.RECORDING_PHASE || this.at(types.Semicolon)) return this.take(9, types.Semicolon).end;
    if (this.blocks > 0 && this.at(types.CloseBrace)) return end;
    if (!this.at(types.End) && !this.atNewStatement()) this.refuse('";"');
    this.diagnostics.push(
      this.source.error({ start: end, end }, "missing-semicolon", 'A ";" is missing here.', ";"),
    );
    return end;
  }

  protected atNewStatement(): boolean {
    const { token, scanner, types } = this;
    if (!this.at(types.Identifier) || !scanner.breaksLine(this.end, token.startOffset))
      return false;
    const next = String.fromCharCode(scanner.peek());
    if (
      next === ":" ||
      /^(s\.t\.|subj(ect)?\s+to)/.test(this.source.text.substr(token.startOffset, 16))
    )
      return true;
    return vocabulary().statementWords.has(token.image) && /[\w{;"]/.test(next);
  }

  private refuse(expected: string): never {
    throw unexpected(this.token, expected);
  }
}
