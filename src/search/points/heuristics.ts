import type { Functions } from "../../autodiff/functions.js";
import { functionsOf } from "../../autodiff/program-functions.js";
import type { Program } from "../../graph/program.js";
import { type Box, clamp, cloneBox } from "../../interval/box.js";
import { seededRandom } from "../../linalg/random.js";
import { columnValues } from "../../relax/column-values.js";
import type { Propagator } from "../../relax/contract/propagation.js";
import type { SolveContext } from "../../solvers/contract.js";
import { augmentedLagrangian } from "../../solvers/local/auglag/auglag.js";
import { interiorPoint } from "../../solvers/local/interior/interior.js";
import type { LocalResult } from "../../solvers/local/problem.js";
import type { Steps } from "../../solvers/steps.js";
import { Neighbours } from "./neighbours.js";
import { Rounding } from "./rounding.js";
import { clearOfJumps, hasJumps, hopFrom, scatter } from "./starts.js";
import { Tabu } from "./tabu.js";
import type { Incumbent } from "../incumbent.js";
import { TUNING } from "../tuning.js";

/** A local solve starts from the model's start, from a feasible point, or from a relaxation's. */
type Purpose = "first" | "polish" | "explore";

const FIRST_BARRIER: Record<Purpose, number> = { first: 0.1, polish: 1e-6, explore: 1e-3 };

/** After so many local solves or nodes, some solves start beside the best point. */
const HOPS_FROM = 6;
/** Effort that points may take in advance where the model jumps, since no relaxation leads to one on a jump. */
const JUMPS_ADVANCE = 1e6;
/** Without a bound, points get this multiple of the search's effort, until so many attempts in a row fail. */
const [BLIND_SHARE, BLIND_PATIENCE] = [20, 200];
/** The most hops that then follow each relaxation, whose solution says little. */
const BLIND_HOPS = 10;
/** A variable counts as fixed once it is left with this share of its size. */
const CRAMPED = 1e-6;

/** Looks for feasible points: by rounding, and by local solves for a share of the search's effort. */
export class Heuristics {
  /** In the units of a relaxation's work. */
  private localWork = 0;
  /** Effort that others have asked for, and account for. */
  private lentWork = 0;
  private ownFunctions?: Functions;
  readonly integers: number[];
  private readonly random: () => number;
  readonly rounding: Rounding;
  /** Only where all variables that can move are whole. */
  private readonly neighbours?: Neighbours;
  private readonly tabu?: Tabu;
  private readonly hasJumps: boolean;
  /** Hashes of the whole-number parts that a local solve has been tried on, and how often. */
  private readonly tried = new Map<number, number>();
  private described?: Float64Array;
  private solves = 0;
  /** Attempts since the last one that gained more than the gap. An array, for helpers to copy. */
  readonly failures = new Float64Array(1);

  constructor(
    readonly program: Program,
    private readonly propagator: Propagator,
    private readonly incumbent: Incumbent,
    private readonly context: SolveContext,
  ) {
    const { integer, lower, upper } = program;
    this.integers = [...integer.keys()].filter((variable) => integer[variable]);
    this.random = seededRandom(context.seed);
    this.rounding = new Rounding(this.integers, propagator);
    const isDiscrete = integer.every((whole, at) => whole || lower[at] === upper[at]);
    if (isDiscrete) this.neighbours = new Neighbours(program);
    if (isDiscrete) this.tabu = Tabu.of(program);
    this.hasJumps = hasJumps(program);
  }

  /** Writes each column's value at the incumbent, where that has changed. */
  describeIncumbent(values: Float64Array): void {
    const { point } = this.incumbent;
    if (point === undefined || point === this.described) return;
    this.described = point;
    columnValues(this.propagator.network, point, values);
  }

  /** For a search whose best point is known: it then looks for others with the least share of its effort. */
  rest(): void {
    this.failures[0] = Infinity;
  }

  /** Tries the model's own start, before any relaxation is at hand. */
  *tryStart(box: Box): Steps<void> {
    if (this.failures[0] === Infinity) return;
    const start = this.within(this.program.start, box);
    this.incumbent.offer(start);
    if (this.integers.length === 0) yield* this.descend(start, this.program, "first");
  }

  /** Tries a relaxation's solution. `searchWork` is the effort that the search has made so far. */
  *tryAt(point: Float64Array, box: Box, searchWork: number, depth: number): Steps<void> {
    const { incumbent, program, integers } = this;
    const before = incumbent.objective;
    const improved = incumbent.offer(point) && this.hasGainedOn(before);
    const isWhole = integers.every((at) => Math.abs(point[at] - Math.round(point[at])) < 1e-6);
    // A rounding seldom suits a large model, which neighbourhoods serve better.
    const isHasty = !isWhole && !this.tabu && searchWork > TUNING.workBeforeNeighbourhoods;
    const factor = isHasty ? TUNING.hastyShare : integers.length > 0 && isWhole ? 4 : 1;
    const isDue =
      this.work < factor * this.share * searchWork + (this.hasJumps ? JUMPS_ADVANCE : 0) ||
      (depth === 0 && !incumbent.point && !isHasty);
    if (this.neighbours) {
      if (improved || isDue) this.searchNeighbours(this.neighbours, point, box);
      return;
    }
    const isExact = incumbent.violation < 1e-9 && program.constraints.length > 0;
    if (!isDue && (!improved || (isExact && this.solves > 20))) return;
    const purpose = improved ? "polish" : "explore";
    if (integers.length === 0) {
      const start = this.within(point, box);
      const turn = improved ? 0 : this.solves % 3;
      const hops = turn === 1 && this.solves > HOPS_FROM;
      if (turn === 2) scatter(start, box, this.random);
      if (this.hasJumps && turn > 0) {
        const part = clearOfJumps(program, box, this.random);
        yield* this.descend(this.within(start, part), part, purpose);
      } else if (hops && !improved && incumbent.point) {
        yield* this.descend(hopFrom(incumbent.point, program, this.random), program, purpose);
      } else yield* this.descend(start, program, purpose);
      for (let hop = 0; hop < BLIND_HOPS && this.isBlind && incumbent.point; hop++) {
        if (this.work >= this.share * searchWork || this.context.mustStop()) break;
        yield* this.descend(hopFrom(incumbent.point, program, this.random), program, "explore");
      }
    } else if (
      this.rounding.round(point, box) &&
      (this.isNew(this.rounding.box.lower) || improved)
    ) {
      yield* this.descendWithin(point, this.rounding.box, purpose);
    }
  }

  /** Gives the incumbent its duals and its last digits, if it did not come from a local solve. */
  *polish(): Steps<void> {
    const { point, duals } = this.incumbent;
    if (!point || duals || this.neighbours || !this.program.hasObjective) return;
    yield* this.descend(point, this.withIntegersOf(point), "polish");
  }

  get functions(): Functions {
    return (this.ownFunctions ??= functionsOf(this.program));
  }

  /** All its effort so far, but for that of propagation. */
  get effort(): number {
    return this.localWork + this.rounding.work;
  }

  /** Takes effort out of its own share, because the caller accounts for it. */
  lend(effort: number): void {
    this.lentWork += effort;
  }

  /** Looks for the best point with the whole values that a box fixes, from a point of it. */
  *complete(point: Float64Array, box: Box): Steps<void> {
    if (!this.neighbours) yield* this.descendWithin(point, box, "explore");
  }

  /** A rough local solve without regard to whole numbers. */
  *relax(
    functions: Functions,
    { lower, upper }: Box,
    from: Float64Array,
    isCold = false,
  ): Steps<LocalResult> {
    const { constraintLower, constraintUpper } = this.program;
    const start = this.within(from, this.program);
    const barrier = isCold ? 0.1 : 1e-2;
    const result = yield* interiorPoint(
      { functions, lower, upper, constraintLower, constraintUpper, start },
      {
        barrier,
        push: barrier / 10,
        tolerance: 1e-5,
        maxIterations: isCold ? 150 : 50,
        mustStop: this.context.mustStop,
      },
    );
    this.charge(result);
    return result;
  }

  /** Whether a point's whole values are worth a try. The same ones are so again after twice as many meetings each time. */
  isNew(point: Float64Array): boolean {
    const mix = (sum: number, at: number): number =>
      (Math.imul(sum, 31) + Math.round(point[at]) * 7919 + at) | 0;
    const hash = this.integers.reduce(mix, 0);
    const meetings = this.tried.get(hash) ?? 0;
    this.tried.set(hash, meetings + 1);
    return (meetings & (meetings - 1)) === 0;
  }

  /** False where the best point is known, or is left to a better method than neighbourhoods. */
  get isEager(): boolean {
    return this.failures[0] < Infinity && !this.tabu;
  }

  /** Whether the search has no bound at all, so that points are all that it can give. */
  private get isBlind(): boolean {
    const { bound, nodes } = this.context.state;
    return bound === -Infinity && nodes > HOPS_FROM;
  }

  private get work(): number {
    return this.effort - this.lentWork + ((this.tabu ?? this.neighbours)?.work ?? 0);
  }

  /** The share of the search's effort that finding points may take. It falls while they do not improve. */
  private get share(): number {
    if (this.isBlind && this.failures[0] < BLIND_PATIENCE) return BLIND_SHARE;
    const full = this.incumbent.point ? TUNING.heuristicShare : 1;
    return full / (1 + this.failures[0] / TUNING.patience) + TUNING.leastHeuristicShare;
  }

  private charge({ iterations }: LocalResult): void {
    const { children, nodeCount } = this.program.graph;
    const workAnIteration = TUNING.localWorkAnEdge * (children.length + nodeCount) + 5000;
    this.localWork += (iterations + 3) * workAnIteration;
  }

  private hasGainedOn(before: number): boolean {
    const { incumbent } = this;
    return before - incumbent.objective > incumbent.gapAt(incumbent.objective);
  }

  private within(point: Float64Array, box: Box): Float64Array {
    return this.program.start.map((_, at) => clamp(point[at], box.lower[at], box.upper[at]));
  }

  /** Variables that the whole values have all but fixed are held too, since they would leave no interior. */
  private *descendWithin(point: Float64Array, box: Box, purpose: Purpose): Steps<void> {
    const { program } = this;
    const bounds = this.withIntegersOf(box.lower);
    const start = this.within(point, box);
    let isCramped = false;
    for (let at = 0; at < start.length; at++) {
      const [lower, upper] = [box.lower[at], box.upper[at]];
      const size = Math.min(program.upper[at] - program.lower[at], 1 + Math.abs(start[at]));
      if (!(upper - lower < CRAMPED * size) || program.integer[at]) continue;
      const mark = [program.lower[at], program.upper[at], 0].find(
        (own) => own >= lower && own <= upper,
      );
      if (mark === undefined) continue;
      start[at] = bounds.lower[at] = bounds.upper[at] = mark;
      isCramped = true;
    }
    yield* this.descend(start, bounds, purpose, isCramped);
  }

  private withIntegersOf(point: Float64Array): Box {
    const bounds = cloneBox(this.program);
    for (const at of this.integers) bounds.lower[at] = bounds.upper[at] = point[at];
    return bounds;
  }

  private searchNeighbours(neighbours: Neighbours, point: Float64Array, box: Box): void {
    const { incumbent, rounding } = this;
    const before = incumbent.objective;
    const noisy = this.within(point, box).map((value) => value + 0.2 * (this.random() - 0.5));
    // The box holds only better points, so a failed rounding may still lead to a good one.
    const start = this.within(noisy, rounding.round(noisy, box) ? rounding.box : box);
    for (const at of this.integers) start[at] = Math.round(start[at]);
    if (this.tabu) this.tabu.improve(start, this.random);
    else neighbours.improve(start, this.context.mustStop);
    incumbent.offer(start);
    this.failures[0] = this.hasGainedOn(before) ? 0 : this.failures[0] + 1;
  }

  private *descend(
    start: Float64Array,
    { lower, upper }: Box,
    purpose: Purpose,
    isCramped = false,
  ): Steps<void> {
    const { program, incumbent, context } = this;
    const { constraintLower, constraintUpper } = program;
    const { functions } = this;
    const problem = { functions, lower, upper, constraintLower, constraintUpper, start };
    // Without any point, each failure earns the next solve more patience.
    const extra = incumbent.point ? 0 : 50 * Math.min(4, this.failures[0]);
    const maxIterations = purpose === "first" ? 200 : 80 + extra;
    const limits = { maxIterations, mustStop: context.mustStop };
    const barrier = FIRST_BARRIER[purpose];
    const result = yield* purpose === "explore" &&
    this.integers.length === 0 &&
    this.solves % TUNING.penaltyPeriod === 3
      ? augmentedLagrangian(problem, limits)
      : interiorPoint(problem, {
          ...limits,
          barrier,
          push: barrier / 10,
          impatient: true,
          feasibilityOnly: !program.hasObjective,
        });
    this.solves++;
    this.charge(result);
    const before = incumbent.objective;
    // Held variables take duals that belong to the constraints.
    const hasDuals = result.status === "locally-optimal" && !isCramped;
    incumbent.offer(result.point, hasDuals ? result.duals : undefined);
    this.failures[0] = this.hasGainedOn(before) ? 0 : this.failures[0] + 1;
  }
}
