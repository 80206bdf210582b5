import { FUNCTIONS, traitsOf } from "../graph/operators/table.js";
import type { Analysis } from "../language/analyze.js";
import { builtins } from "../language/builtins.js";
import type { Definition } from "../language/definitions.js";
import type { Source, Span } from "../language/source.js";
import type { OutlineItem } from "./types.js";

const LONGEST_CODE = 200;

/** Each built-in name with its parameters, and what it gives. */
const BUILT_IN_HELP = `
${[...FUNCTIONS].map(([name, operator]) => `${name}(x): ${traitsOf(operator).help}`).join("\n")}
atan2(y, x): The angle of the point (x, y).
round(x, places): x rounded to so many decimal places, or to a whole number.
trunc(x, places): x cut off after so many decimal places, or to a whole number.
precision(x, digits): x rounded to so many significant digits.
sign(x): -1, 0 or 1.
signpow(x, p): The sign of x times its absolute value to the power p.
alldiff(x, ...): Whether no two of the values are equal.
count(condition, ...): How many of the conditions hold.
numberof(k, x, ...): How many of the values equal k.
atleast(k, condition, ...): Whether at least k of the conditions hold.
atmost(k, condition, ...): Whether at most k of the conditions hold.
exactly(k, condition, ...): Whether just k of the conditions hold.
min(x, ...): The least of the values.
max(x, ...): The greatest of the values.
Uniform01(): A random number from 0 up to 1.
Uniform(from, to): A random number in a range.
Normal01(): A standard normal random number.
Normal(mean, variance): A normal random number.
length(text): The number of characters.
num(text): The number that a string spells.
char(code): The character with this code.
ichar(text): The code of the first character.
substr(text, from, length): A part of a string, counted from 1.
num0(text): The number that a string begins with, or 0.
sprintf(format, ...): The text that printf would print.
time(): The seconds since 1970.
ctime(seconds): The date and the time as text.
card(S): The number of members.
first(S): The first member of an ordered set.
last(S): The last member of an ordered set.
arity(S): The length of the set's tuples.
member(position, S): The member at a position, counted from 1.
ord(member, S): The position of a member, counted from 1.
ord0(member, S): The position of a member, or 0 if it is none.
next(member, S, steps): A later member of an ordered set.
nextw(member, S, steps): A later member, going round from the last to the first.
prev(member, S, steps): An earlier member of an ordered set.
prevw(member, S, steps): An earlier member, going round from the first to the last.
pi: The ratio of a circle's circumference to its diameter.
Infinity: Beyond every number. Only a bound can be infinite.`;

export interface Description {
  readonly code: string;
  readonly documentation?: string;
}

export function describeBuiltIn(name: string): Description {
  const line = BUILT_IN_HELP.split("\n").find((help) => help.split(/[(:]/)[0] === name);
  if (line) return { code: line.split(": ")[0], documentation: line.split(": ")[1] };
  const letters = builtins().get(name)?.parameters;
  if (letters === undefined) return { code: name };
  const parameters = [...letters].map((letter, at) => (letter === "s" ? "S" : "abcd"[at]));
  return { code: `${name}(${parameters.join(", ")})` };
}

/** A definition's own text, and the comment beside it or else the one above it. */
export function describe(definition: Definition): Description {
  const { kind, name, source, range } = definition;
  const statement = definition.statement ?? definition.extent;
  if (kind === "built-in") return describeBuiltIn(name);
  if (!statement) return { code: range ? `${name} in ${source.excerpt(range)}` : name };
  const { text } = source;
  const beside = /^[ \t]*#.*/.exec(text.slice(statement.end, statement.end + 400))?.[0];
  const comment = beside ?? commentAbove(text, statement.start);
  const documentation = comment
    .replace(/^[ \t]*#+/gm, "")
    .replace(/\s+/g, " ")
    .trim();
  return { code: codeOf(source, statement), documentation: documentation || undefined };
}

function commentAbove(text: string, start: number): string {
  const lines = text.slice(Math.max(0, start - 2000), start).split("\n");
  if (lines.pop()?.trim()) return "";
  return lines.slice(lines.findLastIndex((line) => !/^\s*#/.test(line)) + 1).join("\n");
}

/** A span on one line, cut short if long. */
export function codeOf({ text }: Source, { start, end }: Span): string {
  const code = text
    .slice(start, Math.min(end, start + 5 * LONGEST_CODE))
    .replace(/("[^"\n]*"|'[^'\n]*')|#.*/g, "$1")
    .replace(/\s+/g, " ")
    .replace(/;$/, "");
  return code.length > LONGEST_CODE ? `${code.slice(0, LONGEST_CODE)} ...` : code;
}

export function outlineOf({ tree, definitions }: Analysis): OutlineItem[] {
  return definitions.flatMap(({ source, statement, kind, name, span }) => {
    if (source !== tree.source || !statement) return [];
    const indexing = "indexing" in statement && statement.indexing;
    const detail = indexing ? `${kind} ${source.excerpt(indexing)}` : kind;
    const nameSpan = { start: span.start, end: span.end };
    return [{ start: statement.start, end: statement.end, name, nameSpan, kind, detail }];
  });
}
