import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";

const SMALL_COST = `var bytes >= 0, <= 1e12; var extra >= 0; minimize o: extra - 1e-8 * bytes;
  s.t. least: bytes + extra >= 1; s.t. most: bytes - extra <= 1e11;`;
const HUGE_ENTRY = `var x >= 0, <= 1; var y binary; minimize o: 0.5 * y - x; s.t. c: x <= 1e16 * y;`;

test.each([
  ["a small cost", SMALL_COST, -1000, "highs"],
  ["a small entry", "var x >= 0; minimize o: x; s.t. c: 1e-13 * x >= 1;", 1e13, "highs"],
  [
    "a small entry that bounds",
    "var x >= 0; maximize o: x; s.t. c: 1e-13 * x <= 1;",
    1e13,
    "highs",
  ],
  ["a bound beyond 1e20", "var x >= 0, <= 1e21; maximize o: x / 1e10;", 1e11, "highs"],
  ["a huge entry", HUGE_ENTRY, -0.5, "global"],
  [
    "a cost that no scaling lifts",
    "var m integer >= 0, <= 1e15; var n binary; minimize o: n - 1e-14 * m; s.t. c: m + n >= 1;",
    -10,
    "global",
  ],
])("the optimum is found despite %s", async (_, source, optimum, solver) => {
  const result = await solve(compile(source));
  expect(result).toMatchObject({ status: "optimal", solver, rigorous: true });
  expect(result.objective / optimum).toBeCloseTo(1, 4);
});

test("asked for by name, HiGHS runs alone, and a verdict that cannot be trusted is lowered", async () => {
  const result = await solve(compile(HUGE_ENTRY), { solver: "highs" });
  expect(result).toMatchObject({ solver: "highs", bound: null, stop: "stalled" });
  expect(["feasible", "unknown"]).toContain(result.status);
  expect(result.diagnostics.map(({ code }) => code)).toContain("solver-failed");
});

test.each([
  ["infeasible", "s.t. a: x >= y + 1; s.t. b: y >= z + 1; s.t. c: z >= x + 1;"],
  ["optimal", "minimize o: x - z; s.t. a: x >= y + 1; s.t. b: y >= z + 1;"],
])("%s is proved though free variables can all move together", async (status, rest) => {
  const result = await solve(compile(`var x; var y; var z; ${rest}`));
  expect(result).toMatchObject({ status, solver: "highs", rigorous: true });
});

test.each([
  ["4*m + 6*n = 3", "infeasible"],
  ["0.5 <= 1.5*m - 4.5*n + 3 <= 1", "infeasible"],
  ["4*m + 6*n = 2", "feasible"],
  ["4*m + 6*n + x = 3", "feasible"],
  ["0.1*m + 0.2*n = 0.3", "feasible"],
  ["m/3 + 2*n/3 = 1/3", "feasible"],
])("in whole numbers %s is %s", async (relation, status) => {
  const result = await solve(compile(`var m integer; var n integer; var x; c: ${relation};`));
  expect(result).toMatchObject({ status, stop: "converged", rigorous: status === "infeasible" });
});

test("the global solver knows of common divisors too", async () => {
  const source = "var m integer; var n integer; c: 4*m^2 + 6*m*n = 3;";
  expect(await solve(compile(source))).toMatchObject({
    status: "infeasible",
    solver: "global",
    rigorous: true,
  });
});

test("a whole variable's fractional bounds lose no point", async () => {
  const source = `var b binary; var n integer >= 0.5, <= 1.5; minimize o: n;
    s.t. c: 5.0435842478368436 <= 3.355 * n + 2 * b <= 6.355;`;
  expect(await solve(compile(source))).toMatchObject({
    status: "optimal",
    solver: "highs",
    objective: 1,
  });
});

test("entries that fade away do not take a model from HiGHS", async () => {
  const source = `var y {1..20} binary; minimize o: sum {i in 1..20} y[i];
    s.t. c {j in 1..20}: sum {i in 1..20} exp(-(i - j)^2) * y[i] >= 0.3;`;
  expect(await solve(compile(source))).toMatchObject({
    status: "optimal",
    solver: "highs",
    objective: 7,
  });
});

test("a switch that is barely on pays its whole cost", async () => {
  const source = `var x {1..3} >= 0; var y {1..3} binary; minimize o: sum {t in 1..3} (500 * y[t] + (3 - t) * x[t]);
    s.t. demand {t in 1..3}: sum {s in 1..t} x[s] >= 50 * t; s.t. on {t in 1..3}: x[t] <= 1e9 * y[t];`;
  const result = await solve(compile(source));
  expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(800, 3)]);
});

test("an entry that is left over from rounding does not take a model from HiGHS", async () => {
  const source = `var n integer >= 0, <= 9; var x >= 0, <= 3; maximize o: n + x;
    s.t. c: 2 * n + cos(pi / 2) * x <= 7;`;
  expect(await solve(compile(source))).toMatchObject({ solver: "highs", objective: 6 });
});

test("a linear model has the same answer in any units", async () => {
  const small = fc.integer({ min: -4, max: 4 });
  const three = (each) => fc.array(each, { minLength: 3, maxLength: 3 });
  const units = three(fc.integer({ min: -13, max: 13 }));
  const kinds = three(fc.constantFrom("free", "sign", "box", "whole"));
  await fc.assert(
    fc.asyncProperty(
      three(three(small)),
      three(small),
      three(small),
      kinds,
      units,
      units,
      async (matrix, costs, sides, kinds, columnPowers, rowPowers) => {
        const answerIn = (columns, rows) => {
          const power = (at) => (kinds[at] === "whole" ? 0 : columns[at]);
          const sum = (weights, own) =>
            weights.map((weight, at) => `${weight}e${own - power(at)} * x${at}`).join(" + ");
          const variables = kinds.map((kind, at) => {
            const box = `>= 0, <= 7e${power(at)}`;
            return `var x${at} ${{ free: "", sign: ">= 0", box, whole: `integer ${box}` }[kind]};`;
          });
          // The fractions keep the verdict from resting on how a decimal rounds.
          const constraints = matrix.map(
            (row, at) =>
              `s.t. c${at}: ${sum(row, rows[at])} <= ${sides[at] + 0.37 ** (at + 1)} * 1e${rows[at]};`,
          );
          const source = [...variables, `minimize o: ${sum(costs, 0)};`, ...constraints].join("\n");
          return solve(compile(source), { timeLimit: 20 });
        };
        const plain = await answerIn([0, 0, 0], [0, 0, 0]);
        const other = await answerIn(columnPowers, rowPowers.map(Math.abs));
        expect(other.status).toBe(plain.status);
        if (plain.status === "optimal") expect(other.objective).toBeCloseTo(plain.objective, 2);
      },
    ),
    { numRuns: 100, endOnFailure: true },
  );
});

test("an optimum of 0 between large terms is proved without using up the widening", async () => {
  const { status, solver, rigorous, objective } = await solve(
    compile(`var x >= 0; var y >= 0; minimize o: 300*x + 500*y - 1.3e6;
      s.t. a: x + y = 3000; s.t. b: x - y <= -1000;`),
  );
  expect([status, solver, rigorous, objective]).toEqual(["optimal", "highs", true, 0]);
});
