import { encloseGraph } from "../autodiff/interval-values.js";
import type { Analysis } from "../language/analyze.js";
import type { Definition } from "../language/definitions.js";
import { isLogical } from "../language/logic.js";
import type { Span } from "../language/source.js";
import {
  type Constraint,
  type Expression,
  attributeValue,
  childrenOf,
  withoutParentheses,
} from "../language/syntax.js";
import { UnitFault } from "../language/units/system.js";
import { Unit } from "../language/units/unit.js";
import { Structure } from "../structure/classify.js";
import { Curvature } from "../structure/curvature.js";
import { codeOf, describe } from "./describe.js";
import { occurrencesIn } from "./occurrences.js";
import { RUN_NAMES, SUFFIX_HELP } from "./script-help.js";
import { type Study, constrainedRanges, rangeText } from "./study.js";
import type { Hover } from "./types.js";
import { expressionsOf, flattened, writtenUnit } from "./walk.js";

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
  let [expression, innermost]: (Expression | undefined)[] = [];
  for (let inner = statement && expressionsOf(statement).find(holds); inner;) {
    innermost = inner;
    if (!expression || inner.kind !== "literal") expression = inner;
    inner = childrenOf(inner).find(holds);
  }
  const unit = writtenUnit(innermost ?? statement);
  if (unit && holds(unit)) {
    const described = name ? describe(name.definition) : { code: codeOf(tree.source, unit) };
    return { ...spanOf(name ?? unit), ...described, facts: sizeFacts(analysis, unit.text) };
  }
  const suffix = expression?.kind === "reference" ? expression.suffix : undefined;
  if (suffix && holds(suffix)) {
    const builtIn = { code: `.${suffix.text}`, documentation: SUFFIX_HELP.get(suffix.text) };
    return { ...spanOf(suffix), ...(name ? describe(name.definition) : builtIn), facts: [] };
  }
  if (name?.definition.kind === "built-in" && RUN_NAMES.has(name.definition.name)) {
    const code = name.definition.name;
    return { ...spanOf(name), code, documentation: RUN_NAMES.get(code), facts: [] };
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
    ...(isRelation ? constraintFacts(statement, studyOf) : expressionFacts(expression, studyOf)),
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

function sizeFacts({ units }: Analysis, text: string): Facts {
  try {
    const unit = units?.system.parse(text);
    if (!unit) return [];
    const bases = [...unit.powers].filter(([, power]) => Math.abs(power) > 1e-9);
    const factors = bases.map(
      ([base, power]) =>
        [{ name: base === "g" ? "kg" : base, scale: 1, powers: new Map() }, power] as const,
    );
    const size = Number((unit.scale / 1000 ** (unit.powers.get("g") ?? 0)).toPrecision(10));
    const facts: [string, string][] = [
      ["In base units", bases.length > 0 ? `${size} ${new Unit(factors).text}` : String(size)],
    ];
    if (unit.named?.zero) facts.push(["Absolute zero", String(unit.named.zero)]);
    return facts;
  } catch (fault) {
    if (fault instanceof UnitFault) return [];
    throw fault;
  }
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}

function declaredFacts({ kind, name, statement }: Definition, studyOf: Studier): Facts {
  if (statement?.kind === "constraint") return constraintFacts(statement, studyOf);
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
function constraintFacts({ name, body }: Constraint, studyOf: Studier): Facts {
  const built = studyOf([]);
  const rows = built ? indicesOf(built.problem.constraints, name.text) : [];
  if (!built || rows.length === 0) return [];
  const structure = new Structure(built.program);
  const bodies = rows.map((row) => built.program.constraints[row]);
  const isConvex = rows.every((row) => structure.isConvexConstraint(row));
  const region = isConvex ? "convex" : "not proved convex";
  // The bodies of a condition's rows are no expressions of the user's.
  const ofBody = body && isLogical(body) ? [] : factsOf(built, bodies, structure);
  return [...ofBody, ["Feasible set", region]];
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
