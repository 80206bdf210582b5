import type { Diagnostic } from "../graph/diagnostic.js";
import { setOwn } from "../graph/own.js";
import type { Problem } from "../graph/problem.js";
import { ProgramBuilder } from "../graph/program-builder.js";
import { addDown, addUp, multiplyUp } from "../interval/rounding.js";
import { closest, didYouMean } from "../language/suggest.js";
import type { Status, Stop } from "../solvers/contract.js";
import { bare } from "../model/data/entry-name.js";
import { callError } from "../solvers/faults.js";
import { type SolveOptions, limitsOf } from "../solvers/options.js";
import { listText } from "../solvers/remarks.js";
import { type Result, finiteOrNull, hasFeasiblePoint } from "../solvers/result.js";

export interface RangeOptions extends Omit<SolveOptions, "local"> {
  /** The margin: an amount of the objective, or a share of the optimum such as `"1%"`. */
  readonly within?: number | string;
  /** Variables, each by its declaration or as `x[1]`. By default all that are not defined by a formula. */
  readonly of?: string | readonly string[];
}

/** Each end is `null` where it is infinite. */
export type Range = readonly [low: number | null, high: number | null];

export interface RangeResult {
  /** Of the search for the optimum. */
  readonly status: Status;
  /** `converged` if every end is within the gap of a point that was found. */
  readonly stop: Stop;
  readonly objective: number | null;
  /** The worst objective that counts as near enough. */
  readonly threshold: number | null;
  /** The optimal point's value of each variable that was asked for. */
  readonly variables: Readonly<Record<string, number>>;
  /** No feasible point that is near enough lies outside. */
  readonly ranges: Readonly<Record<string, Range>>;
  /** What was reached by points that are near enough. */
  readonly attained: Readonly<Record<string, Range>>;
  /** Whether `ranges` hold despite rounding. */
  readonly rigorous: boolean;
  readonly stats: { readonly seconds: number; readonly nodes: number; readonly solves: number };
  readonly diagnostics: readonly Diagnostic[];
}

/** A variable, or with an index from their count on a defined one, and what is known of its two ends. */
interface Target {
  readonly name: string;
  readonly index: number;
  readonly proved: [number, number];
  readonly attained: [number, number];
  /** By end: the result that reached it. */
  readonly starts: [Result, Result];
  /** By end: how the last search for it ended. */
  readonly ends: [Result?, Result?];
}

type Solve = (problem: Problem, options: SolveOptions) => Promise<Result>;

/** Finds the optimum, and then the least and the most of each variable among the points near it. */
export async function rangesBy(
  solve: Solve,
  problem: Problem,
  given: RangeOptions,
  startedAt = performance.now(),
): Promise<RangeResult> {
  const { within, of, ...options } = given;
  if ("local" in options && options.local)
    throw callError("invalid-option", "A range needs a global solver.");
  const { timeLimit } = limitsOf(options);
  const margin = marginOf(problem, within);
  const wanted = variablesNamed(problem, of);
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const left = (): number => Math.max(0, timeLimit - seconds());
  const best = await solve(problem, { ...options, timeLimit: left() / 2 });
  const stats = { nodes: best.stats.nodes, solves: 1 };
  const { status, objective } = best;
  const hasOptimum = hasFeasiblePoint(status) && status !== "unbounded";
  const sign = problem.sense === "maximize" ? -1 : 1;
  const cutoff = hasOptimum && objective !== null ? cutoffOf(best, sign, margin) : Infinity;
  const targets = hasOptimum ? wanted.map((index) => targetOf(problem, index, best)) : [];
  let rigorous = hasOptimum || best.rigorous;
  let stop: Stop = best.stop === "interrupted" || !hasOptimum ? best.stop : "converged";
  const openEnds = (): [Target, number][] =>
    targets.flatMap((target) =>
      [0, 1].filter((end) => isOpen(target, end)).map((end): [Target, number] => [target, end]),
    );
  // The second round shares what the easy ends have left among the hard ones.
  for (let round = 0; round < 2; round++) {
    const ends = openEnds();
    for (const [order, [target, end]] of ends.entries()) {
      if (stop === "interrupted" || left() === 0) break;
      if (!isOpen(target, end)) continue;
      const [direction, centre] = [end === 0 ? 1 : -1, best.variables[target.name]];
      const trial = reachingFor(problem, cutoff, targets, target, direction, centre);
      const share = Math.min(1, (2 - round) / (ends.length - order));
      const found = await solve(trial, {
        ...options,
        start: target.starts[end],
        timeLimit: share * left(),
      });
      stats.nodes += found.stats.nodes;
      stats.solves++;
      if (found.stop === "interrupted") stop = found.stop;
      if (hasFeasiblePoint(found.status) && found.status !== "unbounded")
        for (const other of targets) noteReached(other, found);
      target.ends[end] = found;
      if (found.status === "unbounded") target.attained[end] = -direction * Infinity;
      if (found.bound === null) continue;
      // The objective is the distance from the optimal value, so that the gap is a share of that.
      let reach = Math.min(0, found.bound);
      reach = end === 0 ? addDown(centre, reach) : addUp(centre, -reach);
      if (problem.program.integer[target.index]) reach = wholeEnd(reach, direction, found.rigorous);
      if (direction * reach <= direction * target.proved[end]) continue;
      target.proved[end] = reach;
      rigorous &&= found.rigorous;
    }
  }
  const loose = targets.filter((target) =>
    [0, 1].some((end) => isLoose(target, end, best.variables[target.name])),
  );
  const diagnostics = [...best.diagnostics];
  if (stop === "converged" && (loose.length > 0 || best.stop !== "converged"))
    stop = openEnds().length > 0 || best.stop === "time-limit" ? "time-limit" : "stalled";
  if (loose.length > 0) {
    const message = `The ranges hold, but may be wider than they need be for ${listText(loose, ({ name }) => name)}.`;
    diagnostics.push({ severity: "warning", code: "wide-range", message });
  }
  const byName = <Value>(valueOf: (target: Target) => Value): Record<string, Value> => {
    const record: Record<string, Value> = {};
    for (const target of targets) setOwn(record, target.name, valueOf(target));
    return record;
  };
  const rangeOf = ([low, high]: [number, number]): Range => [finiteOrNull(low), finiteOrNull(high)];
  return {
    status,
    stop,
    objective,
    threshold: finiteOrNull(sign * cutoff),
    variables: byName(({ name }) => best.variables[name]),
    ranges: byName(({ proved }) => rangeOf(proved)),
    attained: byName(({ attained }) => rangeOf(attained)),
    rigorous,
    stats: { seconds: seconds(), ...stats },
    diagnostics,
  };
}

function marginOf(
  { sense }: Problem,
  within: RangeOptions["within"],
): { amount: number; isShare: boolean } {
  if (within === undefined && sense === "none") return { amount: 0, isShare: false };
  const [, digits, percent] = /^\s*(\S.*?)\s*(%?)\s*$/.exec(String(within)) ?? [];
  const amount = Number(digits);
  if (amount >= 0) return { amount: percent ? amount / 100 : amount, isShare: Boolean(percent) };
  const found = within === undefined ? "" : `, not "${within}"`;
  throw callError(
    "invalid-option",
    `"within" must be an amount such as 0.5, or a share such as 1%${found}.`,
  );
}

/** For the minimized objective. It is no less than the exact optimum plus its margin, where that is enclosed. */
function cutoffOf(
  best: Result,
  sign: number,
  { amount, isShare }: ReturnType<typeof marginOf>,
): number {
  const known = [best.objective as number, ...(best.enclosure ?? [])];
  // A margin above 100% of a negative optimum grows as the optimum falls.
  if (best.bound !== null) known.push(best.bound);
  return Math.max(
    ...known.map((value) =>
      addUp(sign * value, isShare ? multiplyUp(amount, Math.abs(value)) : amount),
    ),
  );
}

function variablesNamed({ variables, defined }: Problem, of: RangeOptions["of"]): number[] {
  const own = Array.from({ length: variables.count }, (_, index) => index);
  if (of === undefined) return own;
  const all = [variables, defined.labels].flatMap((labels) =>
    Array.from({ length: labels.count }, (_, index) => [
      labels.declaration(index),
      bare(labels.name(index)),
    ]),
  );
  const chosen = [of].flat().flatMap((name) => {
    const indices = [...all.keys()].filter((index) => all[index].includes(bare(name)));
    if (indices.length > 0) return indices;
    const hint = didYouMean(closest(bare(name), new Set(all.flat())));
    throw callError("unknown-name", `The model has no variable "${name}".${hint}`);
  });
  return [...new Set(chosen)];
}

function targetOf({ variables, defined, program }: Problem, index: number, best: Result): Target {
  const name =
    index < variables.count ? variables.name(index) : defined.labels.name(index - variables.count);
  const [lower = -Infinity, upper = Infinity] = [program.lower[index], program.upper[index]];
  const proved: Target["proved"] = program.integer[index]
    ? [Math.ceil(lower), Math.floor(upper)]
    : [lower, upper];
  const value = best.variables[name];
  return {
    name,
    index,
    proved,
    attained: [value, value],
    starts: [best, best],
    ends: [],
  };
}

function isOpen({ proved, attained, ends }: Target, end: number): boolean {
  const hadTime = ends[end] && ends[end].stop !== "time-limit";
  return !hadTime && (end === 0 ? attained[0] > proved[0] : attained[1] < proved[1]);
}

function isLoose(target: Target, end: number, centre: number): boolean {
  const [proved, attained] = [target.proved[end], target.attained[end]];
  const size = Math.max(
    Math.abs(attained - centre),
    target.attained[1] - target.attained[0],
    1e-3 * Math.abs(centre),
  );
  return (
    proved !== attained &&
    (!Number.isFinite(proved) ||
      (target.ends[end]?.status !== "optimal" && Math.abs(proved - attained) > 1e-3 * size))
  );
}

function noteReached({ name, attained, starts }: Target, found: Result): void {
  const value = found.variables[name];
  if (value < attained[0]) [attained[0], starts[0]] = [value, found];
  if (value > attained[1]) [attained[1], starts[1]] = [value, found];
}

/** A bound without a proof may lie just beyond the whole number that it stands for. */
function wholeEnd(value: number, direction: number, isRigorous: boolean): number {
  return direction * Math.ceil(direction * value - (isRigorous ? 0 : 1e-3)) + 0;
}

/** Minimizes `direction * (target - centre)` over the feasible points whose objective is at most `cutoff`. */
function reachingFor(
  problem: Problem,
  cutoff: number,
  targets: readonly Target[],
  { index }: Target,
  direction: number,
  centre: number,
): Problem {
  const { program, defined, constraints, objective, variables } = problem;
  const builder = new ProgramBuilder();
  const first = builder.variables(variables.count);
  for (const field of ["lower", "upper", "start", "integer"] as const)
    builder[field].set(program[field]);
  for (const known of targets) {
    if (known.index < variables.count)
      [builder.lower[known.index], builder.upper[known.index]] = known.proved;
  }
  const copies = builder.copyGraph(program.graph, (variable) => first + variable);
  const pairs = new Map(program.complements.map((pair) => [pair.constraint, pair]));
  program.constraints.forEach((body, row) => {
    const pair = pairs.get(row);
    if (pair)
      builder.complement(copies[pair.bounded], pair.lower, pair.upper, copies[pair.partner]);
    else
      builder.constrain(copies[body], program.constraintLower[row], program.constraintUpper[row]);
  });
  if (program.hasObjective) builder.constrain(copies[program.objective], -Infinity, cutoff);
  const node =
    index < variables.count
      ? first + index
      : builder.copyGraph(defined.graph, (variable) => first + variable)[
          defined.nodes[index - variables.count]
        ];
  builder.minimize(builder.scale(node, direction, -direction * centre));
  const labelsOf = (row: number) =>
    row < constraints.count ? ([constraints, row] as const) : ([objective, 0] as const);
  return {
    ...problem,
    strict: undefined,
    sense: "minimize",
    program: builder.build(),
    diagnostics: [],
    constraints: {
      count: builder.constraintCount,
      name: (row) => labelsOf(row)[0].name(labelsOf(row)[1]),
      declaration: (row) => labelsOf(row)[0].declaration(labelsOf(row)[1]),
      subscripts: (row) => labelsOf(row)[0].subscripts(labelsOf(row)[1]),
      position: (row) => labelsOf(row)[0].position(labelsOf(row)[1]),
    },
  };
}
