import { IntervalDerivatives } from "../../autodiff/interval-derivatives.js";
import { Subgraphs } from "../../graph/subgraphs.js";
import { type Box, clamp, middleOf } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { addDown, addUp } from "../../interval/rounding.js";
import { Curvature } from "../../structure/curvature.js";
import type { Lifted } from "../lift/lift.js";
import type { Cut, Separator } from "./cut.js";

const slope = new Interval();
const power = new Interval();

/**
 * The tangent of `y^r` where `y` is `level` compares `y (y / level)^(r - 1)` with `level + r ∇y · step`. For `r`
 * within `excess` of 1 and `y` up to `most`, the factor of `y` errs on the harmful side by no more than this.
 */
function doubtOf(excess: number, level: number, most: number): number {
  // Twice the first term of the exponential's series, which covers the others while it is small.
  return level > 0 ? 2 * excess * (1 + Math.max(0, Math.log(most / level))) : Infinity;
}

/** Tangent planes of whole expressions that are convex or concave: norms, means, perspectives. */
export class TangentPlanes implements Separator {
  private readonly expressions: IntervalDerivatives[];
  private readonly at: Float64Array;
  private readonly atBox: Box;

  constructor(private readonly lifted: Lifted) {
    const { graph, curved } = lifted;
    const subgraphs = new Subgraphs(graph);
    this.expressions = curved.map(({ node }) => new IntervalDerivatives(graph, node, subgraphs));
    this.at = new Float64Array(graph.variableCount);
    this.atBox = { lower: this.at, upper: this.at };
  }

  separate(point: Float64Array, box: Box, cut: Cut): void {
    for (let index = 0; index < this.expressions.length; index++) {
      if (this.write(index, point, box, cut, true)) cut.offer(point, box);
    }
  }

  /** Adds all tangents at a point, violated or not. */
  touch(point: Float64Array, box: Box, cut: Cut): void {
    for (let index = 0; index < this.expressions.length; index++) {
      if (this.write(index, point, box, cut, false)) cut.close(true);
    }
  }

  private write(
    index: number,
    point: Float64Array,
    box: Box,
    cut: Cut,
    ifViolated: boolean,
  ): boolean {
    const { column, curvature, excess = 0 } = this.lifted.curved[index];
    const expression = this.expressions[index];
    const { variables, value } = expression;
    const sign = curvature === Curvature.Convex ? 1 : -1;
    // At a kink or a domain's edge there is no gradient, so move a little inwards.
    for (let inwards = 0; inwards < 0.1; inwards = 1e-4 + 200 * inwards) {
      for (const variable of variables) {
        const lower = box.lower[variable];
        const upper = box.upper[variable];
        const moved = point[variable] + inwards * (middleOf(lower, upper) - point[variable]);
        this.at[variable] = clamp(moved, lower, upper);
      }
      expression.enclose(this.atBox);
      const level = sign > 0 ? value.lower : -value.upper;
      if (ifViolated && inwards === 0 && level - sign * point[column] < 1e-9) return false;
      const gradient = expression.tangent();
      if (!gradient?.every((part) => part.upper - part.lower < 1e-6 * (1 + part.magnitude())))
        continue;
      const doubt = excess && doubtOf(excess, value.lower, box.upper[column]);
      if (!(doubt < 1e-6)) return false;
      cut.add(column, sign, doubt);
      cut.addConstant(-level);
      variables.forEach((variable, place) => {
        slope.scale(gradient[place], -sign);
        if (excess > 0) slope.multiply(slope, power.set(addDown(1, -excess), addUp(1, excess)));
        cut.addSlope(variable, slope, this.at[variable]);
      });
      return true;
    }
    return false;
  }
}
