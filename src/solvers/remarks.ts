import type { Diagnostic, SourcePosition } from "../graph/diagnostic.js";
import { type Graph, isLinearOperator } from "../graph/graph.js";
import type { Problem } from "../graph/problem.js";
import type { Program } from "../graph/program.js";
import type { Remark, Subject, TermOf } from "./contract.js";
import { expressionText } from "./expression-text.js";

const MOST_NAMES = 8;

/** A solver's remark in the user's names, placed where its subject is declared. */
export function diagnosticOf(problem: Problem, remark: Remark): Diagnostic {
  const { severity, code, variables = [], node } = remark;
  const constraint =
    remark.constraint ?? (node === undefined ? undefined : rowAbove(problem.program, node));
  const message = remark.message.replace(/\{(variables|constraint|node|terms)\}/g, (_, part) => {
    if (part === "variables") return listText(variables, (index) => problem.variables.name(index));
    if (part === "terms") return termsText(problem, remark.terms ?? []);
    if (part === "node") return node === undefined ? "an expression" : nodeText(problem, node);
    return constraint === undefined ? "the model" : rowName(problem, constraint);
  });
  return { severity, code, message, ...positionOf(problem, { variables, constraint }) };
}

export function nodeText({ program, variables }: Problem, node: number): string {
  return expressionText(program.graph, node, (index) => variables.name(index));
}

function termsText(problem: Problem, terms: readonly TermOf[]): string {
  const nodes = new Set(terms.flatMap((term) => nodeLike(problem.program.graph, term) ?? []));
  const placed = (node: number): string => {
    const row = rowAbove(problem.program, node);
    return nodeText(problem, node) + (row === undefined ? "" : ` in ${rowName(problem, row)}`);
  };
  return listText([...nodes], placed) || "products that follow from several terms";
}

/** The first nonlinear node that holds the term's variables: with no others if it can, and of its operator. */
function nodeLike(graph: Graph, { operator, variables }: TermOf): number | undefined {
  const { operators, edgeStart, children, nodeCount, variableCount } = graph;
  // A bit for each of the first variables, and the lowest one for all that are not the term's.
  const masks = new Int32Array(nodeCount).fill(1, 0, variableCount);
  let wanted = 1;
  variables.forEach((variable, at) => (wanted |= masks[variable] = at < 30 ? 2 << at : 0));
  let best: number | undefined;
  for (let node = variableCount, rank = 0; node < nodeCount; node++) {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
      masks[node] |= masks[children[edge]];
    if ((masks[node] | 1) !== wanted || isLinearOperator(operators[node])) continue;
    const own = (masks[node] & 1 ? 1 : 3) + Number(operators[node] === operator);
    if (own > rank) [best, rank] = [node, own];
  }
  return best;
}

/** The name of a constraint, or of the objective for -1. */
export function rowName({ constraints, objective }: Problem, row: number): string {
  if (row >= 0) return constraints.name(row);
  return objective.count > 0 ? objective.name(0) : "the objective";
}

/** `a, b and c`, cut short where there are many. */
export function listText<Item>(
  items: readonly Item[],
  text: (item: Item) => string,
  most = MOST_NAMES,
): string {
  const shown = items.slice(0, most).map((item) => text(item));
  if (items.length > most) shown.push(`${items.length - most} more`);
  const last = shown.pop() ?? "";
  return shown.length > 0 ? `${shown.join(", ")} and ${last}` : last;
}

function positionOf(problem: Problem, subject: Subject): SourcePosition | undefined {
  const { constraint, variables = [] } = subject;
  if (constraint === undefined) {
    return variables.length > 0 ? problem.variables.position(variables[0]) : undefined;
  }
  if (constraint >= 0) return problem.constraints.position(constraint);
  return problem.objective.count > 0 ? problem.objective.position(0) : undefined;
}

/** The first row that holds the node: -1 for the objective, or a constraint's index. */
function rowAbove(program: Program, node: number): number | undefined {
  const { nodeCount, edgeStart, children } = program.graph;
  const holds = new Uint8Array(nodeCount);
  holds[node] = 1;
  for (let parent = node + 1; parent < nodeCount; parent++) {
    for (let edge = edgeStart[parent]; edge < edgeStart[parent + 1]; edge++) {
      holds[parent] |= holds[children[edge]];
    }
  }
  if (holds[program.objective] === 1) return -1;
  const row = program.constraints.findIndex((body) => holds[body] === 1);
  return row < 0 ? undefined : row;
}
