import { readFileSync } from "node:fs";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { MODELS } from "../../bench/proofs/models.js";
import { partsOf, sealed, tryMutant } from "../../bench/proofs/mutations.js";
import { flatModel, prove } from "../../src/api/prove.js";
import { IntervalDerivatives } from "../../src/autodiff/interval-derivatives.js";
import { RULES } from "../../src/checker/checker.js";
import { modelOf, modelText, verify } from "../../src/checker/index.js";
import { Operator } from "../../src/graph/graph.js";
import { UNARY } from "../../src/graph/operators/table.js";
import { compile, solve } from "../../src/index.js";
import { SafeBound } from "../../src/lp/safe-bound.js";
import { Rule } from "../../src/proof/codes.js";
import { bytesOf, fileOf, joined } from "../../src/proof/file.js";
import { Envelope } from "../../src/relax/estimators/envelopes.js";
import { Heuristics } from "../../src/search/points/heuristics.js";

const proofs = {};
beforeAll(async () => {
  for (const [name, { source }] of Object.entries(MODELS)) {
    const problem = compile(source);
    proofs[name] = { problem, ...(await prove(problem, { timeLimit: 600 })) };
  }
}, 120_000);
afterEach(() => vi.restoreAllMocks());

const messageOf = (parts) => verify(sealed(parts)).diagnostics[0]?.message;

describe("a proof", () => {
  it.each(Object.entries(MODELS))("of %s encloses the optimum", (name, { optimum }) => {
    const { problem, result, proof } = proofs[name];
    const verdict = verify(proof, flatModel(problem));
    expect(verdict.diagnostics).toEqual([]);
    if (optimum === Infinity)
      return expect([result.status, verdict.claim]).toEqual(["infeasible", "infeasible"]);
    expect([result.status, result.bound]).toEqual(["optimal", verdict.bound]);
    const [low, high] = verdict.enclosure;
    expect(low < optimum + 1e-14 && high > optimum - 1e-14, `${low} ${high}`).toBe(true);
    expect(high - low).toBeLessThan(1.1e-4 * Math.abs(optimum));
  });

  it("uses each rule, in one of those", () => {
    const used = Object.values(proofs).flatMap(({ proof }) =>
      partsOf(proof).steps.map(([rule]) => RULES[rule]),
    );
    expect(new Set(used)).toEqual(new Set(RULES));
  });

  it.each([
    "alkylation",
    "pooling",
    "haverly",
    "stability/monomial-loop",
    "stability/overstated-margin",
    "stability/third-order-plant",
  ])("of the example %s is valid", async (name) => {
    const problem = compile(
      readFileSync(new URL(`../../examples/${name}.opt`, import.meta.url), "utf8"),
    );
    const { result, proof } = await prove(problem);
    expect(["optimal", "infeasible"]).toContain(result.status);
    expect(verify(proof, flatModel(problem))).toMatchObject({ valid: true, bound: result.bound });
  });

  it("at a limit is of the bound reached", async () => {
    const { result, proof } = await prove(proofs.quartic.problem, {
      gap: 1e-9,
      options: { nodeLimit: 1 },
    });
    expect(result).toMatchObject({ status: "feasible", stop: "node-limit", rigorous: true });
    expect(verify(proof)).toMatchObject({ valid: true, bound: result.bound });
  });

  it("of a negative base with a whole exponent, or of a bound beside overflow, is valid", async () => {
    for (const source of [
      "var x >= -3, <= -2; var n integer >= 2, <= 4; minimize f: -x^n + n;",
      "var x >= 11, <= 12; var y >= 300, <= 301; minimize f: x^y;",
    ]) {
      const { proof } = await prove(compile(source), { options: { nodeLimit: 20 } });
      expect(verify(proof).diagnostics).toEqual([]);
    }
  });

  it("follows any global solver", async () => {
    const { result, proof } = await prove(proofs.quartic.problem, { solver: "alphabb" });
    expect([result.solver, result.status, verify(proof).valid]).toEqual([
      "alphabb",
      "optimal",
      true,
    ]);
  });

  it("of a system is its exact solution, and an unbounded model has none", async () => {
    const system = await prove(compile("var x >= 0, := 1; c: x^2 = 2;"));
    expect(verify(system.proof)).toMatchObject({ valid: true, claim: "feasible", bound: null });
    const { result, proof } = await prove(compile("var x; minimize f: x;"));
    expect([proof, result.diagnostics.at(-1).code]).toEqual([undefined, "no-proof"]);
  });

  it("is not written for a system that is left open", async () => {
    const source =
      "var x {1..9} integer >= 0, <= 1; c: sum {i in 1..9} (2 * x[i])^2 + 2 * x[1] * x[2] = 17;";
    const { result, proof } = await prove(compile(source), {
      solver: "global",
      options: { nodeLimit: 1 },
    });
    expect([result.status, proof]).toEqual(["unknown", undefined]);
  });

  it("falls back on the model as written, where a rewrite does not check", async () => {
    const source =
      "var x >= 0.5, <= 2; var y >= 0.5, <= 2; minimize f: x^0.1 * y * x^0.2 / 3 - (y * x^0.7)^0.3;";
    const { result, proof } = await prove(compile(source));
    expect([result.status, verify(proof).valid]).toEqual(["optimal", true]);
    expect(partsOf(proof).steps.filter(([rule]) => rule === Rule.Define)).toHaveLength(1);
  });

  it.each(Object.keys(MODELS))("of %s prints as a model with the same optimum", async (name) => {
    const { result, proof } = proofs[name];
    const again = await solve(compile(modelText(modelOf(proof))));
    expect(again.status).toBe(result.status);
    if (result.objective !== null) expect(again.objective).toBeCloseTo(result.objective, 3);
  });

  it("prints a product with a logarithm so that it has no value at 0, unlike x*log(x)", async () => {
    const model = flatModel(compile("var x >= -1, <= 0; minimize f: x*log(x);"));
    const node = (operator, ...children) => ({ operator, parameter: 0, children, weights: [] });
    const product = [model.nodes[0], node("log", 0), node("multiply", 0, 1)];
    const statusOf = async (flat) => (await solve(compile(modelText(flat)))).status;
    expect(await statusOf(model)).toBe("optimal");
    expect(await statusOf({ ...model, nodes: product, objective: 2 })).toBe("infeasible");
  });

  it("is found in the units of a plain solve, and stated in the model's", async () => {
    const problem = compile(`var x >= 1e-9, <= 4e-9; var y >= 1e-9, <= 4e-9;
      minimize f: x*y + 2e-9*x - 3*(x - 2e-9)^2; s.t. c: x*y^2 + 1e-27*exp(1e9*x) >= 2e-26;`);
    const { result, proof } = await prove(problem);
    const verdict = verify(proof, flatModel(problem));
    expect([result.status, verdict.valid, verdict.bound]).toEqual(["optimal", true, result.bound]);
    expect(result.objective / (await solve(problem)).objective).toBeCloseTo(1, 3);
    const steps = partsOf(proof).steps;
    expect(steps[steps.findIndex(([rule]) => rule === Rule.Begin) + 1][0]).toBe(Rule.Narrow);
    const parts = partsOf(proof);
    expect(verify(sealed({ ...parts, claim: result.objective + 1e-20 })).valid).toBe(false);
  });

  it("is read in pieces of any size", () => {
    const pieces = Array.from(proofs.circle.proof, (byte) => Uint8Array.of(byte));
    expect(verify(pieces).valid).toBe(true);
  });
});

describe("the checker refuses", () => {
  const bounded = Object.keys(MODELS).filter((name) => MODELS[name].optimum < Infinity);

  it.each(bounded)("a changed bound of %s", (name) => {
    const parts = partsOf(proofs[name].proof);
    for (const claim of [parts.model.sense * MODELS[name].optimum + 1e-7, Infinity])
      expect(messageOf({ ...parts, claim })).toMatch(/^Step \d+ \(\w+\) is refused: /);
  });

  it("a changed model, in the file or beside it", () => {
    const parts = partsOf(proofs.knapsack.proof);
    const constraints = parts.model.constraints.map((row) => ({ ...row, upper: 19 }));
    expect(messageOf({ ...parts, model: { ...parts.model, constraints } })).toMatch(
      /not shown to be empty/,
    );
    for (const [from, to, part] of [
      ["<= 14", "<= 15", /c differs/],
      ["8*x", "9*x", /expression/],
      ["binary", ">= 0, <= 1", /x\[1\]/],
    ]) {
      const other = flatModel(compile(MODELS.knapsack.source.replace(from, to)));
      const [{ code, message }] = verify(proofs.knapsack.proof, other).diagnostics;
      expect([code, message]).toEqual(["other-model", expect.stringMatching(part)]);
    }
  });

  it("a dropped branch", () => {
    const parts = partsOf(proofs.quartic.proof);
    const { steps } = parts;
    const split = steps.findLastIndex(([rule]) => rule === Rule.Split);
    const close = steps.findIndex(([rule], at) => at > split && rule === Rule.Close);
    expect(split).toBeGreaterThan(0);
    for (const [from, to] of [
      [split, close + 1],
      [split + 1, close],
    ])
      expect(messageOf({ ...parts, steps: steps.toSpliced(from, to - from) })).toMatch(
        /not shown to be empty/,
      );
    expect(messageOf({ ...parts, steps: steps.slice(0, close + 1) })).toMatch(/ends before/);
  });

  it("a wrong hint", () => {
    const changed = (name, rule, change) => {
      const parts = partsOf(proofs[name].proof);
      change(parts.steps.findLast((step) => step[0] === rule));
      return messageOf(parts);
    };
    expect(changed("cycle", Rule.Combine, (step) => (step[3 + 2 * step[1]] *= -1))).toMatch(
      /not shown to be empty/,
    );
    expect(changed("waves", Rule.Shave, (step) => (step[3] += step[2]))).toMatch(
      /may hold a point/,
    );
    expect(changed("circle", Rule.Witness, (step) => (step[1] *= 1.001))).toMatch(
      /not shown to hold/,
    );
    expect(changed("twice", Rule.Witness, (step) => (step[step.length - 2] *= 2))).toMatch(
      /does not follow/,
    );
    expect(changed("circle", Rule.Begin, (step) => (step[1] = 0))).toMatch(/not the objective/);
    expect(changed("can", Rule.Equate, (step) => (step[2] = 0))).toMatch(/not shown to be equal/);
  });

  it("a column that may have no value, and a plane where there is none", () => {
    const { model } = partsOf(proofs.mean.proof);
    const refusalOf = (...steps) => messageOf({ model, claim: 0, steps });
    expect(refusalOf([Rule.Define, 16, 0, 0])).toMatch(/may be undefined/);
    const root = model.nodes.findIndex(({ parameter }) => parameter === 0.5);
    expect(refusalOf([Rule.Combine, 0, 1, 1, 1, root, -1, 0])).toMatch(/not shown to lie below/);
  });

  it("a claim that holds only because constants were rounded", () => {
    const model = flatModel(compile("var x >= 0.1; var y >= 0.2; minimize f: x; c: x + y <= 0.3;"));
    const [{ node }] = model.constraints;
    const steps = [[Rule.Narrow, node], [Rule.Close]];
    expect(messageOf({ model, claim: Infinity, steps })).toMatch(/not shown to be empty/);
  });

  it("a system with a hidden objective", () => {
    const model = { ...flatModel(compile("var x >= -2, <= -1; minimize f: log(x);")), sense: 0 };
    const steps = [[Rule.Narrow, model.objective, model.objective], [Rule.Close]];
    expect(messageOf({ model: { ...model, sense: 1 }, claim: Infinity, steps })).toBeUndefined();
    expect(messageOf({ model, claim: Infinity, steps })).toMatch(/system with an objective/);
  });

  it("damaged and oversized files", () => {
    const { proof } = proofs.circle;
    const files = [
      new Uint8Array(0),
      new TextEncoder().encode("nadir proof 2\n"),
      proof.subarray(0, proof.length - 1),
      joined([proof, Uint8Array.of(0)]),
      ...[20, 100, proof.length - 1].map((at) => proof.with(at, proof[at] ^ 1)),
      joined([...fileOf([Uint8Array.of(255, 255, 255, 127)])]),
      joined([...fileOf([bytesOf([[1, 1e9, 1e9, 1e9, 0]])])]),
    ];
    for (const file of files) expect(verify(file).diagnostics[0].code).toBe("unreadable-proof");
  });

  it("a step that asks for endless work", () => {
    const model = flatModel(
      compile("var x {1..9} >= 0, <= 1; minimize f: (sum {i in 1..9} x[i])^1000000;"),
    );
    expect(messageOf({ model, claim: 0, steps: [[Rule.Identity, 1, model.objective]] })).toMatch(
      /too (far|much)/,
    );
  });

  it("each false claim among mutated proofs", () => {
    const specimens = Object.entries(MODELS).map(([name, { optimum }]) => {
      const parts = partsOf(proofs[name].proof);
      return { ...parts, least: parts.model.sense * optimum };
    });
    const verdicts = Array.from({ length: 1000 }, (_, seed) =>
      tryMutant(specimens[seed % specimens.length], seed),
    );
    expect(verdicts.flatMap(({ fault }) => fault ?? [])).toEqual([]);
    expect(verdicts.filter(({ isValid }) => isValid).length).toBeGreaterThan(20);
  });
});

describe("with a bug planted in the solver", () => {
  /** Without heuristics, the solver believes its first point. */
  async function expectCaught(source, optimum) {
    vi.spyOn(Heuristics.prototype, "tryAt").mockImplementation(function* () {});
    const { result, proof } = await prove(compile(source), {
      solver: "global",
      options: { nodeLimit: 200 },
    });
    expect(result.status).toBe("optimal");
    expect(Math.abs(result.objective - optimum)).toBeGreaterThan(0.1);
    expect(verify(proof).diagnostics).toMatchObject([{ code: "invalid-proof" }]);
  }

  it("a tangent plane where the slope is infinite is refused", () => {
    const root = UNARY[Operator.Sqrt];
    const { slope } = root;
    vi.spyOn(root, "slope").mockImplementation((out, x, p) =>
      x.upper === 0 ? out.setPoint(0) : slope(out, x, p),
    );
    const { tangent } = Envelope.prototype;
    vi.spyOn(Envelope.prototype, "tangent").mockImplementation(function (line, x) {
      tangent.call(this, line, x < 1e-3 ? 0 : x);
    });
    vi.spyOn(Heuristics.prototype, "descend").mockImplementation(function* () {});
    const mean =
      "var x >= 0, <= 10; var y >= 0, <= 10; maximize f: sqrt(x)*sqrt(y) - 0.2*x - 0.2*y + 1;";
    return expectCaught(mean, 7);
  });

  it("a plane from zero times infinity reaches no proof, though it misleads the first run", async () => {
    const { prototype } = IntervalDerivatives;
    vi.spyOn(prototype, "tangent").mockImplementation(prototype.gradient);
    expect((await solve(proofs.mean.problem)).bound).toBeLessThan(2);
    const { proof } = await prove(proofs.mean.problem);
    expect(verify(proof).bound).toBeGreaterThanOrEqual(7);
  });

  const TWO_VALLEYS = "var x >= -2, <= 2, := 1.5; minimize f: x^4 - 3*x^2 + x;";

  it("a chord that cuts into its function is refused", () => {
    const { secant } = Envelope.prototype;
    vi.spyOn(Envelope.prototype, "secant").mockImplementation(function (line, lower, upper) {
      secant.call(this, line, lower, upper);
      line.intercept += (upper - lower) ** 2;
    });
    return expectCaught(TWO_VALLEYS, -3.5139);
  });

  it("a root that forgets its negative branch is refused", () => {
    const power = UNARY[Operator.Power];
    const { narrow } = power;
    vi.spyOn(power, "narrow").mockImplementation((x, result, p) =>
      narrow(x.clip(0, Infinity), result, p),
    );
    return expectCaught(TWO_VALLEYS, -3.5139);
  });

  it("a bound that is a little too high is refused", () => {
    const { compute } = SafeBound.prototype;
    vi.spyOn(SafeBound.prototype, "compute").mockImplementation(function (...given) {
      return compute.apply(this, given) + 3;
    });
    return expectCaught(TWO_VALLEYS, -3.5139);
  });
});
