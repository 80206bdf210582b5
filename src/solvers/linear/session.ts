import type { CallbackData, Highs, Model, ModelData } from "highs";
import { TooLarge } from "../../linalg/memory.js";
import type { SolveContext, Stop } from "../contract.js";
import { type Steps, waitFor } from "../steps.js";

/** What one call of HiGHS gave. */
export interface Run {
  readonly verdict: "optimal" | "infeasible" | "unbounded" | "rejected" | "unfinished";
  readonly stop: Stop;
  readonly point?: Float64Array;
  /** The rows' duals, or for an infeasible LP the weights of the rows that contradict each other. */
  readonly duals?: Float64Array;
  /** In floating point. */
  readonly bound?: number;
}

const CHECK_NODES = 200;

let loaded: Promise<Highs> | undefined;

/** False where there is no WebAssembly, or a page's content security policy forbids it. */
export function canRunHighs(): boolean {
  try {
    const empty = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
    return Boolean(new WebAssembly.Module(empty));
  } catch {
    return false;
  }
}

/** HiGHS is large, so it is fetched and compiled only once a model needs it. */
function load(): Promise<Highs> {
  loaded ??= import("highs").then((module) => module.default());
  loaded.catch(() => (loaded = undefined));
  return loaded;
}

/** How one call is made. */
export interface Call {
  /** What a unit of its objective is worth in the program's. Without it, the call reports no values. */
  readonly worth?: number;
  /** With tight tolerances, and for an LP without presolve, after which no ray or exact basis may be left. */
  readonly isCareful?: boolean;
  /** A short search without presolve, for a second opinion. */
  readonly isCheck?: boolean;
}

/** Solves one LP or MILP. */
export function* runHighs(data: ModelData, context: SolveContext, call: Call): Steps<Run> {
  const highs = yield* waitFor(load());
  const model = highs.createModel();
  const watch = new Watch(context, call.worth);
  try {
    model.options.set(optionsOf(context, data.integrality !== undefined, call));
    model.passModel(data);
    const work = (): void => watch.run(highs, model, data.integrality !== undefined);
    if (!context.cutOff) work();
    else if (!context.cutOff(work)) {
      // The instance was stopped in mid-call, and is of no more use.
      loaded = undefined;
      watch.abandoned = true;
      return { verdict: "unfinished", stop: context.mustStop() ?? "time-limit", ...watch.best };
    }
    return watch.result!;
  } catch (error) {
    // HiGHS aborts when its memory of at most 2 GB is full, and cannot be called again.
    if (error instanceof WebAssembly.RuntimeError && /abort/i.test(error.message)) {
      loaded = undefined;
      watch.abandoned = true;
      throw new TooLarge();
    }
    if (!(error instanceof highs.errors.HighsError)) throw error;
    return { verdict: "rejected", stop: "stalled" };
  } finally {
    if (!watch.abandoned) model.dispose();
  }
}

function optionsOf(
  context: SolveContext,
  mixed: boolean,
  { worth = 1, isCareful, isCheck }: Call,
): Record<string, number | string | boolean> {
  const { options, relativeGap, absoluteGap, seed } = context;
  return {
    output_flag: false,
    time_limit: Math.min(1e9, context.secondsLeft()),
    random_seed: seed,
    presolve: options.presolve && !isCheck && (mixed || !isCareful) ? "on" : "off",
    // Any other choice would make HiGHS ignore that variables are whole.
    solver: mixed ? "choose" : options.method,
    ...(isCheck && { mip_max_nodes: CHECK_NODES }),
    mip_rel_gap: relativeGap,
    mip_abs_gap: absoluteGap / worth,
    mip_feasibility_tolerance: isCareful ? 1e-9 : 1e-7,
    primal_feasibility_tolerance: isCareful ? 1e-10 : 1e-7,
    dual_feasibility_tolerance: isCareful ? 1e-10 : 1e-7,
    // By default HiGHS drops entries below 1e-9, and so solves another model.
    small_matrix_value: 1e-12,
  };
}

/** Follows a run through its callbacks, so that its best is known even if it never returns. */
class Watch {
  best: Pick<Run, "point" | "bound"> = {};
  result?: Run;
  abandoned = false;

  constructor(
    private readonly context: SolveContext,
    private readonly worth: number | undefined,
  ) {}

  run(highs: Highs, model: Model, mixed: boolean): void {
    const { state } = this.context;
    const { callbackType } = highs.constants;
    const before = state.iterations;
    const poll = (event: { data: CallbackData; interrupt(): void }): undefined => {
      const { simplex_iteration_count: pivots = 0, ipm_iteration_count: steps = 0 } = event.data;
      if (mixed) this.note(event.data);
      else state.iterations = before + Math.max(pivots, steps);
      if (this.context.mustStop()) event.interrupt();
    };
    model.run(
      mixed
        ? {
            [callbackType.mipInterrupt]: poll,
            [callbackType.mipImprovingSolution]: ({ data }) => void this.note(data),
          }
        : { [callbackType.simplexInterrupt]: poll, [callbackType.ipmInterrupt]: poll },
    );
    const count = (name: string): number => Math.max(0, Number(model.info.get(name)));
    state.iterations = before + count("simplex_iteration_count") + count("ipm_iteration_count");
    if (mixed && this.worth) state.nodes = count("mip_node_count");
    this.result = this.read(highs, model, mixed);
  }

  private note(data: CallbackData): void {
    const { state } = this.context;
    this.best = { point: data.mip_solution ?? this.best.point, bound: data.mip_dual_bound };
    if (!this.worth) return;
    if (data.mip_solution) this.context.showPoint?.(data.mip_solution);
    state.nodes = Number(data.mip_node_count ?? 0);
    state.objective = this.worth * (data.mip_primal_bound ?? Infinity);
    state.bound = this.worth * (data.mip_dual_bound ?? -Infinity);
  }

  private read({ constants }: Highs, model: Model, mixed: boolean): Run {
    const { modelStatus, solutionStatus } = constants;
    const status = model.getModelStatus();
    if (status === modelStatus.infeasible) {
      const duals = mixed ? undefined : model.raw.getDualRay().value?.values;
      return { verdict: "infeasible", stop: "converged", duals };
    }
    if (status === modelStatus.unbounded || status === modelStatus.unboundedOrInfeasible) {
      return { verdict: "unbounded", stop: "converged" };
    }
    const feasible = model.info.get("primal_solution_status") === solutionStatus.feasible;
    const { colValue, rowDual } = model.getSolution();
    const point = feasible ? colValue : undefined;
    const bound = mixed ? Number(model.info.get("mip_dual_bound")) : undefined;
    if (status !== modelStatus.optimal) {
      const stop =
        this.context.mustStop() ?? (status === modelStatus.timeLimit ? "time-limit" : "stalled");
      return { verdict: "unfinished", stop, point, bound };
    }
    if (mixed) return { verdict: "optimal", stop: "converged", point: colValue, bound };
    const objective = model.getObjectiveValue();
    return {
      verdict: "optimal",
      stop: "converged",
      point: colValue,
      duals: rowDual,
      bound: objective,
    };
  }
}
