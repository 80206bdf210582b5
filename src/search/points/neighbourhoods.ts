import { type Box, clamp, cloneBox, copyBox } from "../../interval/box.js";
import { seededRandom } from "../../linalg/random.js";
import { Reason } from "../../proof/log.js";
import type { Separator } from "../../relax/cuts/cut.js";
import type { WarmStart } from "../../relax/relaxation.js";
import type { Steps } from "../../solvers/steps.js";
import type { Brancher } from "../node/branching.js";
import type { NodeWork } from "../node/node-work.js";
import { TUNING } from "../tuning.js";
import { Explorer, type Order } from "./explorer.js";
import type { Heuristics } from "./heuristics.js";
import { pump } from "./pump.js";
import { Surroundings } from "./surroundings.js";

/** So many columns are fixed at once. Where that leaves nothing, they all stay free. */
const BATCH = 8;
const ORDERS: readonly Order[] = ["largest", "cheapest", "nearest", "cheapest"];

/** A way to choose columns to fix, and what it has earned. */
interface Kind {
  /** The columns, and the point that has their values. */
  held(relaxed: Float64Array): [columns: number[], values: Float64Array];
  readonly needsPoint: boolean;
  /** How eagerly it is taken, before it has shown anything. */
  readonly weight: number;
  work: number;
  successes: number;
}

function kind(weight: number, needsPoint: boolean, held: Kind["held"]): Kind {
  return { held, weight, needsPoint, work: 0, successes: 0 };
}

/**
 * Looks for points of a program with whole variables in parts of the first box, for a share of the search's
 * effort. Each kind of part gets effort as it has had success. No proof rests on any of this.
 */
export class Neighbourhoods {
  /** The first box, and a basis and cuts that suit it. */
  private start?: { box: Box; warm: WarmStart; extra?: Separator };
  /** The bound now and then, by the search's effort. */
  private readonly history: { work: number; bound: number }[] = [];
  private work = 0;
  /** Its effort at the last success. */
  private lastSuccess = 0;
  private attempts = 0;
  private explorer?: Explorer;
  private surroundings?: Surroundings;
  private readonly integers: number[];
  private readonly random: () => number;
  private readonly kinds: Kind[];
  private readonly patches: Kind;
  private readonly pumping = kind(0.5, false, (relaxed) => [[], relaxed]);
  private pumps = 0;
  /** How many whole variables a patch leaves free. */
  private freedom: number;

  constructor(
    private readonly space: NodeWork,
    private readonly brancher: Brancher,
    private readonly heuristics: Heuristics,
  ) {
    this.integers = heuristics.integers;
    this.random = seededRandom(space.context.seed + 1);
    this.freedom = Math.min(60, Math.ceil(this.integers.length / 3));
    this.patches = kind(3, true, () => this.outsidePatches());
    this.kinds = [
      kind(1, false, (relaxed) => [[], relaxed]),
      kind(1, false, (relaxed) => this.agreeing(relaxed)),
      this.patches,
      this.pumping,
    ];
  }

  /** Takes the first box as it stands, which must lie within any that came before. */
  begin(box: Box, warm: WarmStart, extra?: Separator): void {
    if (this.integers.length === 0) return;
    const { relaxation, lifted } = this.space;
    if (!this.start && relaxation.nonconvexColumns.some((column) => !lifted.integer[column]))
      this.kinds.push(
        kind(0.7, false, (relaxed) => this.cover(relaxed)),
        kind(0.7, true, (relaxed) => {
          const [columns, values] = this.cover(relaxed);
          return [[...this.outsidePatches()[0], ...columns], values];
        }),
      );
    this.start = { box: cloneBox(box), warm, extra };
  }

  /** Takes its turns, if any are due. `relaxed` is the solution of a node's relaxation. */
  *tryAt(relaxed: Float64Array): Steps<void> {
    const { space } = this;
    if (!this.start || !this.heuristics.isEager) return;
    while (this.work < this.allowance && !space.context.mustStop()) {
      if (space.context.state.nodes === 1 && space.bound > space.incumbent.cutoff) return;
      const usable = this.kinds.filter((kind) => this.suits(kind));
      const debt = ({ work, weight, successes }: Kind): number => work / (weight + successes);
      yield* this.attempt(
        usable.reduce((best, kind) => (debt(kind) < debt(best) ? kind : best)),
        relaxed,
      );
    }
  }

  /** Dives come before the pump, and in a convex program they do better once there is a point. */
  private suits(kind: Kind): boolean {
    const { incumbent, relaxation } = this.space;
    if (kind !== this.pumping) return incumbent.point !== undefined || !kind.needsPoint;
    return this.attempts > 3 && (!incumbent.point || relaxation.nonconvexColumns.length > 0);
  }

  /** A small share of the search's effort, and a large one while the gap is wide and points keep coming. */
  private get allowance(): number {
    const { work, incumbent, context } = this.space;
    if (work < TUNING.workBeforeNeighbourhoods) return 0;
    const { leastNeighbourhoodShare: least, mostNeighbourhoodShare: most } = TUNING;
    if (!incumbent.point) return most * work;
    const gap = (incumbent.objective - context.state.bound) / Math.abs(incumbent.objective);
    const need = Math.min(1, gap / TUNING.wideGap || 0);
    const wanted = this.isStalling
      ? 4 * this.lastSuccess + TUNING.stalledNeighbourhoodShare * work
      : this.lastSuccess;
    return least * work + need * Math.min(most * work, wanted);
  }

  /** Whether the bound has gained little since the search had made half its effort. */
  private get isStalling(): boolean {
    const { history } = this;
    const { work, incumbent, context } = this.space;
    const { bound, nodes } = context.state;
    if (nodes <= 1) return false;
    if (!(work < 1.2 * (history.at(-1)?.work ?? 0))) history.push({ work, bound });
    while (history.length > 1 && history[1].work <= work / 2) history.shift();
    const [then] = history;
    const { cutoff } = incumbent;
    return (
      then.work <= work / 2 && !(cutoff - bound < TUNING.stallingShare * (cutoff - then.bound))
    );
  }

  private *attempt(kind: Kind, relaxed: Float64Array): Steps<void> {
    const { space, brancher, heuristics } = this;
    const { incumbent, propagator, lifted } = space;
    const explorer = (this.explorer ??= new Explorer(
      space,
      this.start!.box,
      brancher,
      heuristics,
      this.random,
    ));
    const [explored, propagated, tried] = [explorer.work, propagator.work, heuristics.effort];
    const spent = (): number =>
      explorer.work -
      explored +
      heuristics.effort -
      tried +
      4 * (propagator.work - propagated) +
      30 * lifted.columnCount;
    const { cutoff } = incumbent;
    // A dive that is cut short has been in vain, so the first point is worth longer ones.
    const mostWork = Math.max(TUNING.neighbourhoodWork, space.work / 4) * (incumbent.point ? 1 : 4);
    let isDone = true;
    if (kind === this.pumping) {
      const start = this.pumps++ % 2 === 0 ? relaxed : heuristics.program.start;
      const isOver = (): boolean =>
        incumbent.objective < cutoff ||
        spent() > mostWork ||
        space.context.mustStop() !== undefined;
      yield* pump(heuristics, this.start!.box, start, isOver);
    } else isDone = yield* this.explore(explorer, kind, relaxed, () => spent() > mostWork);
    // A kind whose parts keep turning out empty must not take every turn.
    kind.work += Math.max(spent(), this.work / 100);
    this.work += spent();
    // The search's own effort does not include this.
    heuristics.lend(heuristics.effort - tried);
    propagator.work = propagated;
    if (incumbent.objective < cutoff) {
      this.lastSuccess = this.work;
      kind.successes++;
    } else if (kind === this.patches) {
      const freedom = isDone ? 1.2 * this.freedom + 1 : 0.75 * this.freedom;
      this.freedom = clamp(Math.round(freedom), 4, this.integers.length);
    }
  }

  /** Says whether it has seen all of the part. */
  private *explore(
    explorer: Explorer,
    kind: Kind,
    relaxed: Float64Array,
    isSpent: () => boolean,
  ): Steps<boolean> {
    const { incumbent, relaxation } = this.space;
    this.heuristics.describeIncumbent(relaxation.reference);
    const [columns, values] = kind.held(relaxed);
    const box = this.within(columns, values);
    const isDive = !incumbent.point || columns.length === 0;
    const order = isDive
      ? ORDERS[this.attempts++ % ORDERS.length]
      : this.random() < 0.3
        ? "guided"
        : "cheapest";
    const most = isDive ? TUNING.diveDeadEnds + this.attempts : TUNING.patchDeadEnds;
    return (
      !box || (yield* explorer.explore(box, this.start!, order, (ends) => ends > most || isSpent()))
    );
  }

  private outsidePatches(): ReturnType<Kind["held"]> {
    const { integers, space } = this;
    const best = space.incumbent.point as Float64Array;
    this.surroundings ??= new Surroundings(space.lifted, this.random);
    const free = this.surroundings.around(integers, best, this.freedom);
    return [integers.filter((at) => !free.has(at)), best];
  }

  /**
   * Most of those on which the relaxation agrees with the best point (Danna, Rothberg and Le Pape, "Exploring
   * relaxation induced neighborhoods to improve MIP solutions"), or without one, that it leaves whole.
   */
  private agreeing(relaxed: Float64Array): ReturnType<Kind["held"]> {
    const best = this.space.incumbent.point ?? relaxed.map(Math.round);
    const share = 1 - 0.3 * this.random() ** 2;
    const agrees = (at: number): boolean =>
      Math.abs(relaxed[at] - best[at]) < 1e-3 && this.random() < share;
    return [this.integers.filter(agrees), best];
  }

  /** Enough columns to leave a convex rest (Berthold and Gleixner, "Undercover: a primal MINLP heuristic exploring a largest sub-MIP"). */
  private cover(relaxed: Float64Array): ReturnType<Kind["held"]> {
    const { relaxation, incumbent, lifted } = this.space;
    const held = new Set<number>();
    const takesFirst = this.random() < 0.5;
    const isSettled = (column: number): boolean => held.has(column) || lifted.integer[column] === 1;
    for (const { relation, isConvex } of relaxation.estimators) {
      const { first, second } = relation;
      if (isConvex || isSettled(first) || (second >= 0 && isSettled(second))) continue;
      held.add(second < 0 || takesFirst ? first : second);
    }
    return [[...held], incumbent.point ? relaxation.reference : relaxed];
  }

  /** The first box's better points at which most of these columns have these values, if there may be any. */
  private within(columns: readonly number[], values: Float64Array): Box | undefined {
    const { propagator } = this.space;
    const box = cloneBox(this.start!.box);
    const undo = cloneBox(box);
    const fix = (column: number): boolean => {
      const value = clamp(values[column], box.lower[column], box.upper[column]);
      return propagator.restrict(box, column, value, value, Reason.Assumed);
    };
    for (let first = 0; first < columns.length; first += BATCH) {
      const holds = columns.slice(first, first + BATCH).every(fix) && propagator.propagate(box);
      if (holds) copyBox(undo, box);
      else copyBox(box, undo);
    }
    return this.space.enter(box) ? box : undefined;
  }
}
