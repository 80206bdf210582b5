import type { Interval } from "../../interval/interval.js";
import { setAll } from "./binary.js";
import type { BinaryOperator } from "./definition.js";

function apart(a: Interval, b: Interval): boolean {
  return a.upper < b.lower || b.upper < a.lower;
}

/** The slopes of a function that equals `a` or `b`. */
function choiceSlopes(left: Interval, right: Interval, alwaysLeft: boolean, alwaysRight: boolean) {
  left.set(alwaysLeft ? 1 : 0, alwaysRight ? 0 : 1);
  right.set(alwaysRight ? 1 : 0, alwaysLeft ? 0 : 1);
}

const choiceBends: BinaryOperator["bends"] = (leftLeft, mixed, rightRight, a, b) => {
  const size = apart(a, b) ? 0 : Infinity;
  setAll(0 - size, size, leftLeft, mixed, rightRight);
};

export const min: BinaryOperator = {
  name: "min",
  commutative: true,
  continuous: true,
  rising: true,
  selects: true,
  whole: "of whole",
  smooth: false,
  value: (a, b) => Math.min(a, b),
  left: (a, b) => (a <= b ? 1 : 0),
  right: (a, b) => (a <= b ? 0 : 1),
  image(out, a, b) {
    if (a.isEmpty() || b.isEmpty()) return out.setEmpty();
    return out.set(Math.min(a.lower, b.lower), Math.min(a.upper, b.upper));
  },
  slopes: (left, right, a, b) => choiceSlopes(left, right, a.upper < b.lower, b.upper < a.lower),
  bends: choiceBends,
  narrow(a, b, result) {
    a.clip(result.lower, b.lower > result.upper ? result.upper : Infinity);
    b.clip(result.lower, a.lower > result.upper ? result.upper : Infinity);
  },
};

export const max: BinaryOperator = {
  name: "max",
  commutative: true,
  continuous: true,
  rising: true,
  selects: true,
  whole: "of whole",
  smooth: false,
  value: (a, b) => Math.max(a, b),
  left: (a, b) => (a >= b ? 1 : 0),
  right: (a, b) => (a >= b ? 0 : 1),
  image(out, a, b) {
    if (a.isEmpty() || b.isEmpty()) return out.setEmpty();
    return out.set(Math.max(a.lower, b.lower), Math.max(a.upper, b.upper));
  },
  slopes: (left, right, a, b) => choiceSlopes(left, right, a.lower > b.upper, b.lower > a.upper),
  bends: choiceBends,
  narrow(a, b, result) {
    a.clip(b.upper < result.lower ? result.lower : -Infinity, result.upper);
    b.clip(a.upper < result.lower ? result.lower : -Infinity, result.upper);
  },
};

interface Comparison {
  readonly name: string;
  readonly opcode: number;
  holds(a: number, b: number): boolean;
  always(a: Interval, b: Interval): boolean;
  never(a: Interval, b: Interval): boolean;
  /** Shrinks the operands, given whether the comparison holds. */
  impose(a: Interval, b: Interval, holds: boolean): void;
}

function comparison({ name, opcode, holds, always, never, impose }: Comparison): BinaryOperator {
  const jump = (a: Interval, b: Interval): number => (apart(a, b) ? 0 : Infinity);
  return {
    name,
    opcode,
    smooth: false,
    selects: true,
    whole: "always",
    comparison: true,
    value: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))),
    left: () => 0,
    right: () => 0,
    image(out, a, b) {
      if (a.isEmpty() || b.isEmpty()) return out.setEmpty();
      return out.set(always(a, b) ? 1 : 0, never(a, b) ? 0 : 1);
    },
    slopes: (left, right, a, b) => setAll(0 - jump(a, b), jump(a, b), left, right),
    bends: choiceBends,
    narrow(a, b, result) {
      if (result.lower > 0) impose(a, b, true);
      if (result.upper < 1) impose(a, b, false);
    },
  };
}

function imposeOrder(a: Interval, b: Interval, holds: boolean): void {
  const small = holds ? a : b;
  const large = holds ? b : a;
  small.clip(-Infinity, large.upper);
  large.clip(small.lower, Infinity);
}

export const less = comparison({
  name: "<",
  opcode: 22,
  holds: (a, b) => a < b,
  always: (a, b) => a.upper < b.lower,
  never: (a, b) => a.lower >= b.upper,
  impose: imposeOrder,
});

export const lessEqual = comparison({
  name: "<=",
  opcode: 23,
  holds: (a, b) => a <= b,
  always: (a, b) => a.upper <= b.lower,
  never: (a, b) => a.lower > b.upper,
  impose: imposeOrder,
});

export const equal = comparison({
  name: "==",
  opcode: 24,
  holds: (a, b) => a === b,
  always: (a, b) => a.lower === b.upper && a.upper === b.lower,
  never: apart,
  impose(a, b, holds) {
    if (holds) b.copy(a.intersect(b));
  },
});
