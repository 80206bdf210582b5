import { type Graph, Operator, reachable } from "./graph.js";
import { mix, mixNumber } from "./hash.js";

export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, size: number): T {
  if (size <= array.length) return array;
  const Kind = array.constructor as new (length: number) => T;
  const larger = new Kind(Math.max(size, 2 * array.length));
  larger.set(array);
  return larger;
}

/** A growing graph that holds each distinct node once. Variables may stand anywhere in it. */
export class NodeStore implements Graph {
  variableCount = 0;
  nodeCount = 0;
  operators = new Uint8Array(64);
  parameters = new Float64Array(64);
  edgeStart = new Int32Array(65);
  children = new Int32Array(128);
  weights = new Float64Array(128);
  /** 1 where a node may be undefined somewhere, and so may not be dropped. */
  partial = new Uint8Array(64);
  /** The end of the edges, with those pushed for the next node. */
  edgeCount = 0;
  /** Open addressing; pairs of a node plus one and its hash. */
  private table = new Int32Array(256);
  private tableCount = 0;

  /** Adds variables as consecutive nodes and returns the first. */
  addVariables(count: number): number {
    const first = this.nodeCount;
    this.reserveNodes(count);
    this.edgeStart.fill(this.edgeCount, first + 1, first + count + 1);
    this.operators.fill(Operator.Variable, first, first + count);
    this.nodeCount += count;
    this.variableCount += count;
    return first;
  }

  reserveEdges(count: number): void {
    this.children = grown(this.children, this.edgeCount + count);
    this.weights = grown(this.weights, this.edgeCount + count);
  }

  pushEdge(child: number, weight: number): void {
    if (this.edgeCount === this.children.length) this.reserveEdges(1);
    this.children[this.edgeCount] = child;
    this.weights[this.edgeCount++] = weight;
  }

  /** The node with the edges pushed since the last one: an earlier equal node, or a new one. */
  intern(operator: Operator, parameter: number, restrictsDomain: boolean): number {
    const { children, weights, table } = this;
    const node = this.nodeCount;
    const start = this.edgeStart[node];
    let hash = mixNumber(operator, parameter + 0);
    let partial = restrictsDomain ? 1 : 0;
    for (let edge = start; edge < this.edgeCount; edge++) {
      hash = mixNumber(mix(hash, children[edge]), weights[edge]);
      partial |= this.partial[children[edge]];
    }
    const mask = table.length - 2;
    let slot = (hash << 1) & mask;
    for (; table[slot] !== 0; slot = (slot + 2) & mask) {
      if (table[slot + 1] === hash && this.matches(table[slot] - 1, operator, parameter + 0)) {
        this.edgeCount = start;
        return table[slot] - 1;
      }
    }
    table[slot] = node + 1;
    table[slot + 1] = hash;
    if (node === this.operators.length) this.reserveNodes(1);
    this.operators[node] = operator;
    this.parameters[node] = parameter + 0;
    this.partial[node] = partial;
    this.edgeStart[++this.nodeCount] = this.edgeCount;
    if (4 * ++this.tableCount > table.length) this.growTable();
    return node;
  }

  /** The graph of all variables and of what the roots need, and each stored node's number in it. */
  extract(roots: Iterable<number>): { graph: Graph; renumbered: Int32Array } {
    const live = reachable(this, roots);
    const renumbered = new Int32Array(this.nodeCount).fill(-1);
    let variables = 0;
    let nodeCount = this.variableCount;
    let edgeCount = 0;
    for (let node = 0; node < this.nodeCount; node++) {
      if (this.operators[node] === Operator.Variable) renumbered[node] = variables++;
      else if (live[node] === 1) {
        renumbered[node] = nodeCount++;
        edgeCount += this.edgeStart[node + 1] - this.edgeStart[node];
      }
    }
    const operators = new Uint8Array(nodeCount);
    const parameters = new Float64Array(nodeCount);
    const edgeStart = new Int32Array(nodeCount + 1);
    const children = new Int32Array(edgeCount);
    const weights = new Float64Array(edgeCount);
    for (let node = 0, at = 0; node < this.nodeCount; node++) {
      const target = renumbered[node];
      if (target < variables) continue;
      operators[target] = this.operators[node];
      parameters[target] = this.parameters[node];
      for (let edge = this.edgeStart[node]; edge < this.edgeStart[node + 1]; edge++) {
        children[at] = renumbered[this.children[edge]];
        weights[at++] = this.weights[edge];
      }
      edgeStart[target + 1] = at;
    }
    const graph = {
      variableCount: variables,
      nodeCount,
      operators,
      parameters,
      edgeStart,
      children,
      weights,
    };
    return { graph, renumbered };
  }

  private matches(node: number, operator: Operator, parameter: number): boolean {
    const { edgeStart, children, weights } = this;
    const start = edgeStart[this.nodeCount];
    const offset = edgeStart[node] - start;
    if (this.operators[node] !== operator || !Object.is(this.parameters[node], parameter))
      return false;
    if (edgeStart[node + 1] - offset !== this.edgeCount) return false;
    for (let edge = start; edge < this.edgeCount; edge++) {
      if (children[edge] !== children[edge + offset]) return false;
      if (weights[edge] !== weights[edge + offset]) return false;
    }
    return true;
  }

  private reserveNodes(count: number): void {
    this.operators = grown(this.operators, this.nodeCount + count);
    const capacity = this.operators.length;
    this.parameters = grown(this.parameters, capacity);
    this.partial = grown(this.partial, capacity);
    if (this.edgeStart.length <= capacity) {
      const edgeStart = new Int32Array(capacity + 1);
      edgeStart.set(this.edgeStart);
      this.edgeStart = edgeStart;
    }
  }

  private growTable(): void {
    const old = this.table;
    const table = new Int32Array(2 * old.length);
    const mask = table.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let slot = (old[from + 1] << 1) & mask;
      while (table[slot] !== 0) slot = (slot + 2) & mask;
      table[slot] = old[from];
      table[slot + 1] = old[from + 1];
    }
    this.table = table;
  }
}
