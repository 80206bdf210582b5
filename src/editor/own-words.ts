// The units and suffixes that a model declares. They are no names of the model, and may be spelt like one.
import type { Analysis } from "../language/analyze.js";
import { Definition } from "../language/definitions.js";
import type { Source, Span } from "../language/source.js";
import type { Statement } from "../language/syntax.js";
import { unitNames } from "../language/units/system.js";
import { flattened, tokensIn, treesOf } from "./walk.js";

const found = new WeakMap<Analysis, readonly Definition[]>();

export function ownWords(analysis: Analysis): readonly Definition[] {
  if (!found.has(analysis)) {
    const all = treesOf(analysis).flatMap(({ source, statements }) =>
      flattened(statements).flatMap((statement) => declaredBy(statement, source) ?? []),
    );
    found.set(analysis, all);
  }
  return found.get(analysis)!;
}

function declaredBy(statement: Statement, source: Source): Definition | undefined {
  const isSuffix = statement.kind === "verbatim" && statement.keyword === "suffix";
  const name = isSuffix || statement.kind === "unit" ? tokensIn(source, statement)[1] : undefined;
  if (!name) return undefined;
  const span = { start: name.startOffset, end: name.end };
  const definition = new Definition(isSuffix ? "suffix" : "unit", name.image, source, span);
  definition.extent = statement;
  return definition;
}

/** Those that count at a place, the latest first. */
export function ownWordsAt(
  analysis: Analysis,
  kind: "unit" | "suffix",
  source: Source,
  offset: number,
): Definition[] {
  return ownWords(analysis)
    .filter((word) => word.kind === kind && (word.source !== source || word.extent!.end <= offset))
    .reverse();
}

/** Where the model's own units stand in a written one: also in `kcrate`, `crates` and `crate2`. */
export function ownUnitsIn(
  analysis: Analysis,
  source: Source,
  { start, end }: Span,
): [offset: number, unit: Definition][] {
  const own = ownWordsAt(analysis, "unit", source, start);
  const named = (text: string): Definition | undefined => own.find(({ name }) => name === text);
  const words =
    own.length > 0 ? source.text.slice(start, end).matchAll(/[\p{L}_][\p{L}\d_]*/gu) : [];
  return [...words].flatMap(({ 0: word, index }): [number, Definition][] => {
    for (const stem of [
      word,
      word.replace(/[2-9]$/, ""),
      word.replace(/(?<=\p{L}{3})s[2-9]?$/u, ""),
    ]) {
      const whole = named(stem);
      if (whole) return [[start + index, whole]];
      if (unitNames().includes(stem)) break;
      const prefixed = /^[kMG]/.test(stem) && named(stem.slice(1));
      if (prefixed) return [[start + index + 1, prefixed]];
    }
    return [];
  });
}
