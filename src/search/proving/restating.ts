/** The steps by which a checker gets from a model to the same one in other units, node by node. */
import { Checker } from "../../checker/checker.js";
import type { FlatModel, Operation } from "../../checker/model.js";
import { Refusal } from "../../checker/reader.js";
import { Operator } from "../../graph/graph.js";
import { Rule } from "../../proof/codes.js";
import { fieldsOf, nodeOf, sumOf } from "../../proof/statement.js";
import type { Scaling } from "../../reduce/scaling.js";
import { type Restatement, narrowingOf } from "./preamble.js";

/** None where the checker cannot follow, as where a constant of an expansion is rounded. */
export function restatementOf(scaling: Scaling, model: FlatModel): Restatement | undefined {
  const { graph } = scaling.program;
  // A choice is enclosed through the model's own nodes.
  if (graph.operators.includes(Operator.If)) return undefined;
  const { steps, isOpen } = narrowingOf(scaling.model);
  if (!isOpen) return undefined;
  const checker = new Checker(model, Infinity);
  const { known, lifting } = checker;
  const take = (step: number[]): void => {
    checker.follow(step);
    steps.push(step);
    if (known.isEmpty) throw new Refusal("invalid-proof", "nothing is left to restate");
  };
  const define = (operation: Operation, ...twin: number[]): number => {
    take([Rule.Define, ...fieldsOf(operation), ...twin]);
    return known.lower.length - 1;
  };
  const [columns, facts]: number[][] = [[], []];
  const restate = (copy: number, node: number, exponent: number): void => {
    const multiple = node < 0 || exponent === 0 ? node : define(sumOf(0, [node], [2 ** -exponent]));
    if (copy < graph.variableCount) return void (columns[copy] = multiple);
    const own = nodeOf(graph, copy);
    const operation = { ...own, children: own.children.map((child) => columns[child]) };
    const isTwin = multiple === node && node >= 0 && lifting.areAlike(operation, model.nodes[node]);
    columns[copy] = isTwin ? define(operation, node) : define(operation);
    facts[copy] = known.facts.length - 1;
    if (node >= 0 && !lifting.isSame(columns[copy], multiple))
      take([Rule.Equate, columns[copy], multiple]);
  };
  try {
    for (const step of steps) checker.follow(step);
    const { nodes, exponents } = scaling.counterparts();
    nodes.forEach((node, copy) => restate(copy, node, exponents[copy]));
    const goal = define(sumOf(0, [model.objective], [scaling.factor]));
    const objective = columns[scaling.program.objective];
    if (!lifting.isSame(goal, objective)) take([Rule.Equate, goal, objective]);
    return { steps, columns, facts, goal };
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}
