import type { ModelData } from "highs";
import type { Program } from "../../graph/program.js";
import { clamp } from "../../interval/box.js";
import { isGapClosed } from "../check/gap.js";
import { isFeasiblePoint } from "../check/point.js";
import { isImprovingRay } from "../check/ray.js";
import { type Outcome, type SolveContext, restoring } from "../contract.js";
import type { Steps } from "../steps.js";
import { failsByDivisibility } from "./divisibility.js";
import { type LinearProgram, linearProgramOf } from "./linear-program.js";
import { degenerateBound, provedBound, provesInfeasible } from "./proof.js";
import { ScaledLinearProgram } from "./scaling.js";
import { type Call, type Run, runHighs } from "./session.js";

/** A fraction above this is more than rounding. */
const BARELY = 1e-13;
/** This share of the usual widening still covers fifty roundings of a constant. */
const LEAST_WIDENING = 1e-4;

/** What HiGHS found. With a doubt, the outcome claims no more than a feasible point and a proved bound. */
export interface Answer {
  readonly outcome: Outcome;
  readonly doubt?: string;
}

/** Runs HiGHS, and again with more care while its verdict fails our own check. */
export function* checkedAnswer(program: Program, context: SolveContext): Steps<Answer> {
  if (failsByDivisibility(program))
    return { outcome: { status: "infeasible", stop: "converged", rigorous: true } };
  const linear = linearProgramOf(program);
  const written = ScaledLinearProgram.asWritten(program, linear);
  let balanced: ScaledLinearProgram | undefined;
  const inBalance = (): ScaledLinearProgram =>
    (balanced ??= ScaledLinearProgram.balanced(program, linear));
  const attempt = (scaled: ScaledLinearProgram, isCareful: boolean): Steps<Answer> =>
    new Attempt(program, linear, scaled, context, isCareful).answer();
  const first = written.isModerate ? written : inBalance();
  let answer = yield* attempt(first, false);
  // Many tiny entries can pull the balanced units far from the ones that matter.
  for (const units of first === written ? [inBalance] : [inBalance, () => written]) {
    if (!answer.doubt || context.mustStop()) break;
    const scaled = units();
    const hasPoint = answer.outcome.status === "feasible";
    // No care makes up for extreme numbers where the verdict cannot be checked.
    if (scaled.isExtreme && scaled.data.integrality && (hasPoint || scaled === first)) continue;
    const again = yield* attempt(scaled, true);
    if (!hasPoint || (!again.doubt && again.outcome.stop === "converged")) answer = again;
  }
  // What HiGHS reported along the way is withdrawn too.
  if (answer.doubt) Object.assign(context.state, { objective: Infinity, bound: -Infinity });
  return answer;
}

/** One solve in one set of units, and the check of its verdict on the program as written. */
class Attempt {
  private readonly isMixed: boolean;

  constructor(
    private readonly program: Program,
    private readonly linear: LinearProgram,
    private readonly scaled: ScaledLinearProgram,
    private readonly context: SolveContext,
    private readonly isCareful: boolean,
  ) {
    this.isMixed = scaled.data.integrality !== undefined;
  }

  *answer(): Steps<Answer> {
    const { scaled } = this;
    const main = yield* this.run(scaled.data, { worth: scaled.worth });
    if (main.verdict === "unbounded") return yield* this.unbounded();
    if (main.verdict === "infeasible") return yield* this.infeasible(main);
    const point = yield* this.feasiblePoint(main.point);
    const found: Outcome = { status: point ? "feasible" : "unknown", stop: main.stop, point };
    if (main.stop === "stalled") return doubted(found, "it could not solve the model");
    // A bound with whole variables rests on HiGHS's tolerances alone.
    const trusted = this.isMixed && !scaled.isExtreme ? main.bound : undefined;
    if (main.verdict !== "optimal") return { outcome: { ...found, bound: trusted } };
    if (!point) return doubted(found, "its point is not feasible");
    if (!this.program.hasObjective) return { outcome: found };
    if (!this.isMixed) return this.optimum(found, point, main.duals!);
    if (trusted === undefined) return doubted(found, EXTREME_SIZES);
    if (!this.closes(point, trusted))
      return doubted(found, "its point needs fractions to be optimal");
    return { outcome: { ...found, status: "optimal", bound: trusted } };
  }

  private *run(data: ModelData, call: Call = {}): Steps<Run> {
    const context = restoring(this.context, (outcome) => {
      const { point } = this.scaled.restore({ ...outcome, verdict: "unfinished" });
      return { ...outcome, point };
    });
    const run = yield* runHighs(data, context, { isCareful: this.isCareful, ...call });
    return this.scaled.restore(run);
  }

  private optimum(found: Outcome, point: Float64Array, duals: Float64Array): Answer {
    const { program, linear } = this;
    const proved = { ...found, duals, bound: provedBound(program, linear, duals), rigorous: true };
    if (this.closes(point, proved.bound)) return { outcome: { ...proved, status: "optimal" } };
    // Where large terms cancel at the optimum, the usual widening alone costs more than the gap.
    const tight = linearProgramOf(program, LEAST_WIDENING);
    const closer = provedBound(program, tight, duals);
    if (this.closes(point, closer))
      return { outcome: { ...proved, status: "optimal", bound: closer } };
    const { bound, rigorous } = degenerateBound(program, tight, duals, true);
    if ((rigorous || this.isCareful) && this.closes(point, bound))
      return { outcome: { ...found, status: "optimal", duals, bound, rigorous } };
    return doubted(proved, "its duals do not show that its point is optimal");
  }

  private *infeasible({ stop, duals }: Run): Steps<Answer> {
    const { program, linear } = this;
    const claim = (rigorous: boolean): Answer => ({
      outcome: { status: "infeasible", stop, rigorous },
    });
    if (provesInfeasible(program, linear, duals)) return claim(true);
    if (this.isMixed && !this.scaled.isExtreme) {
      const { data } = this.scaled;
      const check = yield* this.run(
        { ...data, colCost: new Float64Array(data.numCols) },
        { isCheck: true },
      );
      const point = yield* this.feasiblePoint(check.point);
      if (!point) return claim(false);
      return doubted({ status: "feasible", stop, point }, "its presolve lost a feasible point");
    }
    const sum = duals && degenerateBound(program, linear, duals, false);
    if (sum && sum.bound > 0 && (sum.rigorous || this.isCareful)) return claim(sum.rigorous);
    const doubt = this.isMixed
      ? EXTREME_SIZES
      : "nothing shows that the model is infeasible, as it says";
    return doubted({ status: "unknown", stop }, doubt);
  }

  /** HiGHS may not know whether a model is unbounded or infeasible. A point and a ray settle it. */
  private *unbounded(): Steps<Answer> {
    const { data } = this.scaled;
    const anywhere = yield* this.run({ ...data, colCost: new Float64Array(data.numCols) });
    if (anywhere.verdict === "infeasible") return yield* this.infeasible(anywhere);
    const point = yield* this.feasiblePoint(anywhere.point);
    const doubt = "nothing shows that the model is unbounded, as it says";
    if (!point) return doubted({ status: "unknown", stop: anywhere.stop }, doubt);
    const rates = (sides: ModelData["colLower"], most: number): Float64Array =>
      Float64Array.from(sides, (side) => (Number.isFinite(side) ? 0 : Math.sign(side) * most));
    const { point: ray, stop } = yield* this.run({
      ...data,
      integrality: undefined,
      colLower: rates(data.colLower, 1),
      colUpper: rates(data.colUpper, 1),
      rowLower: rates(data.rowLower, Infinity),
      rowUpper: rates(data.rowUpper, Infinity),
    });
    return ray && isImprovingRay(this.program, ray)
      ? { outcome: { status: "unbounded", stop, point, ray } }
      : doubted({ status: "feasible", stop, point }, doubt);
  }

  /** The point within its bounds and with exactly whole numbers, if it is feasible so or can be mended. */
  private *feasiblePoint(given: Float64Array | undefined): Steps<Float64Array | undefined> {
    if (!given) return undefined;
    const point = this.tidied(given);
    if (this.isFeasible(point)) return point;
    if (!this.isMixed) return this.isFeasible(given) ? given : undefined;
    // A large coefficient turns a fraction within HiGHS's tolerance into a real amount, as with a switch that is barely on.
    const raised = point.map((value, at) => (given[at] > value + BARELY ? value + 1 : value));
    for (const whole of [point, raised]) {
      const { point: mended } = yield* this.run(this.scaled.fixedAt(whole), { isCareful: true });
      if (mended && this.isFeasible(this.tidied(mended))) return this.tidied(mended);
    }
    return undefined;
  }

  private tidied(point: Float64Array): Float64Array {
    const { lower, upper, integer } = this.program;
    return point.map((value, at) =>
      integer[at] === 1 ? Math.round(value) : clamp(value, lower[at], upper[at]),
    );
  }

  private isFeasible(point: Float64Array): boolean {
    return isFeasiblePoint(this.program, point);
  }

  private closes(point: Float64Array, bound: number): boolean {
    return isGapClosed(this.program, point, bound, this.context);
  }
}

const EXTREME_SIZES = "the model's numbers differ too much in size for its tolerances";

function doubted(outcome: Outcome, doubt: string): Answer {
  const stop = outcome.stop === "converged" ? "stalled" : outcome.stop;
  return { outcome: { ...outcome, stop }, doubt };
}
