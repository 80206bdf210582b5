/** Constraints that are one expression, shifted along its variables: built once, and then copied. */
import type { Graph } from "./graph.js";
import { ProgramBuilder } from "./program-builder.js";
import type { Program } from "./program.js";
import { Subgraphs } from "./subgraphs.js";

/** After `row` come `count` more, in each of which every variable is a stride further on. */
export interface Repeat {
  readonly row: number;
  readonly count: number;
  strideOf(variable: number): number;
}

/** Nodes that are rows of `period` each, in which every operand is a fixed stride on from the row before. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly period: number;
}

interface Repeats {
  /** In the order of their nodes. */
  readonly stretches: readonly Stretch[];
  readonly whole: Program;
  readonly sample?: Program;
}

/** How many rows back a copy looks for a node that it shares. */
export const MOST_LAG = 8;

/** It is no enumerable property, so that no changed copy of a graph inherits it. */
const repeatsOf = (graph: Graph): Repeats | undefined => (graph as { repeats?: Repeats }).repeats;

/** The stretch that is known to hold a node, if any is. */
export function stretchAround(graph: Graph, node: number): Stretch | undefined {
  const { stretches = [] } = repeatsOf(graph) ?? {};
  let low = 0;
  for (let high = stretches.length; low < high;) {
    const middle = (low + high) >> 1;
    if (stretches[middle].to <= node) low = middle + 1;
    else high = middle;
  }
  return stretches[low]?.from <= node ? stretches[low] : undefined;
}

/** For a system that is mostly copies: a small one that has each of its rows, in other variables. */
export function sampleOf(program: Program): Program | undefined {
  const { whole, sample } = repeatsOf(program.graph) ?? {};
  const parts = ["constraints", "constraintLower", "constraintUpper", "hasObjective"] as const;
  return parts.every((part) => program[part] === whole?.[part]) ? sample : undefined;
}

/** The nodes of a repeated row that move, and which of them an earlier copy has built already. */
class Template {
  /** Children first. The last is the body. */
  readonly nodes: number[] = [];
  /** Those that no earlier copy has. */
  readonly leaders: number[] = [];
  /** By node: which leader is the same, so many rows before. */
  readonly sources = new Map<number, { leader: number; lag: number }>();
  mostLag = 0;

  constructor(
    private readonly graph: Graph,
    below: Int32Array,
    readonly repeat: Repeat,
  ) {
    const { variableCount, operators, parameters, edgeStart, children, weights } = graph;
    // Nodes of one kind are shifts of each other, by the difference of their offsets.
    const shapes = new Map<number, { kind: number; offset: number }>();
    const kinds = new Map<string, number>();
    const note = (node: number, key: string, offset: number): void => {
      if (!kinds.has(key)) kinds.set(key, kinds.size);
      shapes.set(node, { kind: kinds.get(key)!, offset });
    };
    for (const node of below) {
      if (node < variableCount) {
        const stride = repeat.strideOf(node);
        const offset = Math.floor(node / stride);
        if (stride !== 0) note(node, `${stride} ${node - stride * offset}`, offset);
        continue;
      }
      let key = `${operators[node]}:${parameters[node]}`;
      let offset: number | undefined;
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        const shape = shapes.get(children[edge]);
        offset ??= shape?.offset;
        key += `,${weights[edge]}*${shape ? `${shape.kind}@${shape.offset - offset!}` : children[edge]}`;
      }
      if (offset === undefined) continue;
      note(node, key, offset);
      this.nodes.push(node);
    }
    const latest = new Map<number, number>();
    const offsetOf = (node: number): number => shapes.get(node)!.offset;
    for (const node of this.nodes.toSorted((a, b) => offsetOf(b) - offsetOf(a))) {
      const { kind, offset } = shapes.get(node)!;
      if (!latest.has(kind) || offsetOf(latest.get(kind)!) - offset > MOST_LAG)
        latest.set(kind, node);
      const leader = latest.get(kind)!;
      const lag = offsetOf(leader) - offset;
      this.sources.set(node, { leader, lag });
      this.mostLag = Math.max(this.mostLag, lag);
    }
    this.leaders = this.nodes.filter((node) => this.sources.get(node)!.leader === node);
  }

  /** The first copies have too few before them to share with, and are whole. */
  get wholeCopies(): number {
    return Math.min(this.mostLag, this.repeat.count);
  }

  /** Of all copies, given what a node counts for. */
  total(sizeOf: (node: number) => number): number {
    const sum = (nodes: number[]): number => nodes.reduce((all, node) => all + sizeOf(node), 0);
    const { wholeCopies, repeat } = this;
    return wholeCopies * sum(this.nodes) + (repeat.count - wholeCopies) * sum(this.leaders);
  }

  get edgeCount(): number {
    const { edgeStart } = this.graph;
    return this.total((node) => edgeStart[node + 1] - edgeStart[node]);
  }
}

/** Fills a range with the `period` numbers before it, in copies that double in length. */
function repeatLast(
  array: Uint8Array | Float64Array,
  period: number,
  from: number,
  to: number,
): void {
  const first = from - period;
  for (let at = from; at < to; at += at - first)
    array.copyWithin(at, first, first + Math.min(at - first, to - at));
}

/** Each number goes on as the two that are one and two periods before it went. */
function extrapolate(array: Int32Array, period: number, from: number, to: number): void {
  for (let at = from; at < to; at++) array[at] = 2 * array[at - period] - array[at - 2 * period];
}

/** Writes a graph with the copies of each repeated row right after that row's own nodes. */
class Unroller {
  readonly graph: Graph;
  readonly stretches: Stretch[] = [];
  /** By the skeleton's node, less its variables. */
  private readonly moved: Int32Array;
  private nextOld: number;
  private next: number;

  constructor(
    private readonly skeleton: Graph,
    nodeCount: number,
    edgeCount: number,
  ) {
    const { variableCount } = skeleton;
    this.graph = {
      variableCount,
      nodeCount,
      operators: new Uint8Array(nodeCount),
      parameters: new Float64Array(nodeCount),
      edgeStart: new Int32Array(nodeCount + 1),
      children: new Int32Array(edgeCount),
      weights: new Float64Array(edgeCount),
    };
    this.moved = new Int32Array(skeleton.nodeCount - variableCount);
    this.next = this.nextOld = variableCount;
  }

  readonly placeOf = (old: number): number => {
    const { variableCount } = this.skeleton;
    return old < variableCount ? old : this.moved[old - variableCount];
  };

  /** Takes over the skeleton's nodes before this one. */
  keepUpTo(end: number): void {
    for (; this.nextOld < end; this.nextOld++)
      this.moved[this.nextOld - this.skeleton.variableCount] = this.append(
        this.nextOld,
        this.placeOf,
      );
  }

  /** Writes the copies, and their bodies into `bodies`. */
  copy(template: Template, bodies: Int32Array): void {
    const { nodes, leaders, sources, repeat, wholeCopies, mostLag } = template;
    const written: Map<number, number>[] = [];
    // From the last but one of these on, each operand is a fixed stride on.
    const careful = Math.min(repeat.count, 2 * mostLag + 2);
    for (let copy = 0; copy < careful; copy++) {
      const own = (written[copy] = new Map());
      const childOf = (old: number): number => {
        if (old < this.graph.variableCount) return old + (copy + 1) * repeat.strideOf(old);
        const source = sources.get(old);
        if (!source) return this.placeOf(old);
        return own.get(old) ?? written[copy - source.lag].get(source.leader)!;
      };
      for (const node of copy < wholeCopies ? nodes : leaders)
        own.set(node, this.append(node, childOf));
      bodies[copy] = this.next - 1;
    }
    const period = leaders.length;
    for (let copy = careful; copy < repeat.count; copy++) bodies[copy] = bodies[copy - 1] + period;
    if (careful < repeat.count) this.extend(period, repeat.count - careful);
  }

  private append(old: number, childOf: (old: number) => number): number {
    const { skeleton, graph } = this;
    const node = this.next++;
    graph.operators[node] = skeleton.operators[old];
    graph.parameters[node] = skeleton.parameters[old];
    let edge = graph.edgeStart[node];
    for (let at = skeleton.edgeStart[old]; at < skeleton.edgeStart[old + 1]; at++, edge++) {
      graph.children[edge] = childOf(skeleton.children[at]);
      graph.weights[edge] = skeleton.weights[at];
    }
    graph.edgeStart[node + 1] = edge;
    return node;
  }

  /** Goes on for so many rows as the last two went. */
  private extend(period: number, rows: number): void {
    const { operators, parameters, edgeStart, children, weights } = this.graph;
    const [from, to] = [this.next, this.next + rows * period];
    const width = edgeStart[from] - edgeStart[from - period];
    const [firstEdge, endEdge] = [edgeStart[from], edgeStart[from] + rows * width];
    repeatLast(operators, period, from, to);
    repeatLast(parameters, period, from, to);
    repeatLast(weights, width, firstEdge, endEdge);
    extrapolate(edgeStart, period, from + 1, to + 1);
    extrapolate(children, width, firstEdge, endEdge);
    this.stretches.push({ from: from - 2 * period, to, period });
    this.next = to;
  }
}

/**
 * The program with all its rows. `admit` sees the count of edges before they are made. Copies share nodes
 * with their neighbours, but not with other constraints. The repeats are in the order of their rows.
 */
export function unrolled(
  skeleton: Program,
  repeats: readonly Repeat[],
  admit: (edgeCount: number) => void,
): Program {
  if (repeats.length === 0) return skeleton;
  const { graph } = skeleton;
  const subgraphs = new Subgraphs(graph);
  const templates = repeats.map(
    (repeat) => new Template(graph, subgraphs.below(skeleton.constraints[repeat.row]), repeat),
  );
  const sum = (first: number, sizeOf: (template: Template) => number): number =>
    templates.reduce((all, template) => all + sizeOf(template), first);
  const edgeCount = sum(graph.children.length, (template) => template.edgeCount);
  admit(edgeCount);
  const unroller = new Unroller(
    graph,
    sum(graph.nodeCount, (own) => own.total(() => 1)),
    edgeCount,
  );
  const rowCount = sum(skeleton.constraints.length, ({ repeat }) => repeat.count);
  const constraints = new Int32Array(rowCount);
  const [constraintLower, constraintUpper] = [0, 1].map(() => new Float64Array(rowCount));
  const newRows = new Int32Array(skeleton.constraints.length);
  for (let old = 0, row = 0, next = 0; old < newRows.length; old++) {
    const body = skeleton.constraints[old];
    const template = repeats[next]?.row === old ? templates[next++] : undefined;
    const end = row + 1 + (template?.repeat.count ?? 0);
    unroller.keepUpTo(body + 1);
    constraints.fill(unroller.placeOf(body), (newRows[old] = row), end);
    constraintLower.fill(skeleton.constraintLower[old], row, end);
    constraintUpper.fill(skeleton.constraintUpper[old], row, end);
    if (template?.nodes.length) unroller.copy(template, constraints.subarray(row + 1, end));
    else if (template && body < graph.variableCount) {
      for (let at = row + 1; at < end; at++)
        constraints[at] = constraints[at - 1] + template.repeat.strideOf(body);
    }
    row = end;
  }
  unroller.keepUpTo(graph.nodeCount);
  const whole: Program = {
    ...skeleton,
    graph: unroller.graph,
    objective: unroller.placeOf(skeleton.objective),
    constraints,
    constraintLower,
    constraintUpper,
    complements: skeleton.complements.map((pair) => ({
      ...pair,
      constraint: newRows[pair.constraint],
      bounded: unroller.placeOf(pair.bounded),
      partner: unroller.placeOf(pair.partner),
    })),
  };
  const isSmall = !skeleton.hasObjective && 10 * graph.children.length < edgeCount;
  const sample = isSmall ? withoutUnused(skeleton) : undefined;
  const value: Repeats = { stretches: unroller.stretches, whole, sample };
  Object.defineProperty(whole.graph, "repeats", { value });
  return whole;
}

/** A system without the variables that it does not use. */
function withoutUnused(system: Program): Program {
  const { graph, lower, upper, start, integer, constraintLower, constraintUpper } = system;
  const builder = new ProgramBuilder();
  const copies = new Int32Array(graph.nodeCount);
  const isVariable = (node: number): boolean => node < graph.variableCount;
  for (const at of new Set([...graph.children, ...system.constraints].filter(isVariable)))
    copies[at] = builder.variable(lower[at], upper[at], start[at], integer[at] === 1);
  for (let node = graph.variableCount; node < graph.nodeCount; node++)
    copies[node] = builder.copyNode(graph, node, copies);
  system.constraints.forEach((body, row) =>
    builder.constrain(copies[body], constraintLower[row], constraintUpper[row]),
  );
  return builder.build();
}
