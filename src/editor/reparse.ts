import { MOST_ERRORS, type ParseOptions, parse } from "../language/parser.js";
import { Source, type Span } from "../language/source.js";
import type { SyntaxTree } from "../language/syntax.js";
import { renewed } from "./reuse.js";

/** No string and no comment goes on beyond a line that ends so. */
const LINE_END = /[ \t]*(#.*)?(?<!\\\r?)\r?\n/y;

/** A line start at which the parser is in its first state, and how many statements come before it. */
interface Seam {
  readonly offset: number;
  readonly count: number;
}

/**
 * What `parse` gives for a model, found by parsing only the lines around what has changed. The other
 * statements are moved over from the old tree, which is of no more use.
 */
export function reparse(old: SyntaxTree, source: Source, options: ParseOptions): SyntaxTree {
  const [from, to] = old.diagnostics.length < MOST_ERRORS ? seamsAround(old, source.text) : [];
  if (!from) return parse(source, options);
  const shift = source.text.length - old.source.text.length;
  const parsed = (end?: number): SyntaxTree =>
    parse(new Source(source.name, source.text.slice(from.offset, end)), options);
  let middle = parsed(to && to.offset + shift);
  const joins = to !== undefined && endsAtSeam(middle);
  if (to && !joins) middle = parsed();
  if (middle.diagnostics.length >= MOST_ERRORS) return parse(source, options);

  const lines = source.locate(from.offset).line - 1;
  const moved = (span: Span, by: number): Span => ({ start: span.start + by, end: span.end + by });
  const oldAfter = joins ? old.comments.filter(({ start }) => start >= to.offset) : [];
  return {
    source,
    statements: [
      ...old.statements.slice(0, from.count).map((statement) => renewed(statement, 0)),
      ...middle.statements.map((statement) => renewed(statement, from.offset)),
      ...(joins
        ? old.statements.slice(to.count).map((statement) => renewed(statement, shift))
        : []),
    ],
    comments: [
      ...old.comments.filter(({ start }) => start < from.offset),
      ...middle.comments.map((comment) => moved(comment, from.offset)),
      ...oldAfter.map((comment) => moved(comment, shift)),
    ],
    rest: joins
      ? old.rest && moved(old.rest, shift)
      : middle.rest && moved(middle.rest, from.offset),
    diagnostics: middle.diagnostics.map((fault) => ({
      ...fault,
      line: fault.line! + lines,
      endLine: fault.endLine! + lines,
    })),
  };
}

/** The nearest seams around the change and the old tree's errors. There may be none after them. */
function seamsAround(old: SyntaxTree, text: string): [Seam, Seam | undefined] {
  const { source, diagnostics } = old;
  const was = source.text;
  const shorter = Math.min(was.length, text.length);
  let [same, sameAtEnd] = [0, 0];
  while (same < shorter && was.charCodeAt(same) === text.charCodeAt(same)) same++;
  while (
    sameAtEnd < shorter - same &&
    was.charCodeAt(was.length - 1 - sameAtEnd) === text.charCodeAt(text.length - 1 - sameAtEnd)
  )
    sameAtEnd++;
  const firstFault = Math.min(...diagnostics.map(({ line = 0 }) => line));
  const lastFault = Math.max(...diagnostics.map(({ endLine = Infinity }) => endLine));
  const lineOf = (offset: number): number => source.locate(offset).line;
  let from: Seam = { offset: 0, count: 0 };
  // The first seam beyond may belong to the edited statement. The second is in reach even if that breaks.
  let beyond = 0;
  for (const seam of seamsOf(old)) {
    if (seam.offset <= same && lineOf(seam.offset) <= firstFault) from = seam;
    else if (
      seam.offset > was.length - sameAtEnd &&
      lineOf(seam.offset) > lastFault &&
      ++beyond === 2
    )
      return [from, seam];
  }
  return [from, undefined];
}

/** After each declaration that ends its line, up to the first data section. */
function* seamsOf({ source: { text }, statements }: SyntaxTree): Generator<Seam> {
  for (const [at, statement] of statements.entries()) {
    const { kind, end } = statement;
    if (
      kind !== "declaration" &&
      kind !== "objective" &&
      kind !== "constraint" &&
      kind !== "function"
    ) {
      // A broken statement may have begun a data section before it broke.
      if (/\bdata\b/.test(text.slice(statement.start, end))) return;
      continue;
    }
    LINE_END.lastIndex = end;
    if (text[end - 1] === ";" && LINE_END.test(text))
      yield { offset: LINE_END.lastIndex, count: at + 1 };
  }
}

function endsAtSeam(tree: SyntaxTree): boolean {
  return [...seamsOf(tree)].at(-1)?.offset === tree.source.text.length;
}
