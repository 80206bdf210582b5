/** Kinds of random models with a shape that some cut or rewrite looks for, and with shapes that only resemble one. */
import {
  type Dice,
  type Expression,
  Families,
  call,
  constant,
  join,
  times,
  total,
  variableAt,
} from "./expressions.js";
import { type Constraint, type Draft, type Variable, around, some } from "./drafts.js";

const power = (base: Expression, exponent: number): Expression =>
  join("^", base, constant(exponent));
const product = (a: Expression, b: Expression): Expression => join("*", a, b);
const between = (lower: number, upper: number, integer = false): Variable => ({
  lower,
  upper,
  integer,
});
const atMost = (body: Expression, upper: number): Constraint => ({ body, lower: -Infinity, upper });
const equal = (body: Expression, side: number): Constraint => ({ body, lower: side, upper: side });

/** Plants the best feasible point among those whose variables have the listed values. */
function onGrid(draft: Omit<Draft, "planted">, values: readonly number[][]): Draft {
  const point = values.map(([first]) => first);
  let [planted, least] = [point.slice(), Infinity];
  const visit = (at: number): void => {
    for (const value of values[at] ?? []) {
      point[at] = value;
      visit(at + 1);
    }
    if (at < values.length) return;
    const holds = ({ body, lower, upper }: Constraint): boolean =>
      lower <= body.value(point) && body.value(point) <= upper;
    if (draft.constraints.every(holds) && draft.goal.value(point) < least)
      [planted, least] = [point.slice(), draft.goal.value(point)];
  };
  visit(0);
  return { ...draft, planted };
}

function stepsOf({ lower, upper }: Variable, step = 1): number[] {
  return Array.from({ length: (upper - lower) / step + 1 }, (_, at) => lower + at * step);
}

/** For probing and perspective cuts: units that binaries switch on, or off, and that share a demand. */
export function switched(dice: Dice): Draft {
  const count = 2 + dice.below(2);
  const amounts = some(count, () => between(0, dice.pick([2, 4])));
  const constraints: Constraint[] = [];
  const costs = amounts.flatMap(({ upper }, at) => {
    const [x, binary] = [variableAt(at), variableAt(count + at)];
    const on = dice.below(4) ? binary : join("-", constant(1), binary);
    // A leak leaves the amount free to move a little while it is off.
    constraints.push(atMost(join("-", x, times(upper, on)), dice.pick([0, 0, 0, 0.5])));
    if (dice.below(3) === 0) constraints.push(atMost(join("-", on, x), 0));
    const curve = dice.pick([
      () => power(x, dice.pick([2, 2, 3, 1.5, 0.5])),
      () => power(join("-", x, constant(dice.pick([0.5, 1, -1]))), 2),
      () => call(dice.pick(["exp", "sin"] as const), x),
      () => times(-1, call("log", join("+", x, constant(1)))),
    ])();
    return [times(dice.pick([1, 1, 2, 0.3, -0.5]), curve), times(dice.number(2) + 2, on)];
  });
  const supply = total(amounts.map((_, at) => times(dice.pick([1, 1, 2]), variableAt(at))));
  constraints.push({ body: supply, lower: 1 + dice.below(8) / 2, upper: Infinity });
  const variables = [...amounts, ...some(count, () => between(0, 1, true))];
  const values = variables.map((one) => stepsOf(one, one.integer ? 1 : one.upper / 4));
  return onGrid({ variables, goal: total(costs), constraints }, values);
}

/** For rounding cuts: knapsack rows over whole numbers and one continuous variable, which pull against the goal. */
export function knapsack(dice: Dice): Draft {
  const wholes = some(3 + dice.below(3), () => {
    const lower = dice.pick([0, 0, 0, -1, 1]);
    return between(lower, lower + dice.pick([1, 1, 2, 3]), true);
  });
  const variables = [...wholes, between(0, 2)];
  const weighed = (): Expression =>
    total(variables.map((_, at) => times(dice.number(4) + 3.5, variableAt(at))));
  const middle = variables.map(({ lower, upper }) => (lower + upper) / 2);
  const constraints = some(1 + dice.below(3), weighed).map((body) =>
    atMost(body, Math.round(4 * body.value(middle)) / 4),
  );
  const bend = times(dice.pick([0.1, -0.1, 1]), power(variableAt(dice.below(middle.length)), 2));
  const values = variables.map((one) => stepsOf(one, one.integer ? 1 : 0.5));
  return onGrid({ variables, goal: join("-", bend, weighed()), constraints }, values);
}

/** Functions that are convex or concave as a whole, or would be with another exponent, sign or argument. */
export function curved(dice: Dice): Draft {
  const variables = some(3, () => between(dice.pick([0, 0.1, 0.5, 1]), dice.pick([2, 5, 20])));
  const families = new Families(dice, variables.length);
  const [x, y, z] = [0, 1, 2].map(variableAt);
  const mean = (): Expression => {
    const inner = dice.pick([-2, -0.7, -0.3, 0.3, 0.5, 1.5, 3]);
    const share = dice.pick([0.5, 0.3, 0.6]);
    const last = dice.pick([
      () => power(y, inner),
      () => product(power(y, inner * share), power(z, inner * dice.pick([1 - share, 0.5]))),
      () => join("+", power(y, inner * dice.pick([1, 0.5, -1])), constant(dice.pick([1, -0.1]))),
    ])();
    const sum = join("+", times(dice.pick([1, 0.3, 2]), power(x, inner)), last);
    return power(sum, dice.pick([1, 1, 1, 0.7, 1.4, -1]) / inner);
  };
  const perspective = (): Expression => {
    const argument = dice.pick([join("/", x, y), join("/", x, y), x, join("/", x, z)]);
    const inner = join("+", times(dice.pick([1, 0.3, -1]), argument), dice.pick([constant(1), z]));
    return product(y, dice.below(2) ? power(inner, dice.pick([2, 3, 0.5])) : call("log", inner));
  };
  const draw = (): Expression =>
    join(
      "+",
      times(dice.pick([1, -1, 3, -3]), dice.pick([mean, perspective])()),
      families.linear(),
    );
  return around(dice, variables, draw(), some(dice.below(2), draw));
}

/** Quadratics along one linear form of free variables, or nearly so, and other sums of that form. */
export function ridge(dice: Dice): Draft {
  const variables = some(2, () => between(dice.pick([-Infinity, -Infinity, -2]), Infinity));
  const [x, y] = [0, 1].map(variableAt);
  const draw = (): Expression => {
    const [a, b, bend, rate] = [
      1 + dice.below(3),
      dice.below(7) - 3,
      1 + dice.below(3),
      dice.below(9) - 4,
    ];
    const miss = (): number => dice.pick([0, 0, 0, 0, 0, 0, 1, 2 ** -30]);
    const quadratic = total([
      times(bend * a * a, power(x, 2)),
      times(2 * bend * a * b, product(x, y)),
      times(bend * b * b + miss(), power(y, 2)),
      ...[times(rate * a, x), times(rate * b + miss(), y), constant(dice.below(6))],
    ]);
    const parallel = total([times(2 * a, x), times(2 * b + miss(), y), constant(dice.number(3))]);
    return dice.below(2) ? product(power(parallel, 2), quadratic) : quadratic;
  };
  return around(dice, variables, join("+", draw(), draw()), some(dice.below(2), draw));
}

/** Lengths, dot products and cross products of vectors of the plane, as in a power flow. */
export function planar(dice: Dice): Draft {
  const variables = some(dice.pick([4, 4, 5]), () => between(dice.pick([-2, -1, 0]), 2));
  const vectors = [
    dice.pick([
      [0, 1],
      [1, 0],
    ]),
    [2, 3],
    ...(variables.length > 4 ? [[4]] : []),
  ];
  const lengths = vectors.map((vector) => total(vector.map((at) => power(variableAt(at), 2))));
  const draw = (): Expression => {
    const [own, other] = [dice.below(vectors.length), 1 + dice.below(vectors.length - 1)];
    const products = vectors[own].flatMap((a) =>
      vectors[(own + other) % vectors.length].map((b) =>
        times(dice.pick([1, -1, 2, -2]), product(variableAt(a), variableAt(b))),
      ),
    );
    return total([...products, times(dice.number(2), lengths[own])]);
  };
  const goal = join("+", draw(), new Families(dice, variables.length).linear());
  return around(dice, variables, goal, [...lengths, ...some(dice.below(2), draw)]);
}

/** A pool of two feeds with two outlets: products of sums that share their pieces, and a quality with a twin. */
export function pooled(dice: Dice): Draft {
  const [share, rest, first, second, flow, twin] = [0, 1, 2, 3, 4, 5].map(variableAt);
  const factor = dice.pick([1, 0.5, 0.25]);
  const variables = [1, 1, 4, 4, 8, 1].map((upper) => between(0, upper));
  const blend = (): Expression =>
    total([times(dice.number(3), share), times(dice.number(3), rest), constant(dice.number(2))]);
  const draw = (): Expression =>
    total([
      ...[first, second].map((outlet) => product(dice.below(2) ? blend() : twin, outlet)),
      times(dice.number(2), product(flow, share)),
    ]);
  const [part, a, b] = [dice.below(9) / 8, dice.below(9) / 2, dice.below(9) / 2];
  const planted = [part, 1 - part, a, b, a + b, factor * part];
  const constraints = [
    equal(join("+", share, rest), 1),
    equal(join("-", join("+", first, second), flow), 0),
    equal(join("-", times(factor, share), twin), 0),
    ...some(1 + dice.below(2), draw).map((body) => atMost(body, body.value(planted) + dice.next())),
  ];
  return { variables, goal: join("+", draw(), draw()), constraints, planted };
}
