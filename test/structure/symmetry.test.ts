import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { violationOf } from "../../src/graph/program.js";
import { compile, solve } from "../../src/index.js";
import { Invariance } from "../../src/structure/symmetry/invariance.js";
import { orderingsOf } from "../../src/structure/symmetry/orderings.js";

const programOf = (text) => compile(text).program;

test("points that repel each other are put in order", () => {
  const program = programOf(`var x {1..4} >= 0, <= 1; var d;
    maximize f: d; s.t. apart {i in 1..4, j in i+1..4}: (x[i] - x[j])^2 >= d;`);
  expect(orderingsOf(program).join(" ")).toBe("0,1 1,2 2,3");
});

test.each([
  ["a bound", "var x >= 0; var y >= 1; minimize f: x + y;"],
  ["wholeness", "var x integer; var y; minimize f: x + y;"],
  ["a weight", "var x; var y; minimize f: x + 1.0000000000000002 * y;"],
  ["a side", "var x; var y; minimize f: x + y; s.t. a: x^2 <= 1; s.t. b: y^2 <= 2;"],
  ["the order in a quotient", "var x; var y; minimize f: x / y;"],
  ["an odd power's sign", "var x; var y; minimize f: (x - y)^3;"],
  ["an inequality's sign", "var x; var y; minimize f: (x - y)^2; s.t. a: x - y <= 1;"],
  ["the objective's sign", "var x; var y; minimize f: x - y;"],
])("two variables that differ in %s cannot be exchanged", (_, text) => {
  expect(new Invariance(programOf(text)).holdsUnder(Int32Array.of(1, 0))).toBe(false);
  expect(orderingsOf(programOf(text))).toEqual([]);
});

const term = fc.constantFrom("A*B", "(A - B)^2", "abs(A - B)", "A*B^2", "max(A, B)", "(A - B)^3");
const ring = fc.record({
  term,
  step: fc.integer({ min: 1, max: 3 }),
  weight: fc.constantFrom(-2, -1, 1),
});
const textOf = ({ term, step, weight }) =>
  `${weight} * ${term.replaceAll("A", "x[i]").replaceAll("B", `x[(i + ${step}) mod 6]`)}`;

test("some optimum meets all the orderings", () => {
  let ordered = 0;
  fc.assert(
    fc.property(ring, ring, ring, fc.constantFrom(1, 2, 3), (a, b, c, stride) => {
      const program = programOf(`var x {0..5} integer >= 0, <= 2;
        minimize f: sum {i in 0..5} ${textOf(a)} + sum {i in 0..5 by ${stride}} ${textOf(b)};
        s.t. each {i in 0..5}: ${textOf(c)} <= 1; s.t. all: sum {i in 0..5} x[i] = 5;`);
      const orderings = orderingsOf(program);
      const best = [Infinity, Infinity];
      for (let code = 0; code < 3 ** 6; code++) {
        const point = Float64Array.from(code.toString(3).padStart(6, "0"), Number);
        const values = evaluateGraph(program.graph, point);
        if (violationOf(program, values) > 0) continue;
        const meets = orderings.every(([larger, smaller]) => point[larger] >= point[smaller]);
        for (const at of meets ? [0, 1] : [0])
          best[at] = Math.min(best[at], values[program.objective]);
      }
      expect(best[1]).toBe(best[0]);
      ordered += Number(orderings.length > 0);
    }),
    { numRuns: 150 },
  );
  expect(ordered).toBeGreaterThan(100);
});

test("a search of points that can be exchanged ends after few nodes", async () => {
  const model = (last) => `var x {1..6} >= 0, <= 1; var d >= 0; maximize f: d;
    s.t. apart {i in 1..6, j in i+1..6}: (x[i] - x[j])^2 >= d; s.t. tilt: sum {i in 1..6} (1 + ${last} * i) * x[i] <= 9;`;
  const [alike, unlike] = await Promise.all(
    [0, 0.01].map((tilt) => solve(compile(model(tilt)), { threads: 1 })),
  );
  expect([alike.status, unlike.status]).toEqual(["optimal", "optimal"]);
  expect(alike.objective).toBeCloseTo(0.04, 5);
  expect(10 * alike.stats.nodes).toBeLessThan(unlike.stats.nodes);
});
