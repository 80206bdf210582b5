import { ModelError } from "../../graph/diagnostic.js";
import type { Graph } from "../../graph/graph.js";
import type { Labels, Problem } from "../../graph/problem.js";
import type { Program } from "../../graph/program.js";
import { findLinks, linked } from "../../reduce/links.js";
import { diagnosticOf } from "../../solvers/remarks.js";
import { oneLine } from "../text.js";
import { Layout, type Row, Use, isNonlinear } from "./layout.js";
import { ExpressionWriter } from "./write-expression.js";

export interface NlText {
  readonly text: string;
  /** The program's variables and constraints, in the order in which the file has them. */
  readonly variables: readonly number[];
  readonly constraints: readonly number[];
}

/** A model as AMPL's solvers read it, with the names of its rows and of its columns. */
export function exportNl(problem: Problem): { nl: string; row: string; col: string } {
  const { objective, strict, program: closure } = problem;
  const program = strict ?? closure;
  const node = program.graph.parameters.findIndex(Number.isNaN);
  if (node >= 0) {
    const message = "A constant in {constraint} has no value, which a .nl file cannot express.";
    throw new ModelError([
      diagnosticOf(problem, { severity: "error", code: "not-exportable", message, node }),
    ]);
  }
  const marks = findLinks(program);
  const sparse = marks ? linked(program, marks) : program;
  const { text, variables, constraints } = writeNl(sparse, {
    maximize: problem.sense === "maximize",
  });
  const nameIn = (labels: Labels, index: number, added: string): string =>
    index < labels.count ? labels.name(index) : `${added}[${index - labels.count + 1}]`;
  const rows = constraints.map((row) => nameIn(problem.constraints, row, "_link_row"));
  if (objective.count > 0) rows.push(objective.name(0));
  const columns = variables.map((variable) => nameIn(problem.variables, variable, "_link"));
  const lines = (names: string[]): string[] => names.map(oneLine);
  const longest = (names: string[]): number =>
    names.reduce((most, name) => Math.max(most, new TextEncoder().encode(name).length), 0);
  return {
    nl: text.replace(
      NO_NAMES,
      ` ${longest(rows)} ${longest(columns)}\t# longest names: rows, columns`,
    ),
    row: joined(lines(rows)),
    col: joined(lines(columns)),
  };
}

const NO_NAMES = " 0 0\t# longest names: rows, columns";

/**
 * The text form of .nl. With `maximize`, the file maximizes the negative of the objective. For a reader
 * that `lacksExtremes`, `min` and `max` are written with `abs`, which rounds.
 */
export function writeNl(
  program: Program,
  { maximize = false, lacksExtremes = false } = {},
): NlText {
  const layout = new Layout(program, maximize ? -1 : 1, lacksExtremes);
  const rows = layout.rows.map((row) => layout.constraints[row]);
  const objectives = program.hasObjective ? [layout.objective] : [];
  const gradientOf = gradients(program.graph, layout.numbers);
  const jacobian = rows.map(gradientOf);
  const gradient = objectives.map(gradientOf);
  const lines = header(program, layout, [jacobian, gradient].map(entryCount));
  const writer = new ExpressionWriter(program.graph, layout.numbers, lines, lacksExtremes);
  for (const node of layout.defined) {
    lines.push(`V${layout.numbers[node]} 0 0`);
    writer.writeDefinition(node);
  }
  // Solvers expect the constant of a linear constraint in its sides.
  const shifts = rows.map((row) => (isNonlinear(row) ? 0 : row.nonlinear.constant));
  rows.forEach(({ nonlinear }, index) => {
    lines.push(`C${index}`);
    writer.writeCombination({ ...nonlinear, constant: nonlinear.constant - shifts[index] });
  });
  for (const { nonlinear } of objectives) {
    lines.push(`O0 ${Number(maximize)}`);
    writer.writeCombination(nonlinear);
  }
  writeLimits(program, layout, shifts, lines);
  writeColumnEnds(layout.variables.length, jacobian, lines);
  writeGradients("J", jacobian, lines);
  writeGradients("G", gradient, lines);
  return { text: joined(lines), variables: layout.variables, constraints: layout.rows };
}

function joined(lines: string[]): string {
  return lines.length > 0 ? `${lines.join("\n")}\n` : "";
}

/** All variables of a row by their numbers, ascending, each with its linear coefficient. */
type Gradient = [column: number, coefficient: number][];

function entryCount(rows: Gradient[]): number {
  return rows.reduce((count, row) => count + row.length, 0);
}

function gradients(graph: Graph, numbers: Int32Array): (row: Row) => Gradient {
  const { variableCount, edgeStart, children } = graph;
  const visits = new Int32Array(graph.nodeCount);
  let visit = 0;
  return ({ linear, nonlinear }) => {
    visit++;
    const entries: Gradient = linear.terms.map((term, at) => [numbers[term], linear.weights[at]]);
    for (const term of linear.terms) visits[term] = visit;
    const pending = [...nonlinear.terms];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (visits[node] === visit) continue;
      visits[node] = visit;
      if (node < variableCount) entries.push([numbers[node], 0]);
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
        pending.push(children[edge]);
    }
    return entries.sort(([a], [b]) => a - b);
  };
}

function header(program: Program, layout: Layout, nonzeros: number[]): string[] {
  const { constraintLower: lower, constraintUpper: upper, hasObjective } = program;
  const { variables, defined, rows, uses } = layout;
  const count = (items: number[], test: (item: number) => boolean): number =>
    items.filter(test).length;
  const byUse = (nodes: number[]): number[] =>
    [Use.Both, Use.Constraints, Use.Objective].map((use) =>
      count(nodes, (node) => uses[node] === use),
    );
  const [both, inConstraints, inObjective] = byUse(variables);
  const equalities = count(rows, (row) => lower[row] === upper[row]);
  const ranges = count(rows, (row) => lower[row] > -Infinity && upper[row] < Infinity) - equalities;
  const linearOfKind = (kind: number): number =>
    count(variables, (node) => uses[node] === Use.Linear && layout.kindOf(node) === kind);
  const line = (numbers: number[], meaning: string): string =>
    ` ${numbers.join(" ")}\t# ${meaning}`;
  return [
    "g3 1 1 0\t# written by Nadir",
    line(
      [variables.length, rows.length, Number(hasObjective), ranges, equalities],
      "variables, constraints, objectives, ranges, equalities",
    ),
    line(
      [layout.constraints.filter(isNonlinear).length, Number(isNonlinear(layout.objective))],
      "nonlinear constraints, objectives",
    ),
    line([0, 0], "network constraints"),
    line(
      [both + inConstraints, inObjective > 0 ? both + inConstraints + inObjective : both, both],
      "nonlinear variables in constraints, objectives, both",
    ),
    // Without this flag, a solver leaves its result's code out of the .sol file.
    line([0, 0, 0, 1], "network variables, functions, arithmetic, flags"),
    line(
      [
        linearOfKind(1),
        linearOfKind(2),
        ...byUse(variables.filter((node) => layout.kindOf(node) > 0)),
      ],
      "binary, integer, nonlinear integer in both, constraints, objectives",
    ),
    line(nonzeros, "nonzeros in the Jacobian, the gradients"),
    NO_NAMES,
    line([...byUse(defined), 0, 0], "defined variables"),
  ];
}

function writeLimits(program: Program, layout: Layout, shifts: number[], lines: string[]): void {
  const { start, lower, upper, constraintLower, constraintUpper } = program;
  const started = layout.variables.filter((variable) => start[variable] !== 0);
  if (started.length > 0) lines.push(`x${started.length}`);
  for (const variable of started) lines.push(`${layout.numbers[variable]} ${start[variable]}`);
  if (layout.rows.length > 0) lines.push("r");
  layout.rows.forEach((row, index) => {
    lines.push(range(constraintLower[row] - shifts[index], constraintUpper[row] - shifts[index]));
  });
  lines.push("b");
  for (const variable of layout.variables) lines.push(range(lower[variable], upper[variable]));
}

function range(lower: number, upper: number): string {
  if (lower === upper) return `4 ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? "3" : `1 ${upper}`;
  return upper === Infinity ? `2 ${lower}` : `0 ${lower} ${upper}`;
}

function writeColumnEnds(columnCount: number, jacobian: Gradient[], lines: string[]): void {
  if (columnCount === 0) return;
  const sizes = new Int32Array(columnCount);
  for (const row of jacobian) for (const [column] of row) sizes[column]++;
  lines.push(`k${columnCount - 1}`);
  for (let column = 0, end = 0; column < columnCount - 1; column++) {
    lines.push(String((end += sizes[column])));
  }
}

function writeGradients(key: "J" | "G", rows: Gradient[], lines: string[]): void {
  rows.forEach((entries, index) => {
    if (entries.length > 0) lines.push(`${key}${index} ${entries.length}`);
    for (const [column, coefficient] of entries) lines.push(`${column} ${coefficient}`);
  });
}
