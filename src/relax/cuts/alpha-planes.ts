import { IntervalDerivatives } from "../../autodiff/interval-derivatives.js";
import type { Graph } from "../../graph/graph.js";
import { Subgraphs } from "../../graph/subgraphs.js";
import type { Box } from "../../interval/box.js";
import { Interval } from "../../interval/interval.js";
import { AlphaUnderestimator } from "../estimators/alphabb.js";
import { Demand } from "../demand.js";
import type { Opaque } from "../network.js";
import type { Cut, Separator } from "./cut.js";

const slope = new Interval();

interface Side {
  readonly column: number;
  readonly sign: 1 | -1;
  readonly estimator: AlphaUnderestimator;
}

/** Gathers the tangent at the point that the estimator last touched, where it has that level. */
export function writePlane(cut: Cut, { column, sign, estimator }: Side, level: number): void {
  cut.add(column, sign);
  cut.addConstant(-level);
  estimator.expression.variables.forEach((variable, place) => {
    cut.addSlope(variable, slope.negate(estimator.gradient[place]), estimator.touched(variable));
  });
}

/** Tangents of the αBB underestimators of whole expressions, whose error is of second order or less. */
export class AlphaPlanes implements Separator {
  private readonly sides: Side[] = [];

  constructor(graph: Graph, expressions: readonly Opaque[], demands: Uint8Array) {
    const subgraphs = new Subgraphs(graph);
    for (const { column, node } of expressions) {
      const expression = new IntervalDerivatives(graph, node, subgraphs);
      for (const sign of [1, -1] as const) {
        if ((demands[column] & (sign > 0 ? Demand.Under : Demand.Over)) === 0) continue;
        this.sides.push({ column, sign, estimator: new AlphaUnderestimator(expression, sign) });
      }
    }
  }

  separate(point: Float64Array, box: Box, cut: Cut): void {
    for (const side of this.sides) {
      const { column, sign, estimator } = side;
      if (!estimator.fit(box)) continue;
      const level = estimator.touch(point);
      if (!(level > sign * point[column])) continue;
      writePlane(cut, side, level);
      cut.offer(point, box);
    }
  }
}
