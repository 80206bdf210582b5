import type { Diagnostic } from "../graph/diagnostic.js";
import type { Effort, Status, Stop } from "./contract.js";

export const FORMAT_VERSION = 1;

/** A checked answer in the model's own names and signs. A missing or infinite number is `null`. */
export interface Result {
  /** Of this shape, for results that are stored. It rises only when a field changes or goes. */
  readonly formatVersion: typeof FORMAT_VERSION;
  readonly status: Status;
  readonly stop: Stop;
  /** The method that gave the answer. */
  readonly solver: string;
  /** Whether `bound`, or the status `infeasible`, holds despite rounding. */
  readonly rigorous: boolean;
  /** At the point, where that is feasible. */
  readonly objective: number | null;
  /** No feasible point has a better objective. */
  readonly bound: number | null;
  /** `|objective - bound| / |objective|`, or the plain difference where the objective is below 1. */
  readonly gap: number | null;
  /**
   * `|objective - bound| / |objective|`, or the plain difference where the optimum is about 0.
   * Only a result that version 0.1.0 stored lacks it.
   */
  readonly relativeGap?: number | null;
  /**
   * Holds the exact optimum of the model as written, with no tolerance on either side. It is absent
   * unless `bound` is rigorous and an exactly feasible point is proved to lie next to `variables`.
   */
  readonly enclosure?: readonly [low: number, high: number];
  /** The point's largest miss of a bound, a whole number or a constraint. */
  readonly violation: number | null;
  /** By name, as `x` or `r['small']`: the best point, or else the last one tried, if any. */
  readonly variables: Readonly<Record<string, number>>;
  /** By constraint: the rate at which the objective changes with its side. */
  readonly duals: Readonly<Record<string, number>>;
  /** By declaration, for those that have one. A dual is in the objective's unit per its constraint's. */
  readonly units?: Readonly<Record<string, string>>;
  /** For a small model of signomials: the terms of the objective and of each constraint, by name. */
  readonly shares?: Readonly<Record<string, readonly Share[]>>;
  readonly stats: Readonly<Effort> & { readonly seconds: number };
  readonly diagnostics: readonly Diagnostic[];
}

/** One term of a signomial, at the result's point. */
export interface Share {
  /** As the language would spell it: `2*x^0.5/y`. */
  readonly term: string;
  readonly value: number;
  /** Of the sum. Where that is zero or is compared with zero: of the terms of the larger sign. */
  readonly share: number;
}

type Bracket = Pick<Result, "objective" | "bound" | "gap" | "relativeGap">;

/** The state of a run. The objective and the bound are the solver's own, and not yet checked. */
export interface Progress extends Readonly<Effort>, Bracket {
  readonly seconds: number;
  /** The best point so far that is feasible on the model as written, once there is one. */
  readonly variables?: Result["variables"];
}

export function hasFeasiblePoint(status: Status): boolean {
  return ["optimal", "locally-optimal", "feasible", "unbounded"].includes(status);
}

export function finiteOrNull(value: number): number | null {
  return Number.isFinite(value) ? value + 0 : null;
}

/** The minimized objective and its bound, as the user sees them; `sign` is -1 for `maximize`. */
export function bracket(
  objective: number,
  bound: number,
  sign: number,
  isAboutZero = objective === 0,
): Bracket {
  const distance = Math.max(0, objective - bound);
  return {
    objective: finiteOrNull(sign * objective),
    bound: finiteOrNull(sign * bound),
    gap: finiteOrNull(distance / Math.max(1, Math.abs(objective))),
    relativeGap: finiteOrNull(isAboutZero ? distance : distance / Math.abs(objective)),
  };
}

/** The answer for a run that had to be ended by force, before it had anything to show. */
export function resultWithoutRun(stop: "time-limit" | "interrupted", seconds: number): Result {
  const cause = stop === "interrupted" ? "The run was interrupted" : "The time limit came";
  return {
    formatVersion: FORMAT_VERSION,
    status: "unknown",
    stop,
    solver: "none",
    rigorous: false,
    ...bracket(Infinity, -Infinity, 1),
    violation: null,
    variables: {},
    duals: {},
    stats: { seconds, nodes: 0, iterations: 0, evaluations: 0 },
    diagnostics: [
      {
        severity: "warning",
        code: "no-answer",
        message: `${cause} before any solver could answer.`,
      },
    ],
  };
}
