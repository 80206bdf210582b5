import { FEASIBILITY_TOLERANCE, type Program } from "../../graph/program.js";
import { clamp } from "../../interval/box.js";
import { seededRandom } from "../../linalg/random.js";
import { withLinks } from "../../reduce/links.js";
import type { Outcome, SolveContext, Solver, Stop } from "../contract.js";
import { withinLimits } from "../cut-off.js";
import type { Steps } from "../steps.js";
import { blackBoxOf } from "./black-box.js";
import { COMMON_OPTIONS, type Method, runMethod } from "./derivative-free/method.js";
import { METHODS } from "./derivative-free/methods.js";
import { Newton, type NewtonResult } from "./newton.js";
import { Reformulation } from "./reformulation.js";
import { modelStop } from "./run.js";
import { refuseShape, refuseSystem } from "./shape.js";

/** A point counts by its violation of the model alone, however the method came to end there. */
function outcomeAt(
  system: Reformulation,
  point: Float64Array,
  largest: number,
  stop: Stop,
): Outcome {
  const violation = system.isPlain ? largest : system.violation(point);
  if (violation <= FEASIBILITY_TOLERANCE && (system.isFree || hasRoom(system.program)))
    return { status: "feasible", stop: stop === "stalled" ? "converged" : stop, point };
  return { status: "unknown", stop: stop === "converged" ? "stalled" : stop, point };
}

function hasRoom({ lower, upper }: Program): boolean {
  for (let i = 0; i < lower.length; i++) if (lower[i] > upper[i]) return false;
  return true;
}

/** A point near the start and strictly within the bounds. Each round reaches farther. */
function scattered({ start, lower, upper }: Program, round: number, random: () => number) {
  return start.map((value, i) => {
    const centre = clamp(value, lower[i], upper[i]);
    const reach = 0.3 * 2 ** (round - 1) * (1 + Math.abs(centre));
    const from = Math.max(lower[i], centre - reach);
    return from + random() * (Math.min(upper[i], centre + reach) - from);
  });
}

export const newtonSolver: Solver = {
  name: "newton",
  family: "equations",
  summary: "Sparse Newton's method with Levenberg-Marquardt damping, for systems of any shape",
  options: {
    tolerance: { ...COMMON_OPTIONS.tolerance, default: 1e-10 },
    maxIterations: { ...COMMON_OPTIONS.maxIterations, default: 500 },
    restarts: {
      summary: "Random starts to try after the model's own has failed",
      default: 8,
      minimum: 0,
      integer: true,
    },
  },
  refuse: (program) => refuseSystem("newton", program),
  run: (program, context) =>
    withLinks(program, (sparse) => withinLimits(sparse, context, runNewton(sparse, context))),
};

function* runNewton(
  program: Program,
  { options, state, seed, mustStop }: SolveContext,
): Steps<Outcome> {
  const system = new Reformulation(program);
  const newton = new Newton(system);
  const random = seededRandom(seed);
  const tolerance = Number(options.tolerance);
  let maxIterations = Number(options.maxIterations);
  let best: NewtonResult | undefined;
  for (let round = 0; ; round++) {
    const start = round === 0 ? program.start : scattered(program, round, random);
    const onIteration = (): void => void state.iterations++;
    const limits = { tolerance, maxIterations, mustStop, onIteration };
    const result = yield* newton.solve(start, program, limits);
    state.evaluations += result.evaluations;
    maxIterations -= result.iterations;
    if (!best || result.largest < best.largest) best = result;
    const outcome = outcomeAt(system, best.point, best.largest, mustStop() ?? result.stop);
    if (outcome.stop !== "stalled" || round >= Number(options.restarts)) return outcome;
  }
}

function* runOnProgram(method: Method, program: Program, context: SolveContext): Steps<Outcome> {
  const { options, state, mustStop } = context;
  const system = new Reformulation(program);
  const { blackBox, expand } = blackBoxOf(system, method.solves === "complementarity");
  const before = { ...state };
  const count = (effort: { iterations: number; evaluations: number }): void => {
    state.iterations = before.iterations + effort.iterations;
    state.evaluations = before.evaluations + effort.evaluations;
  };
  // A weighted pair's residual understates the miss of its product, by the size of the factors.
  const isWeighted = system.pairs.length > program.complements.length;
  const tolerance = Number(options.tolerance) * (isWeighted ? 1e-3 : 1);
  const controls = { mustStop, onIteration: count };
  const result = yield* runMethod(method, blackBox, { ...options, tolerance }, controls);
  count(result);
  return outcomeAt(
    system,
    expand(result.point),
    result.violation,
    modelStop(result.stop, result.error),
  );
}

export function solverOf(method: Method): Solver {
  return {
    name: method.name,
    family: "equations",
    summary: method.summary,
    options: { ...COMMON_OPTIONS, ...method.options },
    refuse: (program) => refuseSystem(method.name, program) ?? refuseShape(method, program),
    run: (program, context) => runOnProgram(method, program, context),
  };
}

export const equationSolvers: readonly Solver[] = [
  newtonSolver,
  ...Object.values(METHODS).map(solverOf),
];
