import type { Interval } from "../../interval/interval.js";

/** What other code may assume of an operator. A trait that is left out claims nothing, which is always safe. */
export interface Traits {
  /** False where it has kinks or jumps inside its domain. */
  readonly smooth: boolean;
  /** It has kinks, but no jumps. A smooth operator need not say so. */
  readonly continuous?: boolean;
  /** It is affine in its arguments. */
  readonly linear?: boolean;
  /** Its two arguments may change places. */
  readonly commutative?: boolean;
  /** It never falls as an argument grows, whatever the parameter. */
  readonly rising?: boolean;
  /** Where its domain has an end, that is a lower one, and so is kept convex by a concave argument. */
  readonly halfLine?: boolean;
  /** A slope of zero means that the argument has no say near the point, as in a branch that is not taken. */
  readonly selects?: boolean;
  /** Its value is a whole number: always, or where its arguments are. */
  readonly whole?: "always" | "of whole";
  /** Its value is 1 or 0, for true or false. */
  readonly comparison?: boolean;
  /** Its number in `.nl` files. */
  readonly opcode?: number;
  /** One sentence on its value at `x`. This makes an operator of one argument a built-in function. */
  readonly help?: string;
}

/**
 * All that is known of a function `f` of one argument `x`; `p` is the node's parameter.
 *
 * Enclosures cover the part of `x` where `f` is defined, and their `out` is never `x` itself. Where
 * `x` holds a pole or a jump, `slope` and `bend` are the whole line, so that no mean-value or
 * curvature argument can reach across it. Curvature is the sign of `bend`, and the envelopes follow
 * from `bend` and `nextInflection`.
 */
export interface UnaryOperator extends Traits {
  /** As the language spells it. */
  readonly name: string;
  /** The domain in words, for messages. Absent where `f` is defined everywhere. */
  domain?(p: number): string | undefined;
  /** Whether `f` is defined on all of `x`. Absent where `f` is defined everywhere. */
  isDefinedOn?(x: Interval, p: number): boolean;
  /** NaN where `f` is undefined, at poles too. */
  value(x: number, p: number): number;
  /** `f'`, given `value = f(x)`. At a kink it is a subgradient. */
  first(x: number, value: number, p: number): number;
  /** `f''`. Absent where it is zero wherever it exists. */
  second?(x: number, value: number, p: number): number;
  image(out: Interval, x: Interval, p: number): Interval;
  /** Encloses `f'`, and all subgradients at a kink. */
  slope(out: Interval, x: Interval, p: number): Interval;
  /** Encloses `f''`. A convex kink makes it unbounded above. */
  bend(out: Interval, x: Interval, p: number): Interval;
  /** Shrinks `x`, keeping every value at which `f` is defined and lies in `result`. */
  narrow(x: Interval, result: Interval, p: number): Interval;
  /** About the first point beyond `x` where `f''` changes sign. Absent where it never does. */
  nextInflection?(x: number, p: number): number;
}

type Partial = (a: number, b: number, value: number) => number;

/** The same for a function of `a` and `b`. An absent second derivative is zero wherever it exists. */
export interface BinaryOperator extends Traits {
  readonly name: string;
  readonly domain?: string;
  isDefinedOn?(a: Interval, b: Interval): boolean;
  value(a: number, b: number): number;
  readonly left: Partial;
  readonly right: Partial;
  readonly leftLeft?: Partial;
  readonly leftRight?: Partial;
  readonly rightRight?: Partial;
  image(out: Interval, a: Interval, b: Interval): Interval;
  slopes(left: Interval, right: Interval, a: Interval, b: Interval): void;
  bends(leftLeft: Interval, mixed: Interval, rightRight: Interval, a: Interval, b: Interval): void;
  /** Shrinks `a` and `b`, keeping every pair at which the function lies in `result`. */
  narrow(a: Interval, b: Interval, result: Interval): void;
}
