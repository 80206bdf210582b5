import fc from "fast-check";
import { expect, test } from "vitest";
import { Dice, Families } from "../../bench/trust/expressions.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { compile, solve } from "../../src/index.js";
import { seededRandom } from "../../src/linalg/random.js";
import { SecondOrder } from "../../src/relax/second-order/second-order.js";

function boxAround(point, reach) {
  return { lower: point.map((at) => at - reach), upper: point.map((at) => at + reach) };
}

test("around a stationary point of a random function, no box with a lower point is closed", () => {
  const seen = { closed: 0, lower: 0 };
  const families = ["polynomial", "signomial", "logarithmic", "fractional", "tree"];
  fc.assert(
    fc.property(fc.nat(), fc.constantFrom(...families), fc.boolean(), (seed, family, isDefined) => {
      const dice = new Dice(seededRandom(seed));
      const { text, value } = new Families(dice, 2)[family]();
      const centre = [1 + dice.next(), 1 + dice.next()];
      const slopes = centre.map(
        (x, at) => (value(centre.with(at, x + 1e-6)) - value(centre.with(at, x - 1e-6))) / 2e-6,
      );
      if (!(Math.hypot(value(centre), ...slopes) < 1e3) || /x(\d) - x\1/.test(text)) return;
      const bend = dice.pick([0, 0.3, 1, 3]);
      const tilt = centre.map((x, at) => `${bend} * (x${at} - ${x})^2 - ${slopes[at]} * x${at}`);
      const { program } = compile(`var x0; var x1; var y;
        minimize f: ${isDefined ? "y" : text} + ${tilt.join(" + ")}; c: y - ${text} >= 0;`);
      const lifted = (point) => Float64Array.of(...point, value(point));
      const objectiveAt = (point) => evaluateGraph(program.graph, lifted(point))[program.objective];
      const cutoff = objectiveAt(centre) - 1e-4;
      const solution = { point: lifted(centre), duals: Float64Array.of(Number(isDefined)) };
      for (const reach of [0.03, 0.1, 0.3, 0.9, 2]) {
        const box = boxAround(solution.point, reach);
        [box.lower[2], box.upper[2]] = [-1e4, 1e4];
        const sample = () => centre.map((x) => x + reach * dice.pick([1, -1, 2 * dice.next() - 1]));
        const hasLower = Array.from({ length: 60 }, sample).some(
          (point) => objectiveAt(point) < cutoff && Math.abs(value(point)) < 1e4,
        );
        const isClosed = new SecondOrder(program).bound(box, cutoff, solution) > cutoff;
        expect(isClosed && hasLower).toBe(false);
        seen.closed += Number(isClosed);
        seen.lower += Number(hasLower);
      }
    }),
    { numRuns: 200 },
  );
  expect(Math.min(seen.closed, seen.lower)).toBeGreaterThan(100);
});

// Each has a local minimum of 0 at the origin, and lower points within 3 of it.
test.each([
  ["minimize f: x^2 + y^2 - x^3;", []],
  ["minimize f: x^2 + y^2 - x^2 * y^2;", []],
  ["minimize f: x^2 + y^2 - 3 * x * y * y / (4 - x);", []],
  ["minimize f: 1 - cos(3 * x) + y^2 - x^2 / 9;", []],
  ["minimize f: y + x^2; c: y + x^4 = 0;", [1]],
  ["minimize f: y + x^2; c: y + 1 >= cos(x) - x^3;", [1]],
])("%s has a basin that is closed, and that reaches no lower point", (text, duals) => {
  const { program } = compile(`var x >= -3, <= 3; var y >= -3, <= 3; ${text}`);
  const solution = { point: new Float64Array(2), duals: Float64Array.from(duals) };
  const grid = Array.from({ length: 61 }, (_, at) => (at - 30) / 10);
  const points = grid.flatMap((x) =>
    duals.length === 0
      ? grid.map((y) => [x, y])
      : [[x, text.includes("x^4") ? -(x ** 4) : Math.cos(x) - x ** 3 - 1]],
  );
  const lower = points.filter(
    (point) => evaluateGraph(program.graph, Float64Array.from(point))[program.objective] < -1e-4,
  );
  const nearest = Math.min(...lower.map((point) => Math.max(...point.map(Math.abs))));
  const isClosed = (reach) =>
    new SecondOrder(program).bound(boxAround(solution.point, reach), -1e-4, solution) > -1e-4;
  expect(nearest).toBeLessThan(3);
  expect([0.1, nearest, 3].map(isClosed)).toEqual([true, false, false]);
});

test("a variance that is written through free variables closes at the root", async () => {
  const source = `set I := 1..30; var x {I} >= 0; var y {I};
    minimize risk: sum {i in I} x[i] * y[i];
    spread {i in I}: y[i] = sum {j in I} (0.9 ^ abs(i - j) * (1 + sin(i) / 3) * (1 + sin(j) / 3)) * x[j];
    whole: sum {i in I} x[i] = 1;`;
  const result = await solve(compile(source), { solver: "global", options: { nodeLimit: 5 } });
  expect(result).toMatchObject({ status: "optimal", rigorous: true });
});
