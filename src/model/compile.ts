import { type Diagnostic, ModelError } from "../graph/diagnostic.js";
import type { Graph } from "../graph/graph.js";
import type { Data, Problem } from "../graph/problem.js";
import { type Analysis, type AnalyzeOptions, analyze, pollOf } from "../language/analyze.js";
import { OUT_OF_STACK, isStackOverflow, refuse } from "../language/limits.js";
import { isAllocationFailure } from "../linalg/memory.js";
import type { Expression } from "../language/syntax.js";
import { Assembler } from "./assemble.js";
import { Runner, type RunnerOptions } from "./commands.js";
import { type OutsideData, formatOf, readOutsideData } from "./data/outside.js";
import { snapshot } from "./data/snapshot.js";
import { verifyData } from "./data/verify.js";
import { LEAST_REPEATED } from "./repeater.js";
import { TermBuilder } from "./terms.js";

export type { Resolver } from "../language/analyze.js";
export { type InputFile, decodeText } from "../language/decode.js";
export { DEFAULT_LIMITS, type Limits } from "../language/limits.js";

export interface CompileOptions extends AnalyzeOptions, OutsideData {
  /** Which of several objectives to take: `cost`, or `cost['a']`. By default the first. */
  readonly objective?: string;
  /** For the model's random functions. */
  readonly seed?: number;
}

/** Builds a model. Throws a `ModelError` for a faulty model, data or option. */
export function compile(source: string, options: CompileOptions = {}): Problem {
  return prepare(source, options)([]);
}

/** Reads a model once, to build it with any changes of its data. Its time limit counts from now. */
export function prepare(
  source: string,
  options: CompileOptions,
): (changes: readonly Data[]) => Problem {
  const datFiles = options.dataFiles?.filter((file) => formatOf(file) === "dat");
  const poll = pollOf(options);
  const { data, dataFiles, set } = options;
  // `with` reads them again, whatever the caller has done to them since.
  const kept = { ...options, ...snapshot({ data, dataFiles, set }) };
  const analysis = analyze(source, options, datFiles);
  return (changes) => expand(analysis, kept, changes, poll).problem;
}

/** All that `compile` would report, errors or not. It throws for no model. */
export function validate(source: string, options: CompileOptions = {}): Diagnostic[] {
  try {
    return [...compile(source, options).diagnostics];
  } catch (error) {
    if (error instanceof ModelError) return [...error.diagnostics];
    throw error;
  }
}

export interface Inspection {
  readonly problem: Problem;
  /** A graph over the problem's variables. */
  readonly graph: Graph;
  /** For each expression, its node each time that it was built: none for most constants, many under an indexing. */
  readonly nodes: ReadonlyMap<Expression, readonly number[]>;
}

/** Builds an analyzed model, and tells what became of some of its expressions. Throws like `compile`. */
export function inspect(
  analysis: Analysis,
  expressions: Iterable<Expression>,
  options: CompileOptions = {},
): Inspection {
  const built = (expression: Expression): Expression =>
    analysis.units?.measureOf(expression)?.expression ?? expression;
  const wanted = [...expressions];
  const watched = new Map(wanted.map((expression) => [built(expression), [] as number[]]));
  const { problem, terms } = expand(analysis, options, [], pollOf(options), watched);
  const { graph, renumbered } = terms.builder.finish([...watched.values()].flat());
  const nodes = new Map(
    wanted.map((expression) => [
      expression,
      (watched.get(built(expression)) ?? []).map((node) => renumbered[node]),
    ]),
  );
  return { problem, graph, nodes };
}

function expand(
  analysis: Analysis,
  options: CompileOptions,
  changes: readonly Data[],
  poll: () => void,
  watched?: Map<Expression, number[]>,
): { problem: Problem; terms: TermBuilder } {
  const terms = new TermBuilder(analysis, options.seed ?? 0, poll);
  terms.watched = watched;
  return guarded(terms, () => {
    const built = new Assembler(
      runUpToAssembly(terms, options, changes),
      watched ? Infinity : LEAST_REPEATED,
    ).assemble(options.objective);
    return { problem: { ...built, with: rebuilder(analysis, options, changes) }, terms };
  });
}

/** Turns the engine's own limits into errors of the model. */
export function guarded<T>(terms: TermBuilder, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (isStackOverflow(error)) refuse("limit", OUT_OF_STACK, terms.source.name);
    if (isAllocationFailure(error))
      refuse("limit", "The model needs a larger array than can be made.", terms.source.name);
    // What a table left unread may be why a value is missing.
    const unread = terms.warnings.filter(({ code }) => /-ignored$|^layout$/.test(code));
    if (error instanceof ModelError && unread.length > 0)
      throw new ModelError([...error.diagnostics, ...unread]);
    throw error;
  }
}

/** Reads the data and runs the commands, up to where the program can be assembled. */
export function runUpToAssembly(
  terms: TermBuilder,
  options: CompileOptions,
  changes: readonly Data[],
): Runner {
  const runner = runnerFor(terms, options, changes);
  runner.runModel();
  verifyData(terms, runner.declared);
  return runner;
}

/** Reads the data from outside the model, and makes what runs its statements. */
export function runnerFor(
  terms: TermBuilder,
  options: OutsideData & RunnerOptions,
  changes: readonly Data[],
): Runner {
  const { diagnostics, modelNames } = terms.analysis;
  if (diagnostics.length > 0) throw new ModelError(diagnostics);
  if (!options.isScript) terms.useNames(modelNames);
  const runner = new Runner(terms, options);
  for (const table of readOutsideData(terms, options, changes)) runner.pinned.add(table);
  return runner;
}

/** All that a problem can be built from again. */
export interface Origin {
  readonly analysis: Analysis;
  readonly options: CompileOptions;
  readonly changes: readonly Data[];
}

/** It rides on `with`, since a program may hold several copies of this module. */
export function originOf(problem: Problem): Origin | undefined {
  return (problem.with as { origin?: Origin }).origin;
}

/** Apart from `expand`, so that a problem does not keep its builder alive. An old `mustStop` no longer counts. */
function rebuilder(
  analysis: Analysis,
  options: CompileOptions,
  changes: readonly Data[],
): Problem["with"] {
  const rebuild: Problem["with"] = (data) =>
    expand(
      analysis,
      options,
      [...changes, snapshot(data)],
      pollOf({ ...options, mustStop: undefined }),
    ).problem;
  return Object.assign(rebuild, { origin: { analysis, options, changes } });
}
