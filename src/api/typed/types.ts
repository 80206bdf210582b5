import type { Data, Problem } from "../../graph/problem.js";
import type { CompileOptions } from "../../model/compile.js";
import type { Status } from "../../solvers/contract.js";
import type { SolveOptions } from "../../solvers/options.js";
import type { Progress, Result } from "../../solvers/result.js";

/** What `nadir types` says of a model. As it stands here, it is that of a model without types. */
export interface ModelShape {
  readonly data: object;
  readonly variables: object;
  readonly duals: object;
}

/** The solvers that can be asked for by name. */
export type SolverName =
  | ("global" | "signomial" | "alphabb" | "global-auglag" | "gop" | "concave")
  | ("auglag" | "interior" | "spg" | "alspg" | "betra" | "negative-curvature" | "blau-wilde")
  | ("newton" | "dfsane" | "ansrm" | "dfsaune" | "dfqnb" | "nblm" | "prpncp" | "dfmls")
  | ("idfdd" | "ddtts" | "highs");

/** The same values, any of which may be left out. A set's members come all together. */
export type Changes<Values> = Values extends readonly unknown[] | ReadonlySet<unknown>
  ? Values
  : Values extends object
    ? { readonly [Key in keyof Values]?: Changes<Values[Key]> }
    : Values;

/** For each indexed declaration, whether each of its subscripts runs over `1..n`. */
export type Layout = readonly (readonly [name: string, isArray: readonly boolean[]])[];

/** A model's text with all that it reads, as plain data. */
export interface ModelFiles {
  readonly file: string;
  readonly source: string;
  readonly imports: readonly (readonly [from: string, path: string, name: string, text: string])[];
}

export interface ModelDefinition extends ModelFiles {
  readonly variables: Layout;
  readonly duals: Layout;
}

export type ModelOptions = Omit<CompileOptions, "file" | "resolver" | "data">;

/** What a `.opt` file gives when it is imported. A call throws a `ModelError` for faulty data. */
export interface Model<Shape extends ModelShape = ModelShape> {
  (
    ...given: Record<never, never> extends Shape["data"]
      ? [data?: Shape["data"], options?: ModelOptions]
      : [data: Shape["data"], options?: ModelOptions]
  ): TypedProblem<Shape>;
  readonly definition: ModelDefinition;
  /** For `typeof model.shape`. It has no value. */
  readonly shape: Shape;
}

export interface TypedProblem<Shape extends ModelShape> extends Omit<Problem, "with"> {
  readonly model: Model<Shape>;
  with(data: Changes<Shape["data"]>): TypedProblem<Shape>;
}

/** A problem with types or without. */
export type ProblemOf<Shape extends ModelShape> = Problem & {
  readonly model?: { readonly shape: Shape; readonly definition: ModelDefinition };
};

export type DataOf<Shape extends ModelShape> = ModelShape extends Shape ? Data : Shape["data"];
export type ChangesOf<Shape extends ModelShape> = ModelShape extends Shape
  ? Data
  : Changes<Shape["data"]>;

/** What each status says of the numbers. */
type Claim =
  | { readonly status: "optimal"; readonly objective: number; readonly bound: number }
  | { readonly status: "locally-optimal"; readonly objective: number }
  | { readonly status: Exclude<Status, "optimal" | "locally-optimal"> };

/**
 * A `Result` whose status narrows its numbers. For a model with types, `variables` and `duals` are
 * nested; a scalar without a value is then NaN, and an indexed name is empty.
 */
export type Answer<Shape extends ModelShape = ModelShape> = Claim &
  (ModelShape extends Shape
    ? Result
    : Omit<Result, "variables" | "duals"> & Pick<Shape, "variables" | "duals">);

/** Without types it is no narrower than `Result`, so that a variable which holds it can take any other. */
export type ResultOf<Shape extends ModelShape> = ModelShape extends Shape ? Result : Answer<Shape>;

/**
 * For a second signature beside the generic one. With it, a function that knows only `Problem` and
 * `Result` can stand in for ours.
 */
export type PlainProblem = Problem & { readonly model?: undefined };

/** The options of `solve`. A model with types takes only the names of solvers that exist. */
export type OptionsOf<Shape extends ModelShape, OtherSolver = never> = ModelShape extends Shape
  ? Omit<SolveOptions, "solver"> & { readonly solver?: SolverName | (string & {}) }
  : Omit<SolveOptions, "solver" | "start" | "onProgress"> & {
      readonly onProgress?: (
        progress: Omit<Progress, "variables"> & Partial<Pick<Shape, "variables">>,
      ) => void;
      readonly solver?: SolverName | OtherSolver;
      /** An earlier result, or some of the variables. */
      readonly start?: { readonly variables: Changes<Shape["variables"]> };
    };
