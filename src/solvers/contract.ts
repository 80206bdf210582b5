import type { Diagnostic } from "../graph/diagnostic.js";
import type { Program } from "../graph/program.js";
import type { Steps } from "./steps.js";

/** What an answer claims. */
export type Status =
  | "optimal"
  | "locally-optimal"
  | "feasible"
  | "infeasible"
  | "unbounded"
  | "locally-infeasible"
  | "unknown";

/** Why a run ended. */
export type Stop =
  "converged" | "time-limit" | "node-limit" | "iteration-limit" | "interrupted" | "stalled";

/** An objective beyond this, at a feasible point, makes a model unbounded. */
export const UNBOUNDED_OBJECTIVE = 1e20;

export interface Effort {
  nodes: number;
  iterations: number;
  evaluations: number;
}

/** The state of a run, for the minimized objective. A value that is not known yet is infinite. */
export interface RunState extends Effort {
  objective: number;
  bound: number;
}

export function freshState(): RunState {
  return { objective: Infinity, bound: -Infinity, nodes: 0, iterations: 0, evaluations: 0 };
}

/** Parts of a program that a message is about. The caller turns them into names and a position. */
export interface Subject {
  readonly variables?: readonly number[];
  /** A constraint's index, or -1 for the objective. */
  readonly constraint?: number;
  /** A node of the program's graph. */
  readonly node?: number;
  readonly terms?: readonly TermOf[];
}

/** A nonlinear term, described so that it can be found again in a graph that has been rewritten. */
export interface TermOf {
  /** Its outermost `Operator`. */
  readonly operator: number;
  readonly variables: readonly number[];
}

/** A diagnostic in a solver's terms. `{variables}`, `{constraint}`, `{node}` and `{terms}` are filled in. */
export interface Remark extends Subject, Pick<Diagnostic, "severity" | "code" | "message"> {}

/** A solver's own account of a run. One shared step checks it before a user sees it. */
export interface Outcome {
  readonly status: Status;
  readonly stop: Stop;
  /** The best point, or the last one where none is feasible. */
  readonly point?: Float64Array;
  /** No feasible point has a lower objective. */
  readonly bound?: number;
  /** Whether `bound`, or the status `infeasible`, holds despite rounding. */
  readonly rigorous?: boolean;
  /** For each constraint, the rate at which the minimized objective changes with its side. */
  readonly duals?: Float64Array;
  /** For an unbounded linear program: a direction in which the point stays feasible and improves. */
  readonly ray?: Float64Array;
  /** The method that gave the answer, where the solver that was called chose among others. */
  readonly solver?: string;
  readonly remarks?: readonly Remark[];
  /** Like the result of `refuse`, for what only a run can find out, such as a bound that none can derive. */
  readonly refusal?: Remark;
}

export type OptionValue = number | string | boolean;

export interface OptionSpecification {
  readonly summary: string;
  readonly default: OptionValue;
  readonly choices?: readonly string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly integer?: boolean;
  /** Whether its value is in the model's units. If one is given, the model is not scaled. */
  readonly hasUnits?: boolean;
}

/** When an objective and a bound are close enough. */
export interface Gaps {
  readonly relativeGap: number;
  /** The floor of the gap. */
  readonly absoluteGap: number;
  /** Whether the floor shrinks from there with the objective's own scale. */
  readonly scalesFloor?: boolean;
}

/** A solver's program is scaled: its variables are of moderate size, and its rows are not small. */
export interface SolveContext extends Gaps {
  /** Every option that the solver declares, checked, with defaults filled in. */
  readonly options: Readonly<Record<string, OptionValue>>;
  readonly seed: number;
  /** The most that may be used. It is infinite for as many as there are cores. */
  readonly threads: number;
  /** The solver keeps this current. Progress reports and the final statistics are read from it. */
  readonly state: RunState;
  secondsLeft(): number;
  /** Why the run must end now, if it must. A solver asks after each `yield`, and returns its best. */
  mustStop(): "time-limit" | "interrupted" | undefined;
  /**
   * Runs work that cannot pause. A host that has this cuts the work off, without running its
   * `finally` blocks, at an interrupt or soon after the time limit, and then returns false.
   */
  cutOff?(work: () => void): boolean;
  /** Whether the program's start is an earlier run's answer, which only needs refining. */
  readonly startsAtAnswer?: boolean;
  /** Present where someone follows the best point. It checks what it is shown, and keeps a copy. */
  showPoint?(point: Float64Array): void;
  /**
   * Tells an observer what a search made of a region: its parts, or as in `Method.expand` a bound.
   * `units` holds each variable's unit there, as an exponent of two.
   */
  onExpand?(
    region: object,
    parts: readonly object[] | number,
    cutoff: number,
    units?: Int32Array,
  ): void;
}

/** The context of a rewritten program, whose points `restore` turns into those of this one. */
export function restoring(
  context: SolveContext,
  restore: (outcome: Outcome) => Outcome,
): SolveContext {
  const { showPoint } = context;
  if (!showPoint) return context;
  return {
    ...context,
    showPoint: (point) => showPoint(restore({ status: "feasible", stop: "stalled", point }).point!),
  };
}

export interface Solver {
  readonly name: string;
  readonly family: "global" | "local" | "equations" | "linear";
  /** What it is for, in one line. */
  readonly summary: string;
  readonly options: Readonly<Record<string, OptionSpecification>>;
  /** Whether it copes with units that are somewhat off, so that the model's own are tried first. */
  readonly toleratesUnits?: boolean;
  /** What puts the program outside this method's class, if anything does. */
  refuse(program: Program): Remark | undefined;
  run(program: Program, context: SolveContext): Steps<Outcome>;
}
