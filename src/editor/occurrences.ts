import type { Analysis } from "../language/analyze.js";
import { builtins } from "../language/builtins.js";
import { Definition } from "../language/definitions.js";
import type { Span } from "../language/source.js";
import type * as Syntax from "../language/syntax.js";
import type { Statement, SyntaxTree } from "../language/syntax.js";
import { ownUnitsIn, ownWords, ownWordsAt } from "./own-words.js";
import {
  expressionsOf,
  flattened,
  forEachExpression,
  isName,
  tokensIn,
  writtenUnit,
} from "./walk.js";

/** A name in the text, and what it stands for. */
export interface Occurrence extends Span {
  readonly definition: Definition;
  readonly declares: boolean;
}

/** The same for one definition in every analysis that reads its file. */
export function keyOf({ kind, name, source, span }: Definition): string {
  return kind === "built-in" ? name : `${span.start} ${source.name}`;
}

const found = new WeakMap<SyntaxTree, Occurrence[]>();

/** All names of a file that stand for something, in the order of the text. */
export function occurrencesIn(analysis: Analysis, tree: SyntaxTree): readonly Occurrence[] {
  if (!found.has(tree)) found.set(tree, new Collector(analysis, tree).collect());
  return found.get(tree)!;
}

class Collector {
  private readonly occurrences: Occurrence[] = [];
  private readonly words: readonly Definition[];

  constructor(
    private readonly analysis: Analysis,
    private readonly tree: SyntaxTree,
  ) {
    this.words = ownWords(analysis);
  }

  collect(): Occurrence[] {
    const { analysis, tree } = this;
    for (const definition of [...analysis.definitions, ...this.words]) {
      if (definition.source === tree.source) this.add(definition.span.start, definition);
    }
    for (const statement of flattened(tree.statements)) this.statement(statement);
    if (tree.rest) this.guess(tree.rest);
    return this.occurrences.sort((a, b) => a.start - b.start);
  }

  private add(start: number, definition: Definition | undefined): void {
    const { source } = this.tree;
    if (!definition || !source.text.startsWith(definition.name, start)) return;
    const { kind, name, span } = definition;
    const declares = kind !== "built-in" && definition.source === source && span.start === start;
    this.occurrences.push({ start, end: start + name.length, definition, declares });
  }

  private statement(statement: Statement): void {
    const { source } = this.tree;
    if (statement.kind === "function") this.parameters(statement);
    else if (statement.kind === "data") this.data(statement);
    else if (statement.kind === "broken" || statement.kind === "verbatim") this.guess(statement);
    this.wordsIn(statement);
    forEachExpression(expressionsOf(statement), (node) => {
      this.wordsIn(node);
      if (node.kind !== "reference" && node.kind !== "call") return;
      const isBuiltIn = !node.target && node.kind === "call" && builtins().has(node.name);
      this.add(
        node.start,
        isBuiltIn ? new Definition("built-in", node.name, source, node) : node.target,
      );
    });
  }

  private wordsIn(node: Statement | Syntax.Expression): void {
    if (this.words.length === 0) return;
    const { analysis, tree } = this;
    const unit = writtenUnit(node);
    for (const [start, own] of unit ? ownUnitsIn(analysis, tree.source, unit) : [])
      this.add(start, own);
    if (node.kind !== "reference" || !node.suffix) return;
    const { text, start } = node.suffix;
    this.add(
      start,
      ownWordsAt(analysis, "suffix", tree.source, start).find(({ name }) => name === text),
    );
  }

  private parameters({ parameters }: Syntax.FunctionDeclaration): void {
    const declared = new Map<string, Definition>();
    const declare = (kind: "argument" | "argument-set", name: Syntax.Name): void => {
      if (!declared.has(name.text))
        declared.set(name.text, new Definition(kind, name.text, this.tree.source, name));
      this.add(name.start, declared.get(name.text));
    };
    for (const { name } of parameters) declare("argument", name);
    for (const { sets } of parameters) for (const set of sets) declare("argument-set", set);
  }

  /** The name after the keyword, or in `param: SET: a b :=` the heading. All else is members and values. */
  private data({ items, starts }: Syntax.DataStatement): void {
    const markAt = (at: number): string => {
      const item = items[at];
      return typeof item === "object" ? item.mark : "";
    };
    const first = markAt(0) === "default" ? 2 : 0;
    for (let at = first; at < items.length && markAt(at) !== ":="; at++) {
      const item = items[at];
      if (typeof item === "string") this.add(starts[at], this.analysis.globals.get(item));
      if (markAt(first) !== ":") break;
    }
  }

  /** In text that has no tree, such as `display x;`, a declared name is taken for that name. */
  private guess(span: Span): void {
    const tokens = tokensIn(this.tree.source, span);
    let command = "";
    tokens.forEach((token, at) => {
      const before = tokens[at - 1];
      if (!before || before.image === ";") command = token.image;
      const isSuffix = before?.image === ".";
      const isPrefix = token.image === "s" && tokens[at + 1]?.image === ".";
      const takesNames =
        !/^(options?|suffix|shell|cd|remove|write|close|include|commands|model|data)$/.test(
          command,
        );
      if (isName(token) && takesNames && !isSuffix && !isPrefix && before && before.image !== ";")
        this.add(token.startOffset, this.analysis.globals.get(token.image));
    });
  }
}
