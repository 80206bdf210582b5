import type { Program } from "../../graph/program.js";
import type { Outcome, SolveContext } from "../../solvers/contract.js";
import type { Steps } from "../../solvers/steps.js";
import type { Chain, Rewrite } from "../../reduce/rewrite.js";
import { openSearch } from "../open.js";
import { Conductor } from "./conductor.js";
import type { Facilities } from "./contract.js";
import { type Subject, hasSameColumns, restoreSnapshot } from "./snapshot.js";

const INFEASIBLE: Outcome = { status: "infeasible", stop: "converged", rigorous: true };

/** Searches for a model's optimum, in the program that the rewrites make of it. */
export function* branchAndBound(
  model: Program,
  rewrites: Chain,
  context: SolveContext,
): Steps<Outcome> {
  const prepared = prepare(model, rewrites, context);
  return prepared ? prepared.rewrite.restore(yield* prepared.conductor.run()) : INFEASIBLE;
}

function prepare(
  model: Program,
  rewrites: Chain,
  context: SolveContext,
): { rewrite: Rewrite; conductor: Conductor } | undefined {
  const facilities = facilitiesFor(model, context);
  const snapshot = facilities?.resume?.();
  const subjectOf = (rewrite: Rewrite, keeps?: Rewrite["keeps"]): Subject | undefined => {
    // A stored point that no longer counts as feasible is still the best start.
    const program = { ...rewrite.program, start: snapshot?.model.point ?? rewrite.program.start };
    const open = openSearch(program, context, undefined, keeps);
    return open && { model, rewrite, program, open };
  };
  let subject = subjectOf(rewrites);
  // Another release may have kept another optimum, and two such choices together can lose all.
  if (subject && snapshot && !hasSameColumns(subject, snapshot))
    subject = subjectOf(rewrites.lossless, "every point");
  if (subject && snapshot) restoreSnapshot(subject, snapshot);
  return (
    subject && {
      rewrite: subject.rewrite,
      conductor: new Conductor(subject, context, facilities, snapshot?.effort),
    }
  );
}

function facilitiesFor(model: Program, { facilities }: SolveContext): Facilities | undefined {
  const isMeant = Object.entries(model).every(
    ([name, part]) => name === "start" || part === facilities?.program?.[name as keyof Program],
  );
  return isMeant ? facilities : undefined;
}
