import type { Result } from "../solvers/result.js";
import { solveOn } from "../solvers/solve.js";
import { inShape } from "./typed/nesting.js";
import type { ModelShape, OptionsOf, PlainProblem, ProblemOf, ResultOf } from "./typed/types.js";

/** Solves a problem, globally by default. Rejects with a `ModelError` for a faulty call. */
export function solve<Shape extends ModelShape = ModelShape>(
  problem: ProblemOf<Shape>,
  options?: OptionsOf<Shape>,
): Promise<ResultOf<Shape>>;
export function solve(problem: PlainProblem, options?: OptionsOf<ModelShape>): Promise<Result>;
export function solve(problem: ProblemOf<ModelShape>, options?: object): Promise<Result> {
  return inShape(problem?.model?.definition, options ?? {}, (flat) => solveOn({}, problem, flat));
}
