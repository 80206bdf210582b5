/** What every kind of random model is made of. */
import type { Dice, Expression } from "./expressions.js";

export interface Variable {
  readonly lower: number;
  readonly upper: number;
  readonly integer: boolean;
  readonly start?: number;
}

export interface Constraint {
  readonly body: Expression;
  readonly lower: number;
  readonly upper: number;
}

export interface Draft {
  readonly variables: readonly Variable[];
  /** It is minimized. */
  readonly goal: Expression;
  readonly constraints: readonly Constraint[];
  /** Most constraints are placed so that they hold here, many of them only just. */
  readonly planted: readonly number[];
  /** Where it is known: the exact optimum lies within `error` of `value`, which is infinite if there is no point. */
  readonly optimum?: { readonly value: number; readonly error: number };
}

export const some = <Item>(count: number, make: () => Item): Item[] =>
  Array.from({ length: count }, make);

/** Gives the bodies sides near their values at a random point. */
export function around(
  dice: Dice,
  variables: Variable[],
  goal: Expression,
  bodies: Expression[],
): Draft {
  const planted = variables.map((variable) => sampleOf(dice, variable));
  const constraints = bodies.map((body) => {
    const value = body.value(planted);
    const side = Math.abs(value) < 1e6 && dice.below(8) ? value : dice.number(5);
    const slack = dice.pick([0, 0, dice.next(), 5 * dice.next()]);
    const [below, above] = dice.pick([
      [0, 0],
      [slack, Infinity],
      [Infinity, slack],
      [Infinity, slack],
      [slack, 1],
    ]);
    return { body, lower: side - below, upper: side + above };
  });
  return { variables, goal, constraints, planted };
}

const REACHES = [3, 3, 30, 300];

export function sampleOf(dice: Dice, { lower, upper, integer }: Variable): number {
  const reach = upper - lower < Infinity ? 0 : dice.pick(REACHES);
  const from = Number.isFinite(lower) ? lower : Math.min(0, upper) - reach;
  const to = Number.isFinite(upper) ? upper : from + 2 * reach;
  const luck = dice.next();
  const value = luck < 0.1 ? from : luck < 0.2 ? to : from + dice.next() * (to - from);
  return integer ? Math.round(value) : value;
}
