import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateGraph } from "../../../src/graph/evaluate.js";
import { compile, solve } from "../../../src/index.js";
import { cloneBox } from "../../../src/interval/box.js";
import { seededRandom } from "../../../src/linalg/random.js";
import { reachesOf } from "../../../src/relax/duality/far-region.js";
import { SquaresBound } from "../../../src/relax/squares/squares-bound.js";
import { fitOf } from "../../../src/relax/squares/sum-of-squares.js";
import { TaylorForms } from "../../../src/relax/squares/taylor-forms.js";
import { Incumbent } from "../../../src/search/incumbent.js";
import { boundByParts, splitOf } from "../../../src/search/parts.js";
import { Tabu } from "../../../src/search/points/tabu.js";
import { freshState } from "../../../src/solvers/contract.js";
import { drive } from "../../../src/solvers/driver.js";
import { globalSolver } from "../../../src/solvers/global.js";
import { isDelicate, samplePoint } from "../../support/feasible.js";
import { SMOOTH_OPERATORS, randomProgram } from "../../support/random-graph.js";

const solved = (source, nodeLimit) =>
  solve(compile(source), { threads: 1, options: { nodeLimit } });

const PRICES = `var price {p in 1..12} >= 2 + p mod 3, <= 40, := 10;
  var demand {p in 1..12} = (50 + 7*p) * (price[p] / 10)^(-2 - p/10);
  maximize profit: 3 + sum {p in 1..12} (price[p] - 2 - p mod 3) * demand[p];
  s.t. factory: 5 + sum {p in 1..12} demand[p] <= 905;`;

test.each([
  [
    "a camel without bounds",
    "var x; var y; minimize o: (4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (-4 + 4*y^2)*y^2;",
    -1.0316285,
  ],
  ["a quartic with a wave", "var x; var y; minimize o: x^4 + y^4 - 4*x*y + cos(x - y)^2 - 1;", -2],
  ["a decay", "var x >= 0; maximize o: x*exp(-x);", Math.exp(-1)],
  ["a faster decay", "var x >= 0; maximize o: x^2*exp(-x^2);", Math.exp(-1)],
  [
    "the largest box",
    "var x {1..3} >= 0; maximize v: x[1]*x[2]*x[3]; s.t. a: x[1]*x[2] + x[2]*x[3] + x[1]*x[3] = 12;",
    8,
  ],
  [
    "a fixed charge",
    `var a >= 0, <= 6; var b >= 0, <= 6; s.t. need: a + b >= 5;
     minimize cost: a + 3*b + (if a > 0 then 20) + (if b > 0 then 4);`,
    19,
  ],
  [
    "a fit along a valley",
    `param t {i in 1..30} = 300 + 4*i; var k >= 1e3, <= 1e9; var e >= 2000, <= 9000;
     minimize s: sum {i in 1..30} (1e6*exp(-5000/t[i]) + 0.01*(-1)^i - k*exp(-e/t[i]))^2;`,
    undefined,
  ],
  ["products that share a capacity", PRICES, undefined],
])("%s is proved", async (_, source, optimum) => {
  const { status, rigorous, objective } = await solved(source, 3000);
  expect([status, rigorous]).toEqual(["optimal", true]);
  if (optimum !== undefined) expect(objective).toBeCloseTo(optimum, 3);
});

test("a product that must be 0 is not called infeasible", async () => {
  const source = "var x >= 0; var y >= 0; maximize v: x*y; s.t. a: x + x*y <= 0.5*x;";
  expect((await solved(source, 50)).objective).toBeCloseTo(0, 6);
});

test("hops find a cluster's best shape from a start on a line", async () => {
  const { objective } = await solved(
    `var p {i in 1..7, 1..2} := i;
     var d {i in 1..7, j in i+1..7} = (p[i,1]-p[j,1])^2 + (p[i,2]-p[j,2])^2;
     minimize energy: sum {i in 1..7, j in i+1..7} (d[i,j]^-6 - 2*d[i,j]^-3);`,
    80,
  );
  expect(objective).toBeCloseTo(-12.5349, 3);
});

test("tabu search reaches the best of all binary points", () => {
  const random = seededRandom(1);
  const { program } = compile(
    "var x {1..10} binary; minimize f: sum {i in 1..10, j in 1..i} sin(7*i + j*j) * x[i]*x[j];",
  );
  const valueAt = (point) => evaluateGraph(program.graph, point)[program.objective];
  const all = Array.from({ length: 1024 }, (_, bits) =>
    program.start.map((_, at) => (bits >> at) & 1),
  );
  const point = program.start.slice();
  Tabu.of(program).improve(point, random);
  expect(valueAt(point)).toBeCloseTo(Math.min(...all.map(valueAt)), 12);
});

test("no point beyond the reaches is as low as the ceiling", () => {
  const term = fc.tuple(fc.integer({ min: -9, max: 9 }), fc.nat(4), fc.nat(6));
  let cut = 0;
  const property = fc.property(fc.array(term, { maxLength: 4 }), fc.nat(), (terms, seed) => {
    const text = terms.map(([weight, a, b]) => ` + ${weight}*x^${a}*y^${b}`).join("");
    const { program } = compile(`var x; var y; minimize f: x^4 + 0.1*y^6 + 5*sin(x*y)${text};`);
    const reaches = reachesOf(program, program, 20);
    const random = seededRandom(seed);
    cut += reaches.size;
    for (const [variable, reach] of reaches) {
      for (let sample = 0; sample < 50; sample++) {
        const point = program.start.map(() => (2 * random() - 1) * (3 * reach) ** (2 * random()));
        point[variable] = (random() < 0.5 ? -reach : reach) * (1 + 3 * random() ** 4);
        expect(evaluateGraph(program.graph, point)[program.objective]).toBeGreaterThan(20);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(cut).toBeGreaterThan(100);
});

test("the parts' bound is tight for the right dual, and holds for any other", async () => {
  const { program } = compile(PRICES);
  const { objective, variables, duals } = await solved(PRICES, 3000);
  const context = { options: {}, relativeGap: 1e-4, absoluteGap: 1e-6, seed: 0, threads: 1 };
  Object.assign(context, { state: freshState(), secondsLeft: () => 60, mustStop() {} });
  const boundFor = (factor) => {
    const incumbent = new Incumbent(program, context);
    const point = program.start.map((_, at) => variables[`price[${at + 1}]`]);
    incumbent.offer(point, Float64Array.of(-factor * duals.factory));
    return drive(boundByParts(program, splitOf(program), incumbent, context, globalSolver.run));
  };
  expect((await boundFor(1)) / -objective).toBeCloseTo(1, 3);
  for (const factor of [1, 0.5, 1.3, -1]) expect(await boundFor(factor)).toBeLessThan(-objective);
});

/** A random part of a box, from all of it down to a thousandth. */
function partOf(whole, random) {
  const box = cloneBox(whole);
  const share = 1e-3 ** random();
  box.lower.forEach((lower, at) => {
    const width = box.upper[at] - lower;
    box.lower[at] = lower + random() * (1 - share) * width;
    box.upper[at] = box.lower[at] + share * width;
  });
  return box;
}

test("Taylor forms hold every node", () => {
  const property = fc.property(
    randomProgram({ operators: SMOOTH_OPERATORS }),
    fc.nat(),
    (program, seed) => {
      const random = seededRandom(seed);
      const box = partOf(program, random);
      const forms = new TaylorForms(program.graph);
      forms.compute(box);
      const { constants, errors, slopes, size, pairs } = forms;
      const point = samplePoint(box, random);
      if (isDelicate(program, point)) return;
      const symbols = Array.from(
        point,
        (x, at) => (x - constants[at]) / slopes[at * size + at] || 0,
      );
      for (let at = 0; at < pairs.length; at += 2) {
        const product = symbols[pairs[at]] * symbols[pairs[at + 1]];
        symbols.push(pairs[at] === pairs[at + 1] ? 2 * product - 1 : product);
      }
      evaluateGraph(program.graph, point).forEach((value, node) => {
        const form = symbols.reduce(
          (sum, own, at) => sum + own * slopes[node * size + at],
          constants[node],
        );
        if (Number.isNaN(value) || errors[node] === Infinity) return;
        expect(Math.abs(value - form)).toBeLessThanOrEqual(errors[node] + 1e-10);
      });
    },
  );
  fc.assert(property, { seed: 2, numRuns: 1500 });
});

test.each([
  "a*exp(-b*i) + c",
  "(a + c*i) / (1 + b*i)",
  "a * (b + i)^(-1/c)",
  "a*sin(b*i) + sqrt(c - 0.7)",
])("a fit of %s loses no point to its bound or to narrowing", (curve) => {
  const { program } = compile(`var a >= 0.5, <= 3; var b >= 0.1, <= 2; var c >= 0.5, <= 2;
    minimize s: 0.25 + sum {i in 1..9} i * (1 + 1/i + 0.05*cos(5*i) - (${curve}))^2 / 3;`);
  const squares = new SquaresBound(fitOf(program));
  const random = seededRandom(3);
  let narrowed = 0;
  for (let trial = 0; trial < 300; trial++) {
    const box = partOf(program, random);
    const point = samplePoint(box, random);
    const value = evaluateGraph(program.graph, point)[program.objective] * (1 + 1e-12);
    if (Number.isNaN(value)) continue;
    const before = cloneBox(box);
    expect(squares.bound(box, value)).toBeLessThanOrEqual(value);
    expect(squares.narrow(box, value)).toBe(true);
    expect(point.every((x, at) => x >= box.lower[at] && x <= box.upper[at])).toBe(true);
    narrowed += box.lower.some((end, at) => end > before.lower[at]);
  }
  expect(narrowed).toBeGreaterThan(10);
});

test("a fit to very close data closes its relative gap", async () => {
  const { objective, bound, status } = await solve(
    compile(`var a >= 0.5, <= 3; var rate >= 0.1, <= 3;
      minimize f: sum {t in 1..12} (a * exp(-rate * t / 9) - 2 * exp(-t / 9) - 1e-4 * sin(t^2))^2;`),
  );
  expect(status).toBe("optimal");
  expect(objective - bound).toBeLessThanOrEqual(1e-4 * objective);
});
