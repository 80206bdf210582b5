import type { TokenType } from "chevrotain";
import type { Source, Span } from "./source.js";
import type { DataStatement, Mark } from "./syntax.js";
import { Level, type Token, vocabulary } from "./tokens.js";

const NUMBER = /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eEdD][-+−]?\d+)?/y;
const WORD_TAIL = /[\p{L}\p{M}\p{Nd}_]*/uy;
const STRING =
  /"(?:[^"\r\n\\]|""|\\\r?\n|\\)*"|'(?:[^'\r\n\\]|''|\\\r?\n|\\)*'|[“„][^”“\r\n]*[”“]|‘[^’\r\n]*’/y;
const LINE = /[^\r\n]*/y;
const NEGATED = /\s+(in|within)\b/y;
const SUBJECT_TO = /subj(?:ect)?\s+to\b|s\.t\./y;
const TABLE_ACTION = /\s+table\s+(?=[\p{L}_])/uy;
/** After `atleast` and its kin: a number, a name, or parentheses that the list follows. */
const QUOTA = /[\d'"]|\.\d|[\p{L}_]+|\((?:[^()]|\([^()]*\))*\)\s*(?:[{(]|in\b)/uy;
const ARROW = /<->|<-|->/y;
const UNIT = /\[([^[\];#\r\n]*)\]/y;
const PATH = /[^\s;]+/y;
const DATA_WORD = /=|[^\s,;:=()[\]*#'"“„‘/]+(?:\/(?!\*)[^\s,;:=()[\]*#'"/]*)*/y;
const DATA_NUMBER = /^[-+−–]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+−]?\d+)?|Infinity)$/;
const NEXT_DATA_STATEMENT = /(?:param|set|var)\b[^;\r\n]{0,200}:/y;
const DECLARATION = /\s*\w+\s*(?:\{|[<>]=)/y;
/** Read as members, `1..5` and `{1` would silently make another set than was meant. */
const FORMULA = /[{}]|^-?\d*\.\.\w*$/;
const NO_FORMULAS =
  "Data hold no ranges or braces. List the members, or write the formula in the model.";
const QUOTES = "\"'“„‘";

const ITEMS_BETWEEN_POLLS = 16384;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean =>
  ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;

/** Reads Fortran's `1D3` and a typeset minus too. */
export function numberOf(text: string): number {
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replace(/[dD]/, "e").replace(/[−–]/g, "-")) : value;
}

/** The number that a word of data spells, or else the word. */
export function memberOf(word: string): number | string {
  return DATA_NUMBER.test(word) ? numberOf(word) + 0 : word.normalize();
}

/**
 * Hands the parser one token at a time. File names, data and skipped commands have their own rules,
 * and only the parser knows where they begin; nor is a list of all tokens ever held.
 */
export class Scanner {
  offset = 0;
  readonly comments: Span[] = [];
  private readonly text: string;
  private readonly vocabulary = vocabulary();
  private readonly marks = new Map<string, Mark>();

  constructor(
    source: Source,
    private readonly poll?: () => void,
  ) {
    this.text = source.text;
  }

  next(): Token {
    const { text, vocabulary } = this;
    const { types } = vocabulary;
    const code = this.peek();
    const start = this.offset;
    if (start >= text.length) return this.token(types.End, "", start);
    if (isLetter(code)) return this.word(start);
    if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(start + 1)))) {
      return this.token(types.Number, this.take(NUMBER), start);
    }
    if (code === 47 && text.startsWith("/*", start)) {
      this.offset += 2;
      const token = this.token(types.Invalid, 'This comment has no closing "*/".', start);
      this.offset = text.length;
      return token;
    }
    const lexemes = vocabulary.symbols.get(code);
    for (let at = 0; lexemes !== undefined && at < lexemes.length; at++) {
      const { written, type, image, level } = lexemes[at];
      if (written.length > 1 && !text.startsWith(written, start)) continue;
      this.offset += written.length;
      return this.token(type, image, start, level);
    }
    return this.unusual(start);
  }

  /** Moves past spaces and comments, and returns the code of the next character. */
  peek(): number {
    const { text } = this;
    for (;;) {
      const start = this.offset;
      if (start >= text.length) return 0;
      const code = text.charCodeAt(start);
      if (code === 32 || (code >= 9 && code <= 13) || code === 26) this.offset++;
      else if (code === 35) this.comment(start + this.take(LINE).length, start);
      else if (code === 47 && text.charCodeAt(start + 1) === 42) {
        const close = text.indexOf("*/", start + 2);
        if (close < 0) return code;
        this.comment(close + 2, start);
      } else if (code > 127 && /[\s\u200b]/.test(text[start])) this.offset++;
      else return code;
    }
  }

  /** The token as a keyword, if it is one at the start of a statement. */
  opener(token: Token): Token {
    const { types, statementWords } = this.vocabulary;
    if (token.tokenType !== types.Identifier) return token;
    const { startOffset, image } = token;
    SUBJECT_TO.lastIndex = startOffset;
    if (SUBJECT_TO.test(this.text)) {
      this.offset = SUBJECT_TO.lastIndex;
      return this.token(types.SubjectTo, image === "s" ? "s.t." : "subject to", startOffset);
    }
    if ((image === "read" || image === "write") && this.isTableAction(token))
      return this.token(types.Action, `${image} table`, startOffset);
    let type = statementWords.get(image)?.type;
    if (type === undefined) return token;
    // All checks are made anyway, so the command that asks for them has nothing to do.
    if (type === types.Check && this.peek() === 59) type = types.Verbatim;
    // `import: x <= 1;` and `node {i in S}: ...` are constraints, with `subject to` left out.
    const next = String.fromCharCode(this.peek());
    const indexable =
      /^(let|fix|unfix|drop|restore|for|repeat|check|\w*display|printf?|\w*expand|read)$/;
    const isName =
      next === ":"
        ? !/^(check|display|printf?)$/.test(image) && type !== types.Declare
        : (next === "{" && !indexable.test(image)) || (image === "unit" && QUOTES.includes(next));
    return isName
      ? token
      : { ...token, tokenType: type, tokenTypeIdx: type.tokenTypeIdx as number };
  }

  /** A file name, which needs no quotes. */
  path(): Token {
    const code = this.peek();
    const start = this.offset;
    if (code === 0 || code === 59 || code === 40 || QUOTES.includes(this.text[start]))
      return this.next();
    return this.token(this.vocabulary.types.Path, this.take(PATH), start);
  }

  /** An opening square bracket read again, with all up to the closing one, as a unit. */
  unit({ startOffset: start }: Token): Token {
    const { types } = this.vocabulary;
    this.offset = start;
    const text = this.take(UNIT);
    if (text) return this.token(types.Unit, text.slice(1, -1), start);
    this.offset++;
    return this.token(types.Invalid, 'This unit has no closing "]".', start);
  }

  /** The token read again as a table's arrow, if it begins one. Elsewhere `<-` is two signs. */
  arrow(token: Token): Token {
    ARROW.lastIndex = token.startOffset;
    if (!ARROW.test(this.text)) return token;
    this.offset = token.startOffset;
    return this.token(this.vocabulary.types.Arrow, this.take(ARROW), token.startOffset);
  }

  /** After an opening brace: whether a colon follows the one that closes it. */
  atColonAfterBraces(): boolean {
    const { types } = this.vocabulary;
    const [offset, comments] = [this.offset, this.comments.length];
    for (let open = 1; open > 0;) {
      const { tokenType } = this.next();
      if (tokenType === types.End || tokenType === types.Semicolon) break;
      open += Number(tokenType === types.OpenBrace) - Number(tokenType === types.CloseBrace);
    }
    const found = this.peek() === 58;
    [this.offset, this.comments.length] = [offset, comments];
    return found;
  }

  /** Everything up to the next semicolon. */
  verbatim(): Token {
    const start = this.offset;
    let words = "";
    for (
      let last = start;
      this.peek() !== 59 && this.offset < this.text.length;
      last = this.offset
    ) {
      if (this.offset > last) words += " ";
      words += this.take(STRING) || this.take(DATA_WORD) || this.text[this.offset++];
    }
    return this.token(this.vocabulary.types.Text, words.trim(), start);
  }

  /** The items of a data statement, up to its semicolon or to the next statement. */
  data(keyword: Token): Token {
    const { text } = this;
    const { types } = this.vocabulary;
    const items: DataStatement["items"] = [];
    const starts: number[] = [];
    let end = keyword.end;
    for (let code = this.peek(); code !== 59 && this.offset < text.length; code = this.peek()) {
      const start = this.offset;
      if (code > 111 && this.startsDataStatement(end)) break;
      const word = this.take(DATA_WORD);
      if (word === "." || word === "default") items.push(this.mark(word));
      else if (word === "=") items.push(this.mark(":="));
      else if (FORMULA.test(word)) return this.token(types.Invalid, NO_FORMULAS, start);
      else if (word) items.push(memberOf(word));
      else if (QUOTES.includes(text[start])) {
        const token = this.unusual(start);
        if (token.tokenType === types.Invalid) return token;
        items.push(token.image);
      } else {
        this.offset += text.startsWith(":=", start) ? 2 : 1;
        if (code !== 44) items.push(this.mark(text.slice(start, this.offset)));
      }
      if (code !== 44 && starts.push(start) % ITEMS_BETWEEN_POLLS === 0) this.poll?.();
      end = this.offset;
    }
    const token = this.token(types.Data, keyword.image, keyword.startOffset);
    return { ...token, end, payload: { items, starts } };
  }

  /** After `set`, `param` or `var`: whether what follows can only be a declaration. */
  atDeclaration(): boolean {
    DECLARATION.lastIndex = this.offset;
    return DECLARATION.test(this.text);
  }

  /** Whether a line ends between two offsets. */
  breaksLine(from: number, to: number): boolean {
    return /[\r\n]/.test(this.text.slice(from, to));
  }

  /** A word of the grammar after it shows that `atleast` or its kin is a model's own name. */
  private atQuota(): boolean {
    this.peek();
    QUOTA.lastIndex = this.offset;
    const found = QUOTA.exec(this.text)?.[0];
    return found !== undefined && !this.vocabulary.words.has(found);
  }

  private isTableAction({ end }: Token): boolean {
    TABLE_ACTION.lastIndex = end;
    if (!TABLE_ACTION.test(this.text)) return false;
    this.offset = TABLE_ACTION.lastIndex;
    return true;
  }

  private startsDataStatement(lastEnd: number): boolean {
    NEXT_DATA_STATEMENT.lastIndex = this.offset;
    return NEXT_DATA_STATEMENT.test(this.text) && this.breaksLine(lastEnd, this.offset);
  }

  private word(start: number): Token {
    const { text } = this;
    const { types, words } = this.vocabulary;
    let end = start;
    let code = text.charCodeAt(end);
    while (isLetter(code) || isDigit(code)) code = ++end < text.length ? text.charCodeAt(end) : 0;
    this.offset = end;
    if (code > 127) this.take(WORD_TAIL);
    const image = text.slice(start, this.offset);
    const lexeme = words.get(image);
    if (lexeme === undefined) return this.token(types.Identifier, image, start);
    const { type, level } = lexeme;
    const negated = type === types.Not && this.take(NEGATED).trim();
    if (negated) return this.token(types.Exclusion, `not ${negated}`, start, Level.Membership);
    const token = this.token(type, image, start, level);
    const isName =
      ((type === types.Reduction || type === types.Count) && this.peek() !== 123) ||
      (type === types.Quota && !this.atQuota()) ||
      (type === types.Interval && this.peek() !== 91 && this.peek() !== 40);
    return isName
      ? {
          ...token,
          tokenType: types.Identifier,
          tokenTypeIdx: types.Identifier.tokenTypeIdx as number,
        }
      : token;
  }

  private unusual(start: number): Token {
    const { types } = this.vocabulary;
    const character = String.fromCodePoint(this.text.codePointAt(start) as number);
    if (/\p{L}/u.test(character)) return this.word(start);
    const quoted = this.take(STRING);
    if (quoted) {
      const content = quoted.slice(1, -1).replaceAll(character + character, character);
      return this.token(types.String, content.replace(/\\\r?\n/g, "").normalize(), start);
    }
    this.offset += character.length;
    if (character === "∞") return this.token(types.Identifier, "Infinity", start);
    const code = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0");
    const shown = /\p{C}/u.test(character) ? `U+${code}` : `"${character}"`;
    const fault = QUOTES.includes(character)
      ? "This string has no closing quote."
      : character === "$" && /\w/.test(this.text.charAt(this.offset))
        ? "An option's value, as in $name, is not supported."
        : `The character ${shown} has no meaning here.`;
    return this.token(types.Invalid, fault, start);
  }

  private take(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.offset);
    if (!pattern.test(this.text)) return "";
    return this.text.slice(start, (this.offset = pattern.lastIndex));
  }

  private comment(end: number, start: number): void {
    if (this.comments.push({ start, end }) % ITEMS_BETWEEN_POLLS === 0) this.poll?.();
    this.offset = end;
  }

  private mark(mark: string): Mark {
    if (!this.marks.has(mark)) this.marks.set(mark, { mark });
    return this.marks.get(mark) as Mark;
  }

  private token(
    tokenType: TokenType,
    image: string,
    startOffset: number,
    level = Level.None,
  ): Token {
    const tokenTypeIdx = tokenType.tokenTypeIdx as number;
    return { tokenType, tokenTypeIdx, image, startOffset, end: this.offset, level };
  }
}
