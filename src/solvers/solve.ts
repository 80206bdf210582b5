import { ModelError } from "../graph/diagnostic.js";
import { evaluateGraph } from "../graph/evaluate.js";
import { setOwn } from "../graph/own.js";
import { type Labels, type Problem, unitsOf } from "../graph/problem.js";
import type { Program } from "../graph/program.js";
import { ifRoom, isAllocationFailure } from "../linalg/memory.js";
import { type Scaling, timesPowerDown } from "../reduce/scaling.js";
import type { Checked } from "./check/check.js";
import { BestPoint } from "./best-point.js";
import { chooseSolver } from "./choice.js";
import { conflictNotes, findConflict } from "../analysis/failure/conflict.js";
import { failureNotes } from "../analysis/failure/failure.js";
import { type Outcome, type SolveContext, type Solver, freshState } from "./contract.js";
import { inTime } from "./cut-off.js";
import { drive } from "./driver.js";
import { callError, tooLarge } from "./faults.js";
import { type SolveOptions, limitsOf, solverOptionsOf } from "./options.js";
import { diagnosticOf } from "./remarks.js";
import {
  type Progress,
  type Result,
  FORMAT_VERSION,
  bracket,
  finiteOrNull,
  hasFeasiblePoint,
} from "./result.js";
import { checkedAnswer, runScaled } from "./scaled-run.js";
import { findWitness } from "./witness/witness.js";
import { sharesOf } from "../analysis/shares.js";
import { snapped } from "./snapping.js";
import { runStrictly } from "./strictness.js";
import { emptinessOf } from "./emptiness.js";

/** What the surroundings of a run add to it. */
export interface Host {
  /** When the time limit began, by `performance.now()`. */
  readonly startedAt?: number;
  /** Whether the user has interrupted the run, where a signal cannot tell. */
  interrupted?(): boolean;
  /** As in `SolveContext`, with the seconds that the work may take. */
  cutOff?(work: () => void, seconds: number): boolean;
  /** A solver outside the registry, if the options name one. */
  findSolver?(options: SolveOptions): Solver | undefined;
  /** The outcome of a run elsewhere, which is checked in place of running the solver. */
  readonly outcome?: Outcome;
  /** Called as soon as the best value or the bound has moved, which may be very often. */
  onAdvance?(progress: Progress): void;
  onExpand?: SolveContext["onExpand"];
  readonly facilities?: SolveContext["facilities"];
}

/** Milliseconds between reports of progress. */
const PROGRESS_PERIOD = 100;

/** Chooses a method, runs it, and checks its answer. Rejects with a `ModelError` for a faulty call. */
export function solveOn(host: Host, problem: Problem, options: SolveOptions): Promise<Result> {
  return solveAndCheck(host, problem, options).catch((error: unknown) => {
    throw isAllocationFailure(error) ? tooLarge() : error;
  });
}

async function solveAndCheck(host: Host, problem: Problem, options: SolveOptions): Promise<Result> {
  const startedAt = host.startedAt ?? performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const wish = host.findSolver?.(options) ?? options.solver;
  const { solver } = chooseSolver(problem, { solver: wish, local: options.local });
  const context = contextOf(host, problem, solver, options, seconds);
  const program = startedFrom(problem, options.start);
  const { strict } = problem;
  const answer = strict
    ? await drive(runStrictly(solver, program, strict, context, host.outcome))
    : host.outcome
      ? checkedAnswer(program, host.outcome, context)
      : await drive(runScaled(solver, program, context));
  const { scaling } = answer;
  const checked = snapped(problem, strict ?? program, answer.checked, context);
  if (checked.refusal) throw new ModelError([diagnosticOf(problem, checked.refusal)]);
  const conflict =
    checked.status === "infeasible"
      ? await drive(findConflict(problem, scaling.program, context, seconds()))
      : [];
  const enclosure = enclosureOf(checked, scaling, signOf(problem), context);
  const shares = hasFeasiblePoint(checked.status) && sharesOf(problem, checked.point!);
  const { nodes, iterations, evaluations } = context.state;
  const units = unitsOf(problem);
  let variables: Result["variables"] | undefined;
  return {
    formatVersion: FORMAT_VERSION,
    status: checked.status,
    stop: checked.stop,
    solver: checked.solver ?? solver.name,
    rigorous: checked.rigorous,
    ...bracket(checked.objective, checked.bound, signOf(problem), checked.isAboutZero),
    ...(enclosure && { enclosure }),
    violation: finiteOrNull(checked.violation),
    // Naming a million values takes longer than solving for them, so it waits until they are read.
    get variables() {
      return (variables ??= variablesOf(problem, checked));
    },
    duals: dualsOf(problem, checked),
    ...(units && { units }),
    ...(shares && { shares }),
    stats: { seconds: seconds(), nodes, iterations, evaluations },
    diagnostics: [
      ...problem.diagnostics,
      ...emptinessOf(problem),
      ...checked.remarks.map((remark) => diagnosticOf(problem, remark)),
      ...conflictNotes(problem, conflict),
      ...failureNotes(problem, checked),
    ],
  };
}

/** The exact optimum lies between the proved bound and the objective of an exactly feasible point. */
function enclosureOf(
  { status, rigorous, point, bound }: Checked,
  scaling: Scaling,
  sign: number,
  context: SolveContext,
): Result["enclosure"] {
  if (!rigorous || !point || !hasFeasiblePoint(status)) return undefined;
  const witness = inTime(scaling.program, context, () =>
    ifRoom(() => findWitness(scaling.program, scaling.point(point, -1), context.mustStop)),
  );
  if (!witness) return undefined;
  const reached = -timesPowerDown(-witness.objective, -scaling.scales.objective);
  return sign > 0 ? [bound + 0, reached + 0] : [0 - reached, 0 - bound];
}

/** What turns the minimized objective into the user's. A system has none. */
function signOf({ sense }: Problem): number {
  return { minimize: 1, maximize: -1, none: NaN }[sense];
}

export function contextOf(
  host: Host,
  problem: Problem,
  solver: Pick<Solver, "name" | "options">,
  options: SolveOptions,
  seconds: () => number,
): SolveContext {
  const { timeLimit: wholeTime, gap, absoluteGap, threads, seed } = limitsOf(options);
  const timeLimit = wholeTime - Math.min(wholeTime / 4, closingSeconds(problem));
  const { signal, onProgress } = options;
  const state = freshState();
  const secondsLeft = (): number => Math.max(0, timeLimit - seconds());
  let reportAt = seconds() + PROGRESS_PERIOD / 1000;
  const told = freshState();
  const best =
    onProgress && new BestPoint(problem.program, (point) => variablesOf(problem, { point }));
  const progressAt = (now: number): Progress => ({
    ...state,
    ...bracket(state.objective, state.bound, signOf(problem)),
    seconds: now,
  });
  return {
    showPoint: best && ((point) => best.offer(point)),
    onExpand: host.onExpand,
    facilities: host.facilities,
    options: solverOptionsOf(solver, options.options),
    relativeGap: gap,
    absoluteGap,
    scalesFloor: options.absoluteGap === undefined,
    seed,
    threads,
    state,
    secondsLeft,
    // Progress is reported from here, because even a solver that cannot pause asks this.
    mustStop() {
      const now = seconds();
      if (onProgress && now >= reportAt) {
        reportAt = now + PROGRESS_PERIOD / 1000;
        onProgress(best!.addTo(progressAt(now)));
      }
      if (host.onAdvance && (state.objective !== told.objective || state.bound !== told.bound)) {
        Object.assign(told, state);
        host.onAdvance(progressAt(now));
      }
      if (signal?.aborted || host.interrupted?.()) return "interrupted";
      return now >= timeLimit ? "time-limit" : undefined;
    },
    cutOff: host.cutOff && ((work) => host.cutOff!(work, secondsLeft())),
  };
}

/** About what checking an answer and writing it down take, beyond what a time limit may be overrun by. */
function closingSeconds({ program: { graph, constraints } }: Problem): number {
  const values = graph.variableCount + constraints.length;
  return Math.max(0, 2.5e-6 * values + 3e-7 * graph.children.length - 0.2);
}

function startedFrom({ program, variables }: Problem, earlier: SolveOptions["start"]): Program {
  if (earlier === undefined) return program;
  if (typeof earlier?.variables !== "object" || earlier.variables === null) {
    throw callError("invalid-option", 'The option "start" must be a result, or { variables }.');
  }
  const given = program.start.map((_, index) => earlier.variables[variables.name(index)] ?? NaN);
  if (Object.keys(earlier.variables).length > 0 && !given.some(Number.isFinite)) {
    throw callError("invalid-start", "The start has a value for none of the model's variables.");
  }
  const start = given.map((value, index) =>
    Number.isFinite(value) ? value : program.start[index],
  );
  return { ...program, start };
}

export function variablesOf(
  { variables, defined }: Problem,
  { point }: Pick<Checked, "point">,
): Record<string, number> {
  const record: Record<string, number> = {};
  if (!point) return record;
  addNamed(record, variables, (index) => point[index]);
  if (defined.labels.count > 0) {
    const values = evaluateGraph(defined.graph, point);
    addNamed(record, defined.labels, (index) => values[defined.nodes[index]]);
  }
  return record;
}

function dualsOf(problem: Problem, { status, duals }: Checked): Record<string, number> {
  const record: Record<string, number> = {};
  if (duals && hasFeasiblePoint(status) && problem.sense !== "none") {
    const sign = signOf(problem);
    addNamed(record, problem.constraints, (row) => sign * duals[row]);
  }
  return record;
}

function addNamed(record: object, labels: Labels, valueOf: (index: number) => number): void {
  for (let index = 0; index < labels.count; index++) {
    if (!labels.isAuxiliary?.(index)) setOwn(record, labels.name(index), valueOf(index) + 0);
  }
}
