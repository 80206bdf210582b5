import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve } from "../../src/api/solve.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { Operator } from "../../src/graph/graph.js";
import { violationOf } from "../../src/graph/program.js";
import { seededRandom } from "../../src/linalg/random.js";
import { UncertainMatrix } from "../../src/linalg/sparse/definite.js";
import { compile } from "../../src/model/compile.js";
import { convexOrGeometricBounds } from "../../src/relax/duality/certificate.js";
import { geometricBound } from "../../src/relax/duality/geometric-bound.js";
import { growthBound } from "../../src/relax/duality/growth-bound.js";
import { tangentAt, withLagrangian } from "../../src/relax/duality/lagrangian.js";
import { programWithPoint, samplePoint } from "../support/feasible.js";

const { Sum, Power, Exp, Log, Sqrt, Abs, Max, Entropy, Multiply, Divide } = Operator;

/** Any point and duals must give a valid bound, however far they are from a solution. */
function expectValid(arbitrary, boundsOf, numRuns: number, leastFinite: number) {
  let finite = 0;
  const property = fc.property(arbitrary, ({ program, point, values, random }) => {
    const guess = random() < 0.5 ? point : samplePoint(program, random);
    const duals = program.constraintLower.map(() => (random() < 0.3 ? 0 : 4 * random() - 2));
    const samples = Array.from({ length: 20 }, () =>
      evaluateGraph(program.graph, samplePoint(program, random)),
    );
    const feasible = [values, ...samples.filter((sample) => violationOf(program, sample) === 0)];
    const least = Math.min(...feasible.map((sample) => sample[program.objective]));
    for (const bound of boundsOf(program, guess, values[program.objective] + random(), duals)) {
      expect(bound).toBeLessThanOrEqual(least + 1e-11 * (1 + Math.abs(least)));
      if (bound > -Infinity) finite++;
    }
  });
  fc.assert(property, { numRuns });
  expect(finite).toBeGreaterThan(leastFinite);
}

/** Posynomials in two variables, with a feasible point. */
const geometricProgram = fc.nat().map((seed) => {
  const random = seededRandom(seed);
  const exponent = () => `(${Math.round(8 * random() - 4) / 2})`;
  const monomial = () => `${(0.1 + random()).toFixed(2)} * x^${exponent()} * y^${exponent()}`;
  const goal =
    random() < 0.3 ? `maximize f: ${monomial()}` : `minimize f: ${monomial()} + ${monomial()} - 1`;
  const { program } = compile(`var x >= 0.5, <= 2; var y >= 0.5, <= 2; ${goal};
    a: ${monomial()} + ${monomial()} <= 2.2; b: ${monomial()} <= 11 * ${monomial()};`);
  const point = Float64Array.of(1, 1);
  return { program, point, values: evaluateGraph(program.graph, point), random };
});

describe("a certified bound", () => {
  it("never passes a feasible point", () => {
    expectValid(programWithPoint({ maxNodes: 6 }), convexOrGeometricBounds, 200, 100);
    const operators = [Sum, Power, Exp, Log, Sqrt, Abs, Max, Entropy, Multiply, Divide];
    expectValid(programWithPoint({ operators, maxNodes: 4 }), convexOrGeometricBounds, 300, 300);
  });

  it("never does so by the inequality of means", () => {
    const bounds = (program, point, _, duals) => [
      geometricBound(
        program,
        program,
        point,
        duals.map((dual) => -Math.abs(dual)),
      ),
    ];
    expectValid(geometricProgram, bounds, 100, 80);
  });

  it("never does so by growth, from a point beside the minimum", () => {
    let finite = 0;
    const property = fc.property(fc.nat(), fc.integer({ min: -8, max: 1 }), (seed, digits) => {
      const random = seededRandom(seed);
      const curve = ["x^2", "cosh(x) - 1", "x^4", "abs(x) + x^2"][seed % 4];
      const pull = seed % 3 === 0 ? "+ y" : "";
      const { program } = compile(`var x; var y ${pull && ">= 0"};
        minimize f: ${curve} + ${10 ** (-3 * random())} * (y - ${random()} * x)^2 ${pull};`);
      const point = Float64Array.of(random() - 0.5, random()).map((value) => value * 10 ** digits);
      const none = new Float64Array(0);
      const graph = withLagrangian(program, none);
      const bound = growthBound(graph, tangentAt(program, graph, none, point), program)(program);
      expect(bound).toBeLessThanOrEqual(0);
      if (bound > -1e-6) finite++;
    });
    fc.assert(property, { numRuns: 150 });
    expect(finite).toBeGreaterThan(8);
  });

  it("calls no singular matrix definite", () => {
    const property = fc.property(fc.integer({ min: 2, max: 30 }), fc.nat(), (size, seed) => {
      const random = seededRandom(seed);
      const matrix = new UncertainMatrix(size);
      for (let row = 1; row < size; row++) {
        const [weight, column] = [random(), Math.floor(row * random())];
        matrix.add(row, column, -weight, -weight);
        for (const index of [row, column]) matrix.add(index, index, weight, weight);
      }
      expect(matrix.exceeds(new Float64Array(size))).toBe(false);
      expect(matrix.exceeds(new Float64Array(size).fill(-1e-8))).toBe(true);
    });
    fc.assert(property, { numRuns: 60 });
  });
});

describe("a local solve", () => {
  const n = 400;
  it.each([
    [
      "entropy",
      `var x {1..${n}} >= 0; minimize f: sum {i in 1..${n}} x[i] * log(x[i]); a: sum {i in 1..${n}} x[i] = 1;`,
      -Math.log(n),
    ],
    [
      "free variables",
      `var x {1..${n}}; minimize f: sum {i in 1..${n}} (exp(x[i]) - 2 * x[i]);`,
      n * (2 - 2 * Math.LN2),
    ],
    ["a fitted line", "var a; var b; minimize f: sum {i in -2..2} (i^2 - a * (i + 5) - b)^2;", 14],
    [
      "a ball",
      `var x {1..${n}}; maximize f: sum {i in 1..${n}} x[i]; a: sum {i in 1..${n}} x[i]^2 <= 1;`,
      20,
    ],
    [
      "cans",
      `var r {1..${n}} >= 0.01, <= 99; var h {1..${n}} >= 0.01, <= 99;
      minimize f: sum {i in 1..${n}} (r[i]^2 + r[i] * h[i]); a {i in 1..${n}}: r[i]^2 * h[i] >= 2;`,
      3 * n,
    ],
  ])("proves the optimum of a convex or geometric program: %s", async (_, source, optimum) => {
    const result = await solve(compile(source), { local: true });
    expect(result).toMatchObject({ status: "optimal", rigorous: true });
    expect(result.objective).toBeCloseTo(optimum, 3);
    expect(Math.abs(result.bound - optimum)).toBeLessThan(1e-4 * Math.abs(optimum));
  });

  it("claims no more than a local optimum of a model that is convex only near it", async () => {
    const source = "var x >= -1, <= 1000; minimize f: x^2 - 1e7 * exp(-(x - 900)^2);";
    const result = await solve(compile(source), { local: true });
    expect(result).toMatchObject({ status: "locally-optimal", bound: null });
  });
});
