import type { Reformulation } from "./reformulation.js";
import type { BlackBox } from "./run.js";
import { countUnknowns } from "./shape.js";

/**
 * The variables that are not fixed. The methods move the `i`-th along the `i`-th residual, so the
 * variable of a complementarity pair takes its constraint's place.
 */
function unknownsInOrder({ program, pairs }: Reformulation): Int32Array {
  const { lower, upper } = program;
  const waiting = new Set(Array.from(lower.keys()).filter((i) => lower[i] !== upper[i]));
  const order = new Int32Array(waiting.size).fill(-1);
  for (const { constraint, bounded, partner } of pairs) {
    const variable = [bounded, partner].find((node) => waiting.delete(node));
    order[constraint] = variable ?? -1;
  }
  const rest = waiting.values();
  return order.map((variable) => (variable >= 0 ? variable : (rest.next().value as number)));
}

/** The ends, unless all are infinite, which spares each evaluation a pass. */
function finiteOrNone(ends: Float64Array): Float64Array | undefined {
  for (let i = 0; i < ends.length; i++) if (Math.abs(ends[i]) < Infinity) return ends;
  return undefined;
}

/**
 * A system as the derivative-free methods take it, and the way back to all of its variables.
 * With `unpaired`, the function is the pairs' partners themselves, and there are no bounds.
 */
export function blackBoxOf(
  system: Reformulation,
  unpaired: boolean,
): { blackBox: BlackBox; expand(point: Float64Array): Float64Array } {
  const { program, pairs, rowCount, summing, isFree } = system;
  const asItIs = pairs.length === 0 && (isFree || countUnknowns(program) === program.lower.length);
  const order = asItIs ? undefined : unknownsInOrder(system);
  const select = (all: Float64Array) => (order ? Float64Array.from(order, (i) => all[i]) : all);
  const whole = order && program.lower.slice();
  const expand = (point: Float64Array): Float64Array => {
    if (!order || !whole) return point;
    for (let place = 0; place < order.length; place++) whole[order[place]] = point[place];
    return whole;
  };
  const common = { equationCount: rowCount, start: select(program.start) };
  const blackBox: BlackBox = unpaired
    ? { ...common, residual: (x, out) => system.partners(expand(x), out) }
    : {
        ...common,
        residual: (x, out) => system.residuals(expand(x), out),
        summing: asItIs ? summing : undefined,
        lower: isFree ? undefined : finiteOrNone(select(program.lower)),
        upper: isFree ? undefined : finiteOrNone(select(program.upper)),
      };
  return { blackBox, expand };
}
