import { isLogical } from "../language/logic.js";
import {
  type Chain,
  type Constraint,
  type Expression,
  withoutParentheses,
} from "../language/syntax.js";
import { withOwnConstants } from "./cancelled.js";
import type { Row } from "./logic/conditions.js";
import { LogicBuilder } from "./logic/statements.js";
import type { TermBuilder } from "./terms.js";

/** Adds the constraint of the current frame. `unnamed` gives what else belongs in its body. */
export function addConstraint(
  terms: TermBuilder,
  { body, complement }: Constraint,
  unnamed: () => number | undefined,
): void {
  const { builder } = terms;
  if (!body) return void builder.constrain(unnamed() ?? builder.constant(0), 0, 0);
  if (complement) return addComplementarity(terms, body, complement);
  if (isLogical(body)) return addLogic(terms, body, unnamed);
  const row = rowOf(terms, withoutParentheses(body) as Chain);
  const added = unnamed();
  builder.constrain(
    added === undefined ? row.body : builder.add(row.body, added),
    row.lower,
    row.upper,
  );
}

/** It adds a row for each part of an `and`, and at least one. */
function addLogic(terms: TermBuilder, body: Expression, unnamed: () => number | undefined): void {
  const { builder, warnings } = terms;
  const logic = new LogicBuilder(terms);
  const rows = logic.holds(body, true);
  if (unnamed() !== undefined)
    terms.fail(body, "constraint", "A logical constraint takes no coefficients from variables.");
  if (rows === false || rows.length === 0)
    builder.constrain(builder.constant(0), rows ? 0 : 1, Infinity);
  const { conditions } = logic;
  for (const given of rows || []) {
    const row = conditions.sized(given);
    terms.requireDefined(body, row.body);
    const index = builder.constrain(row.body, row.lower, row.upper);
    if (given.strict) terms.facts.strictRows.set(index, conditions.sized(given.strict));
  }
  if (!rows || !rows.some(({ strict }) => strict)) return;
  const { margin } = conditions;
  const message = `This needs a strict inequality of continuous values, as the opposite of >= or = is one. A point must meet it beyond the tolerance, by ${Number(margin.toPrecision(2))}. Write a margin of your own if it matters.`;
  const warning = terms.fault(body, "strict-inequality", message);
  if (
    !warnings.some(
      ({ code, line, file }) =>
        code === warning.code && line === warning.line && file === warning.file,
    )
  )
    warnings.push({ ...warning, severity: "warning" });
}

/** A side without variables stays a side. No constant is moved, since that could round. */
function rowOf(terms: TermBuilder, relation: Chain): Row {
  const [left, right, third] = relation.operands;
  const operator = relation.operators[0];
  let row: Row;
  if (third) {
    const [lower, upper] = operator === "<=" ? [left, third] : [third, left];
    row = { body: terms.node(right), lower: terms.number(lower), upper: terms.number(upper) };
  } else {
    const isFlipped = right.varies && !left.varies;
    const both = left.varies && right.varies;
    const written = both ? undefined : isFlipped ? left : right;
    const varying = both ? terms.difference(left, right) : terms.node(isFlipped ? right : left);
    const [body, side] = withOwnConstants(
      terms,
      varying,
      written ? terms.number(written) : 0,
      written,
    );
    const lower = operator === (isFlipped ? ">=" : "<=") ? -Infinity : side;
    row = { body, lower, upper: operator === (isFlipped ? "<=" : ">=") ? Infinity : side };
  }
  if (row.lower === Infinity || row.upper === -Infinity) {
    terms.fail(
      relation,
      "undefined-value",
      `No number lies between ${row.lower} and ${row.upper}.`,
    );
  }
  terms.requireDefined(relation, row.body);
  return row;
}

function addComplementarity(terms: TermBuilder, first: Expression, second: Expression): void {
  const { builder } = terms;
  const sides = [first, second].map(withoutParentheses);
  const [one, other] = sides
    .filter((side): side is Chain => side.kind === "comparison")
    .map((side) => rowOf(terms, side));
  if (other === undefined) {
    const partner = terms.node(sides.find((side) => side.kind !== "comparison") as Expression);
    if (one.lower === one.upper) builder.constrain(one.body, one.lower, one.upper);
    else builder.complement(one.body, one.lower, one.upper, partner);
    return;
  }
  // Two inequalities: both hold, and one is tight. One with an infinite side never is.
  const isFinite = ({ lower, upper }: Row): boolean => lower > -Infinity || upper < Infinity;
  const [bounded, rest] = isFinite(other) ? [one, other] : [other, one];
  if (!isFinite(rest))
    terms.fail(first, "undefined-value", 'Neither side of "complements" can be tight.');
  const slack =
    rest.lower > -Infinity
      ? builder.scale(rest.body, 1, -rest.lower)
      : builder.scale(rest.body, -1, rest.upper);
  builder.complement(
    bounded.body,
    bounded.lower,
    bounded.upper,
    bounded.upper < Infinity ? builder.scale(slack, -1) : slack,
  );
}
