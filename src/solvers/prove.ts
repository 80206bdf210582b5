/** Solves a problem, and then proves the answer in a second search, which starts from the first one's point. */
import type { FlatModel } from "../checker/model.js";
import type { Diagnostic } from "../graph/diagnostic.js";
import type { Problem } from "../graph/problem.js";
import type { Program } from "../graph/program.js";
import { Rule } from "../proof/codes.js";
import { bytesOf, fileOf } from "../proof/file.js";
import { flatModel, hasRule, recordsOf } from "../proof/statement.js";
import type { Spool } from "../proof/tree.js";
import { scalesOf } from "../reduce/scales.js";
import { Scaling, timesPowerDown } from "../reduce/scaling.js";
import { type KnownPoint, type Refutation, refute } from "../search/proving/prove.js";
import { restatementOf } from "../search/proving/restating.js";
import { chooseSolver } from "./choice.js";
import type { Gaps, Outcome, SolveContext } from "./contract.js";
import { inTime } from "./cut-off.js";
import { drive } from "./driver.js";
import { callError } from "./faults.js";
import { globalSolver } from "./global.js";
import { MOST_EDGES } from "./large.js";
import { type SolveOptions, limitsOf } from "./options.js";
import { type Result, hasFeasiblePoint } from "./result.js";
import { checkedAnswer, scaledContext } from "./scaled-run.js";
import { type Host, contextOf, solveOn } from "./solve.js";
import type { Steps } from "./steps.js";
import { witnessStep } from "./witness/step.js";

/** The first run's share of the time. `global` gets little, since the second search is the same but for its log. */
const FIRST_SHARE = { global: 0.15, other: 0.5 };
/** The share of the second search's time that is kept for writing the proof. */
const WRITING_SHARE = 0.1;

export interface Proved {
  readonly result: Result;
  /** The proof's file, in pieces. There is none where there is nothing to prove, and the result says so. */
  readonly pieces?: Iterable<Uint8Array>;
}

export async function proveOn(
  host: Host,
  problem: Problem,
  options: SolveOptions,
  spool: Spool,
): Promise<Proved> {
  const model = flatModel(problem);
  refuseUnprovable(problem, model, options);
  const startedAt = host.startedAt ?? performance.now();
  const seconds = (): number => (performance.now() - startedAt) / 1000;
  const { timeLimit } = limitsOf(options);
  const until = (share: number): number => seconds() + share * Math.max(0, timeLimit - seconds());
  const { solver } = chooseSolver(problem, {
    solver: host.findSolver?.(options) ?? options.solver,
  });
  const isGlobal = solver === globalSolver;
  const firstLimit = until(isGlobal ? FIRST_SHARE.global : FIRST_SHARE.other);
  const first = await solveOn({ ...host, startedAt }, problem, {
    ...options,
    timeLimit: firstLimit,
  });
  if (first.status === "unbounded") return { result: noted(first, NOTHING) };

  const second = {
    ...options,
    options: isGlobal ? options.options : {},
    timeLimit: until(1 - WRITING_SHARE),
  };
  const known = knownPoint(problem, first);
  const plain = contextOf(host, problem, globalSolver, second, seconds);
  const context = withFloor(plain, problem, known);
  const refutation =
    known && problem.sense === "none"
      ? undefined
      : await drive(refuteInUnits(problem.program, model, context, spool, known));
  const reached: Outcome = refutation
    ? outcomeOf(problem, refutation, plain, known)
    : { status: "feasible", stop: "converged", point: known?.point };
  const outcome = { ...reached, solver: first.solver };
  const last = await solveOn({ ...host, startedAt, outcome }, problem, {
    ...options,
    onProgress: undefined,
  });
  const result = withEffort(last, first, context);
  const hasPoint = hasFeasiblePoint(result.status);
  // A point may use up the tolerance, and so lie below the bound of all that are exactly feasible.
  const sign = problem.sense === "maximize" ? -1 : 1;
  const ceiling = result.objective === null ? (hasPoint ? 0 : Infinity) : sign * result.objective;
  const least = Math.min(refutation?.claim ?? -Infinity, ceiling);
  const claim = problem.sense === "none" && least < Infinity ? -Infinity : least;
  const isLate = (): boolean => seconds() > timeLimit;
  // A proof's model lets strict inequalities hold with equality, so its points may not be the user's.
  const witness =
    hasPoint && !problem.strict
      ? witnessStep(problem.program, model, outcome.point!, isLate)
      : undefined;
  if (claim === -Infinity && !witness) return { result: noted(result, NOTHING) };
  const content = function* (): Generator<Uint8Array> {
    yield bytesOf([...recordsOf(model), [claim], ...(witness ? [witness] : [])]);
    yield* claim > -Infinity ? refutation!.content() : [bytesOf([[Rule.Close]])];
  };
  return {
    result: result.enclosure && !witness ? noted(result, NO_WITNESS) : result,
    pieces: fileOf(content()),
  };
}

/** Searches in the units that a plain solve takes, where the checker can follow into them, and else in the model's. */
function* refuteInUnits(
  program: Program,
  model: FlatModel,
  context: SolveContext,
  spool: Spool,
  known?: KnownPoint,
): Steps<Refutation | undefined> {
  const scaling = new Scaling(program, scalesOf(program));
  const restatement =
    scaling.program !== program && inTime(program, context, () => restatementOf(scaling, model));
  if (restatement) {
    const inner = scaledContext(context, scaling);
    const { point, duals } = scaling.enter({ status: "feasible", stop: "converged", ...known });
    const start = known && { ...known, point: point!, duals };
    const found = yield* refute(scaling.program, { model, restatement }, inner, spool, start);
    inner.publish();
    if (found) {
      const claim = timesPowerDown(found.claim, -scaling.scales.objective);
      return { ...found, claim, outcome: scaling.restore(found.outcome) };
    }
  }
  return yield* refute(program, { model }, context, spool, known);
}

const NOTHING: Diagnostic = {
  severity: "warning",
  code: "no-proof",
  message:
    "No proof was written, because the run has shown no bound, no infeasibility and no exactly feasible point.",
};

const NO_WITNESS: Diagnostic = {
  severity: "note",
  code: "proof-without-enclosure",
  message:
    "The proof holds the bound alone. The checker has no rule for how the enclosure's other end was shown.",
};

function noted(result: Result, note: Diagnostic): Result {
  return { ...result, diagnostics: [...result.diagnostics, note] };
}

function refuseUnprovable({ program }: Problem, model: FlatModel, options: SolveOptions): void {
  if (options.local)
    throw callError("invalid-option", "A proof is of a global answer, so it rules out --local.");
  const stranger = model.nodes.find((operation) => !hasRule(operation));
  if (stranger) {
    const what =
      Number.isFinite(stranger.parameter) && stranger.operator !== "sum"
        ? `"${stranger.operator}"`
        : "an infinite constant";
    throw callError(
      "no-rule",
      `No proof can be written, because the checker has no rule for ${what}.`,
    );
  }
  if (program.graph.children.length > MOST_EDGES)
    throw callError(
      "too-large",
      "No proof can be written, because the model is too large for a global search.",
    );
}

function knownPoint(
  { program, variables, constraints, sense }: Problem,
  result: Result,
): KnownPoint | undefined {
  if (!hasFeasiblePoint(result.status)) return undefined;
  const point = program.start.map((_, at) => result.variables[variables.name(at)]);
  const sign = sense === "maximize" ? -1 : 1;
  const duals = program.constraintLower.map((_, row) => sign * result.duals[constraints.name(row)]);
  return {
    point,
    duals: duals.some(Number.isNaN) ? undefined : duals,
    isOptimal: result.status === "optimal",
  };
}

/** The final check takes the gap's floor from the scaled model, which the second search does not see. */
function withFloor(context: SolveContext, { program }: Problem, known?: KnownPoint): SolveContext {
  if (!known?.isOptimal) return context;
  const outcome: Outcome = { status: "feasible", stop: "converged", point: known.point };
  const { floor } = checkedAnswer(program, outcome, context).checked;
  return { ...context, absoluteGap: floor, scalesFloor: false };
}

/** The proof's bound, with that point of the two runs which fares better in the final check. */
function outcomeOf(
  { program }: Problem,
  { outcome, claim }: Refutation,
  gaps: Gaps,
  known?: KnownPoint,
): Outcome {
  if (!known || outcome.status === "unbounded") return outcome;
  // A point that is feasible only within the tolerance may have an infinite bound above it.
  const bound = Math.min(claim, Number.MAX_VALUE);
  const [own, found] = [known, outcome].map(({ point, duals }) => {
    const best: Outcome = { ...outcome, status: "optimal", stop: "converged", point, duals, bound };
    return { best, ...checkedAnswer(program, best, gaps).checked };
  });
  const isClosed = ({ status }: Outcome): boolean => status === "optimal";
  const chosen = isClosed(own) || !(found.objective < own.objective) ? own : found;
  if (isClosed(chosen)) return chosen.best;
  return {
    ...chosen.best,
    status: "feasible",
    stop: outcome.stop === "converged" ? "stalled" : outcome.stop,
  };
}

function withEffort(result: Result, { stats }: Result, { state }: SolveContext): Result {
  const [nodes, iterations, evaluations] = (["nodes", "iterations", "evaluations"] as const).map(
    (name) => stats[name] + state[name],
  );
  return { ...result, stats: { seconds: result.stats.seconds, nodes, iterations, evaluations } };
}
