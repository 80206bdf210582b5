import { callError } from "../../solvers/faults.js";
import { BINARY, UNARY } from "../../graph/operators/table.js";
import { type Graph, Operator, traitsOf } from "../../graph/graph.js";
import { type Combination, isPositivePart } from "./layout.js";
import { OPCODES, Opcode } from "./opcodes.js";

/** A finished line, or a node that is still to be written. */
type Piece = string | number;

const opcode = (code: number): string => `o${code}`;
const constant = (value: number): string => `n${value}`;

/** Writes expressions in the format's prefix notation. A node that has a number is written as that. */
export class ExpressionWriter {
  constructor(
    private readonly graph: Graph,
    private readonly numbers: Int32Array,
    private readonly lines: string[],
    private readonly lacksExtremes: boolean,
  ) {}

  writeCombination(combination: Combination): void {
    this.write(sumPieces(combination));
  }

  /** Writes what a node computes, even where it has a number. */
  writeDefinition(node: number): void {
    this.write(this.piecesOf(node));
  }

  private write(pieces: Piece[]): void {
    const pending = pieces.reverse();
    for (let piece = pending.pop(); piece !== undefined; piece = pending.pop()) {
      if (typeof piece === "string") this.lines.push(piece);
      else if (this.numbers[piece] >= 0) this.lines.push(`v${this.numbers[piece]}`);
      else for (const part of this.piecesOf(piece).reverse()) pending.push(part);
    }
  }

  private piecesOf(node: number): Piece[] {
    const { operators, parameters, edgeStart, weights } = this.graph;
    const operator: Operator = operators[node];
    const parameter = constant(parameters[node]);
    const operands = this.operandsOf(node);
    const abs = opcode(OPCODES[Operator.Abs]);
    switch (operator) {
      case Operator.Constant:
        return [parameter];
      case Operator.Sum: {
        const factors = Array.from(weights.subarray(edgeStart[node], edgeStart[node + 1]));
        return sumPieces({ constant: parameters[node], terms: operands, weights: factors });
      }
      case Operator.If:
        return [opcode(Opcode.If), ...this.conditionPieces(operands[0]), operands[1], operands[2]];
      case Operator.DivideBy:
        return [opcode(Opcode.Divide), ...operands, parameter];
      case Operator.Power:
        return parameters[node] === -1
          ? [opcode(Opcode.Divide), constant(1), ...operands]
          : [opcode(Opcode.Power), ...operands, parameter];
      case Operator.Exponential:
        return [opcode(Opcode.Power), parameter, ...operands];
      case Operator.Entropy:
        return [opcode(Opcode.Times), ...operands, opcode(Opcode.Log), ...operands];
      // Few solvers know the format's own operators for these two.
      case Operator.Logistic:
        return [Opcode.Divide, "n1", Opcode.Plus, "n1", OPCODES[Operator.Exp], Opcode.Negate]
          .map((piece): Piece => (typeof piece === "string" ? piece : opcode(piece)))
          .concat(operands);
      case Operator.SignedPower: {
        const size = [opcode(Opcode.Power), abs, ...operands, constant(parameters[node] - 1)];
        return [opcode(Opcode.Times), ...operands, ...size];
      }
      case Operator.Min:
      case Operator.Max:
        // SCIP has no max. This is the same in doubles too.
        if (isPositivePart(this.graph, node))
          return [opcode(Opcode.Times), "n0.5", opcode(Opcode.Plus), operands[0], abs, operands[0]];
        if (this.lacksExtremes) {
          const join = opcode(operator === Operator.Min ? Opcode.Minus : Opcode.Plus);
          const distance = [abs, opcode(Opcode.Minus), ...operands];
          return [
            opcode(Opcode.Times),
            "n0.5",
            join,
            opcode(Opcode.Plus),
            ...operands,
            ...distance,
          ];
        }
        return [opcode(operator === Operator.Min ? Opcode.Min : Opcode.Max), "2", ...operands];
    }
    if (OPCODES[operator] === undefined) {
      const { name } = UNARY[operator] ?? BINARY[operator];
      throw callError("unsupported", `The .nl format has no operator for "${name}".`);
    }
    const plain = [opcode(OPCODES[operator]), ...operands];
    // The format keeps truth values apart from numbers.
    return traitsOf(operator).comparison ? [opcode(Opcode.If), ...plain, "n1", "n0"] : plain;
  }

  private conditionPieces(node: number): Piece[] {
    const operator: Operator = this.graph.operators[node];
    return traitsOf(operator).comparison && this.numbers[node] < 0
      ? [opcode(OPCODES[operator]), ...this.operandsOf(node)]
      : [opcode(Opcode.Unequal), node, "n0"];
  }

  private operandsOf(node: number): number[] {
    const { children, edgeStart } = this.graph;
    return Array.from(children.subarray(edgeStart[node], edgeStart[node + 1]));
  }
}

function sumPieces({ constant: offset, terms, weights }: Combination): Piece[] {
  const hasConstant = offset !== 0 || terms.length === 0;
  const count = terms.length + Number(hasConstant);
  const pieces: Piece[] =
    count > 2 ? [opcode(Opcode.Sum), String(count)] : count === 2 ? [opcode(Opcode.Plus)] : [];
  terms.forEach((term, position) => {
    const weight = weights[position];
    if (weight === -1) pieces.push(opcode(Opcode.Negate));
    else if (weight !== 1) pieces.push(opcode(Opcode.Times), constant(weight));
    pieces.push(term);
  });
  if (hasConstant) pieces.push(constant(offset));
  return pieces;
}
