import type { Problem } from "../graph/problem.js";
import { Axes, type Extent, extentOf } from "../reports/chart.js";
import { type Markup, html } from "../reports/html.js";
import { card, diagnosticLines, tableMarkup } from "../reports/report.js";
import { rootsVerdict } from "../reports/roots.js";
import { counted, tableOf } from "../reports/table.js";
import { withUnit } from "../reports/units.js";
import { numberText } from "../solvers/expression-text.js";
import type { Root, RootsResult } from "../solvers/roots/roots.js";

const MOST_DRAWN = 2000;
const MOST_NUMBERED = 30;

export function rootCards(
  result: RootsResult,
  mostRows: number,
): { summary: Markup; tables: Markup } {
  const { roots, stats, complete } = result;
  const names = Object.keys(roots[0]?.variables ?? {});
  const cellsOf = ({ proved, variables, box }: Root): string[] =>
    names.map((name) => {
      const [lower, upper] = box[name] ?? [];
      if (proved || lower === undefined) return numberText(variables[name], 9);
      return `${numberText(lower ?? -Infinity)} to ${numberText(upper ?? Infinity)}`;
    });
  const heading = ["root", ...names.map((name) => withUnit(name, result.units))];
  const table = tableOf(`l${"r".repeat(names.length)}`, heading, roots, (root, at) => [
    `${at + 1}${root.proved ? "" : " (undecided)"}`,
    ...cellsOf(root),
  ]);
  const summary = html`<p class="verdict ${complete && "solved"}">${rootsVerdict(result)}</p>
    ${diagnosticLines(result.diagnostics)}
    <p class="faint">roots: ${counted(stats.nodes, "node")}, ${stats.seconds.toFixed(2)} s</p>`;
  return {
    summary: card("", summary),
    tables: html`${roots.length > 0 && card("", tableMarkup(table, mostRows))}`,
  };
}

/** The proved roots, each as its values of these variables. */
export function pointsOf({ roots }: RootsResult, names: readonly string[]): number[][] {
  return roots
    .filter(({ proved }) => proved)
    .slice(0, MOST_DRAWN)
    .map(({ variables }) => names.map((name) => variables[name]));
}

/** For more variables than a picture has: the roots by the two variables that tell most of them apart. */
export function rootsPlot(
  { variables }: Problem,
  result: RootsResult,
  width: number,
  zoom: number,
): Markup | undefined {
  const all = Array.from({ length: Math.min(variables.count, 200) }, (_, at) => variables.name(at));
  const spreadOf = (names: string[]): number =>
    new Set(pointsOf(result, names).map((point) => `${point.map((value) => value.toPrecision(3))}`))
      .size;
  const bestBeside = (chosen: string[]): string | undefined =>
    all
      .filter((name) => !chosen.includes(name))
      .map((name) => [name, spreadOf([...chosen, name])] as const)
      .sort((a, b) => b[1] - a[1])[0]?.[0];
  const xLabel = bestBeside([]);
  const yLabel = xLabel && bestBeside([xLabel]);
  const points = yLabel ? pointsOf(result, [xLabel, yLabel]) : [];
  if (!yLabel || points.length === 0) return undefined;
  const [xs, ys] = [0, 1].map((axis): Extent => {
    const [least, most] = extentOf(
      points.map((point) => point[axis]),
      0.15,
    );
    const [centre, half] = [(least + most) / 2, (most - least) / 2 / zoom];
    return [centre - half, centre + half];
  });
  const axes = new Axes(
    { title: `The roots by ${xLabel} and ${yLabel}`, xLabel, yLabel, width },
    xs,
    ys,
  );
  return axes.draw(
    points.map(([x, y], at) => [
      html`<circle class="best" cx="${axes.x(x)}" cy="${axes.y(y)}" r="5" />`,
      points.length <= MOST_NUMBERED &&
        html`<text class="number" x="${axes.x(x) + 8}" y="${axes.y(y) + 4}">${at + 1}</text>`,
    ]),
  );
}
