import { type Graph, Operator } from "../graph/graph.js";
import { ProgramBuilder } from "../graph/program-builder.js";
import type { Program } from "../graph/program.js";
import type { Outcome, Remark } from "../solvers/contract.js";
import type { Rewrite } from "./rewrite.js";
import { LARGEST_EXPONENT, type Scales, changesUnits, unitScales } from "./scales.js";

/**
 * A program in other units. Numbers are only multiplied by powers of two, and a program for which that
 * would round keeps its units. So the two programs have exactly the same points and values.
 */
export class Scaling implements Rewrite {
  readonly program: Program;
  readonly scales: Scales;
  /** For each node of the scaled graph, the model's node that it stands for, if any. */
  private readonly origins?: Int32Array;

  constructor(
    readonly model: Program,
    scales: Scales,
  ) {
    const changes = changesUnits(scales);
    const scaled = changes ? new ScaledCopy(model, scales).build() : undefined;
    this.scales = scaled || !changes ? scales : unitScales(model);
    this.program = scaled?.program ?? model;
    this.origins = scaled?.origins;
  }

  /** What the model's objective is multiplied by. */
  get factor(): number {
    return 2 ** this.scales.objective;
  }

  /** For each node of the scaled graph, a node of the model or -1, which is it times two to the exponent. */
  counterparts(): { nodes: Int32Array; exponents: Int32Array } {
    const made: Copy[] = [];
    const { program, renumbered } = new ScaledCopy(this.model, this.scales, made).build()!;
    const nodes = new Int32Array(program.graph.nodeCount).fill(-1);
    const exponents = new Int32Array(nodes.length);
    for (const [copy, node, exponent] of made.reverse()) {
      if (renumbered[copy] < 0) continue;
      nodes[renumbered[copy]] = node;
      exponents[renumbered[copy]] = exponent;
    }
    return { nodes, exponents };
  }

  /** A point of the scaled program in the model's units, or with `direction` -1, the other way. */
  point(point: Float64Array, direction: 1 | -1 = 1): Float64Array {
    if (!this.origins) return point;
    const { units } = this.scales;
    return point.map((value, at) => value * 2 ** (direction * units[at]));
  }

  /** An outcome of the scaled program as one of the model. */
  restore(outcome: Outcome): Outcome {
    const { origins } = this;
    if (!origins) return outcome;
    const placed = (remark: Remark): Remark =>
      remark.node === undefined
        ? remark
        : { ...remark, node: origins[remark.node] < 0 ? undefined : origins[remark.node] };
    return {
      ...this.convert(outcome, 1),
      remarks: outcome.remarks?.map(placed),
      refusal: outcome.refusal && placed(outcome.refusal),
    };
  }

  /** The numbers of an outcome of the model, in the scaled program's units. */
  enter(outcome: Outcome): Outcome {
    return this.origins ? this.convert(outcome, -1) : outcome;
  }

  private convert(outcome: Outcome, direction: 1 | -1): Outcome {
    const { point, ray, duals, bound } = outcome;
    const { rows, objective } = this.scales;
    return {
      ...outcome,
      point: point && this.point(point, direction),
      ray: ray && this.point(ray, direction),
      duals: duals?.map((dual, row) => dual * 2 ** (direction * (rows[row] - objective))),
      bound: bound && timesPowerDown(bound, -direction * objective),
    };
  }
}

/** At most `value * 2 ^ exponent`, even where that underflows or overflows. */
export function timesPowerDown(value: number, exponent: number): number {
  const product = value * 2 ** exponent;
  if (product / 2 ** exponent === value) return product;
  return product === Infinity ? Number.MAX_VALUE : product - Number.MIN_VALUE;
}

type Copy = [copy: number, node: number, exponent: number];

/** Builds the scaled program. Each node of the model equals its copy times two to its exponent. */
class ScaledCopy {
  private readonly builder = new ProgramBuilder();
  private readonly graph: Graph;
  private readonly copies: Int32Array;
  private readonly exponents: Int32Array;
  /** The copies of the children of the node that is being copied, in the units that it needs. */
  private readonly operands: Int32Array;
  private isExact = true;

  constructor(
    private readonly model: Program,
    private readonly scales: Scales,
    /** Where given, it gets every copy that is made. */
    private readonly made?: Copy[],
  ) {
    this.graph = model.graph;
    this.copies = new Int32Array(model.graph.nodeCount);
    this.exponents = new Int32Array(model.graph.nodeCount);
    this.operands = new Int32Array(model.graph.nodeCount);
  }

  build(): { program: Program; origins: Int32Array; renumbered: Int32Array } | undefined {
    const { builder, model, graph, copies, exponents } = this;
    const { units, rows, objective } = this.scales;
    for (let variable = 0; variable < graph.variableCount; variable++) {
      const unit = (exponents[variable] = units[variable]);
      copies[variable] = builder.variable(
        this.times(model.lower[variable], -unit),
        this.times(model.upper[variable], -unit),
        model.start[variable] / 2 ** unit,
        model.integer[variable] === 1,
      );
      this.made?.push([copies[variable], variable, unit]);
    }
    for (let node = graph.variableCount; node < graph.nodeCount; node++) {
      this.copy(node);
      this.made?.push([copies[node], node, exponents[node]]);
    }
    if (model.hasObjective) builder.minimize(this.inUnit(model.objective, -objective));
    const pairs = new Map(model.complements.map((pair) => [pair.constraint, pair]));
    model.constraints.forEach((body, row) => {
      const side = (value: number): number => this.times(value, rows[row]);
      const scaled = (node: number): number => this.inUnit(node, -rows[row]);
      const pair = pairs.get(row);
      if (pair) {
        const { bounded, lower, upper, partner } = pair;
        builder.complement(scaled(bounded), side(lower), side(upper), scaled(partner));
      } else {
        const [lower, upper] = [model.constraintLower[row], model.constraintUpper[row]];
        builder.constrain(scaled(body), side(lower), side(upper));
      }
    });
    if (!this.isExact) return undefined;
    const { program, renumbered } = builder.buildNumbered();
    const origins = new Int32Array(program.graph.nodeCount).fill(-1);
    for (let node = graph.nodeCount - 1; node >= 0; node--) {
      if (renumbered[copies[node]] >= 0) origins[renumbered[copies[node]]] = node;
    }
    return { program, origins, renumbered };
  }

  private times(value: number, exponent: number): number {
    const product = value * 2 ** exponent;
    const size = Math.abs(product);
    const isSafe = size > 1e-280 && size < 1e280;
    if (exponent !== 0 && !isSafe && value !== 0 && Number.isFinite(value)) this.isExact = false;
    return product;
  }

  /** A node whose value times two to `unit` is that of the model's node. */
  private inUnit(node: number, unit: number): number {
    if (this.exponents[node] === unit) return this.copies[node];
    const copy = this.converted(node, unit);
    this.made?.push([copy, node, unit]);
    return copy;
  }

  private converted(node: number, unit: number): number {
    const { operators, parameters } = this.graph;
    if (operators[node] === Operator.Constant)
      return this.builder.constant(this.times(parameters[node], -unit));
    // A long sum is written again, so that a constraint stays one sum.
    if (operators[node] === Operator.Sum) return this.sum(node, unit);
    return this.builder.scale(this.copies[node], this.times(1, this.exponents[node] - unit));
  }

  private sum(node: number, unit: number): number {
    const { builder, copies, exponents } = this;
    const { operators, parameters, edgeStart, children, weights } = this.graph;
    builder.beginSum();
    builder.addConstant(this.times(parameters[node], -unit));
    for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
      const child = children[edge];
      if (operators[child] === Operator.Constant)
        builder.addTerm(this.inUnit(child, unit), weights[edge]);
      else builder.addTerm(copies[child], this.times(weights[edge], exponents[child] - unit));
    }
    return builder.endSum();
  }

  private copy(node: number): void {
    const { builder, graph, copies, exponents, operands } = this;
    const { operators, parameters, edgeStart, children } = graph;
    const operator: Operator = operators[node];
    if (operator === Operator.Sum) {
      exponents[node] = this.scales.units[node];
      copies[node] = this.sum(node, exponents[node]);
      return;
    }
    const own = children.subarray(edgeStart[node], edgeStart[node + 1]);
    const given = Array.from(own, (child) => exponents[child]);
    let [result, ...units] = unitsOf(operator, parameters[node], given);
    if (Math.abs(result) > 2 * LARGEST_EXPONENT) [result, units] = [0, []];
    exponents[node] = result;
    if (operator === Operator.If) {
      const [condition, then, otherwise] = Array.from(own, (child, at) =>
        this.inUnit(child, units[at] ?? 0),
      );
      copies[node] = builder.ifThenElse(condition, then, otherwise);
    } else {
      own.forEach((child, at) => (operands[child] = this.inUnit(child, units[at] ?? 0)));
      copies[node] = builder.copyNode(graph, node, operands);
    }
  }
}

/**
 * The unit of an operator's result, then those in which it takes its operands, given theirs. A function
 * that does not pass a factor through takes and gives plain numbers.
 */
function unitsOf(operator: Operator, parameter: number, [a, b, c]: number[]): number[] {
  switch (operator) {
    case Operator.Multiply:
      return [a + b, a, b];
    case Operator.Divide:
      return [a - b, a, b];
    case Operator.DivideBy:
    case Operator.Abs:
      return [a, a];
    case Operator.Sqrt:
      return [a >> 1, 2 * (a >> 1)];
    case Operator.Power: {
      // The product below is exact for an exponent of few bits.
      const step = [1, 2, 4].find((each) => Number.isInteger(parameter * each));
      const unit = step && Math.abs(parameter) < 1000 ? step * Math.round(a / step) : 0;
      return [unit * parameter, unit];
    }
    case Operator.Min:
    case Operator.Max:
      return [shared(a, b), shared(a, b), shared(a, b)];
    case Operator.If:
      return [shared(b, c), 0, shared(b, c), shared(b, c)];
    default:
      return [0];
  }
}

/** The unit for two operands that need the same. A constant has none of its own. */
function shared(a: number, b: number): number {
  return a === 0 || b === 0 ? a + b : Math.max(a, b);
}
