import type { Program } from "../graph/program.js";
import { type Box, cloneBox } from "../interval/box.js";
import { SquaresBound } from "../relax/squares/squares-bound.js";
import type { SumOfSquares } from "../relax/squares/sum-of-squares.js";
import { type Outcome, type SolveContext, freshState } from "../solvers/contract.js";
import { automaticLocal } from "../solvers/local/automatic.js";
import type { Steps } from "../solvers/steps.js";
import { fitRemarks } from "./culprits.js";
import { GAP_USED, Incumbent } from "./incumbent.js";
import { type Method, type Region, Search } from "./search.js";

interface Part extends Region {
  readonly box: Box;
}

/** A box is bounded again while narrowing leaves less than this share of the blame's widths. */
const WORTHWHILE = 0.75;
/** A sum is about 0 where the gap that counts as closed is more than this share of it. */
const ABOUT_ZERO = 0.01;

/** Searches the parameters of a fit, and bounds all its squares together in place of lifting each. */
export function* searchFit(
  program: Program,
  fit: SumOfSquares,
  context: SolveContext,
): Steps<Outcome> {
  const method = new Fitting(program, fit, context);
  const search = new Search(method, context, { nodes: context.options.nodeLimit as number });
  yield* method.descend(program.start);
  search.add({ bound: fit.offset, depth: 0, box: cloneBox(program) });
  const stop = yield* search.run();
  const outcome = method.incumbent.outcome(stop, search.bound, true);
  return outcome.status === "feasible"
    ? { ...outcome, remarks: fitRemarks(method.splits) }
    : outcome;
}

/** How many orders of magnitude a side spans, to the base 3. One that spans several is cut in their middle. */
function ordersOf({ lower, upper }: Box, at: number): number {
  return lower[at] * upper[at] > 0 ? Math.abs(Math.log(upper[at] / lower[at]) / Math.log(3)) : 0;
}

class Fitting implements Method<Part> {
  readonly incumbent: Incumbent;
  /** How often each parameter has been split. */
  readonly splits: Float64Array;
  private readonly squares: SquaresBound;

  constructor(
    private readonly program: Program,
    fit: SumOfSquares,
    private readonly context: SolveContext,
  ) {
    this.incumbent = new Incumbent(program, context);
    this.splits = new Float64Array(program.lower.length);
    this.squares = new SquaresBound(fit);
  }

  get objective(): number {
    return this.incumbent.objective;
  }

  /** Close data leave a small sum that still decides the parameters, so the gap's floor is only for a sum of about 0. */
  get cutoff(): number {
    const { objective, cutoff } = this.incumbent;
    const { scalesFloor, relativeGap } = this.context;
    const isPlain = scalesFloor && relativeGap > 0 && objective - cutoff < ABOUT_ZERO * objective;
    return isPlain ? Math.max(cutoff, objective * (1 - GAP_USED * relativeGap)) : cutoff;
  }

  *descend(start: Float64Array): Steps<void> {
    const context = { ...this.context, options: {}, state: freshState(), showPoint: undefined };
    const { point, duals } = yield* automaticLocal.run({ ...this.program, start }, context);
    this.context.state.iterations += context.state.iterations;
    if (point) this.incumbent.offer(point, duals);
  }

  *expand({ box: given, bound: inherited, depth }: Part): Steps<readonly Part[] | number> {
    const { squares, incumbent } = this;
    const box = cloneBox(given);
    const bound = Math.max(inherited, squares.bound(box, this.cutoff));
    if (bound > this.cutoff || bound === Infinity) return [];
    const before = this.cutoff;
    const { nodes } = this.context.state;
    // Local solves start from better points, and from ever fewer of the others.
    const isBetter = incumbent.offer(squares.point) && incumbent.objective < before;
    if (isBetter || (nodes & (nodes - 1)) === 0) yield* this.descend(squares.point.slice());
    if (!squares.narrow(box, this.cutoff)) return [];
    const widthOf = ({ lower, upper }: Box, at: number): number => upper[at] - lower[at];
    const blames = squares.blames.map(
      (blame, at) => (blame * widthOf(box, at)) / widthOf(given, at) || 0,
    );
    const total = (shares: Float64Array): number => shares.reduce((sum, share) => sum + share);
    if (total(blames) < WORTHWHILE * total(squares.blames))
      return [{ bound, depth: depth + 1, box }];
    const widths = blames.map((_, at) => widthOf(box, at) / widthOf(this.program, at) || 0);
    const scores = (total(blames) > 0 && total(blames) < 1e90 ? blames : widths).map(
      (score, at) => score * Math.max(1, ordersOf(box, at)),
    );
    const variable = scores.indexOf(Math.max(...scores));
    const [lower, upper] = [box.lower[variable], box.upper[variable]];
    const isWide = ordersOf(box, variable) > 1;
    const place = isWide ? Math.sign(lower) * Math.sqrt(lower * upper) : lower / 2 + upper / 2;
    if (!(place > lower && place < upper)) return bound;
    this.splits[variable]++;
    const other = cloneBox(box);
    box.upper[variable] = other.lower[variable] = place;
    return [box, other].map((own) => ({ bound, depth: depth + 1, box: own }));
  }
}
