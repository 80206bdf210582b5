import { rootsVerdict } from "../reports/roots.js";
import { withUnit } from "../reports/units.js";
import { numberText } from "../solvers/expression-text.js";
import type { Root, RootsResult } from "../solvers/roots/roots.js";
import { output } from "./streams.js";
import { counted, table } from "./table.js";

/** With more variables than this, each root gets a table of its own in place of a row. */
const MOST_COLUMNS = 8;
const DIGITS = 10;

/** The verdict, the roots and the undecided regions, for a person to read. */
export function rootsReportOf(result: RootsResult): string {
  const { roots, stats, units } = result;
  const proved = roots.filter((root) => root.proved);
  const regions = roots.filter((root) => !root.proved);
  const parts = [
    output.styled("strong", rootsVerdict(result)),
    ...rootTables(proved, units),
    ...regions.map((region, index) => regionTable(region, index, units)),
    output.styled("faint", `roots: ${counted(stats.nodes, "node")}, ${stats.seconds.toFixed(2)} s`),
  ];
  return `${parts.join("\n\n")}\n`;
}

function valueText(value: number, digits: number): string {
  return Number.isSafeInteger(value) ? String(value) : numberText(value, digits);
}

function rootTables(roots: Root[], units: RootsResult["units"]): string[] {
  if (roots.length === 0) return [];
  const names = Object.keys(roots[0].variables);
  const labels = names.map((name) => withUnit(name, units));
  const textsOf = ({ variables }: Root, digits: number): string[] =>
    names.map((name) => valueText(variables[name], digits));
  const areApart = new Set(roots.map((root) => `${textsOf(root, DIGITS)}`)).size === roots.length;
  const cells = (root: Root): string[] => textsOf(root, areApart ? DIGITS : 17);
  if (names.length <= MOST_COLUMNS) {
    const rows = roots.map((root, index) => [String(index + 1), ...cells(root)]);
    return [table("r".repeat(names.length + 1), ["root", ...labels], rows)];
  }
  return roots.map((root, index) =>
    table(
      "lr",
      [`root ${index + 1}`, "value"],
      cells(root).map((cell, i) => [labels[i], cell]),
    ),
  );
}

function regionTable(
  { variables, box, violation }: Root,
  index: number,
  units: RootsResult["units"],
): string {
  const rows = Object.entries(box).map(([name, [lower, upper]]) => [
    withUnit(name, units),
    ...[lower ?? -Infinity, upper ?? Infinity, variables[name]].map((x) => valueText(x, DIGITS)),
  ]);
  const miss =
    violation === null
      ? "The model is undefined at that point."
      : `That point misses the constraints by ${numberText(violation < 1e-100 ? 0 : violation, 2)}.`;
  return `${table("lrrr", [`region ${index + 1}`, "from", "to", "best point"], rows)}\n${miss}`;
}
