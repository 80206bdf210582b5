import type { Program } from "../../../graph/program.js";
import { writtenDegrees } from "../../../structure/classify.js";
import type { Solver } from "../../contract.js";
import { refuseIntegers, solveLocally, withSparseHessian } from "../adapter.js";
import { limitOptions } from "../options.js";
import type { LocalMethod } from "../problem.js";
import { INTERIOR_DEFAULTS, type InteriorOptions, interiorPoint } from "./interior.js";

export const interiorSolver: Solver = {
  name: "interior",
  family: "local",
  summary: "Interior point with a filter line search: smooth models, large sparse ones above all",
  options: {
    ...limitOptions(INTERIOR_DEFAULTS),
    barrierRule: {
      summary: "Whether the barrier parameter only falls, or is chosen anew at each iterate",
      default: "adaptive",
      choices: ["monotone", "adaptive"],
    },
    barrier: {
      summary: "The first barrier parameter",
      default: INTERIOR_DEFAULTS.barrier,
      minimum: 1e-12,
      maximum: 1e12,
    },
    push: {
      summary: "How far inside its bounds the start is put, relative to their size",
      default: INTERIOR_DEFAULTS.push,
      minimum: 1e-12,
      maximum: 0.5,
    },
    scaling: {
      summary: "Scale down the functions whose slopes at the start are above 100",
      default: INTERIOR_DEFAULTS.scaling,
    },
  },
  toleratesUnits: true,
  refuse: refuseIntegers,
  run: (program, context) =>
    withSparseHessian(program, (sparse) => solveLocally(sparse, context, interiorFor(sparse))),
};

/** The method, with the settings that follow from a program's structure. */
export function interiorFor(program: Program, own: InteriorOptions = {}): LocalMethod {
  const degrees = writtenDegrees(program);
  const feasibilityOnly = degrees[program.objective] === 0;
  const hasLinearRows = program.constraints.every((body) => degrees[body] <= 1);
  // Linear constraints can be met exactly, and a long chain of them would multiply any leeway.
  const relaxation = hasLinearRows ? 1e-15 : 1e-8;
  return (problem, limits) =>
    interiorPoint(problem, { feasibilityOnly, hasLinearRows, relaxation, ...limits, ...own });
}
