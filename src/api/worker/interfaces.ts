import type { Diagnostic } from "../../graph/diagnostic.js";
import type { Result } from "../../solvers/result.js";
import type * as Typed from "../typed/types.js";
import type { BuildOptions, ScriptOptions } from "./options.js";

/** A model's text, or an imported `.opt` file. */
type Source<Shape> = string | { readonly definition: Typed.ModelDefinition; readonly shape: Shape };

type Building<Data> = Omit<BuildOptions, "data"> & { readonly data?: Data };

type CallOptions<Shape extends Typed.ModelShape> = Typed.OptionsOf<Shape> &
  Building<Typed.DataOf<Shape>>;

/** Those of `compile`, and those of `solve` as the defaults of each request. */
export type SessionOptions<Shape extends Typed.ModelShape = Typed.ModelShape> =
  Typed.OptionsOf<Shape> & Building<Typed.ChangesOf<Shape>> & ScriptOptions;

export interface Session<Shape extends Typed.ModelShape = Typed.ModelShape> {
  /**
   * Changes some data, and solves from the last answer. A request that a later one overtakes
   * resolves with `stop: "interrupted"`, and its change still counts. One with faulty data rejects
   * with a `ModelError`, and its change does not.
   */
  solve(
    changes?: Typed.ChangesOf<Shape>,
    options?: Typed.OptionsOf<Shape>,
  ): Promise<Typed.Answer<Shape>>;
  /** Ends the worker. Open requests resolve as interrupted. */
  close(): Promise<void>;
}

export interface PoolOptions {
  /** The most workers; by default one for each core. */
  readonly size?: number;
  /** The most calls that may wait; 1000 by default. A further one rejects with the code `busy`. */
  readonly queue?: number;
}

export interface Pool {
  /** Like `solveInWorker`. The time limit counts from when the call leaves the queue. */
  solve<Shape extends Typed.ModelShape = Typed.ModelShape>(
    model: Source<Shape> | Typed.ProblemOf<Shape>,
    options?: CallOptions<Shape>,
  ): Promise<Typed.Answer<Shape>>;
  /** Like the main entry's `validate`. */
  validate(
    source: string,
    options?: BuildOptions & { readonly signal?: AbortSignal },
  ): Promise<Diagnostic[]>;
  /** How many calls have a worker, and how many wait for one. */
  readonly running: number;
  readonly waiting: number;
  /** Ends the workers. Open calls resolve as interrupted. */
  close(): Promise<void>;
}

/** The entry `nadir/worker`, which is the same on each platform. */
export interface WorkerApi {
  /** Like `solve`, on a thread of its own. A model that is not compiled yet is compiled there too. */
  solveInWorker<Shape extends Typed.ModelShape = Typed.ModelShape>(
    model: Source<Shape> | Typed.ProblemOf<Shape>,
    options?: CallOptions<Shape> & ScriptOptions,
  ): Promise<Typed.ResultOf<Shape>>;
  solveInWorker(
    model: string | Typed.PlainProblem,
    options?: CallOptions<Typed.ModelShape> & ScriptOptions,
  ): Promise<Result>;
  /** Keeps a model in one worker, to solve it again and again as its data change. */
  createSession<Shape extends Typed.ModelShape = Typed.ModelShape>(
    model: Source<Shape>,
    options?: SessionOptions<Shape>,
  ): Session<Shape>;
  /** Keeps some workers and a queue, for a server. */
  createPool(options?: PoolOptions & ScriptOptions): Pool;
}
