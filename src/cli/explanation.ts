import type { ConstraintFacts, Ends, Explanation, ExpressionFacts } from "../api/explain.js";
import { parseName } from "../formats/names.js";
import { withUnit } from "../reports/units.js";
import { numberText } from "../solvers/expression-text.js";
import { output } from "./streams.js";
import { summaryOf } from "./summary.js";
import { table } from "./table.js";

/** In a longer table, like members of one declaration share a row. */
const MOST_SINGLE_ROWS = 30;

export function explanationText(explanation: Explanation): string {
  const { size, solver, reason, objective, constraints, variables, units } = explanation;
  const summary = output.styled("strong", summaryOf(size, explanation.class, objective !== null));
  const parts = [`${summary}\n\`solve\` would run "${solver}", because ${reason}.`];
  const heading = ["form", "curvature", "range"];
  if (objective) {
    parts.push(
      table(
        "llll",
        [objective.sense, ...heading],
        [[withUnit(objective.name, units), ...cells([objective])]],
      ),
    );
  }
  if (constraints.length > 0) {
    const kind = (facts: ConstraintFacts): string =>
      facts.class + facts.curvature + remarkOn(facts);
    const rows = grouped(constraints, kind).map((group) => [
      withUnit(nameOf(group), units),
      ...cells(group),
      sidesText(group),
      remarkOn(group[0]),
    ]);
    parts.push(table("llllll", ["constraint", ...heading, "must be", ""], rows));
  }
  if (variables.length > 0) {
    const lacks = ([lower, upper]: Ends): string =>
      lower === null
        ? upper === null
          ? "no bounds"
          : "no lower bound"
        : upper === null
          ? "no upper bound"
          : "";
    const rows = grouped(variables, ({ implied }) => lacks(implied)).map((group) => [
      withUnit(nameOf(group), units),
      group[0].integer ? "integer" : "real",
      hullText(group.map(({ bounds }) => bounds)),
      hullText(group.map(({ implied }) => implied)),
      lacks(group[0].implied),
    ]);
    parts.push(table("lllll", ["variable", "kind", "bounds", "implied", ""], rows));
  }
  return `${parts.join("\n\n")}\n`;
}

function grouped<Item extends { name: string }>(
  items: readonly Item[],
  kind: (item: Item) => string,
): Item[][] {
  if (items.length <= MOST_SINGLE_ROWS) return items.map((item) => [item]);
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = `${item.name.split("[", 1)[0]} ${kind(item)}`;
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function nameOf(group: readonly { name: string }[]): string {
  return group.length === 1
    ? group[0].name
    : `${parseName(group[0].name)[0]}[${group.length} of them]`;
}

function cells(group: readonly ExpressionFacts[]): string[] {
  const ranges = group.flatMap(({ range }) => (range ? [range] : []));
  return [group[0].class, group[0].curvature, ranges.length > 0 ? hullText(ranges) : "undefined"];
}

function hullText(ranges: readonly Ends[]): string {
  const lower = ranges.reduce((least, [end]) => Math.min(least, end ?? -Infinity), Infinity);
  const upper = ranges.reduce((most, [, end]) => Math.max(most, end ?? Infinity), -Infinity);
  // Outward rounding leaves specks beside a zero.
  const text = (end: number): string => numberText(Math.abs(end) < 1e-290 ? 0 : end, 5);
  return `[${text(lower)}, ${text(upper)}]`;
}

function sidesText(group: readonly ConstraintFacts[]): string {
  const [lower, upper] = group[0].sides;
  if (group.some(({ sides }) => sides[0] !== lower || sides[1] !== upper)) return "various";
  if (lower === null) return upper === null ? "anything" : `<= ${numberText(upper)}`;
  if (upper === null) return `>= ${numberText(lower)}`;
  return lower === upper ? `= ${numberText(lower)}` : `in ${hullText([[lower, upper]])}`;
}

function remarkOn({ holds, convex }: ConstraintFacts): string {
  if (holds !== "depends") return `${holds} holds`;
  return convex ? "" : "not shown convex";
}
