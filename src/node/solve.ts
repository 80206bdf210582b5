import { inShape } from "../api/typed/nesting.js";
import type {
  ModelShape,
  OptionsOf,
  PlainProblem,
  ProblemOf,
  ResultOf,
} from "../api/typed/types.js";
import type { Result } from "../solvers/result.js";
import { amplSolver } from "./ampl-solver.js";
import { type LongRunOptions, solveInNode } from "./long-run.js";

/**
 * The main entry's `solve`, on all cores and with checkpoints and workers. `solver` may also be
 * `ampl:PATH`, which runs that program.
 */
export function solve<Shape extends ModelShape = ModelShape>(
  problem: ProblemOf<Shape>,
  options?: OptionsOf<Shape, `ampl:${string}`> & LongRunOptions,
): Promise<ResultOf<Shape>>;
export function solve(
  problem: PlainProblem,
  options?: OptionsOf<ModelShape> & LongRunOptions,
): Promise<Result>;
export function solve(problem: ProblemOf<ModelShape>, options?: object): Promise<Result> {
  return inShape(problem?.model?.definition, options ?? {}, (flat) =>
    solveInNode({ findSolver: amplSolver }, problem, flat),
  );
}
