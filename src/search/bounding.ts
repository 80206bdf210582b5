import { type Box, cloneBox, copyBox } from "../interval/box.js";
import { Reason } from "../proof/log.js";
import type { Recorder } from "../proof/tree.js";
import type { WarmStart } from "../relax/relaxation.js";
import type { Steps } from "../solvers/steps.js";
import type { Basin } from "./basin.js";
import { Culprits } from "./culprits.js";
import { Brancher, type Split } from "./node/branching.js";
import { Cutting } from "./node/cutting.js";
import { Probing } from "./node/probing.js";
import { Shrinking } from "./node/shrinking.js";
import type { NodeWork } from "./node/node-work.js";
import type { Heuristics } from "./points/heuristics.js";
import { Neighbourhoods } from "./points/neighbourhoods.js";
import type { Method, Region } from "./search.js";
import { TUNING } from "./tuning.js";

/**
 * A box over the lifted columns. Siblings share their parent's box, each with its own part of a split.
 * It is sent to other threads, so it is plain data that holds in any search of the same program.
 */
export interface Node extends Region {
  /** The id of its record, in a search that writes a proof. */
  readonly id?: number;
  readonly box: Box;
  readonly split?: Split;
  readonly part?: number;
  /** The parent's bound, from which the split's gain is measured. */
  readonly base?: number;
  readonly warm?: WarmStart;
  /** Set where the box comes from a file or a network, and has not been propagated. */
  readonly isLoose?: boolean;
}

/** Passes after which a box whose splits keep falling outside it is given up. */
const MOST_PASSES = 30;

/** Spatial branch and bound: propagate, relax, cut, look for points, tighten, split. */
export class Bounding implements Method<Node> {
  private readonly brancher: Brancher;
  private readonly cutting: Cutting;
  private readonly shrinking: Shrinking;
  private readonly probing: Probing;
  private readonly neighbourhoods: Neighbourhoods;
  readonly culprits: Culprits;
  /** Further work for bounds, which takes its turn after a node's relaxation is solved. */
  aside?: () => Steps<void>;
  /** A search that writes a proof has none. */
  basin?: Basin;
  /** No feasible point at all lies below this. */
  floor = -Infinity;
  /** After `prepare`: holds all of the root's points that are better than the cutoff. */
  private domain?: Box;

  constructor(
    private readonly space: NodeWork,
    private readonly root: Box,
    private readonly heuristics: Heuristics,
    private readonly recorder?: Recorder,
  ) {
    this.brancher = new Brancher(space.relaxation, root);
    this.culprits = new Culprits(space.relaxation);
    this.cutting = new Cutting(space);
    this.shrinking = new Shrinking(space, this.brancher.violations);
    this.probing = new Probing(space, this.brancher);
    this.neighbourhoods = new Neighbourhoods(space, this.brancher, heuristics);
  }

  get objective(): number {
    return this.space.incumbent.objective;
  }

  get cutoff(): number {
    return this.space.incumbent.cutoff;
  }

  get tables(): Float64Array[] {
    return this.brancher.tables;
  }

  shouldDive(node: Node, leastBound: number): boolean {
    if (node.bound === -Infinity) return this.space.context.state.nodes % 16 > 0;
    if (this.cutoff === Infinity) return node.split?.fractional === true || node.depth % 16 > 0;
    return node.bound <= leastBound + TUNING.diveWithin * (this.cutoff - leastBound);
  }

  *expand(node: Node): Steps<readonly Node[] | number> {
    const { log } = this.space.box;
    log?.clear();
    const parts = yield* this.work(node);
    if (log) this.record(node, log.entries, typeof parts === "number" ? [] : parts);
    return parts;
  }

  /**
   * For a search that begins below the root: finds what the root would have, its implications and its pool of
   * cuts. They hold within the box that this leaves, so later boxes are cut down to that one.
   */
  *prepare(): Steps<void> {
    const { space, heuristics } = this;
    if (space.box.log || heuristics.integers.length === 0) return;
    if (!this.load({ bound: -Infinity, depth: 0, box: this.root, isLoose: true })) return;
    heuristics.describeIncumbent(space.relaxation.reference);
    space.relaxation.build(space.box);
    const isOpen = yield* this.cutting.solve(true);
    if (isOpen) this.domain = cloneBox(space.box);
  }

  /** A part that was probed begins with the probe's record, which has the id before its own. */
  private record({ id }: Node, entries: readonly number[], parts: readonly Node[]): void {
    const next: number[] = [];
    for (const { id, part, split, base } of parts)
      next[part ?? 0] = split && base === undefined ? id! - 1 : id!;
    this.recorder?.record(id!, entries, this.cutoff, next, parts[0]?.split);
  }

  /** The id of a new node, after the probe that it begins with. */
  private newId(probe?: readonly number[]): number | undefined {
    const { recorder } = this;
    if (!recorder) return undefined;
    if (probe) recorder.record(recorder.nextId++, probe, this.cutoff, [recorder.nextId]);
    return recorder.nextId++;
  }

  private *work(node: Node): Steps<readonly Node[] | number> {
    const { space, shrinking } = this;
    const { box, relaxation, context } = space;
    const isRoot = node.depth === 0;
    const mostPasses = isRoot ? TUNING.rootPasses : TUNING.nodePasses;
    if (!this.load(node)) return [];
    for (let pass = 0, { warm } = node; ; pass++) {
      this.heuristics.describeIncumbent(relaxation.reference);
      let isStale = false;
      if (warm && pass === 0 && node.split?.fractional) isStale = relaxation.resume(box, warm);
      else relaxation.build(box, warm);
      const solution = yield* this.cutting.solve(isRoot);
      context.state.iterations = relaxation.iterations;
      if (pass === 0) this.learn(node, solution ? space.bound : Infinity);
      if (!solution) return [];
      warm = relaxation.save();
      if (context.mustStop())
        return [
          { id: this.newId(), bound: space.bound, depth: node.depth, box: cloneBox(box), warm },
        ];
      const { cutoff } = this;
      yield* this.heuristics.tryAt(solution.point, box, space.work, node.depth + pass);
      if (isRoot) this.neighbourhoods.begin(box, warm, this.cutting.known);
      yield* this.neighbourhoods.tryAt(solution.point);
      if (this.aside) yield* this.aside();
      if (Math.max(space.bound, this.floor) > this.cutoff) return [];
      if (this.basin?.closes(box, space.bound, space.work, context.state.nodes === 1)) return [];
      if (isStale && !space.isFractional(solution.point)) continue;
      const splits = this.brancher.propose(box, solution, space.gap);
      if (!shrinking.byReducedCosts(solution)) return [];
      const optimizes = isRoot || (!splits[0]?.fractional && shrinking.isAffordable);
      if (pass < mostPasses && optimizes && !(yield* shrinking.byOptimization(solution, isRoot)))
        return [];
      const hasChanged =
        (isRoot && this.cutoff < cutoff) ||
        shrinking.shrinkage() > (isRoot ? TUNING.rootShrinkage : TUNING.nodeShrinkage);
      if (hasChanged && pass < mostPasses) continue;
      if (isRoot && context.state.nodes === 1) copyBox(this.root, box);
      const inside = splits.filter((split) => divides(split, box));
      if (inside.length > 0) return this.divide(node, inside, solution.point, warm);
      if (splits.length === 0 || pass >= MOST_PASSES) return space.bound;
    }
  }

  private load(node: Node): boolean {
    const { space } = this;
    if (this.floor > this.cutoff) return false;
    space.bound = node.bound;
    copyBox(space.box, node.box);
    if (node.isLoose && !space.propagator.contract(space.box)) return false;
    const { domain } = this;
    const isKept = (end: number, at: number): boolean =>
      space.propagator.restrict(space.box, at, end, domain!.upper[at], Reason.Assumed);
    if (domain && !domain.lower.every(isKept)) return false;
    if (space.enter(space.box, node.split, node.part)) return true;
    this.learn(node, Infinity);
    return false;
  }

  private learn({ split, part, base }: Node, bound: number): void {
    if (!split || base === undefined) return;
    this.brancher.record(split, part as number, Math.max(0, Math.min(bound, this.cutoff) - base));
  }

  /** The two parts of the best split, first the one that the relaxation leans to. */
  private divide(
    node: Node,
    splits: readonly Split[],
    point: Float64Array,
    warm: WarmStart,
  ): readonly Node[] {
    const { bound } = this.space;
    const { split, probes } = this.probing.choose(splits, warm);
    this.culprits.note(split, this.brancher.violations.losses);
    const box = cloneBox(this.space.box);
    const parts = [0, 1].map((part) => ({
      id: this.newId(probes?.[part].entries),
      bound: probes?.[part].bound ?? bound,
      depth: node.depth + 1,
      box,
      split,
      part,
      base: probes ? undefined : bound,
      warm,
    }));
    const leansUp = split.fractional
      ? split.stakes[0] > TUNING.roundsUpFrom
      : point[split.column] > split.below;
    return leansUp ? parts.reverse() : parts;
  }
}

function divides({ column, below, above }: Split, { lower, upper }: Box): boolean {
  return (
    below >= lower[column] &&
    above <= upper[column] &&
    below < upper[column] &&
    above > lower[column]
  );
}
