import type { Diagnostic, SourcePosition } from "./diagnostic.js";
import type { Graph } from "./graph.js";
import type { Program } from "./program.js";

/** One subscript: a number or a string. */
export type Member = number | string;

/** The way back from a list of variables or constraints to the user's names, made on demand. */
export interface Labels {
  readonly count: number;
  /** As AMPL prints it: `x`, `y[1,2]`, `r['small']`. */
  name(index: number): string;
  /** The name without its subscripts. */
  declaration(index: number): string;
  subscripts(index: number): readonly Member[];
  /** The unit of its value. A constraint's is that of its sides, and its dual is per that unit. */
  unit?(index: number): string | undefined;
  /** For a row of a logical constraint, or that keeps variables to their set. It has no dual value. */
  isAuxiliary?(index: number): boolean;
  position(index: number): SourcePosition | undefined;
}

/** Values of sets and params, in the shape of a `.json` data file. */
export type Data = Readonly<Record<string, unknown>>;

/** A compiled model: the numbers for the solvers, and what it takes to answer in the user's terms. */
export interface Problem {
  /** For `maximize`, the program's objective is the negative of the user's. */
  readonly sense: "minimize" | "maximize" | "none";
  readonly program: Program;
  /**
   * For a model with strict inequalities of continuous values, which `program` lets hold with equality:
   * the same with a margin in each. Only its points are the model's, and only `program`'s bounds.
   */
  readonly strict?: Program;
  readonly variables: Labels;
  readonly constraints: Labels;
  /** One label, or none for a system. */
  readonly objective: Labels;
  /** Defined variables, which results list too: nodes of a graph over the program's variables. */
  readonly defined: { readonly labels: Labels; readonly graph: Graph; readonly nodes: Int32Array };
  /** By variable, for those whose values have gaps: the two ends of each piece, in order. */
  readonly pieces?: ReadonlyMap<number, readonly number[]>;
  /** The variables of each special ordered set, in order, by its number: positive for type 1, and else of type 2. */
  readonly orderedSets?: ReadonlyMap<number, readonly number[]>;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
  /** The same model with other values of some params or sets. Throws a `ModelError` for bad ones. */
  with(data: Data): Problem;
}

/** The units of a problem's variables, constraints and objective, by declaration. Nothing if none has one. */
export function unitsOf(problem: Problem): Record<string, string> | undefined {
  const units = new Map<string, string>();
  for (const labels of [
    problem.variables,
    problem.defined.labels,
    problem.constraints,
    problem.objective,
  ]) {
    for (let index = 0; labels.unit && index < labels.count; index++) {
      const unit = labels.unit(index);
      if (unit) units.set(labels.declaration(index), unit);
    }
  }
  return units.size > 0 ? Object.fromEntries(units) : undefined;
}
