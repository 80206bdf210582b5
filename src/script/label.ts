import type { Member } from "../graph/problem.js";
import { Scanner } from "../language/scanner.js";
import { type Expression, childrenOf } from "../language/syntax.js";
import type { Evaluator } from "../model/evaluator.js";
import { showMember } from "../model/sets.js";

/** No space follows these tokens, and none comes before those. */
const OPENS = /^([([{*/^.]|\*\*)$/;
const CLOSES = /^([)\]}[*/^.,:]|\*\*)$/;
/** After these, a sign belongs to what follows. */
const AWAITS_VALUE = /^([^\p{L}\p{N}_)\]}'"]+|then|else|by|in|if|and|or|not|mod|div|less)$/u;

/** An expression as AMPL prints it, with the values of the dummy indices that come from outside `item`. */
export function labelOf(evaluator: Evaluator, expression: Expression, item = expression): string {
  const { source, slots, base } = evaluator;
  const values = new Map<number, string>();
  for (const open = [expression]; open.length > 0;) {
    const next = open.pop() as Expression;
    const target = next.kind === "reference" ? next.target : undefined;
    if (
      target?.kind === "index" &&
      (target.span.start < item.start || target.span.start >= item.end)
    )
      values.set(next.start, showMember(slots[base + target.slot] as Member));
    for (const child of childrenOf(next)) open.push(child);
  }
  const scanner = new Scanner(source);
  const brackets: string[] = [];
  let [label, last, isTight] = ["", "(", true];
  scanner.offset = expression.start;
  for (scanner.peek(); scanner.offset < expression.end; scanner.peek()) {
    const { startOffset } = scanner.next();
    const written = source.text.slice(startOffset, scanner.offset).trim();
    const isApplied = /^[({]$/.test(written) && !AWAITS_VALUE.test(last) && last !== "}";
    if (!isTight && !isApplied && !CLOSES.test(written)) label += " ";
    label += values.get(startOffset) ?? written.replace(/^"([^"']*)"$/, "'$1'");
    if (/^[([{]$/.test(written)) brackets.push(written);
    else if (/^[)\]}]$/.test(written)) brackets.pop();
    isTight =
      OPENS.test(written) ||
      (written === "," && brackets.at(-1) !== "{") ||
      (/^[+-]$/.test(written) && AWAITS_VALUE.test(last));
    last = written;
  }
  return label;
}
