/** A search that writes down why, for a checker that trusts none of it. */
import type { Program } from "../../graph/program.js";
import { Rule } from "../../proof/codes.js";
import { bytesOf } from "../../proof/file.js";
import { ProofTree, Recorder, type Spool } from "../../proof/tree.js";
import { unchanged } from "../../reduce/rewrite.js";
import { premisesOf } from "../../relax/contract/premises.js";
import type { Outcome, SolveContext } from "../../solvers/contract.js";
import { inTime } from "../../solvers/cut-off.js";
import type { Steps } from "../../solvers/steps.js";
import { openSearch } from "../open.js";
import { Conductor } from "../parallel/conductor.js";
import { type Statement, preambleOf } from "./preamble.js";

/** The share of the gap by which a proof claims less than the search found, for the checker's own rounding. */
const MARGIN = 0.01;
/** Beside overflow, the checker and the search round to different bounds. */
const LARGEST_CLAIM = 1e300;

/** A feasible point that is known beforehand. */
export interface KnownPoint {
  readonly point: Float64Array;
  readonly duals?: Float64Array;
  /** Whether no better one is expected. */
  readonly isOptimal: boolean;
}

export interface Refutation {
  /** Its bound is what the steps prove. */
  readonly outcome: Outcome;
  /** No feasible point is at or below this. It is infinite where there is none at all. */
  readonly claim: number;
  /** The steps of the proof, in pieces. */
  content(): Iterable<Uint8Array>;
}

/** Returns nothing for a restated program that the checker cannot follow. */
export function* refute(
  program: Program,
  statement: Statement,
  context: SolveContext,
  spool: Spool,
  known?: KnownPoint,
): Steps<Refutation | undefined> {
  const timely = inTime(program, context, () => ({ preamble: preambleOf(program, statement) }));
  if (!timely) {
    const stop = context.mustStop() ?? "time-limit";
    return { outcome: { status: "unknown", stop }, claim: -Infinity, content: () => [] };
  }
  if (!timely.preamble) return undefined;
  const { steps, lifted } = timely.preamble;
  const infeasible: Outcome = { status: "infeasible", stop: "converged", rigorous: true };
  if (!lifted) {
    return {
      outcome: infeasible,
      claim: Infinity,
      content: () => [bytesOf([...steps, [Rule.Close]])],
    };
  }
  const tree = new ProofTree(spool);
  const premises = premisesOf(lifted, lifted.objective);
  const recorder = new Recorder(premises, (record) => tree.add(record));
  const proved = (outcome: Outcome, claim: number, cutoff: number): Refutation => ({
    outcome,
    claim,
    *content() {
      yield bytesOf(steps);
      yield* tree.content(cutoff, premises);
    },
  });
  const open = openSearch(program, context, { lifted, recorder });
  if (!open) return proved(infeasible, Infinity, Infinity);
  const { incumbent, heuristics, search } = open;
  if (known && incumbent.offer(known.point, known.duals) && known.isOptimal) heuristics.rest();
  const subject = {
    model: program,
    rewrite: unchanged(program),
    program,
    open,
    proving: { statement, recorder },
  };
  const outcome = yield* new Conductor(subject, context, context.facilities).run();
  if (!Number.isFinite(search.bound)) return proved(outcome, search.bound, search.bound);
  const bound = Math.min(search.bound, LARGEST_CLAIM);
  const margin = Math.max(MARGIN * incumbent.gapAt(bound), 1e-13 * Math.abs(bound), 1e-200);
  const claim = bound - margin;
  return proved({ ...outcome, bound: claim }, claim, bound - margin / 2);
}
