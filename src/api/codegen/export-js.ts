import type { Labels, Problem } from "../../graph/problem.js";
import type { Declaration } from "../../language/syntax.js";
import { originOf } from "../../model/compile.js";
import { type Lifted, type SideNodes, liftParams, withoutParams } from "../../model/lifted/lift.js";
import { callError } from "../../solvers/faults.js";
import { GENERATED } from "./declarations.js";
import { functionTypes } from "./function-types.js";
import { arrayText, numberText, objectText, planText } from "./plan-text.js";
import { runtimeText } from "./runtime-text.js";
import { quoted } from "./text.js";

export interface JsOptions {
  /** The params that stay arguments. All others are fixed at their present values. */
  readonly params?: readonly string[];
}

const USES = {
  structural: "makes a set or a subscript",
  tested: "decides a condition",
  frozen: "is used where it must be a constant",
} as const;

/**
 * An ES module without imports that has a problem's functions and their derivatives, and its
 * declarations. Throws a `ModelError` for a param that cannot stay an argument.
 */
export function exportJs(
  given: Problem,
  { params: names = [] }: JsOptions = {},
): { code: string; types: string } {
  const problem = { ...given, program: given.strict ?? given.program };
  const lifted = names.length > 0 ? liftedArguments(problem, names) : withoutParams(problem);
  const { start, integer, lower, upper, constraintLower, constraintUpper } = problem.program;
  const params = lifted.params.map(
    ({ definition, subscripts, value }) =>
      `[${quoted([definition.name, ...subscripts].map(String))}, ${numberText(value)}]`,
  );
  const places = movingPlaces(lifted.sides);
  const nodes = Int32Array.from(places, ([side, index]) => lifted.sides[side][index]);
  const ofBounds = { ...lifted.program, objective: nodes[0], constraints: nodes };
  const code = `${GENERATED}
// It imports nothing, and generates no code. Its declarations describe each export.

export const sense = ${quoted(problem.sense)};
export const variables = ${namesText(problem.variables)};
export const constraintNames = ${namesText(problem.constraints)};
export const start = ${arrayText(start)};
export const integer = ${arrayText(integer)};

// The chain rule, and the operators' own derivatives.
${runtimeText}
// The model. Each kernel is one expression's value, slopes and curvatures, for all its instances.
${planText(lifted.program, "model")}${places.length > 0 ? planText(ofBounds, "sides") : ""}
export const {
  objective, gradient, constraints, jacobian, jacobianSparsity, hessian, hessianSparsity, bounds,
} = runtime.functionsOf({
  plan: model,
  variableCount: ${start.length},
  sign: ${problem.sense === "maximize" ? -1 : 1},
  params: [${params.join(", ")}],
  bounds: ${objectText({ lower, upper, constraintLower, constraintUpper }, "  ")},
  moving: ${places.length > 0 ? `{ plan: sides, places: ${quoted(places)} }` : "undefined"},
});
`;
  return { code, types: functionTypes(problem, lifted.params) };
}

function namesText(labels: Labels): string {
  return quoted(Array.from({ length: labels.count }, (_, index) => labels.name(index)));
}

function movingPlaces(sides: SideNodes): [keyof SideNodes, number][] {
  return (Object.keys(sides) as (keyof SideNodes)[]).flatMap((side) =>
    [...sides[side].keys()]
      .filter((index) => sides[side][index] >= 0)
      .map((index): [keyof SideNodes, number] => [side, index]),
  );
}

/** Refuses a param of which the graph does not show every use, since the module would miss a change of it. */
function liftedArguments(problem: Problem, names: readonly string[]): Lifted {
  const globals = originOf(problem)?.analysis.globals;
  if (!globals)
    throw callError("invalid-call", "Only a model that was compiled from text has params.");
  const lifted = liftParams(problem, names);
  const refuse = (name: string, reason: string): never => {
    throw callError("unsupported", `The param "${name}" cannot stay an argument: it ${reason}.`);
  };
  for (const name of names)
    for (const [use, reason] of Object.entries(USES))
      if (lifted.uses[use as keyof typeof USES].has(globals.get(name)!)) refuse(name, reason);
  const derived = lifted.params.find(({ isDerived }) => isDerived);
  if (derived) refuse(derived.definition.name, "is computed from another one that stays");
  for (const [side, index] of movingPlaces(lifted.sides)) {
    if (side !== "lower" && side !== "upper") continue;
    const variable = problem.variables.declaration(index);
    const { attributes } = globals.get(variable)!.statement as Declaration;
    if (attributes.some(({ keyword }) => keyword === "binary" || keyword === "in"))
      refuse(names.join('" or "'), `bounds "${variable}", which is also binary or in a set`);
  }
  return lifted;
}
