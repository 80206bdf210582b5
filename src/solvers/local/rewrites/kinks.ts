import { evaluateGraph } from "../../../graph/evaluate.js";
import { Operator, alwaysEvaluated, traitsOf } from "../../../graph/graph.js";
import { ProgramBuilder } from "../../../graph/program-builder.js";
import {
  FEASIBILITY_TOLERANCE,
  type Program,
  programRoots,
  violationOf,
} from "../../../graph/program.js";
import { clip } from "../../../linalg/dense/vector.js";
import type { Rewrite } from "../../../reduce/rewrite.js";
import { meetsFirstOrder } from "../../check/first-order.js";
import type { Outcome, Remark } from "../../contract.js";

const AT_A_KINK: Remark = {
  severity: "note",
  code: "at-a-kink",
  message:
    "The solver converged at a kink of abs, min or max, where first-order conditions cannot be checked.",
};

/** What the model would gain if a node's value were free to differ. Both may hold, or neither. */
const GAINS_BY_LESS = 1;
const GAINS_BY_MORE = 2;
const GAINS_EITHER_WAY = 3;

/** An `abs`, `min` or `max`. It is relaxed where the model itself pushes it against its arguments. */
export interface Kink {
  readonly node: number;
  readonly isRelaxed: boolean;
}

function gainsOf(program: Program): Uint8Array {
  const { operators, parameters, edgeStart, children, weights, nodeCount } = program.graph;
  const gains = new Uint8Array(nodeCount);
  gains[program.objective] = GAINS_BY_LESS;
  program.constraints.forEach((body, row) => {
    if (program.constraintUpper[row] < Infinity) gains[body] |= GAINS_BY_LESS;
    if (program.constraintLower[row] > -Infinity) gains[body] |= GAINS_BY_MORE;
  });
  for (let node = nodeCount - 1; node >= 0; node--) {
    const operator: Operator = operators[node];
    const same = gains[node];
    const opposite = ((same << 1) | (same >> 1)) & GAINS_EITHER_WAY;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1] && same !== 0; edge++) {
      const child = children[edge];
      if (operator === Operator.Sum) gains[child] |= weights[edge] < 0 ? opposite : same;
      else if (operator === Operator.DivideBy)
        gains[child] |= parameters[node] < 0 ? opposite : same;
      else gains[child] |= traitsOf(operator).rising ? same : GAINS_EITHER_WAY;
    }
  }
  return gains;
}

/** The kinks that can be lifted: not those behind a branch, nor an `abs` that a power smooths. */
export function findKinks(program: Program): Kink[] {
  const { graph } = program;
  const { operators, parameters, edgeStart, children } = graph;
  const isKink = (operator: Operator): boolean =>
    operator === Operator.Abs || operator === Operator.Min || operator === Operator.Max;
  if (!operators.some(isKink)) return [];
  const roots = programRoots(program);
  const isSharp = new Uint8Array(graph.nodeCount);
  for (const root of roots) isSharp[root] = 1;
  for (let node = 0; node < graph.nodeCount; node++) {
    const smooths = operators[node] === Operator.Power && parameters[node] > 1;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      if (!smooths || operators[children[edge]] !== Operator.Abs) isSharp[children[edge]] = 1;
    }
  }
  const needed = alwaysEvaluated(graph, roots);
  const gains = gainsOf(program);
  return [...operators.keys()]
    .filter((node) => isKink(operators[node]) && needed[node] === 1 && isSharp[node] === 1)
    .map((node) => {
      const pushed = operators[node] === Operator.Min ? GAINS_BY_MORE : GAINS_BY_LESS;
      return { node, isRelaxed: (gains[node] & ~pushed) === 0 };
    });
}

/** A smooth program whose variables and constraints begin with those of the original. */
export interface WithoutKinks extends Rewrite {
  /** Each of these variables and the next are not negative, and one of the two should be zero. */
  readonly pairs: readonly number[];
  /** A variable, fixed at zero, that weighs the products of the pairs in the objective. */
  readonly penalty: number;
}

/**
 * Gives each kink a variable that lies beyond both of its arguments. Unless the kink is relaxed, the
 * two gaps become a pair. A complementarity constraint is a `min` that is zero, so it is covered.
 */
export function liftKinks(program: Program, kinks: readonly Kink[]): WithoutKinks {
  const { graph, lower, upper } = program;
  const start = program.start.map((value, i) => clip(value, lower[i], upper[i]));
  const values = evaluateGraph(graph, start).map((value) => (Number.isFinite(value) ? value : 0));
  const builder = new ProgramBuilder();
  const kinkAt = new Map(kinks.map((kink) => [kink.node, kink]));
  const copies = new Int32Array(graph.nodeCount);
  const definitions: [body: number, upperSide: number][] = [];
  const pairs: number[] = [];
  const products: number[] = [];

  const lift = ({ node, isRelaxed }: Kink): number => {
    const isAbs = graph.operators[node] === Operator.Abs;
    const sign = graph.operators[node] === Operator.Min ? -1 : 1;
    const level = builder.variable(isAbs ? 0 : -Infinity, Infinity, values[node]);
    const gaps: number[] = [];
    for (const side of [0, 1]) {
      const child = graph.children[graph.edgeStart[node] + (isAbs ? 0 : side)];
      const weight = isAbs && side === 1 ? 1 : -1;
      const gap = builder.scale(builder.add(level, copies[child], weight), sign);
      const width = sign * (values[node] + weight * values[child]);
      if (!isRelaxed) gaps.push(builder.variable(0, Infinity, width));
      definitions.push(isRelaxed ? [gap, Infinity] : [builder.subtract(gap, gaps[side]), 0]);
    }
    if (isRelaxed) return level;
    pairs.push(builder.variableCount - 2);
    products.push(builder.multiply(gaps[0], gaps[1]));
    return level;
  };

  for (let node = 0; node < graph.nodeCount; node++) {
    const kink = kinkAt.get(node);
    if (node < graph.variableCount)
      copies[node] = builder.variable(lower[node], upper[node], start[node]);
    else copies[node] = kink ? lift(kink) : builder.copyNode(graph, node, copies);
  }
  program.constraints.forEach((body, row) =>
    builder.constrain(copies[body], program.constraintLower[row], program.constraintUpper[row]),
  );
  for (const [body, upperSide] of definitions) builder.constrain(body, 0, upperSide);
  const penalty = builder.variableCount;
  const weight = builder.variable(0, 0);
  builder.beginSum();
  builder.addTerm(copies[program.objective], 1);
  for (const product of products) builder.addTerm(builder.multiply(weight, product), 1);
  builder.minimize(builder.endSum());
  const hasObjective = program.hasObjective || pairs.length > 0;
  const restore = (outcome: Outcome): Outcome => restored(program, outcome);
  return { program: { ...builder.build(), hasObjective }, restore, pairs, penalty };
}

/** A pair may have been left apart, so the point is judged anew. No remark on the lifted program is kept. */
function restored(program: Program, outcome: Outcome): Outcome {
  const { status, stop, solver } = outcome;
  const point = outcome.point?.slice(0, program.lower.length);
  const values = point && evaluateGraph(program.graph, point);
  if (!values || violationOf(program, values) > FEASIBILITY_TOLERANCE) {
    if (status === "locally-infeasible") return { status, stop, solver, point };
    return { status: "unknown", stop: "stalled", solver, point };
  }
  if (!program.hasObjective) return { status: "feasible", stop: "converged", solver, point };
  if (status === "unbounded") return { status, stop, solver, point };
  const duals = outcome.duals?.slice(0, program.constraints.length);
  if (!duals) return { status: "feasible", stop, solver, point };
  if (meetsFirstOrder(program, values, duals)) return { status, stop, solver, point, duals };
  return { status: "feasible", stop, solver, point, duals, remarks: [AT_A_KINK] };
}
