import { type Declaration, type Expression, childrenOf } from "../language/syntax.js";
import type { Evaluator } from "./evaluator.js";
import { Continuum, type MemberSet, Range, Union, showMember, tupleAt } from "./sets.js";

export interface Bounds {
  lower: number;
  upper: number;
  integer: boolean;
  /** Where the values have gaps between the bounds: the two ends of each piece, in order. */
  pieces?: number[];
}

type Piece = [from: number, to: number];

/** The bounds of the variable whose subscripts are in the current frame. */
export function boundsOf(evaluator: Evaluator, { attributes }: Declaration): Bounds {
  let lower = -Infinity;
  let upper = Infinity;
  let integer = false;
  let pieces: Piece[] | undefined;
  for (const { keyword, value } of attributes) {
    if (keyword === ">=") lower = Math.max(lower, evaluator.number(value as Expression));
    else if (keyword === "<=") upper = Math.min(upper, evaluator.number(value as Expression));
    else if (keyword === "integer") integer = true;
    else if (keyword === "binary" || keyword === "logical") {
      [lower, upper, integer] = [Math.max(lower, 0), Math.min(upper, 1), true];
    } else if (value && (keyword === "in" || keyword === "within")) {
      const set = evaluator.set(value);
      const isWhole = holdsOnlyIntegers(set);
      const own = merged(piecesOf(evaluator, value, set, isWhole), isWhole);
      if (own.length === 0)
        evaluator.fail(value, "undefined-value", "A variable cannot lie in an empty set.");
      pieces = pieces ? pieces.flatMap(([from, to]) => clipped(own, from, to)) : own;
      integer ||= isWhole;
    }
  }
  if (!pieces) return { lower, upper, integer };
  const ends = clipped(pieces, lower, upper).flat();
  // Bounds that cross say that there is no value.
  if (ends.length === 0) return { lower: 1, upper: 0, integer };
  return {
    lower: ends[0],
    upper: ends[ends.length - 1],
    integer,
    pieces: ends.length > 2 ? ends : undefined,
  };
}

/** Whether the attributes are sure to be the same for all members. A call may draw a random number. */
export function areAlike({ attributes }: Declaration): boolean {
  const isSteady = (part: Expression): boolean =>
    part.kind !== "call" &&
    (part.kind !== "reference" || /^(param|set|built-in)$/.test(part.target?.kind ?? "")) &&
    childrenOf(part).every(isSteady);
  return attributes.every(({ value }) => !value || isSteady(value));
}

function holdsOnlyIntegers(set: MemberSet): boolean {
  if (set instanceof Union) return set.parts.every(holdsOnlyIntegers);
  if (set instanceof Continuum) return set.integer;
  if (set instanceof Range) return Number.isInteger(set.from) && Number.isInteger(set.step);
  for (let index = 0; index < set.size; index++)
    if (!Number.isInteger(tupleAt(set, index)[0])) return false;
  return true;
}

/** With `isWhole`, a piece stands for the integers in it. */
function piecesOf(
  evaluator: Evaluator,
  expression: Expression,
  set: MemberSet,
  isWhole: boolean,
): Piece[] {
  const refuse = (reason: string): never =>
    evaluator.fail(expression, "unsupported", `A variable ${reason} is not supported.`);
  if (set instanceof Union)
    return set.parts.flatMap((part) => piecesOf(evaluator, expression, part, isWhole));
  if (set instanceof Continuum) {
    const { from, to, integer, openBelow, openAbove } = set;
    if (integer && !isWhole) refuse("among infinitely many integers and other numbers");
    if (integer)
      return [[openBelow ? Math.floor(from) + 1 : from, openAbove ? Math.ceil(to) - 1 : to]];
    if ((openBelow && from > -Infinity) || (openAbove && to < Infinity))
      refuse("in an open interval");
    return [[from, to]];
  }
  if (isWhole && set instanceof Range && set.step === 1)
    return [[set.from, set.from + set.size - 1]];
  evaluator.limit(expression, "members", set.size);
  evaluator.step(expression, set.size);
  return Array.from({ length: set.size }, (_, index): Piece => {
    const [member] = tupleAt(set, index);
    if (typeof member === "number" && Number.isFinite(member)) return [member, member];
    return evaluator.fail(
      expression,
      "type",
      `A variable is a finite number, and cannot be ${showMember(member)}.`,
    );
  });
}

function merged(pieces: Piece[], isWhole: boolean): Piece[] {
  const joined: Piece[] = [];
  for (const [from, to] of pieces.sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (from > to && pieces.length > 1) continue;
    if (last && from <= last[1] + Number(isWhole)) last[1] = Math.max(last[1], to);
    else joined.push([from, to]);
  }
  return joined;
}

function clipped(pieces: readonly Piece[], lower: number, upper: number): Piece[] {
  const parts = pieces.map(([from, to]): Piece => [Math.max(from, lower), Math.min(to, upper)]);
  return pieces.length === 1 ? parts : parts.filter(([from, to]) => from <= to);
}
