import { type Box, copyBox, wholeBox } from "../../interval/box.js";
import { Reason } from "../../proof/log.js";
import type { LpGuess } from "../../lp/lp.js";
import { Relaxation, type WarmStart } from "../../relax/relaxation.js";
import type { Separator } from "../../relax/cuts/cut.js";
import type { Steps } from "../../solvers/steps.js";
import type { Brancher, Split } from "../node/branching.js";
import type { NodeWork } from "../node/node-work.js";
import type { Heuristics } from "./heuristics.js";

/**
 * Which fractional value is settled next, and how: the largest upwards, the nearest to whole, or the one that
 * matters most, either towards the best point or the way that costs less.
 */
export type Order = "largest" | "nearest" | "guided" | "cheapest";

/** Rounds of cuts at a box's start, and where its solution is whole. */
const ROUNDS = { first: 4, whole: 8, leaf: 15 };
const MOST_DEPTH = 400;

interface Fork {
  readonly box: Box;
  split: Split;
  /** The part that was entered last, and whether the other is still to come. */
  part: number;
  isHalfDone: boolean;
  value: number;
}

/**
 * Looks for points in a box, depth first over its whole numbers. It keeps one relaxation for the whole box,
 * and believes the simplex method, so it is fast and proves nothing.
 */
export class Explorer {
  private readonly relaxation: Relaxation;
  /** All that is explored, the part at hand, and that part with a solution's whole values. */
  private whole: Box;
  private readonly box: Box;
  private readonly leaf: Box;
  private readonly forks: Fork[] = [];
  private ownWork = 0;
  private extra?: Separator;

  constructor(
    private readonly space: NodeWork,
    root: Box,
    private readonly brancher: Brancher,
    private readonly heuristics: Heuristics,
    private readonly random: () => number,
  ) {
    this.relaxation = new Relaxation(space.lifted, root);
    this.whole = root;
    this.box = wholeBox(space.lifted.columnCount);
    this.leaf = wholeBox(space.lifted.columnCount);
  }

  /** Its effort, but for that of propagation and local solves. */
  get work(): number {
    return this.relaxation.work + this.ownWork;
  }

  /** Says whether it has seen the whole box before `isSpent`. `warm` and `extra` must suit the box. */
  *explore(
    whole: Box,
    start: { warm: WarmStart; extra?: Separator },
    order: Order,
    isSpent: (deadEnds: number) => boolean,
  ): Steps<boolean> {
    const { relaxation, box, forks, space } = this;
    [this.whole, this.extra] = [whole, start.extra];
    relaxation.reference.set(space.relaxation.reference);
    relaxation.build(whole, start.warm);
    copyBox(box, whole);
    for (let depth = 0, deadEnds = 0, isOpen = true, turn = 0; ; turn++) {
      if (turn % 8 === 0) yield;
      if (isSpent(deadEnds) || space.context.mustStop()) return false;
      const rounds = turn === 0 ? ROUNDS.first : Number(turn % 4 === 0);
      const guess = isOpen ? this.solve(box, rounds) : undefined;
      const value = guess?.point[space.lifted.objective] ?? space.incumbent.cutoff;
      if (depth > 0) this.learn(forks[depth - 1], value);
      let split = guess && this.choose(guess.point, order);
      let part = split ? this.firstPart(split, order) : 0;
      if (guess && !split) {
        const point = guess.point.slice();
        yield* this.settle(point);
        deadEnds++;
        if (value < space.incumbent.cutoff) split = this.departure(point);
        part = Number(split && point[split.column] < split.above);
      }
      if (split && depth < MOST_DEPTH) {
        const fork = (forks[depth++] ??= { box: wholeBox(box.lower.length) } as Fork);
        copyBox(fork.box, box);
        Object.assign(fork, { split, part, isHalfDone: true, value });
      } else {
        if (!guess) deadEnds++;
        while (depth > 0 && !this.isWorthAReturn(forks[depth - 1])) depth--;
        if (depth === 0) return true;
        const fork = forks[depth - 1];
        [fork.part, fork.isHalfDone] = [1 - fork.part, false];
        copyBox(box, fork.box);
      }
      isOpen = space.enter(box, forks[depth - 1].split, forks[depth - 1].part);
      this.ownWork += 4 * box.lower.length + 1000;
    }
  }

  private isWorthAReturn({ isHalfDone, value }: Fork): boolean {
    return isHalfDone && value < this.space.incumbent.cutoff;
  }

  /** Returns nothing where no better point seems to be left. A whole solution gets more rounds of cuts. */
  private solve(box: Box, rounds: number, wholeRounds = ROUNDS.whole): LpGuess | undefined {
    const { relaxation, space } = this;
    if (relaxation.hasManyCuts) relaxation.dropSlackCuts();
    for (let round = 0; ; round++) {
      const guess = relaxation.guess(box);
      const { end, point } = guess;
      if (end === "infeasible" || end === "unfinished") return undefined;
      if (point[space.lifted.objective] > space.incumbent.cutoff) return undefined;
      const wanted = space.isFractional(point) ? rounds : wholeRounds;
      if (round >= wanted || relaxation.separate(point, this.extra) === 0) return guess;
    }
  }

  private learn({ split, part, value }: Fork, reached: number): void {
    this.brancher.record(split, part, Math.max(0, reached - value));
  }

  private choose(point: Float64Array, order: Order): Split | undefined {
    const { brancher, space } = this;
    let best: Split | undefined;
    let most = -Infinity;
    for (const split of brancher.fractionalSplits(this.box, point)) {
      const [down, up] = split.stakes;
      const score =
        order === "largest"
          ? down
          : order === "nearest"
            ? Math.max(down, up)
            : brancher.merit(split, space.gap);
      const blurred = score * (1 + 0.2 * this.random());
      if (blurred > most) [best, most] = [split, blurred];
    }
    return best;
  }

  /** A split beside a whole solution that has promised more than it held, at a variable that is in use if there is one. */
  private departure(point: Float64Array): Split | undefined {
    const { lower, upper } = this.box;
    const open = this.heuristics.integers.filter((at) => lower[at] < upper[at]);
    const used = open.filter((at) => point[at] > lower[at] + 0.5);
    const choices = used.length > 0 ? used : open;
    if (choices.length === 0) return undefined;
    const column = choices[Math.floor(this.random() * choices.length)];
    const below = Math.round(point[column]) - Number(used.length > 0);
    return { column, below, above: below + 1, fractional: true, stakes: [0, 0], gains: [0, 0] };
  }

  private firstPart({ column, below, stakes, gains }: Split, order: Order): number {
    const best = this.space.incumbent.point;
    if (order === "largest") return 1;
    if (order === "nearest") return Number(stakes[0] > 0.5);
    return Number(best && order === "guided" ? best[column] > below : gains[1] < gains[0]);
  }

  /** Looks for the best point with the whole values of a solution, unless their own relaxation shows none. */
  private *settle(solved: Float64Array): Steps<void> {
    const { relaxation, leaf: box, space, heuristics } = this;
    const { propagator, lifted, incumbent } = space;
    if (!heuristics.isNew(solved)) return;
    copyBox(box, this.box);
    for (let column = 0; column < lifted.graph.variableCount; column++) {
      const value = Math.round(solved[column]);
      if (lifted.integer[column] && !propagator.restrict(box, column, value, value, Reason.Assumed))
        return;
    }
    if (!propagator.propagate(box)) return;
    const warm = relaxation.save();
    relaxation.build(box, warm);
    const guess = this.solve(box, 0, ROUNDS.leaf);
    if (guess && !incumbent.offer(guess.point)) yield* heuristics.complete(guess.point, box);
    relaxation.build(this.whole, warm);
  }
}
