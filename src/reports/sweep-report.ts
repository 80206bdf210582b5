import { numberText } from "../solvers/expression-text.js";
import { type Series, lineChart } from "./chart.js";
import { type Markup, html } from "./html.js";
import { page } from "./page.js";
import { card, tableMarkup } from "./report.js";
import { counted } from "./table.js";
import { withUnit } from "./units.js";
import type { SweepRow, SweepTable } from "../formats/sweep-table.js";

export interface SweepUnits {
  /** By declaration. */
  readonly units: Readonly<Record<string, string>>;
  readonly objective: string | undefined;
}

const MOST_SERIES = 12;
const MOST_VARIABLES = 6;
const MOST_COLUMNS = 12;
const MOST_ROWS = 2000;

const numberOf = (cell?: string): number => (cell ? Number(cell) : NaN);

/** Plots of the objective and of the first variables that change, and the cases as a table. */
export function sweepPage(
  title: string,
  summary: string,
  table: SweepTable,
  rows: readonly SweepRow[],
  { units, objective: objectiveUnit }: SweepUnits,
): string {
  // A value that is no plain number says its own unit.
  const factors = table.factors.map((name, at) =>
    rows.every(({ values }) => !Number.isNaN(Number(values[at]))) ? withUnit(name, units) : name,
  );
  const objectiveLabel = objectiveUnit ? `objective (${objectiveUnit})` : "objective";
  const plot = plotter(factors, rows);
  const changing = [...table.variables].filter(([, column]) => {
    const values = rows.map((row) => numberOf(row.variables[column])).filter(Number.isFinite);
    return values.some((value) => Math.abs(value - values[0]) > 1e-6 * (1 + Math.abs(value)));
  });
  const variables = changing
    .slice(0, MOST_VARIABLES)
    .map(([name, column]) => plot(withUnit(name, units), (row) => row.variables[column]));
  const short = (cell: string): string => cell && numberText(Number(cell));
  const listed = [...new Map([...changing, ...table.variables])].slice(0, MOST_COLUMNS);
  const unlisted = table.variables.size - listed.length;
  const cases = {
    alignment: `${"l".repeat(table.factors.length)}lrr${"r".repeat(listed.length)}l`,
    heading: [
      ...factors,
      "status",
      objectiveLabel,
      "bound",
      ...listed.map(([name]) => withUnit(name, units)),
      "remark",
    ],
    count: rows.length,
    row(index: number): string[] {
      const { values, status, stop, objective, bound, message } = rows[index];
      const remark = message || (stop === "converged" ? "" : stop);
      const point = listed.map(([, column]) => short(rows[index].variables[column] ?? ""));
      return [...values, status, short(objective), short(bound), ...point, remark];
    },
  };
  return page(title, [
    card("", html`<p>${summary}</p>`),
    rows.some((row) => row.objective) && plot(objectiveLabel, (row) => row.objective),
    variables,
    card("Cases", [
      tableMarkup(cases, MOST_ROWS),
      unlisted > 0 &&
        html`<p class="faint">The CSV table has ${counted(unlisted, "more variable")}.</p>`,
    ]),
  ]);
}

/**
 * Across runs the numeric factor with the most values, with a line for each combination of the others.
 * Where that would make too many lines, or lines of one point, the cases stand in their order.
 */
function plotter(factors: readonly string[], rows: readonly SweepRow[]) {
  const counts = factors.map((_, at) => {
    const values = rows.map((row) => numberOf(row.values[at]));
    return values.filter(Number.isFinite).length > rows.length / 2 ? new Set(values).size : 0;
  });
  let across = counts.indexOf(Math.max(1, ...counts));
  let groups = new Map<string, SweepRow[]>();
  for (const row of rows) {
    const parts = factors.map((name, at) => `${name} = ${row.values[at]}`);
    const label = parts.filter((_, at) => at !== across).join(", ");
    if (!groups.get(label)?.push(row)) groups.set(label, [row]);
  }
  if (across < 0 || groups.size > MOST_SERIES || groups.size === rows.length)
    [across, groups] = [-1, new Map([["", [...rows]]])];
  return (name: string, cellOf: (row: SweepRow) => string | undefined): Markup => {
    const series = [...groups].map(([label, members]): Series => {
      const points = members
        .map(
          (row, at) =>
            [across < 0 ? at + 1 : numberOf(row.values[across]), numberOf(cellOf(row))] as const,
        )
        .filter(([x]) => Number.isFinite(x))
        .sort(([a], [b]) => a - b);
      return { label: label || name, points, shape: points.length > 100 ? "line" : "dots" };
    });
    const xLabel = factors[across] ?? "case";
    return card("", lineChart(series, { title: `${name} by ${xLabel}`, xLabel, yLabel: name }));
  };
}
