// Statements that an edit leaves as they are keep their trees, and their checks while those hold.
import { Definition } from "../language/definitions.js";
import type { Checked, Memory } from "../language/memory.js";
import type { Span } from "../language/source.js";
import type { Expression, Statement } from "../language/syntax.js";
import { expressionsOf, flattened, forEachExpression } from "./walk.js";

interface Kept {
  /** All that has offsets in the statement, and its expressions, so that edits need no walk of it. */
  readonly spans: readonly Span[];
  readonly expressions: readonly Expression[];
  checked: Checked | undefined;
  /** The further spans of its copy with conversions. They are moved only if the checks still hold. */
  copies: readonly Span[] | undefined;
  copiesBehind: number;
}

const allKept = new WeakMap<Statement, Kept>();

export const checks: Omit<Memory, "parse"> = {
  keep(statement, checked) {
    const kept = keptOf(statement);
    [kept.checked, kept.copies, kept.copiesBehind] = [checked, undefined, 0];
  },
  recall(statement, globals, context) {
    const kept = allKept.get(statement);
    if (!kept?.checked) return undefined;
    if (!holds(kept.checked, globals, context)) return void clear(kept);
    if (kept.copiesBehind !== 0) {
      const copy = kept.checked.definition.statement as Statement;
      move((kept.copies ??= spansIn(copy, new Set(kept.spans))), kept.copiesBehind);
      kept.copiesBehind = 0;
    }
    return kept.checked;
  },
};

/** Moves a statement. Unless its checks are kept, it clears what they have noted in it. */
export function renewed(statement: Statement, shift: number): Statement {
  const kept = keptOf(statement);
  if (!kept.checked) clear(kept);
  if (shift !== 0) move(kept.spans, shift);
  kept.copiesBehind += shift;
  return statement;
}

/** A declaration that is checked again has a new definition, so all that use it are checked again too. */
function holds(
  checked: Checked,
  globals: ReadonlyMap<string, Definition>,
  context: string,
): boolean {
  if (checked.context !== context) return false;
  for (const [name, definition] of checked.names)
    if (globals.get(name) !== definition) return false;
  return true;
}

function keptOf(statement: Statement): Kept {
  let kept = allKept.get(statement);
  if (!kept) {
    const expressions: Expression[] = [];
    forEachExpression(flattened([statement]).flatMap(expressionsOf), (node) =>
      expressions.push(node),
    );
    const spans = spansIn(statement, new Set());
    kept = { spans, expressions, checked: undefined, copies: undefined, copiesBehind: 0 };
    allKept.set(statement, kept);
  }
  return kept;
}

function move(spans: readonly (Span & { starts?: number[] })[], shift: number): void {
  for (const span of spans) {
    span.start += shift;
    span.end += shift;
    if (span.starts) span.starts = span.starts.map((start) => start + shift);
  }
}

function clear(kept: Kept): void {
  kept.checked = undefined;
  for (const node of kept.expressions) {
    node.varies = false;
    if (node.kind === "reference" || node.kind === "call") node.target = undefined;
    if (node.kind !== "indexing") continue;
    node.listed = node.independent = false;
    node.slot = node.dimension = 0;
    for (const item of node.items) item.width = item.given.length = 0;
  }
}

function spansIn(statement: Statement, seen: Set<object>): Span[] {
  const spans: Span[] = [];
  for (const open: object[] = [statement]; open.length > 0;) {
    const next = open.pop()!;
    if (seen.has(next)) continue;
    if ("start" in next) {
      seen.add(next);
      spans.push(next as Span);
    }
    for (const value of Object.values(next))
      if (typeof value === "object" && !(value instanceof Definition)) open.push(value);
  }
  return spans;
}
