import { exp, log, power } from "../../interval/elementary.js";
import { Interval } from "../../interval/interval.js";
import { PI, atan } from "../../interval/trigonometric.js";
import type { BinaryOperator } from "./definition.js";

const part = new Interval();
const other = new Interval();

export function setAll(lower: number, upper: number, a: Interval, b: Interval, c = b): void {
  a.set(lower, upper);
  b.set(lower, upper);
  c.set(lower, upper);
}

export const multiply: BinaryOperator = {
  commutative: true,
  name: "*",
  opcode: 2,
  whole: "of whole",
  smooth: true,
  value: (a, b) => a * b,
  left: (_a, b) => b,
  right: (a) => a,
  leftRight: () => 1,
  image: (out, a, b) => out.multiply(a, b),
  slopes(left, right, a, b) {
    left.copy(b);
    right.copy(a);
  },
  bends(leftLeft, mixed, rightRight) {
    setAll(0, 0, leftLeft, rightRight);
    mixed.setPoint(1);
  },
  narrow(a, b, result) {
    a.narrowFactor(result, b);
    b.narrowFactor(result, a);
  },
};

export const divide: BinaryOperator = {
  name: "/",
  opcode: 3,
  domain: "a divisor other than 0",
  isDefinedOn: (_a, b) => !b.contains(0),
  smooth: true,
  value: (a, b) => (b === 0 ? NaN : a / b),
  left: (_a, b) => 1 / b,
  right: (_a, b, value) => -value / b,
  leftRight: (_a, b) => -1 / (b * b),
  rightRight: (_a, b, value) => (2 * value) / (b * b),
  image: (out, a, b) => out.divide(a, b),
  slopes(left, right, a, b) {
    if (b.contains(0)) return setAll(-Infinity, Infinity, left, right);
    left.divide(left.setPoint(1), b);
    right.negate(right.multiply(a, right.square(left)));
  },
  bends(leftLeft, mixed, rightRight, a, b) {
    if (b.contains(0)) return setAll(-Infinity, Infinity, leftLeft, mixed, rightRight);
    leftLeft.setPoint(0);
    mixed.divide(part.setPoint(-1), mixed.square(b));
    rightRight.scale(rightRight.multiply(rightRight.divide(a, b), mixed), -2);
  },
  narrow(a, b, result) {
    a.intersect(part.multiply(result, b));
    b.narrowFactor(a, result);
  },
};

/** `a ^ (b + shift)` over the positive part of `a`. */
function positivePower(out: Interval, a: Interval, b: Interval, shift: number): Interval {
  return exp(out, out.multiply(log(out, a), other.shift(b, shift)));
}

function holdsWholeNumber(x: Interval): boolean {
  return Math.ceil(x.lower) <= x.upper;
}

export const generalPower: BinaryOperator = {
  name: "^",
  opcode: 5,
  domain: "a positive base, or else an exponent that suits the base",
  isDefinedOn: (a, b) => a.lower > 0 || (a.lower === 0 && b.lower >= 0),
  smooth: true,
  value: (a, b) => ((a === 0 && b < 0) || Number.isNaN(a) ? NaN : Math.pow(a, b)),
  left: (a, b) => b * Math.pow(a, b - 1),
  right: (a, _b, value) => (value === 0 ? 0 : value * Math.log(a)),
  leftLeft: (a, b) => b * (b - 1) * Math.pow(a, b - 2),
  leftRight: (a, b) => (a === 0 && b > 1 ? 0 : Math.pow(a, b - 1) * (1 + b * Math.log(a))),
  rightRight: (a, _b, value) => (value === 0 ? 0 : value * Math.log(a) * Math.log(a)),
  image(out, a, b) {
    if (a.isEmpty() || b.isEmpty()) return out.setEmpty();
    if (b.lower === b.upper && Number.isInteger(b.lower)) return power(out, a, b.lower);
    positivePower(out, a, b, 0);
    if (a.contains(0) && b.upper > 0) out.include(part.setPoint(0));
    if (a.contains(0) && b.contains(0)) out.include(part.setPoint(1));
    if (a.lower < 0 && holdsWholeNumber(b)) {
      const size = positivePower(part, part.negate(a), b, 0).upper;
      out.include(part.set(-size, size));
    }
    return out;
  },
  slopes(left, right, a, b) {
    if (!(a.lower > 0)) return setAll(-Infinity, Infinity, left, right);
    left.multiply(positivePower(left, a, b, -1), b);
    right.multiply(positivePower(right, a, b, 0), log(part, a));
  },
  bends(leftLeft, mixed, rightRight, a, b) {
    if (!(a.lower > 0)) return setAll(-Infinity, Infinity, leftLeft, mixed, rightRight);
    leftLeft.multiply(positivePower(leftLeft, a, b, -2), part.multiply(part.shift(b, -1), b));
    mixed.multiply(positivePower(mixed, a, b, -1), part.shift(part.multiply(log(part, a), b), 1));
    rightRight.multiply(positivePower(rightRight, a, b, 0), part.square(log(part, a)));
  },
  narrow(a, b, result) {
    if (!holdsWholeNumber(b)) a.clip(0, Infinity);
    if (!(a.lower > 0)) return;
    if (log(part, result).isEmpty()) return void a.setEmpty();
    b.narrowFactor(part, log(other, a));
    a.intersect(exp(other, other.narrowFactor(part, b)));
  },
};

/** Whether the box stays clear of the origin and of the cut along the negative axis. */
function clearOfCut(y: Interval, x: Interval): boolean {
  return x.lower > 0 || !y.contains(0);
}

function squaredRadius(y: Interval, x: Interval): Interval {
  return part.add(part.square(y), other.square(x));
}

export const atan2: BinaryOperator = {
  name: "atan2",
  opcode: 48,
  smooth: false,
  // Adding zero turns -0 into 0, whose sign would pick the side of the cut.
  value: (y, x) => Math.atan2(y + 0, x + 0),
  left: (y, x) => x / (x * x + y * y),
  right: (y, x) => -y / (x * x + y * y),
  leftLeft: (y, x) => (-2 * x * y) / (x * x + y * y) ** 2,
  leftRight: (y, x) => (y * y - x * x) / (x * x + y * y) ** 2,
  rightRight: (y, x) => (2 * x * y) / (x * x + y * y) ** 2,
  image(out, y, x) {
    if (y.isEmpty() || x.isEmpty()) return out.setEmpty();
    if (!clearOfCut(y, x)) return out.set(y.lower < 0 ? -PI.upper : 0, PI.upper);
    if (x.lower > 0) return atan(out, out.divide(y, x));
    return out.subtract(part.scale(PI, y.lower > 0 ? 0.5 : -0.5), atan(out, out.divide(x, y)));
  },
  slopes(left, right, y, x) {
    if (!clearOfCut(y, x)) return setAll(-Infinity, Infinity, left, right);
    left.divide(x, squaredRadius(y, x));
    right.negate(right.divide(y, part));
  },
  bends(leftLeft, mixed, rightRight, y, x) {
    if (!clearOfCut(y, x)) return setAll(-Infinity, Infinity, leftLeft, mixed, rightRight);
    part.square(squaredRadius(y, x));
    rightRight.divide(rightRight.scale(rightRight.multiply(x, y), 2), part);
    leftLeft.negate(rightRight);
    mixed.divide(mixed.subtract(mixed.square(y), other.square(x)), part);
  },
  narrow(y, x, result) {
    if (result.lower > 0) y.clip(0, Infinity);
    if (result.upper < 0) y.clip(-Infinity, 0);
    if (result.magnitude() < Math.PI / 2) x.clip(0, Infinity);
  },
};
