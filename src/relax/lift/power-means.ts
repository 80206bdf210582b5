import type { Graph } from "../../graph/graph.js";
import type { Box } from "../../interval/box.js";
import { EPSILON } from "../../interval/rounding.js";
import { Curvature } from "../../structure/curvature.js";
import { Signomials } from "../../structure/signomial.js";

/** Exponents that were meant to multiply to 1 may miss it by this much. */
const MOST_EXCESS = 1e-9;
/** The outer exponent keeps this far from 1, so that making up for the excess does not take it across. */
const LEAST_BEND = 1e-3;

/**
 * Powers of posynomials such as `(a K^-r + b L^-r)^(-1/r)`, the economists' CES function, and p-norms.
 * `(Σ c m)^q` is a mean of the `m^q` that rises with each. It is concave in them for `q < 0` or `q >= 1`, and
 * convex otherwise, so it has that curvature where all `m^q` have.
 */
export class PowerMeans {
  private signomials?: Signomials;

  constructor(
    private readonly graph: Graph,
    private readonly ranges: Box,
  ) {}

  /** For a power of a sum: a curvature that it has once its exponent is changed by a share of at most `excess`. */
  of(node: number): { curvature: Curvature; excess: number } | undefined {
    const { graph, ranges } = this;
    const outer = graph.parameters[node];
    const sum = graph.children[graph.edgeStart[node]];
    const parts = graph.children.subarray(graph.edgeStart[sum], graph.edgeStart[sum + 1]);
    if (Math.abs(outer - 1) < LEAST_BEND || parts.every((part) => part < graph.variableCount))
      return undefined;
    const terms = (this.signomials ??= new Signomials(graph, ranges.lower)).of(sum);
    const varying = terms?.filter(({ factors }) => factors.length > 0) ?? [];
    if (varying.length === 0 || terms!.some(({ coefficient, error }) => !(coefficient > error)))
      return undefined;
    const isConcave = outer < 0 || outer > 1;
    let excess = 0;
    for (const { factors, exponents, exponentError } of varying) {
      const isRising = (exponent: number): boolean => Math.sign(outer) * exponent > exponentError;
      if (factors.some((factor) => !(ranges.lower[factor] >= 0)) || !exponents.every(isRising))
        return undefined;
      if (!isConcave && factors.length > 1) return undefined;
      const degree = outer * exponents.reduce((total, exponent) => total + exponent);
      // The sum and the product are rounded once for each factor; twice the miss covers `1 / degree`.
      const doubt = factors.length * (Math.abs(outer) * exponentError + 2 * EPSILON * degree);
      excess = Math.max(excess, 2 * ((isConcave ? degree - 1 : 1 - degree) + doubt));
    }
    if (!(excess <= MOST_EXCESS)) return undefined;
    return { curvature: isConcave ? Curvature.Concave : Curvature.Convex, excess };
  }
}
