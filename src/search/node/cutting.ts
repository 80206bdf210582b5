import type { LpSolution } from "../../lp/lp.js";
import { Choices } from "../../relax/cuts/choices.js";
import type { Separator } from "../../relax/cuts/cut.js";
import { Implications } from "../../relax/cuts/implications.js";
import { WholeCuts } from "../../relax/cuts/whole-cuts.js";
import type { Steps } from "../../solvers/steps.js";
import { TUNING } from "../tuning.js";
import type { NodeWork } from "./node-work.js";

/** Rounds of cuts at the root, or where only cuts can make progress; and how many may gain little. */
const PATIENT = { rounds: 25, idleRounds: 3 };

/** Solves a node's relaxation, with rounds of cuts while they pay. */
export class Cutting {
  /** Made at the first fractional solution, unless the search writes a proof. */
  private wholeCuts?: WholeCuts;
  private probingWork = 0;
  /** The effort of looking for rounding cuts below the root, and a running mean of the share of the gap that they close. */
  private roundingWork = 0;
  private roundingYield = 1;

  constructor(private readonly space: NodeWork) {}

  /** Raises the node's bound, and returns the last solution; or nothing where the box is closed. */
  *solve(isRoot: boolean): Steps<LpSolution | undefined> {
    const { space } = this;
    space.raiseToBox();
    let solution = yield* this.raise();
    if (solution && isRoot && this.mayProbe && this.isFractional(solution)) {
      if (!(yield* this.probe(solution.point))) return undefined;
      space.relaxation.build(space.box, space.relaxation.save());
      solution = yield* this.raise();
    }
    solution &&= yield* this.refine(solution, isRoot);
    if (!solution || space.box.log || !this.isFractional(solution)) return solution;
    const cuts = (this.wholeCuts ??= new WholeCuts(space.relaxation));
    if (isRoot && this.roundingYield >= TUNING.rootRoundingYield)
      return yield* this.roundAtRoot(cuts, solution);
    return this.isRoundingDue ? yield* this.roundAtNode(cuts, solution) : solution;
  }

  /** Finds those cuts of whole numbers that are known already, for another relaxation. */
  get known(): Separator | undefined {
    return this.wholeCuts?.known;
  }

  private get mayProbe(): boolean {
    return !this.space.box.log && this.probingWork < TUNING.rootProbingWork / 2;
  }

  /** Adds the cuts of the nonlinear terms and those that are known. */
  private *refine(first: LpSolution, isRoot: boolean): Steps<LpSolution | undefined> {
    const { space, wholeCuts } = this;
    const { relaxation } = space;
    for (let round = 0, idle = 0, before = -Infinity; ; round++) {
      const solution = round === 0 ? first : yield* this.raise();
      if (!solution) return undefined;
      const { bound, end, point } = solution;
      if (end === "infeasible" || end === "unfinished") return solution;
      idle = bound - before < TUNING.cutGain * space.gap ? idle + 1 : 0;
      before = bound;
      const isPatient = isRoot || end === "unbounded" || this.isConvexOnly(point);
      const { rounds, idleRounds } = isPatient
        ? PATIENT
        : { rounds: TUNING.cutRounds, idleRounds: 0 };
      if (round >= rounds || idle > idleRounds) return solution;
      if (wholeCuts) wholeCuts.mode = "known";
      if (relaxation.separate(point, wholeCuts) === 0) return solution;
      if (relaxation.rows.count > 1000) {
        if (isRoot && end === "optimal") relaxation.dropSlackCuts();
        yield;
        if (space.context.mustStop()) return solution;
      }
    }
  }

  /** Tries both values of each binary variable, the fractional ones first. Returns false for an empty box. */
  private *probe(point: Float64Array): Steps<boolean> {
    const { space } = this;
    const { lifted, box } = space;
    const implications = new Implications(lifted, space.propagator);
    const start = space.work;
    const fractionOf = (column: number): number => Math.min(point[column], 1 - point[column], 1e-6);
    const columns = Array.from({ length: lifted.graph.variableCount }, (_, column) => column)
      .filter((column) => lifted.integer[column])
      .sort((a, b) => fractionOf(b) - fractionOf(a));
    for (const [count, column] of columns.entries()) {
      if (!implications.probe(box, column)) return false;
      if (count % 32 < 31) continue;
      yield;
      if (space.work - start > TUNING.rootProbingWork || space.context.mustStop()) break;
    }
    const choices = new Choices(lifted, space.propagator);
    for (const row of lifted.activeRows)
      if (space.work - start < 1.5 * TUNING.rootProbingWork) choices.strengthen(box, row);
    this.probingWork += space.work - start;
    (this.wholeCuts ??= new WholeCuts(space.relaxation)).adopt(implications, choices.rows, box);
    return true;
  }

  /** Goes on while the last rounds add a fair share to what all have gained. */
  private *roundAtRoot(cuts: WholeCuts, first: LpSolution): Steps<LpSolution | undefined> {
    const { space } = this;
    const { relaxation, gap } = space;
    const last = space.work + TUNING.rootCuttingWork;
    let solution: LpSolution | undefined = first;
    cuts.mode = "keep";
    for (
      let round = 0, idle = 0;
      round < TUNING.rootCutRounds && idle < 2 + Number(round > 3);
      round++
    ) {
      const { bound: before, end } = solution;
      if (end !== "optimal" || space.work > last || space.context.mustStop()) break;
      if (relaxation.separate(solution.point, cuts) === 0) break;
      relaxation.dropSlackCuts();
      solution = yield* this.raise();
      if (!solution) return undefined;
      const least = Math.max(TUNING.rootCutGain * (before - first.bound), 3e-3 * space.gap);
      idle = solution.bound - before > least ? 0 : idle + 1;
      yield;
    }
    this.roundingYield = Math.min(0.1, (solution.bound - first.bound) / gap || 0);
    cuts.thin(solution.point);
    return solution;
  }

  private get isRoundingDue(): boolean {
    const share = Math.min(
      TUNING.mostRoundingShare,
      TUNING.leastRoundingShare + 2 * this.roundingYield,
    );
    return this.roundingWork < share * this.space.work;
  }

  private *roundAtNode(cuts: WholeCuts, first: LpSolution): Steps<LpSolution | undefined> {
    const { space } = this;
    const { work, gap, bound } = space;
    cuts.mode = "new";
    const solution = space.relaxation.separate(first.point, cuts) > 0 ? yield* this.raise() : first;
    const gain = solution ? Math.min(1, (space.bound - bound) / gap) : 1;
    this.roundingYield += 0.1 * ((gain || 0) - this.roundingYield);
    this.roundingWork += space.work - work;
    return solution;
  }

  /** Solves the relaxation as it stands, and takes its bound. */
  private *raise(): Steps<LpSolution | undefined> {
    const { space } = this;
    const { box, lifted } = space;
    const solution = yield* this.minimize();
    const { bound } = solution;
    space.bound = space.raised(box, lifted.integer[lifted.objective] ? Math.ceil(bound) : bound);
    return space.isClosed() ? undefined : solution;
  }

  private isFractional({ end, point }: LpSolution): boolean {
    return end === "optimal" && this.space.isFractional(point);
  }

  private *minimize(): Steps<LpSolution> {
    const { relaxation, lifted, context } = this.space;
    for (let calls = 0; ; calls++) {
      const solution = relaxation.minimize();
      if (solution.end !== "unfinished" || calls >= 3 + lifted.columnCount / 20) return solution;
      yield;
      if (context.mustStop()) return solution;
    }
  }

  /** Whether the solution is whole and no split could help, so that only cuts can close the box. */
  private isConvexOnly(point: Float64Array): boolean {
    const { estimators } = this.space.relaxation;
    if (this.space.isFractional(point)) return false;
    return estimators.every((estimator) => estimator.isConvex || estimator.shortfall(point) < 1e-8);
  }
}
