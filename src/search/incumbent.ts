import { FEASIBILITY_TOLERANCE, type Program, violationOf } from "../graph/program.js";
import { clamp } from "../interval/box.js";
import {
  type Outcome,
  type SolveContext,
  type Stop,
  UNBOUNDED_OBJECTIVE,
} from "../solvers/contract.js";
import { closingGap, floorAt } from "../solvers/check/gap.js";
import { nudgesOf } from "../solvers/check/nudges.js";
import { PointJudge } from "../solvers/check/point.js";

/** The share of the gap that the cutoff uses. The rest is for rounding and for rewritten models. */
export const GAP_USED = 0.98;

/** The best feasible point so far, and the cutoff that follows from it. */
export class Incumbent {
  point?: Float64Array;
  duals?: Float64Array;
  objective = Infinity;
  violation = Infinity;
  cutoff = Infinity;
  /** The floor of the gap at the point. */
  private floor: number;
  private readonly judge: PointJudge;
  private readonly trial: Float64Array;

  constructor(
    private readonly program: Program,
    private readonly context: SolveContext,
  ) {
    this.floor = context.absoluteGap;
    this.judge = new PointJudge(program, { isStrict: true });
    this.trial = new Float64Array(program.graph.variableCount);
  }

  /** The gap that counts as closed at an objective. */
  gapAt(objective: number): number {
    return closingGap(objective, this.floor, this.context);
  }

  /** Rounds a point into its bounds, and keeps it if it is feasible and better. Returns whether it did. */
  offer(point: ArrayLike<number>, duals?: Float64Array): boolean {
    const verdict = this.consider(point, duals);
    if (verdict !== "swamped") return verdict;
    for (const nudged of nudgesOf(this.program, this.trial.slice())) {
      const next = this.consider(nudged);
      if (next !== "swamped") return next;
    }
    return false;
  }

  private consider(point: ArrayLike<number>, duals?: Float64Array): boolean | "swamped" {
    const { program, trial, judge, context } = this;
    for (let variable = 0; variable < trial.length; variable++) {
      const value = clamp(point[variable], program.lower[variable], program.upper[variable]);
      trial[variable] = program.integer[variable] === 1 ? Math.round(value) + 0 : value;
    }
    context.state.evaluations++;
    const computed = judge.visit(trial);
    // A point that comes with duals is worth a trifle of the objective.
    const allowance = duals && !this.duals ? 0.005 * this.gapAt(computed) : 0;
    if (!(computed < this.objective + allowance)) return false;
    const { values } = judge;
    const violation = violationOf(program, values);
    if (!(violation <= FEASIBILITY_TOLERANCE)) return false;
    const fault = judge.fault();
    if (fault) return fault.kind === "swamped" && fault.kind;
    if (values.includes(Infinity) || values.includes(-Infinity)) return false;
    const { objective } = judge;
    const floor = floorAt(judge, objective, context);
    // What is discarded already must stay within the gap of the point.
    const isKept = !this.point || objective - this.cutoff <= closingGap(objective, floor, context);
    if (!(isKept && objective < this.objective + allowance)) return false;
    this.floor = floor;
    this.point = trial.slice();
    context.showPoint?.(this.point);
    this.duals = duals;
    this.objective = context.state.objective = objective;
    this.violation = violation;
    this.cutoff = Math.min(this.cutoff, objective - GAP_USED * this.gapAt(objective));
    return true;
  }

  /** What a search that ended so, with this bound, has shown. */
  outcome(stop: Stop, bound: number, rigorous: boolean): Outcome {
    const { point, duals, objective } = this;
    if (!point) {
      if (bound === Infinity) return { status: "infeasible", stop: "converged", rigorous };
      return { status: "unknown", stop, bound, rigorous };
    }
    if (objective < -UNBOUNDED_OBJECTIVE && bound === -Infinity)
      return { status: "unbounded", stop: "converged", point };
    if (!this.program.hasObjective) return { status: "feasible", stop: "converged", point };
    const closed = objective - bound <= this.gapAt(objective);
    return {
      status: closed ? "optimal" : "feasible",
      stop: closed ? "converged" : stop,
      point,
      duals,
      bound: Math.min(bound, objective),
      rigorous,
    };
  }
}
