import { orderedSetMiss, orderedSetsOf } from "../../graph/choices.js";
import { ProgramBuilder } from "../../graph/program-builder.js";
import type { Program } from "../../graph/program.js";
import type { Header } from "./header.js";
import { ExpressionReader } from "./read-expression.js";
import type { Tokens } from "./tokens.js";

/** The rows of one kind, each the sum of an expression and a linear part. Missing nodes are -1. */
class Rows {
  readonly nonlinear: Int32Array;
  readonly linear: Int32Array;

  constructor(
    readonly noun: string,
    readonly count: number,
  ) {
    this.nonlinear = new Int32Array(count).fill(-1);
    this.linear = new Int32Array(count).fill(-1);
  }
}

/** Reads all that follows the header of a .nl file. */
export class SegmentReader {
  /** By objective. */
  readonly maximizes: boolean[] = [];
  orderedSets = new Map<number, number[]>();
  private readonly builder = new ProgramBuilder();
  private readonly nodes: Int32Array;
  private readonly expressions: ExpressionReader;
  private readonly constraints: Rows;
  private readonly objectives: Rows;
  private readonly lowerSides: Float64Array;
  private readonly upperSides: Float64Array;
  /** For a constraint, the variable that it complements. */
  private readonly complemented = new Map<number, number>();
  /** By variable, the suffixes that state special ordered sets. `sos` and `sosref` only hint at what rows state. */
  private readonly suffixes = new Map([
    ["sosno", new Map<number, number>()],
    ["ref", new Map<number, number>()],
  ]);
  private readonly seen = new Set<string>();
  private entryCount = 0;

  constructor(
    private readonly header: Header,
    private readonly tokens: Tokens,
  ) {
    const { variableCount, constraintCount, objectiveCount, definedCount } = header;
    this.builder.variables(variableCount);
    this.nodes = new Int32Array(variableCount + definedCount).map((_, number) =>
      number < variableCount ? number : -1,
    );
    this.expressions = new ExpressionReader(tokens, this.builder, this.nodes);
    this.constraints = new Rows("constraint", constraintCount);
    this.objectives = new Rows("objective", objectiveCount);
    this.lowerSides = new Float64Array(constraintCount);
    this.upperSides = new Float64Array(constraintCount);
  }

  /** The program that has the objective of this index, if there is one. */
  read(objective: number): Program {
    const { tokens, builder, header, constraints, objectives } = this;
    for (let key = tokens.key(); key !== ""; key = tokens.key()) this.segment(key);
    this.checkComplete();
    for (const [from, to] of header.integers) builder.integer.fill(1, from, to);
    for (let variable = header.binaries[0]; variable < header.binaries[1]; variable++) {
      builder.lower[variable] = Math.max(0, builder.lower[variable]);
      builder.upper[variable] = Math.min(1, builder.upper[variable]);
    }
    for (let row = 0; row < constraints.count; row++) {
      const body = this.bodyOf(constraints, row);
      const variable = this.complemented.get(row);
      if (variable === undefined)
        builder.constrain(body, this.lowerSides[row], this.upperSides[row]);
      else builder.complement(variable, builder.lower[variable], builder.upper[variable], body);
    }
    const members = Array.from(this.suffixes.get("sosno") ?? [], ([node, set]) => {
      return { node, set, weight: this.suffixes.get("ref")?.get(node) ?? 0 };
    });
    this.orderedSets = orderedSetsOf(members);
    for (const [set, nodes] of this.orderedSets) {
      const miss = orderedSetMiss(builder, set > 0 ? 1 : 2, nodes);
      if (miss !== undefined) builder.constrain(miss, -Infinity, 0);
    }
    if (objectives.count > 0) {
      const sign = this.maximizes[objective] ? -1 : 1;
      builder.minimize(builder.scale(this.bodyOf(objectives, objective), sign));
    }
    return builder.build();
  }

  private bodyOf({ nonlinear, linear }: Rows, row: number): number {
    return linear[row] < 0 ? nonlinear[row] : this.builder.add(nonlinear[row], linear[row]);
  }

  private segment(key: string): void {
    const { tokens, builder, header } = this;
    if ("brk".includes(key) && this.seen.has(key))
      tokens.fail(`The segment "${key}" occurs twice.`);
    this.seen.add(key);
    switch (key) {
      case "C":
        return this.nonlinearPart(this.constraints);
      case "O":
        return this.nonlinearPart(this.objectives);
      case "J":
        return this.linearPart(this.constraints);
      case "G":
        return this.linearPart(this.objectives);
      case "V":
        return this.definedVariable();
      case "b":
        return this.ranges(header.variableCount, builder.lower, builder.upper);
      case "r":
        return this.ranges(header.constraintCount, this.lowerSides, this.upperSides);
      case "x":
        return this.list(() => (builder.start[this.variableIndex()] = tokens.finite()));
      case "d":
        return this.list(() => [
          tokens.index(header.constraintCount, "constraint"),
          tokens.number(),
        ]);
      case "k":
      case "K":
        return this.list(() => tokens.count());
      case "S":
        return this.suffix();
      case "F": {
        const [, , , name] = [tokens.integer(), tokens.integer(), tokens.integer(), tokens.name()];
        return tokens.fail(`The imported function "${name}" is not supported.`, "unsupported");
      }
      default:
        return tokens.fail(`Expected a segment, such as "C" or "b", not ${JSON.stringify(key)}.`);
    }
  }

  private variableIndex(): number {
    return this.tokens.index(this.header.variableCount, "variable");
  }

  /** Ends the present line, and reads a line for each item. */
  private list(readItem: (index: number) => unknown, count = this.tokens.count()): void {
    this.tokens.endLine();
    for (let index = 0; index < count; index++) {
      readItem(index);
      this.tokens.endLine();
    }
  }

  private newRow({ count, noun }: Rows, parts: Int32Array): number {
    const row = this.tokens.index(count, noun);
    if (parts[row] >= 0) this.tokens.fail(`This part of ${noun} ${row} occurs twice.`);
    return row;
  }

  private nonlinearPart(rows: Rows): void {
    const row = this.newRow(rows, rows.nonlinear);
    if (rows === this.objectives) this.maximizes[row] = this.tokens.index(2, "sense") === 1;
    this.tokens.endLine();
    rows.nonlinear[row] = this.expressions.read();
  }

  private linearPart(rows: Rows): void {
    const row = this.newRow(rows, rows.linear);
    const count = this.tokens.count();
    this.entryCount += count;
    rows.linear[row] = this.linearSum(count, () => this.variableIndex());
  }

  private linearSum(count: number, readTerm: () => number): number {
    this.builder.beginSum();
    this.list(() => this.builder.addTerm(readTerm(), this.tokens.finite()), count);
    return this.builder.endSum();
  }

  private definedVariable(): void {
    const { tokens, nodes, expressions } = this;
    const number = tokens.index(nodes.length, "variable");
    if (nodes[number] >= 0) tokens.fail(`Variable ${number} is defined twice.`);
    const [count] = [tokens.count(), tokens.integer()];
    const linear = this.linearSum(count, () => expressions.variable());
    nodes[number] = this.builder.add(linear, expressions.read());
  }

  private ranges(count: number, lower: Float64Array, upper: Float64Array): void {
    const { tokens } = this;
    this.list((index) => {
      const kind = tokens.key();
      if (kind === "5" && lower === this.lowerSides) {
        const [, variable] = [tokens.integer(), tokens.integer() - 1];
        if (!(variable >= 0 && variable < this.header.variableCount))
          tokens.fail("There is no such variable.");
        return this.complemented.set(index, variable);
      }
      if (!/^[0-4]$/.test(kind)) tokens.fail("Expected a kind of bound, from 0 to 4.");
      lower[index] = "024".includes(kind) ? tokens.number() : -Infinity;
      upper[index] = kind === "4" ? lower[index] : "01".includes(kind) ? tokens.number() : Infinity;
      if (lower[index] === Infinity || upper[index] === -Infinity)
        tokens.fail("No number meets this bound.");
    }, count);
  }

  private suffix(): void {
    const { tokens } = this;
    const kind = tokens.index(8, "kind of suffix");
    const [count, name] = [tokens.count(), tokens.name()];
    const values = kind % 4 === 0 ? this.suffixes.get(name) : undefined;
    this.list(() => {
      const index = values ? this.variableIndex() : tokens.count();
      const value = kind >= 4 ? tokens.number() : tokens.integer();
      values?.set(index, value);
    }, count);
  }

  private checkComplete(): void {
    const { header, seen } = this;
    const lacks = (part: string): never =>
      this.tokens.fail(`The file lacks ${part}. It may have been cut short.`);
    for (const { nonlinear, noun } of [this.constraints, this.objectives]) {
      if (nonlinear.includes(-1)) lacks(`the expression of ${noun} ${nonlinear.indexOf(-1)}`);
    }
    if (header.constraintCount > 0 && !seen.has("r")) lacks("the sides of the constraints");
    if (header.variableCount > 0 && !seen.has("b")) lacks("the bounds of the variables");
    if (this.entryCount < header.entryCount)
      lacks("some of the linear terms that its header declares");
  }
}
