/**
 * How far each node of a graph lies from its value at a centre, exactly: as a linear form in the
 * variables' deviations and in the remainders of the nonlinear operations.
 */
import { type Graph, Operator, isUnary, isWeightedSum, traitsOf } from "../../graph/graph.js";
import { UNARY } from "../../graph/operators/table.js";
import { type Box, readSide } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { Form } from "./form.js";

/** What an operation adds to its tangent: `curve * first * second`, for some number in `curve`. */
export interface Remainder {
  readonly symbol: number;
  readonly first: number;
  readonly second: number;
  readonly curve: Interval;
}

/** The remainder of Taylor's formula weighs the bend on each quarter of the way by these. */
const QUARTERS = [7 / 32, 5 / 32, 3 / 32, 1 / 32];

const [part, centre, bend] = [0, 1, 2].map(() => new Interval());

export class Deviations {
  /** By node. */
  readonly forms: Form[] = [];
  readonly remainders: Remainder[] = [];
  /** By symbol: the power of two that it is measured in, and its range in that unit. */
  readonly units: number[] = [];
  readonly spans: Interval[] = [];

  /** The forms hold for the points whose nodes lie in `ranges`. They have room for `width` symbols. */
  constructor(
    private readonly graph: Graph,
    private readonly centres: Float64Array,
    private readonly ranges: Box,
    private readonly width: number,
  ) {}

  newForm(): Form {
    return new Form(new Float64Array(this.width));
  }

  rangeOf(node: number): Interval {
    const range = readSide(new Interval(), this.ranges, node);
    return range.shift(range, -this.centres[node]);
  }

  /** The form of a new symbol, for a quantity with this range. */
  newSymbol(range: Interval): Form {
    const unit = 2 ** Math.ceil(Math.log2(Math.max(1e-100, range.magnitude())) + 1e-9);
    const form = this.newForm();
    form.slopes[this.units.push(unit) - 1] = unit;
    this.spans.push(new Interval().divideBy(range, unit));
    return form;
  }

  /** Takes in a node after its children. False where it is unbounded, or not smooth all over its range. */
  add(node: number): boolean {
    const form = node < this.graph.variableCount ? this.variable(node) : this.operation(node);
    if (form) this.forms[node] = form;
    return form !== undefined && form.size < 1e100;
  }

  private variable(node: number): Form {
    const range = this.rangeOf(node);
    return range.magnitude() === 0 ? this.newForm() : this.newSymbol(range);
  }

  private operation(node: number): Form | undefined {
    const { forms, centres } = this;
    const { operators, parameters, edgeStart, children, weights } = this.graph;
    const operator: Operator = operators[node];
    const [a, b] = [children[edgeStart[node]], children[edgeStart[node] + 1]];
    const form = this.newForm();
    // The operation's exact value at the centres, from which its own is rounded.
    const value = new Interval().setPoint(parameters[node]);
    if (isWeightedSum(operator)) {
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) {
        form.add(forms[children[edge]], weights[edge]);
        value.add(value, part.scale(part.setPoint(centres[children[edge]]), weights[edge]));
      }
    } else if (operator === Operator.Multiply) {
      form.add(forms[a], centres[b]).add(forms[b], centres[a]).add(this.remainder(a, b), 1);
      value.scale(value.setPoint(centres[a]), centres[b]);
    } else if (operator === Operator.Divide) {
      // The numerator is the product of this node and the divisor.
      const times = this.newForm().add(forms[a], 1).add(forms[b], -centres[node]);
      times.add(this.remainder(node, b), -1);
      form.addWithin(times, part.divideBy(part.setPoint(1), centres[b]));
      value.divideBy(value.setPoint(centres[a]), centres[b]);
    } else if (isUnary(operator) && traitsOf(operator).smooth) {
      const [rule, parameter] = [UNARY[operator], parameters[node]];
      const curve = this.curveOf(node, a);
      if (!curve) return undefined;
      if (curve.magnitude() > 0) form.add(this.remainder(a, a, curve), 1);
      form.addWithin(forms[a], rule.slope(part, centre.setPoint(centres[a]), parameter));
      rule.image(value, centre, parameter);
    } else return undefined;
    return value.isEmpty() ? undefined : form.blur(value.shift(value, -centres[node]).magnitude());
  }

  private remainder(first: number, second: number, curve = new Interval(1, 1)): Form {
    const range = this.rangeOf(first);
    if (first === second) range.square(range);
    else range.multiply(range, this.rangeOf(second));
    if (range.multiply(range, curve).magnitude() === 0) return this.newForm();
    this.remainders.push({ symbol: this.units.length, first, second, curve });
    return this.newSymbol(range);
  }

  /** Holds the second divided differences of a function, from the centre to each point of the range. */
  private curveOf(node: number, argument: number): Interval | undefined {
    const [rule, parameter] = [UNARY[this.graph.operators[node]], this.graph.parameters[node]];
    const way = this.rangeOf(argument).include(part.setPoint(0));
    const curve = new Interval(0, 0);
    for (let quarter = 0; quarter < QUARTERS.length; quarter++) {
      part.shift(part.scale(way, (quarter + 1) / 4), this.centres[argument]);
      if (rule.isDefinedOn?.(part, parameter) === false) return undefined;
      curve.add(curve, bend.scale(rule.bend(bend, part, parameter), QUARTERS[quarter]));
    }
    return curve.isBounded() && !curve.isEmpty() ? curve : undefined;
  }
}
