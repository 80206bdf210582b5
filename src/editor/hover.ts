import { encloseGraph } from "../autodiff/interval-values.js";
import type { Analysis } from "../language/analyze.js";
import type { Definition } from "../language/definitions.js";
import type { Span } from "../language/source.js";
import {
  type Expression,
  attributeValue,
  childrenOf,
  withoutParentheses,
} from "../language/syntax.js";
import type { Unit } from "../language/units/unit.js";
import { Structure } from "../structure/classify.js";
import { Curvature } from "../structure/curvature.js";
import { codeOf, describe } from "./describe.js";
import { occurrencesIn } from "./occurrences.js";
import { type Study, constrainedRanges, rangeText } from "./study.js";
import type { Hover } from "./types.js";
import { expressionsOf, flattened } from "./walk.js";

type Facts = Hover["facts"];

/** Builds the model with these expressions watched. It gives nothing where the model cannot be built. */
export type Studier = (expressions: readonly Expression[]) => Study | undefined;

const CURVATURES = ["not proved convex or concave", "convex", "concave", "affine"];

/** On a name, its declaration; on that and on any other part of an expression, what is proved of it. */
export function hoverAt(analysis: Analysis, offset: number, studyOf: Studier): Hover | undefined {
  const { tree } = analysis;
  const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
  if (tree.comments.some(holds)) return undefined;
  const name = occurrencesIn(analysis, tree).find(holds);
  if (name?.declares) {
    const { start, end, definition } = name;
    return {
      start,
      end,
      ...describe(definition),
      facts: [...unitFacts(definition.unit), ...declaredFacts(definition, studyOf)],
    };
  }
  const statement = flattened(tree.statements).findLast(holds);
  let expression: Expression | undefined;
  for (let inner = statement && expressionsOf(statement).find(holds); inner;) {
    expression = inner;
    inner = childrenOf(inner).find((child) => child.kind !== "literal" && holds(child));
  }
  const measure = expression && analysis.units?.measureOf(expression);
  const own =
    expression?.kind === "reference" && !expression.suffix ? expression.target?.unit : undefined;
  const inUnit = unitFacts(measure?.kind === "known" ? measure.unit : own);
  if (!expression?.varies) {
    if (name) return { ...spanOf(name), ...describe(name.definition), facts: inUnit };
    if (!expression || inUnit.length === 0) return undefined;
    return { ...spanOf(expression), code: codeOf(tree.source, expression), facts: inUnit };
  }
  const isRelation =
    statement?.kind === "constraint" &&
    statement.body &&
    withoutParentheses(statement.body) === expression;
  const facts = [
    ...inUnit,
    ...(isRelation
      ? constraintFacts(statement.name.text, studyOf)
      : expressionFacts(expression, studyOf)),
  ];
  const described = name && describe(name.definition);
  const isPlain = described && expression.kind === "reference";
  const code = isPlain ? described.code : codeOf(tree.source, expression);
  if (!name && facts.length === 0) return undefined;
  return { ...spanOf(expression), code, documentation: described?.documentation, facts };
}

function unitFacts(unit: Unit | undefined): Facts {
  return unit ? [["Unit", unit.text === "1" ? "a pure number" : unit.text]] : [];
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

function declaredFacts({ kind, name, statement }: Definition, studyOf: Studier): Facts {
  if (statement?.kind === "constraint") return constraintFacts(name, studyOf);
  if (statement?.kind !== "declaration")
    return statement?.body ? expressionFacts(statement.body, studyOf) : [];
  if (kind !== "var") return [];
  const formula = attributeValue(statement, "=");
  if (formula) return expressionFacts(formula, studyOf);
  const built = studyOf([]);
  return built ? factsOf(built, indicesOf(built.problem.variables, name)) : [];
}

function indicesOf(labels: Study["problem"]["variables"], name: string): number[] {
  const all = Array.from({ length: labels.count }, (_, index) => index);
  return all.filter((index) => labels.declaration(index) === name);
}

function expressionFacts(expression: Expression, studyOf: Studier): Facts {
  const built = studyOf([expression]);
  return built ? factsOf(built, built.nodesOf(expression)) : [];
}

/** The facts are those of the side with variables, or of the difference where both have some. */
function constraintFacts(name: string, studyOf: Studier): Facts {
  const built = studyOf([]);
  const rows = built ? indicesOf(built.problem.constraints, name) : [];
  if (!built || rows.length === 0) return [];
  const structure = new Structure(built.program);
  const bodies = rows.map((row) => built.program.constraints[row]);
  const isConvex = rows.every((row) => structure.isConvexConstraint(row));
  const region = isConvex ? "convex" : "not proved convex";
  return [...factsOf(built, bodies, structure), ["Feasible set", region]];
}

/** An expression under an indexing is built many times, and the facts cover all of them. */
function factsOf(
  { program }: Study,
  built: readonly number[],
  structure = new Structure(program),
): Facts {
  const nodes = [...new Set(built)];
  if (nodes.length === 0) return [];
  const classes = new Set(nodes.map((node) => structure.expressionClass(node)));
  const curvature = nodes.reduce(
    (shared, node) => shared & structure.curvature(node),
    Curvature.Affine,
  );
  const range = rangeText(encloseGraph(program.graph, program), nodes);
  const narrower = rangeText(constrainedRanges(program), nodes);
  const facts: [string, string][] = [
    ["Class", [...classes].join(" or ")],
    ["Curvature", CURVATURES[curvature]],
    ["Range within the bounds", range],
  ];
  if (narrower !== range) facts.push(["Range at feasible points", narrower]);
  if (nodes.length > 1) facts.push(["Instances", String(nodes.length)]);
  return facts;
}
