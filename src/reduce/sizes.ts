/**
 * Estimates how large each quantity of a program typically is, from its bounds, its start and the
 * balance of each sum's terms. The estimates move with the units, so they can undo a choice of units.
 * No proof rests on them. All sizes here are binary logarithms.
 */
import { type Graph, Operator } from "../graph/graph.js";
import type { Program } from "../graph/program.js";
import { clamp } from "../interval/box.js";
import { Balance } from "./balance.js";

/** How much each kind of evidence counts. A term of a sum counts 1. */
const WEIGHTS = {
  whole: 30,
  narrowBounds: 4,
  bounds: 1,
  oneBound: 0.1,
  start: 1,
  argument: 0.2,
  result: 0.2,
  /** Settles what nothing else does. */
  habit: 1e-4,
};
/** Bounds within so many doublings of each other are narrow. */
const NARROW = 10;

const logSize = (value: number): number => Math.log2(Math.abs(value));

const finiteSize = (side: number): number => (Number.isFinite(side) ? Math.abs(side) : 0);

/** The size of the larger of a constraint's finite sides. */
export function sideSize({ constraintLower, constraintUpper }: Program, row: number): number {
  return logSize(Math.max(finiteSize(constraintLower[row]), finiteSize(constraintUpper[row])));
}

/** How the size of a node follows from those of its children, where it is a product of their powers. */
function degreeOf({ operators, parameters, edgeStart }: Graph, node: number, edge: number): number {
  switch (operators[node] as Operator) {
    case Operator.Multiply:
    case Operator.DivideBy:
    case Operator.Abs:
      return 1;
    case Operator.Divide:
      return edge === edgeStart[node] ? 1 : -1;
    case Operator.Power:
      return parameters[node];
    case Operator.Sqrt:
      return 0.5;
    default:
      return NaN;
  }
}

/** Whether a node is as large as its largest operand, from this edge on; else -1. */
function firstPeer({ operators, edgeStart }: Graph, node: number): number {
  const operator: Operator = operators[node];
  if (operator === Operator.If) return edgeStart[node] + 1;
  const compares = operator === Operator.Min || operator === Operator.Max;
  return compares || operator === Operator.Sum ? edgeStart[node] : -1;
}

/** For each node, the size of its largest term at a typical point; minus infinity for a zero. */
export function typicalSizes(program: Program): Float64Array {
  const { graph, lower, upper } = program;
  const { operators, parameters, edgeStart, children, weights } = graph;
  const sizes = balanceOf(program).solve();
  for (let variable = 0; variable < graph.variableCount; variable++) {
    const most = Math.max(-lower[variable], upper[variable]);
    const least = Math.max(0, lower[variable], -upper[variable]);
    if (most > 0) sizes[variable] = clamp(sizes[variable], logSize(least), logSize(most));
  }
  for (let node = graph.variableCount; node < graph.nodeCount; node++) {
    const [start, end] = [edgeStart[node], edgeStart[node + 1]];
    const peer = firstPeer(graph, node);
    if (peer >= 0 || operators[node] === Operator.Constant) {
      let size = logSize(parameters[node] || 0);
      for (let edge = Math.max(peer, start); edge < end; edge++)
        size = Math.max(size, logSize(weights[edge]) + sizes[children[edge]]);
      sizes[node] = size;
    } else if (!Number.isNaN(degreeOf(graph, node, start))) {
      let size = operators[node] === Operator.DivideBy ? -logSize(parameters[node]) : 0;
      for (let edge = start; edge < end; edge++)
        size += degreeOf(graph, node, edge) * sizes[children[edge]];
      sizes[node] = size;
    }
  }
  return sizes;
}

function balanceOf(program: Program): Balance {
  const { graph, constraints } = program;
  const { operators, parameters, edgeStart, children, weights } = graph;
  const balance = new Balance(graph);
  const isZero = (node: number): boolean =>
    node < graph.variableCount
      ? program.lower[node] === 0 && program.upper[node] === 0
      : operators[node] === Operator.Constant && !parameters[node];
  for (let variable = 0; variable < graph.variableCount; variable++)
    addEvidence(balance, program, variable);
  for (let node = graph.variableCount; node < graph.nodeCount; node++) {
    const operator: Operator = operators[node];
    const [start, end] = [edgeStart[node], edgeStart[node + 1]];
    const peer = firstPeer(graph, node);
    if (operator === Operator.Constant) {
      balance.derive(node, logSize(parameters[node] || 1));
    } else if (operator === Operator.Sum && end === start + 1 && parameters[node] === 0) {
      balance.derive(node, logSize(weights[start] || 1));
      balance.degrees[start] = 1;
    } else if (peer >= 0) {
      balance.expect(node, -1, logSize(parameters[node]), 1);
      for (let edge = peer; edge < end; edge++) {
        if (!isZero(children[edge]))
          balance.expect(node, children[edge], logSize(weights[edge]), 1);
      }
    } else if (!Number.isNaN(degreeOf(graph, node, start))) {
      balance.derive(node, operator === Operator.DivideBy ? -logSize(parameters[node]) : 0);
      for (let edge = start; edge < end; edge++)
        balance.degrees[edge] = degreeOf(graph, node, edge);
    } else {
      // Any other function takes and gives pure numbers, or compares like with like.
      balance.expect(node, -1, 0, WEIGHTS.result);
      const isRatio = end === start + 2 && operator !== Operator.GeneralPower;
      if (!isRatio) {
        for (let edge = start; edge < end; edge++)
          balance.expect(children[edge], -1, 0, WEIGHTS.argument);
      } else if (!isZero(children[start]) && !isZero(children[start + 1])) {
        balance.expect(children[start], children[start + 1], 0, 1);
      }
    }
  }
  for (let row = 0; row < constraints.length; row++)
    balance.expect(constraints[row], -1, sideSize(program, row), 1);
  return balance;
}

function addEvidence(balance: Balance, program: Program, variable: number): void {
  const [lower, upper] = [program.lower[variable], program.upper[variable]];
  const start = program.start[variable];
  const most = logSize(Math.max(-lower, upper));
  const least = logSize(Math.max(0, lower, -upper));
  const expect = (size: number, weight: number): void => balance.expect(variable, -1, size, weight);
  expect(0, WEIGHTS.habit);
  if (program.integer[variable]) expect(clamp(0, least, most), most === 0 ? WEIGHTS.whole : 1);
  if (start > lower && start < upper) expect(logSize(start), WEIGHTS.start);
  if (most - least <= NARROW) expect((least + most) / 2, WEIGHTS.narrowBounds);
  else if (most < Infinity) expect(most - 1, WEIGHTS.bounds);
  else expect(logSize(Number.isFinite(lower) ? lower : upper), WEIGHTS.oneBound);
}
