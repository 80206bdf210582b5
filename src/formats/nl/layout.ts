import { type Graph, Operator } from "../../graph/graph.js";
import type { Program } from "../../graph/program.js";
import { Flattener } from "../../solvers/linear/flatten.js";
import { writtenDegrees } from "../../structure/classify.js";

/** A shared expression of up to this many nodes is written out at each use. */
const MOST_NODES_REPEATED = 12;
/** A file may grow by so many nodes to do without defined variables that use one another. */
const MOST_NODES_UNNESTED = 200_000;
/** Readers recurse, so deeper nesting is broken up. */
const MOST_DEPTH = 200;

/** Where a node occurs in a nonlinear term. */
export enum Use {
  Linear = 0,
  Constraints = 1,
  Objective = 2,
  Both = 3,
}

/** `constant + Σ weights[i] * terms[i]` */
export interface Combination {
  readonly constant: number;
  readonly terms: readonly number[];
  readonly weights: readonly number[];
}

/** The objective or a constraint, split as the format wants it. */
export interface Row {
  readonly linear: Combination;
  /** It has the row's constant. */
  readonly nonlinear: Combination;
}

/** How a program is laid out in a .nl file, whose order of variables and rows carries meaning. */
export class Layout {
  readonly objective: Row;
  readonly constraints: Row[];
  /** By node. */
  readonly uses: Uint8Array;
  /** The nodes in the order of their numbers in the file: the variables, then the defined ones. */
  readonly variables: number[];
  readonly defined: number[];
  /** By node: its number in the file, or -1. */
  readonly numbers: Int32Array;
  /** The constraints in the file's order. */
  readonly rows: number[];

  /** `sign` is -1 to give the negative of the program's objective. */
  constructor(
    private readonly program: Program,
    sign: number,
    lacksExtremes: boolean,
  ) {
    const { graph, constraints } = program;
    const named = namedNodes(program, lacksExtremes);
    const degrees = writtenDegrees(program);
    const flat = new Flattener(graph, (node) => degrees[node] <= 1 || named[node] === 0);
    this.objective = split(graph, flat.flatten(program.objective, sign));
    this.constraints = Array.from(constraints, (body) => split(graph, flat.flatten(body)));
    const uses = (this.uses = this.findUses());
    const rank = (node: number): number => [3, 1, 2, 0][uses[node]];
    const nodes = Array.from(uses.keys());
    this.variables = nodes
      .slice(0, graph.variableCount)
      .sort((a, b) => 3 * (rank(a) - rank(b)) + this.kindOf(a) - this.kindOf(b));
    this.defined = nodes
      .filter((node) => named[node] === 1 && uses[node] !== Use.Linear)
      .sort((a, b) => rank(a) - rank(b));
    this.numbers = new Int32Array(graph.nodeCount).fill(-1);
    this.variables.concat(this.defined).forEach((node, number) => (this.numbers[node] = number));
    const isLinear = (row: number): number => Number(!isNonlinear(this.constraints[row]));
    this.rows = Array.from(constraints.keys()).sort((a, b) => isLinear(a) - isLinear(b));
  }

  /** 0 for a continuous variable, 1 for a binary one that occurs only linearly, else 2. */
  kindOf(variable: number): number {
    const { integer, lower, upper } = this.program;
    if (integer[variable] === 0) return 0;
    return this.uses[variable] === Use.Linear && lower[variable] === 0 && upper[variable] === 1
      ? 1
      : 2;
  }

  private findUses(): Uint8Array {
    const { nodeCount, edgeStart, children } = this.program.graph;
    const uses = new Uint8Array(nodeCount);
    for (const term of this.objective.nonlinear.terms) uses[term] |= Use.Objective;
    for (const { nonlinear } of this.constraints) {
      for (const term of nonlinear.terms) uses[term] |= Use.Constraints;
    }
    for (let node = nodeCount - 1; node >= 0; node--) {
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        uses[children[edge]] |= uses[node];
      }
    }
    return uses;
  }
}

export function isNonlinear({ nonlinear }: Row): boolean {
  return nonlinear.terms.length > 0;
}

function split(graph: Graph, { terms, weights, constant }: Flattener): Row {
  const part = (terms: number[], constant: number): Combination => ({
    constant,
    terms,
    weights: terms.map((term) => weights[term]),
  });
  return {
    linear: part(
      terms.filter((term) => term < graph.variableCount),
      0,
    ),
    nonlinear: part(
      terms.filter((term) => term >= graph.variableCount),
      constant,
    ),
  };
}

/**
 * Marks with 1 the nodes to write once, as defined variables, so that the file grows linearly. The
 * AMPL solver library's reader for Hessians can get first derivatives wrong where one uses another.
 */
function namedNodes(program: Program, lacksExtremes: boolean): Uint8Array {
  const shared = nameBeyond(program, MOST_NODES_REPEATED, lacksExtremes);
  if (!shared.isNested) return shared.named;
  const spelled = nameBeyond(program, Infinity, lacksExtremes);
  return spelled.size <= shared.size + MOST_NODES_UNNESTED ? spelled.named : shared.named;
}

/** Whether a node is `max(x, 0)`, as in piecewise-linear terms. */
export function isPositivePart(
  { operators, parameters, edgeStart, children }: Program["graph"],
  node: number,
): boolean {
  if (operators[node] !== Operator.Max) return false;
  const second = children[edgeStart[node] + 1];
  return operators[second] === Operator.Constant && parameters[second] === 0;
}

/** Names what is too deep, and shared expressions of more nodes. `size` counts the nodes in the file. */
function nameBeyond(
  { graph, objective, constraints }: Program,
  mostNodes: number,
  lacksExtremes: boolean,
): { named: Uint8Array; isNested: boolean; size: number } {
  const { variableCount, nodeCount, operators, edgeStart, children } = graph;
  const copies = (node: number): number =>
    operators[node] === Operator.Entropy ||
    operators[node] === Operator.SignedPower ||
    (lacksExtremes && (operators[node] === Operator.Min || operators[node] === Operator.Max)) ||
    isPositivePart(graph, node)
      ? 2
      : 1;
  const parents = new Int32Array(nodeCount);
  parents[objective]++;
  for (const body of constraints) parents[body]++;
  for (let node = variableCount; node < nodeCount; node++) {
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      parents[children[edge]] += copies(node);
    }
  }
  const named = new Uint8Array(nodeCount);
  const sizes = new Float64Array(nodeCount).fill(1);
  const depths = new Int32Array(nodeCount);
  const namesBelow = new Uint8Array(nodeCount);
  let [isNested, total] = [false, 0];
  for (let node = variableCount; node < nodeCount; node++) {
    let size = 1;
    let depth = 0;
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      size += copies(node) * sizes[children[edge]];
      depth = Math.max(depth, depths[children[edge]] + 1);
      namesBelow[node] |= named[children[edge]] | namesBelow[children[edge]];
    }
    if ((parents[node] > 1 && size > mostNodes) || depth > MOST_DEPTH) {
      named[node] = 1;
      isNested ||= namesBelow[node] === 1;
      total += size;
    } else [sizes[node], depths[node]] = [size, depth];
  }
  const size = constraints.reduce((sum, body) => sum + sizes[body], total + sizes[objective]);
  return { named, isNested, size };
}
