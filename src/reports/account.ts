import { evaluateGraph } from "../graph/evaluate.js";
import type { Problem } from "../graph/problem.js";
import { FEASIBILITY_TOLERANCE } from "../graph/program.js";
import type { Stop } from "../solvers/contract.js";
import { numberText } from "../solvers/expression-text.js";
import { type Result, hasFeasiblePoint } from "../solvers/result.js";
import { residualTable, sensitivityTables, statisticsTables } from "./analyses.js";
import { constraintTable, missedTable } from "./constraints.js";
import { unitOf } from "./declarations.js";
import type { Findings } from "./findings.js";
import { type ReportOptions, type Room, SCREEN, Selection } from "./selection.js";
import { SHARE_HEADING, shareRows } from "./shares.js";
import { type ResultTable, counted, tableOf } from "./table.js";
import { Tightness } from "./tightness.js";
import { variableTables } from "./variables.js";
import { beside, magnitudesOf, withoutNoise } from "./zeros.js";

/** A longer table of shares appears only when it is asked for. */
const MOST_SHARES = 12;
/** Even on a page, since the ranked tables stand first. */
const MOST_RANKED = 40;

/** A result in words, for a terminal or a page to lay out. */
export interface Account {
  readonly verdict: string;
  /** Sentences on what is proved, if there is a bound. */
  readonly bound: string[];
  /** The variables, the constraints that matter, and any analyses. */
  readonly tables: ResultTable[];
  /** What they leave out, beyond the rows after their `most`. */
  readonly omitted: string[];
  readonly effort: string;
}

const STOPS: Record<Stop, string> = {
  converged: "",
  "time-limit": " The time limit ended the run.",
  "node-limit": " The node limit ended the run.",
  "iteration-limit": " The iteration limit ended the run.",
  interrupted: " The run was interrupted.",
  stalled: " The solver could get no further.",
};

export function accountOf(
  problem: Problem,
  result: Findings,
  { show }: ReportOptions = {},
  room: Room = SCREEN,
): Account {
  const { program, variables } = problem;
  const selection = new Selection(problem, show);
  const exact = program.start.map((_, index) => result.variables[variables.name(index)]);
  const tightness = new Tightness(program, exact);
  const most = selection.isBrief ? room.rows : undefined;
  let [tables, omitted, objective]: [ResultTable[], string[], number] = [
    [],
    [],
    result.objective ?? NaN,
  ];
  if (hasFeasiblePoint(result.status)) {
    const point = withoutNoise(program, exact);
    const values = variableTables(problem, point, tightness, selection, room);
    const constraints = constraintTable(problem, result, point, tightness, selection, room);
    const shares = result.status === "unbounded" ? [] : shareRows(problem, result);
    const showsShares =
      selection.says("shares") || (selection.isBrief && shares.length <= MOST_SHARES);
    tables = [
      ...values.tables,
      constraints.table,
      tableOf("llrr", SHARE_HEADING, showsShares ? shares : [], (row) => row),
      ...analysisTables(problem, result, selection, most && Math.min(most, MOST_RANKED)),
    ];
    omitted = [...values.omitted, ...constraints.omitted];
    if (selection.isBrief && !showsShares) omitted.push("the shares of the terms (--show shares)");
    objective = withoutRounding(problem, point, objective);
  } else if (result.violation !== null) tables = [{ ...missedTable(problem, tightness), most }];
  return {
    verdict: verdictOf(problem, result, objective) + STOPS[result.stop],
    bound: boundOf(problem, result),
    tables: tables.filter(({ count, title }) => count > 0 || title),
    omitted,
    effort: effortOf(result),
  };
}

function analysisTables(
  problem: Problem,
  result: Findings,
  selection: Selection,
  most: number | undefined,
): ResultTable[] {
  const { isBrief } = selection;
  const { statistics } = result;
  const picks =
    isBrief || selection.says("sensitivities")
      ? undefined
      : (name: string) => selection.picks(name);
  const tables = sensitivityTables(problem, result, !isBrief, picks);
  if (statistics && (isBrief || selection.says("statistics")))
    tables.push(...statisticsTables(problem, result, statistics));
  if (statistics && (isBrief || selection.says("residuals")))
    tables.push(residualTable(statistics, !isBrief));
  return tables.map((table) => ({ ...table, most: table.most ?? most }));
}

/** The objective, or 0 where it is that at the point without noise, but for rounding. */
function withoutRounding(
  { program: { graph, objective } }: Problem,
  point: Float64Array,
  value: number,
): number {
  if (value === 0 || !(Math.abs(value) <= FEASIBILITY_TOLERANCE)) return value;
  const left = beside(
    evaluateGraph(graph, point)[objective],
    magnitudesOf(graph, point)[objective],
    Number.EPSILON,
  );
  return left === 0 ? 0 : value;
}

function verdictOf({ objective, sense }: Problem, result: Result, shown: number): string {
  const name = objective.count > 0 ? objective.name(0) : "the objective";
  const value = [name, "=", numberText(shown, 9), unitOf(objective, 0)].filter(Boolean).join(" ");
  const extreme = sense === "maximize" ? "maximum" : "minimum";
  switch (result.status) {
    case "optimal":
      return `Optimal: ${value} is the global ${extreme}.`;
    case "locally-optimal":
      return `Locally optimal: ${value}. A better point may lie elsewhere.`;
    case "feasible":
      return sense === "none"
        ? "Solved: this point meets all the constraints."
        : `Feasible: ${value}, which is not shown to be optimal.`;
    case "infeasible":
      return `Infeasible: no point meets all the constraints${result.rigorous ? "" : ", as far as floating point can tell"}.`;
    case "unbounded":
      return `Unbounded: ${name} has no ${extreme}.`;
    case "locally-infeasible":
      return "No feasible point was found near the start. One may lie elsewhere.";
    case "unknown":
      return "No feasible point was found, and none is ruled out.";
  }
}

function boundOf({ sense }: Problem, result: Result): string[] {
  const { bound, rigorous, enclosure, objective } = result;
  if (bound === null) return [];
  const gap = gapText(result);
  const width = gap ? ` (${gap})` : "";
  if (enclosure) {
    const [low, high] = [outwardText(enclosure[0], -1), outwardText(enclosure[1], 1)];
    return [`Proved, despite rounding: the true optimum lies between ${low} and ${high}${width}.`];
  }
  const limit =
    sense === "maximize" ? `above ${outwardText(bound, 1)}` : `below ${outwardText(bound, -1)}`;
  if (!rigorous)
    return [`In floating point, without a proof: no feasible point is ${limit}${width}.`];
  return [
    `Proved, despite rounding: no feasible point is ${limit}${width}.`,
    ...(objective === null ? [] : [INEXACT]),
  ];
}

const INEXACT =
  "The point meets the constraints to a tolerance. That an exactly feasible one lies next to it could not be proved.";

/** Nine digits, rounded in a direction, so that a proved number stays true as it is printed. */
function outwardText(value: number, direction: 1 | -1): string {
  const rounded = Number(value.toPrecision(9));
  const digit = Number(`1e${Number(value.toExponential().split("e")[1]) - 8}`);
  return numberText(direction * (rounded - value) >= 0 ? rounded : rounded + direction * digit, 9);
}

/** `gap 0.01%`, or a plain distance where the optimum is about 0. */
export function gapText(bracket: Pick<Result, "objective" | "bound" | "relativeGap">): string {
  const { objective, bound, relativeGap = null } = bracket;
  if (objective === null || bound === null || relativeGap === null) return "";
  const distance = Math.abs(objective - bound);
  const isPlain = distance > 0 && relativeGap !== distance / Math.abs(objective);
  if (isPlain) return `gap ${numberText(distance, 2)}`;
  return relativeGap < 10
    ? `gap ${numberText(100 * relativeGap, relativeGap < 1 ? 2 : 3)}%`
    : "gap over 1000%";
}

function effortOf({ solver, stats }: Result): string {
  const counts = [
    ...(stats.nodes > 0 ? [counted(stats.nodes, "node")] : []),
    ...(stats.iterations > 0 ? [counted(stats.iterations, "iteration")] : []),
  ];
  return `${solver}: ${[...counts, `${stats.seconds.toFixed(2)} s`].join(", ")}`;
}

export { counted };
