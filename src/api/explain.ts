import { encloseGraph, isDefinedOn } from "../autodiff/interval-values.js";
import type { Diagnostic } from "../graph/diagnostic.js";
import { alwaysEvaluated } from "../graph/graph.js";
import { type Problem, unitsOf } from "../graph/problem.js";
import { type Program, programRoots } from "../graph/program.js";
import type { Box } from "../interval/box.js";
import { feasibleRanges } from "../relax/contract/propagation.js";
import { chooseSolver } from "../solvers/choice.js";
import type { Remark } from "../solvers/contract.js";
import { type SolveOptions, solverOptionsOf } from "../solvers/options.js";
import { diagnosticOf } from "../solvers/remarks.js";
import { finiteOrNull } from "../solvers/result.js";
import { type ExpressionClass, type ModelClass, Structure } from "../structure/classify.js";
import { type Curvature, flipped } from "../structure/curvature.js";
import { type Size, sizeOf } from "../structure/size.js";

/** An infinite end is `null`. */
export type Ends = readonly [lower: number | null, upper: number | null];

export interface ExpressionFacts {
  readonly name: string;
  readonly class: ExpressionClass;
  /** As proved within the variables' bounds. */
  readonly curvature: "affine" | "convex" | "concave" | "unknown";
  /** Holds all its values within those bounds; `null` where it has none. */
  readonly range: Ends | null;
}

export interface ConstraintFacts extends ExpressionFacts {
  readonly sides: Ends;
  /** Whether the points that meet it are proved to be a convex set. */
  readonly convex: boolean;
  /** Within the variables' bounds. */
  readonly holds: "always" | "never" | "depends";
}

export interface VariableFacts {
  readonly name: string;
  readonly integer: boolean;
  readonly bounds: Ends;
  /** What the constraints make of its bounds. */
  readonly implied: Ends;
}

export interface Explanation {
  readonly size: Size;
  readonly class: ModelClass;
  /** The method that `solve` would run with these options. */
  readonly solver: string;
  readonly reason: string;
  readonly objective: (ExpressionFacts & { readonly sense: "minimize" | "maximize" }) | null;
  readonly constraints: readonly ConstraintFacts[];
  readonly variables: readonly VariableFacts[];
  /** The variables whose implied bounds are not both finite. */
  readonly missingBounds: readonly string[];
  /** By declaration, for those that have one. */
  readonly units?: Readonly<Record<string, string>>;
  readonly diagnostics: readonly Diagnostic[];
}

/** By `Curvature`. */
const CURVATURES = ["unknown", "convex", "concave", "affine"] as const;
const MOST_DOMAIN_NOTES = 5;

/** What a problem is made of, without solving it. Throws a `ModelError` where `solve` would. */
export function explain(
  problem: Problem,
  options: Pick<SolveOptions, "local" | "solver" | "options"> = {},
): Explanation {
  const { program, sense } = problem;
  const { solver, reason } = chooseSolver(problem, options);
  solverOptionsOf(solver, options.options);
  const structure = new Structure(program);
  const ranges = encloseGraph(program.graph, program);
  const implied = feasibleRanges(program);
  const factsOf = (name: string, node: number, negated = false): ExpressionFacts => {
    const [lower, upper] = [ranges.lower[node], ranges.upper[node]];
    const curvature: Curvature = structure.curvature(node);
    return {
      name,
      class: negated ? negatedClass(structure, node) : structure.expressionClass(node),
      curvature: CURVATURES[negated ? flipped(curvature) : curvature],
      range: lower <= upper ? (negated ? ends(-upper, -lower) : ends(lower, upper)) : null,
    };
  };
  const constraints = Array.from(program.constraints, (body, row): ConstraintFacts => ({
    ...factsOf(problem.constraints.name(row), body),
    sides: ends(program.constraintLower[row], program.constraintUpper[row]),
    convex: structure.isConvexConstraint(row),
    holds: verdictOn(program, ranges, row),
  }));
  const variables = Array.from(program.integer, (whole, index): VariableFacts => ({
    name: problem.variables.name(index),
    integer: whole === 1,
    bounds: ends(program.lower[index], program.upper[index]),
    implied: ends((implied ?? program).lower[index], (implied ?? program).upper[index]),
  }));
  const open = [...variables.keys()].filter((index) => variables[index].implied.includes(null));
  const remarks = implied ? domainRemarks(program, ranges) : [INFEASIBLE];
  if (implied && open.length > 0 && solver.family === "global") remarks.push(missingBounds(open));
  const units = unitsOf(problem);
  return {
    size: sizeOf(program),
    class: structure.modelClass(),
    solver: solver.name,
    reason,
    objective:
      sense === "none"
        ? null
        : { ...factsOf(problem.objective.name(0), program.objective, sense === "maximize"), sense },
    constraints,
    variables,
    missingBounds: open.map((index) => variables[index].name),
    ...(units && { units }),
    diagnostics: [...problem.diagnostics, ...remarks.map((note) => diagnosticOf(problem, note))],
  };
}

function ends(lower: number, upper: number): Ends {
  return [finiteOrNull(lower), finiteOrNull(upper)];
}

/** The class of a maximized objective, of which the program holds the negative. */
function negatedClass(structure: Structure, node: number): ExpressionClass {
  const terms = structure.signomial(node);
  return structure.expressionClass(
    node,
    terms?.map((term) => ({ ...term, coefficient: -term.coefficient })),
  );
}

function verdictOn(program: Program, ranges: Box, row: number): ConstraintFacts["holds"] {
  const [lower, upper] = [ranges.lower, ranges.upper].map((end) => end[program.constraints[row]]);
  const [least, most] = [program.constraintLower[row], program.constraintUpper[row]];
  const slack = (side: number): number => 1e-10 * Math.max(1, Math.abs(side));
  if (lower > upper || lower > most + slack(most) || upper < least - slack(least)) return "never";
  return least <= lower && upper <= most ? "always" : "depends";
}

const INFEASIBLE: Remark = {
  severity: "warning",
  code: "infeasible",
  message: "No point meets all the constraints. `nadir solve` names those that conflict.",
};

function missingBounds(variables: number[]): Remark {
  const message =
    "No finite bounds follow from the constraints for {variables}. A proof may need some.";
  return { severity: "warning", code: "missing-bounds", message, variables };
}

function domainRemarks(program: Program, ranges: Box): Remark[] {
  const { graph } = program;
  const evaluated = alwaysEvaluated(graph, programRoots(program));
  const message =
    "In {constraint}, {node} may be undefined within the bounds. Such points are not feasible.";
  const remarks: Remark[] = [];
  for (let node = 0; node < graph.nodeCount && remarks.length < MOST_DOMAIN_NOTES; node++) {
    if (evaluated[node] === 1 && !isDefinedOn(graph, node, ranges)) {
      remarks.push({ severity: "note", code: "may-be-undefined", message, node });
    }
  }
  return remarks;
}
