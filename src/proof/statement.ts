/** A problem as the checker takes it, and as a proof states it. */
import { type FlatModel, type Operation, OPERATORS, VARIABLE } from "../checker/model.js";
import { type Graph, Operator } from "../graph/graph.js";
import type { Problem } from "../graph/problem.js";

/** An operation on columns in the checker's terms, in which an operator has the name of its enum member. */
export function operationOf(operator: Operator, parameter: number, children: number[]): Operation {
  if (operator === Operator.Sqrt) return operationOf(Operator.Power, 0.5, children);
  const name = Operator[operator].replace(/^./, (letter) => letter.toLowerCase());
  return { operator: name, parameter: parameter + 0, children, weights: [] };
}

export function sumOf(parameter: number, children: number[], weights: number[]): Operation {
  return { operator: "sum", parameter, children, weights };
}

export function nodeOf(graph: Graph, node: number): Operation {
  const operator: Operator = graph.operators[node];
  if (operator === Operator.Variable) return VARIABLE;
  const [start, stop] = graph.edgeStart.subarray(node, node + 2);
  const children = [...graph.children.subarray(start, stop)];
  if (operator !== Operator.Sum && operator !== Operator.Constant)
    return operationOf(operator, graph.parameters[node], children);
  const weights = [...graph.weights.subarray(start, stop)];
  return sumOf(graph.parameters[node], children, weights);
}

/** The model as numbers and names: what `verify` compares a proof's model with. */
export function flatModel({ sense, program, variables, constraints }: Problem): FlatModel {
  const { graph, objective } = program;
  return {
    sense: { minimize: 1, maximize: -1, none: 0 }[sense],
    objective,
    variables: Array.from(program.lower, (lower, at) => ({
      name: variables.name(at),
      lower,
      upper: program.upper[at],
      isWhole: program.integer[at] === 1,
    })),
    nodes: Array.from({ length: graph.nodeCount }, (_, node) => nodeOf(graph, node)),
    constraints: Array.from(program.constraints, (node, row) => ({
      name: constraints.name(row),
      lower: program.constraintLower[row],
      upper: program.constraintUpper[row],
      node,
    })),
  };
}

/** Whether a proof can state the operation. */
export function hasRule({ operator, parameter, weights }: Operation): boolean {
  const isFinite = Math.abs(parameter) !== Infinity && weights.every(Number.isFinite);
  return isFinite && OPERATORS.includes(operator);
}

export function fieldsOf({ operator, parameter, children, weights }: Operation): number[] {
  const head = [OPERATORS.indexOf(operator), parameter];
  if (operator !== "sum") return [...head, ...children];
  return [...head, children.length, ...children.flatMap((child, at) => [child, weights[at]])];
}

export function* recordsOf(model: FlatModel): Generator<number[]> {
  const { sense, objective, variables, nodes, constraints } = model;
  const letters = (name: string): number[] => name.split("").map((letter) => letter.charCodeAt(0));
  yield [sense, variables.length, nodes.length - variables.length, constraints.length, objective];
  for (const { isWhole, lower, upper, name } of variables)
    yield [Number(isWhole), lower, upper, ...letters(name)];
  for (const operation of nodes.slice(variables.length)) yield fieldsOf(operation);
  for (const { node, lower, upper, name } of constraints)
    yield [node, lower, upper, ...letters(name)];
}
