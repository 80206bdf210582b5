import { Operator, reachable, traitsOf } from "../../graph/graph.js";
import { mix, mixNumber } from "../../graph/hash.js";
import { type Program, programRoots } from "../../graph/program.js";
import { signlessSums } from "./signs.js";

/** A hash for each variable. Two that a symmetry can exchange have the same; the converse need not hold. */
export type Colours = Int32Array;

export function isCommutative(operator: Operator): boolean {
  return operator === Operator.Sum || traitsOf(operator).commutative === true;
}

/** Tells variables apart by their places in a program's graph. */
export class Colouring {
  /** Edges visited so far. */
  work = 0;
  /** By bounds and wholeness alone. */
  readonly first: Colours;
  private readonly nodes: number[] = [];
  private readonly nodeLabels: Int32Array;
  private readonly edgeLabels: Int32Array;
  /** By node: a hash of all that lies below it, and of all that lies above. */
  private readonly below: Int32Array;
  private readonly above: Int32Array;

  constructor(private readonly program: Program) {
    const { graph, lower, upper, integer, constraints, constraintLower, constraintUpper } = program;
    const { variableCount, nodeCount, operators, parameters, edgeStart, weights } = graph;
    const labels = (this.nodeLabels = new Int32Array(nodeCount));
    this.edgeLabels = new Int32Array(weights.length);
    this.below = new Int32Array(nodeCount);
    this.above = new Int32Array(nodeCount);
    const live = reachable(graph, programRoots(program));
    const signless = signlessSums(program, live);
    for (let node = 0; node < variableCount; node++) {
      const own = mixNumber(mixNumber(integer[node], lower[node] + 0), upper[node] + 0);
      labels[node] = live[node] ? own : mix(9, node);
    }
    for (let node = variableCount; node < nodeCount; node++) {
      if (!live[node]) continue;
      this.nodes.push(node);
      const plain = signless[node] ? Math.abs : (value: number): number => value + 0;
      labels[node] = mixNumber(operators[node], plain(parameters[node]));
      const step = isCommutative(operators[node]) ? 0 : 1;
      for (let edge = edgeStart[node], place = 1; edge < edgeStart[node + 1]; edge++)
        this.edgeLabels[edge] = mixNumber((place += step), plain(weights[edge]));
    }
    for (let row = 0; row < constraints.length; row++) {
      const sides = mixNumber(mixNumber(2, constraintLower[row] + 0), constraintUpper[row] + 0);
      labels[constraints[row]] += sides;
    }
    labels[program.objective]++;
    this.first = labels.slice(0, variableCount);
  }

  /** Splits colours until each variable of one has neighbours of the same ones. One may be set apart first. */
  refine(given: Colours, apart = -1): Colours {
    const colours = given.slice();
    if (apart >= 0) colours[apart] = mix(colours[apart], 7);
    for (let count = new Set(colours).size, before = 0; count > before && count < colours.length;) {
      this.pass(colours);
      [before, count] = [count, new Set(colours).size];
    }
    return colours;
  }

  private pass(colours: Colours): void {
    const { nodes, nodeLabels, edgeLabels, below, above } = this;
    const { edgeStart, children } = this.program.graph;
    below.set(colours);
    above.fill(0);
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at];
      let total = 0;
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
        total = (total + mix(mix(3, below[children[edge]]), edgeLabels[edge])) | 0;
      below[node] = mix(mix(4, nodeLabels[node]), total);
    }
    for (let at = nodes.length - 1; at >= 0; at--) {
      const node = nodes[at];
      const own = mix(mix(5, above[node]), below[node]);
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++)
        above[children[edge]] += mix(mix(own, edgeLabels[edge]), 6);
    }
    for (let at = 0; at < colours.length; at++) colours[at] = mix(mix(8, colours[at]), above[at]);
    this.work += 2 * children.length + 4 * below.length + 60 * colours.length;
  }
}
