import { GraphBuilder } from "./builder.js";
import { Operator } from "./graph.js";
import type { Complementarity, Program } from "./program.js";
import { grown } from "./store.js";

/** `lower <= body <= upper` */
export interface Sides {
  readonly body: number;
  readonly lower: number;
  readonly upper: number;
}

/** Collects variables, an objective and constraints around a graph. */
export class ProgramBuilder extends GraphBuilder {
  /** By variable index. `variables` replaces these arrays as they grow. */
  lower = new Float64Array(0);
  upper = new Float64Array(0);
  start = new Float64Array(0);
  integer = new Uint8Array(0);
  private objective = -1;
  private readonly bodies: number[] = [];
  private readonly lowerSides: number[] = [];
  private readonly upperSides: number[] = [];
  private readonly complements: Complementarity[] = [];

  get variableCount(): number {
    return this.nodes.variableCount;
  }

  get constraintCount(): number {
    return this.bodies.length;
  }

  /** Adds free variables, whose indices begin at `variableCount`, and returns the first one's node. */
  override variables(count: number): number {
    const from = this.variableCount;
    const to = from + count;
    this.lower = grown(this.lower, to).fill(-Infinity, from, to);
    this.upper = grown(this.upper, to).fill(Infinity, from, to);
    this.start = grown(this.start, to);
    this.integer = grown(this.integer, to);
    return super.variables(count);
  }

  /** Adds one variable and returns its node. */
  variable(lower = -Infinity, upper = Infinity, start = 0, integer = false): number {
    const index = this.variableCount;
    const node = this.variables(1);
    this.lower[index] = lower;
    this.upper[index] = upper;
    this.start[index] = start;
    this.integer[index] = Number(integer);
    return node;
  }

  minimize(objective: number): void {
    this.objective = objective;
  }

  /** Adds `lower <= body <= upper` and returns its index. */
  constrain(body: number, lower: number, upper: number): number {
    this.lowerSides.push(lower);
    this.upperSides.push(upper);
    return this.bodies.push(body) - 1;
  }

  constraint(index: number): Sides {
    const { bodies, lowerSides, upperSides } = this;
    return { body: bodies[index], lower: lowerSides[index], upper: upperSides[index] };
  }

  /** Puts another constraint in the place of one. */
  replace(index: number, { body, lower, upper }: Sides): void {
    [this.bodies[index], this.lowerSides[index], this.upperSides[index]] = [body, lower, upper];
  }

  /** Adds a `Complementarity` and returns the index of its constraint. */
  complement(bounded: number, lower: number, upper: number, partner: number): number {
    let residual = partner;
    if (upper < Infinity)
      residual = this.binary(Operator.Max, this.scale(bounded, 1, -upper), residual);
    if (lower > -Infinity)
      residual = this.binary(Operator.Min, this.scale(bounded, 1, -lower), residual);
    const constraint = this.constrain(residual, 0, 0);
    if (residual !== partner) this.complements.push({ constraint, bounded, lower, upper, partner });
    return constraint;
  }

  build(): Program {
    return this.buildNumbered().program;
  }

  /** With the number in the program's graph of each of this builder's nodes, or -1. */
  buildNumbered(): { program: Program; renumbered: Int32Array } {
    const hasObjective = this.objective >= 0;
    const objective = hasObjective ? this.objective : this.constant(0);
    const paired = this.complements.flatMap(({ bounded, partner }) => [bounded, partner]);
    const { graph, renumbered } = this.finish([objective].concat(this.bodies, paired));
    const count = this.variableCount;
    const program = {
      graph,
      lower: this.lower.slice(0, count),
      upper: this.upper.slice(0, count),
      start: this.start.slice(0, count),
      integer: this.integer.slice(0, count),
      hasObjective,
      objective: renumbered[objective],
      constraints: Int32Array.from(this.bodies).map((body) => renumbered[body]),
      constraintLower: Float64Array.from(this.lowerSides),
      constraintUpper: Float64Array.from(this.upperSides),
      complements: this.complements.map((pair) => ({
        ...pair,
        bounded: renumbered[pair.bounded],
        partner: renumbered[pair.partner],
      })),
    };
    return { program, renumbered };
  }
}
