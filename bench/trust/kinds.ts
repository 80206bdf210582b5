/** The kinds of random models. Each aims at another way in which a proof can be false. */
import {
  type Dice,
  type Expression,
  Families,
  constant,
  join,
  times,
  total,
  variableAt,
} from "./expressions.js";
import { type Constraint, type Draft, type Variable, around, sampleOf, some } from "./drafts.js";
import { curved, knapsack, planar, pooled, ridge, switched } from "./structures.js";

const COMMON = {
  general: { share: 22, draw: general },
  edge: { share: 3, draw: (dice: Dice) => onEdges(dice, "edge") },
  vanishing: { share: 3, draw: (dice: Dice) => onEdges(dice, "vanishing") },
  enumerated: { share: 5, draw: enumerated },
  planted: { share: 1, draw: planted },
  grazing: { share: 2, draw: grazing },
  linear: { share: 4, draw: linear },
};

const STRUCTURED = {
  switched: { share: 2, draw: switched },
  knapsack: { share: 2, draw: knapsack },
  curved: { share: 3, draw: curved },
  ridge: { share: 1, draw: ridge },
  planar: { share: 1, draw: planar },
  pooled: { share: 1, draw: pooled },
};

export const KINDS = { ...COMMON, ...STRUCTURED };

export type Kind = keyof typeof KINDS;

/** Each kind as often as it is drawn. */
const MIXES = [COMMON, STRUCTURED].map((kinds) =>
  Object.entries(kinds).flatMap(([kind, { share }]) => Array<Kind>(share).fill(kind as Kind)),
);

/** Every seventh seed is of a structured kind. */
export function kindOf(seed: number, dice: Dice): Kind {
  return dice.pick(MIXES[Number(seed % 7 === 6)]);
}

const FAMILIES = [
  ...["quadratic", "quadratic", "squares", "polynomial", "signomial", "logarithmic"],
  ...["exponential", "fractional", "tree", "tree", "tree"],
] as const;

function general(dice: Dice): Draft {
  const family = dice.pick(FAMILIES);
  const positive = (family === "signomial" || family === "logarithmic") && dice.below(4) > 0;
  const wholeShare = dice.pick([0, 0, 0, 0.4, 1]);
  const variables = some(1 + dice.below(wholeShare ? 6 : 4), () =>
    randomVariable(dice, positive, dice.next() < wholeShare),
  );
  const families = new Families(dice, variables.length);
  const draw = (): Expression =>
    families[dice.pick([family, family, family, "linear", dice.pick(FAMILIES)])]();
  const goal = times(dice.pick([1, 1, -1]), families[dice.below(6) ? family : "linear"]());
  return around(dice, variables, goal, some(dice.below(4), draw));
}

/** For HiGHS, and what checks it. */
function linear(dice: Dice): Draft {
  const wholeShare = dice.pick([0, 0, 0.5]);
  const variables = some(2 + dice.below(4), () =>
    randomVariable(dice, false, dice.next() < wholeShare),
  );
  const families = new Families(dice, variables.length);
  return around(
    dice,
    variables,
    families.linear(),
    some(1 + dice.below(4), () => families.linear()),
  );
}

/** Starts, and often optima, on the edge of a function's domain. */
function onEdges(dice: Dice, family: "edge" | "vanishing"): Draft {
  const variables = some(2 + dice.below(2), () => {
    const upper = family === "edge" ? dice.pick([1, 1, 2]) : dice.pick([1, 4, 10]);
    const start = dice.pick([undefined, 0, 0, 1]);
    return { lower: dice.below(6) ? 0 : -1, upper, integer: false, start };
  });
  const families = new Families(dice, variables.length);
  const draw = (): Expression => families[dice.pick([family, "linear"] as const)]();
  return around(dice, variables, families[family](), some(dice.pick([0, 0, 1, 2]), draw));
}

function enumerated(dice: Dice): Draft {
  const variables = some(1 + dice.below(4), () => {
    const lower = dice.below(7) - 4;
    return { lower, upper: lower + 1 + dice.below(5), integer: true };
  });
  const families = new Families(dice, variables.length);
  const goal = families.whole(3);
  const drawn = around(
    dice,
    variables,
    goal,
    some(dice.below(3), () => families.whole()),
  );
  const constraints = drawn.constraints.map(({ body, lower, upper }) => ({
    body,
    lower: Math.round(2 * lower) / 2,
    upper: Math.round(2 * upper) / 2,
  }));
  const points = variables.reduce<number[][]>(
    (heads, { lower, upper }) =>
      heads.flatMap((head) =>
        Array.from({ length: upper - lower + 1 }, (_, at) => [...head, lower + at]),
      ),
    [[]],
  );
  let [best, value] = [drawn.planted, Infinity];
  for (const point of points) {
    const holds = ({ body, lower, upper }: Constraint): boolean =>
      lower <= body.value(point) && body.value(point) <= upper;
    if (goal.value(point) < value && constraints.every(holds))
      [best, value] = [point, goal.value(point)];
  }
  const error = Math.abs(value) < 2 ** 50 || value === Infinity ? 0 : 1e-12 * Math.abs(value);
  return { variables, goal, constraints, planted: best, optimum: { value, error } };
}

/**
 * Squares that vanish at one point, multiplied out, plus multiples of constraints and bounds that are
 * tight there. No part can be less at a feasible point, so that point is an optimum.
 */
function planted(dice: Dice): Draft {
  const variables = some(4 + dice.below(9), () => {
    const lower = dice.pick([0.5, 1, 2]);
    return {
      lower,
      upper: lower + dice.pick([1, 2, 3]),
      integer: lower >= 1 && dice.below(6) === 0,
    };
  });
  const point = variables.map((variable) => sampleOf(dice, variable));
  const families = new Families(dice, variables.length);
  const draw = (): Expression =>
    families[dice.pick(["quadratic", "quadratic", "linear", "signomial"] as const)]();
  const squares = some(1 + dice.below(2), draw).map((part) =>
    join("-", join("^", part, constant(2)), times(2 * part.value(point), part)),
  );
  const constraints = some(1 + dice.below(3), draw).map((body) => {
    const side = body.value(point);
    return { body, lower: side, upper: dice.below(3) ? Infinity : side };
  });
  const pulls = variables.map(({ lower, upper }, at) => {
    const x = variableAt(at);
    if (point[at] === lower || point[at] === upper) return times(point[at] === lower ? 1 : -1, x);
    return join("*", x, join("-", x, constant(2 * point[at])));
  });
  const parts = [
    ...squares,
    ...constraints.map(({ body }) => times(dice.pick([0, 0.5, 2]), body)),
    ...pulls,
  ];
  const goal = total(parts);
  // The sides are rounded, so the exact optimum may lie the square root of that away, or be missing.
  const error = 1e-6 * parts.reduce((size, part) => size + Math.abs(part.value(point)), 1);
  return {
    variables,
    goal,
    constraints,
    planted: point,
    optimum: { value: goal.value(point), error },
  };
}

/** Constraints that only touch, or miss by less than the tolerance: the exact optimum is known, and a point within the tolerance beats it. */
function grazing(dice: Dice): Draft {
  const [a, b] = some(2, () => (dice.below(17) - 8) / 4);
  const [x, y] = [a, b].map((centre, at) => join("-", variableAt(at), constant(centre)));
  const square = (part: Expression): Expression => join("^", part, constant(2));
  const gap = dice.pick([0, 0, 2 ** -24, 2 ** -30, 2 ** -40]);
  const atMost = (body: Expression, upper: number): Constraint => ({
    body,
    lower: dice.below(4) ? -Infinity : upper,
    upper,
  });
  const constraints = dice.pick([
    () => [atMost(join("+", square(x), square(y)), -gap)],
    () => [atMost(join("-", square(x), y), 0), atMost(y, -gap)],
    () =>
      [1, -1].map((side) =>
        atMost(join("+", square(x), square(join("-", y, constant(side)))), 1 - gap),
      ),
    () => [atMost(join("+", x, y), -gap), atMost(times(-1, x), 0), atMost(times(-1, y), 0)],
  ])();
  const goal = total([
    times(dice.pick([1, -1, 3]), x),
    times(dice.below(3) - 1, y),
    constant(dice.below(3)),
  ]);
  const variables = some(2, () => ({ lower: -4, upper: 4, integer: false }));
  return {
    variables,
    goal,
    constraints,
    planted: [a, b],
    optimum: { value: gap ? Infinity : goal.value([a, b]), error: 0 },
  };
}

function randomVariable(dice: Dice, positive: boolean, integer: boolean): Variable {
  if (!positive && dice.below(integer ? 2 : 10) === 0) return { lower: 0, upper: 1, integer };
  const lower = positive ? dice.pick([0, 0.01, 0.5, 1, 2]) : dice.number(4);
  const upper = lower + dice.pick([1, 2, 3, 5, 10, 100, 0.01 + 4 * dice.next()]);
  return {
    lower: positive || dice.below(14) ? lower : -Infinity,
    upper: dice.below(14) ? upper : Infinity,
    integer,
  };
}
