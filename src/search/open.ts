import type { Program } from "../graph/program.js";
import { type Box, cloneBox } from "../interval/box.js";
import { type LoggedBox, NodeLog, Reason, lowerEnd } from "../proof/log.js";
import { ROOT, type Recorder } from "../proof/tree.js";
import type { Rewrite } from "../reduce/rewrite.js";
import { convexOrGeometricBounds } from "../relax/duality/certificate.js";
import { reachesOf } from "../relax/duality/far-region.js";
import { type Lifted, lift } from "../relax/lift/lift.js";
import { Propagator } from "../relax/contract/propagation.js";
import type { Outcome, Remark, SolveContext, Stop } from "../solvers/contract.js";
import type { Steps } from "../solvers/steps.js";
import { Basin } from "./basin.js";
import { orderingsOf } from "../structure/symmetry/orderings.js";
import { Bounding, type Node } from "./bounding.js";
import { NodeWork } from "./node/node-work.js";
import { Heuristics } from "./points/heuristics.js";
import { Incumbent } from "./incumbent.js";
import { boundByParts, splitOf } from "./parts.js";
import { Search } from "./search.js";
import { TUNING } from "./tuning.js";

/** A search that holds no region yet. Its columns follow from the program alone, the variables first. */
export interface OpenSearch {
  readonly lifted: Lifted;
  readonly incumbent: Incumbent;
  readonly search: Search<Node>;
  /** The first box, which the first node tightens in place. */
  readonly root: Box;
  readonly heuristics: Heuristics;
  /** What the search learns as it goes, for a helper to copy. No proof may rest on it. */
  readonly tables: readonly Float64Array[];
  /** Looks for a first point, and returns the region that holds all feasible points. */
  begin(isPart?: boolean): Steps<Node>;
  /** In place of `begin`, for regions from elsewhere. They must lie within `root`. */
  prepare(): Steps<void>;
  /** The outcome of a search that ended so, with this bound over all regions. */
  finish(stop: Stop, bound: number): Steps<Outcome>;
}

/** What a search that writes a proof takes in place of its own lifting. */
export interface Proving {
  readonly lifted: Lifted;
  readonly recorder: Recorder;
}

/** Returns nothing for a program that tightening alone proves infeasible. `keeps` says whether symmetry may be used. */
export function openSearch(
  program: Program,
  context: SolveContext,
  proving?: Proving,
  keeps: Rewrite["keeps"] = "an optimum",
): OpenSearch | undefined {
  const lifted =
    proving?.lifted ?? lift(program, keeps === "an optimum" ? orderingsOf(program) : []);
  if (!lifted) return undefined;
  const propagator = new Propagator(lifted);
  const log = proving && new NodeLog();
  const root: LoggedBox = log ? { ...cloneBox(lifted.box), log } : cloneBox(lifted.box);
  const isOpen = propagator.contract(root);
  const id = proving && proving.recorder.nextId++;
  if (isOpen) log?.raise(lowerEnd(lifted.objective), root.lower[lifted.objective]);
  proving?.recorder.record(ROOT, log!.entries, Infinity, [id!]);
  if (!isOpen) return undefined;
  const incumbent = new Incumbent(program, context);
  const heuristics = new Heuristics(program, propagator, incumbent, context);
  const space = new NodeWork(lifted, propagator, root, incumbent, context);
  const bounding = new Bounding(space, root, heuristics, proving?.recorder);
  if (!proving) bounding.basin = new Basin(program, incumbent);
  const search = new Search<Node>(bounding, context, {
    nodes: context.options.nodeLimit as number,
  });
  return {
    lifted,
    incumbent,
    search,
    root,
    heuristics,
    tables: [...bounding.tables, heuristics.failures],
    *begin(isPart) {
      yield* heuristics.tryStart(root);
      const fromDuals = proving ? -Infinity : boundFromDuals(program, incumbent);
      const box = cloneBox(root);
      const isOpen = proving || cutFarRegion(program, space, box);
      const bound = Math.max(box.lower[lifted.objective], fromDuals);
      let mayFallApart = !proving && !isPart;
      bounding.aside = function* () {
        if (!mayFallApart || space.work < TUNING.workBeforeParts || !incumbent.point) return;
        mayFallApart = false;
        const split = splitOf(program);
        if (split)
          bounding.floor = yield* boundByParts(program, split, incumbent, context, searchPart);
      };
      return { id, bound: isOpen ? bound : Infinity, depth: 0, box };
    },
    prepare: () => bounding.prepare(),
    *finish(stop, bound) {
      if (!context.mustStop()) yield* heuristics.polish();
      const outcome = incumbent.outcome(stop, bound, true);
      const isOpen =
        program.hasObjective && (outcome.status === "feasible" || outcome.status === "unknown");
      if (!isOpen) return outcome;
      const missing = missingBounds(lifted, root);
      const culprits = incumbent.point && bound > -Infinity ? bounding.culprits.remarks() : [];
      return { ...outcome, remarks: [...missing, ...culprits] };
    },
  };
}

/** Bounds free variables by the objective's growth. Returns false where no better point is left. */
function cutFarRegion(program: Program, space: NodeWork, box: Box): boolean {
  const { propagator, incumbent } = space;
  const reaches = incumbent.point ? [...reachesOf(program, box, incumbent.objective)] : [];
  const limits = ([variable, reach]: [number, number]): boolean =>
    propagator.restrict(box, variable, -reach, reach, Reason.Assumed);
  return reaches.length === 0 || (reaches.every(limits) && propagator.propagate(box));
}

function* searchPart(program: Program, context: SolveContext): Steps<Outcome> {
  const open = openSearch(program, context);
  if (!open) return { status: "infeasible", stop: "converged" };
  open.search.add(yield* open.begin(true));
  const stop = yield* open.search.run();
  return open.incumbent.outcome(stop, open.search.bound, true);
}

/** For a convex or geometric program, the first local solution usually proves itself. */
function boundFromDuals(program: Program, { point, objective, duals, cutoff }: Incumbent): number {
  if (!point || !duals) return -Infinity;
  for (const bound of convexOrGeometricBounds(program, point, objective, duals)) {
    if (bound > cutoff) return bound;
  }
  return -Infinity;
}

function missingBounds({ graph }: Lifted, root: Box): Remark[] {
  const variables = Array.from({ length: graph.variableCount }, (_, variable) => variable).filter(
    (variable) => root.upper[variable] - root.lower[variable] === Infinity,
  );
  if (variables.length === 0) return [];
  const message =
    "The gap is still open, and no finite bounds could be derived for {variables}. Giving some may allow a proof.";
  return [{ severity: "warning", code: "missing-bounds", message, variables }];
}
