import fc from "fast-check";
import { expect, test } from "vitest";
import { Workspace, format } from "../../src/editor/index.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { violationOf } from "../../src/graph/program.js";
import { compile, exportNl, importNl, solve, validate } from "../../src/index.js";
import { errorsOf, valueOf } from "../support/models.js";

const solved = (source) => solve(compile(source), { timeLimit: 20 });

test.each([
  ["var x; minimize f: (x - 1.2)^2; c: x <= 0 or x >= 2;", 0.64],
  [
    "var x {1..3} integer >= 1, <= 9; minimize f: sum {i in 1..3} i*x[i]; c: alldiff {i in 1..3} x[i];",
    10,
  ],
  ["var x >= -5, <= 5; minimize f: (x + 1)^2 + 1; c: log(x) >= 1 or x <= -2;", 2],
  [
    "var x >= -5, <= 5; var b binary; minimize f: (x + 1)^2 + 3 - b; c: b = 1 ==> sqrt(x) >= 0.1;",
    3,
  ],
  [
    "var x; var y; minimize f: (x - 1)^2 + (y - 1)^2; c: x^2 + y^2 = 0.5 or (x = 3 and y = 3);",
    0.5,
  ],
  [
    "var x {1..4}; minimize f: sum {i in 1..4} (x[i] - i)^2; c: count {i in 1..4} (x[i] <> 0) <= 2;",
    5,
  ],
  [
    "function apart(a, b) = a + 1 <= b or b + 1 <= a; var x; var y; minimize f: x^2 + y^2; c: apart(x, y);",
    0.5,
  ],
  ["var x >= 0, <= 9; var y >= 0; minimize f: (x - 3)^2 + y; c: x >= 1 ==> y >= 5;", 4],
  ["var x >= 0, <= 0.3; minimize f: x; c: x >= 0.1 + 0.2 or x <= -1;", 0.3],
  ["var x >= 0, <= 1e-6; var y >= 0, <= 1; minimize f: x; c: x >= 3e-7 or y >= 1000;", 3e-7],
  ["var x; var y >= 0; minimize f: y; need: x >= 5; c: x >= 5 ==> y >= 3;", 3],
  ["var x >= 0, <= 9; var z; var y >= 0; minimize f: y; need: x = z; c: x >= z ==> y >= 3;", 3],
  ["var x >= 0, <= 1e-6; minimize f: x; c: not x <= 2e-7;", 2e-7],
  ["var d in {1e-7, 2e-7, 4e-7}; minimize f: d; c: d >= 2.5e-7;", 4e-7],
  ["var d in {0.1, 0.15, 0.2}; var y >= 0; minimize f: y - 10*d; c: d >= 0.15 ==> y >= 3;", -1],
  ["var d {1..2} in {0.1, 0.15, 0.2}; minimize f: d[1] + d[2]; c: d[1] <> d[2];", 0.25],
  ["var d in {0.1, 0.15, 0.2}; minimize f: 100*(d - 0.15)^2 + 1 + if d = 0.15 then 5;", 1.25],
  ["var n in 0..20 by 7, >= 1; var q [m] in {50 [cm], 2}; minimize f: n + q / 1 [m];", 7.5],
  [
    "var x {1..4} >= 0, <= 1; maximize f: 3*x[1] + x[2] + x[3] + 4*x[4]; suffix sosno; suffix ref; let {i in 1..4} x[i].sosno := -1; let {i in 1..4} x[i].ref := i;",
    5,
  ],
  ["var q >= -3, <= 3; minimize f: signpow(q, 2) - 2*q + 9; c: q >= -1;", 8],
  ["var q; minimize f: q; c: erf(q) >= erf(0.7); d: logistic(q) >= 0.5;", 0.7],
  ["var q; minimize f: q; c: logistic(q) >= 0.75; d: signpow(q, 1.852) >= -1;", Math.log(3)],
])("%s has the optimum %d", async (source, optimum) => {
  const { status, rigorous, objective } = await solved(source);
  expect([status, rigorous]).toEqual(["optimal", true]);
  expect(Math.abs(objective / optimum - 1)).toBeLessThan(2e-4);
});

test.each([1e-9, 1e-3, 1, 1e6])("no claim rests on a margin, at the size %d", async (size) => {
  const narrow = await solved(`var x >= ${size} * (1 - 1e-11), <= ${size}; c: not x >= ${size};`);
  expect(narrow.status).toBe("unknown");
  const steep = await solved(
    `var x >= 0, <= 2*${size}; minimize f: 1 + 1e6*(1 - x/${size}); c: not x >= ${size};`,
  );
  expect([steep.status, steep.stop]).toEqual(["feasible", "stalled"]);
  expect(steep.variables.x).toBeLessThan(size);
  expect(steep.enclosure[0]).toBeLessThanOrEqual(1);
  expect(steep.diagnostics.at(-1).message).toContain("on the edge");
  const plain = await solved(`var x >= 0, <= 2*${size}; maximize f: x; c: not x >= ${size};`);
  expect([plain.status, plain.variables.x < size, plain.bound >= size]).toEqual([
    "optimal",
    true,
    true,
  ]);
  const none = await solved(`var x >= ${size}, <= 2*${size}; c: not x >= ${size};`);
  expect([none.status, none.rigorous]).toEqual(["infeasible", true]);
});

test("values from a list are exact, and rows that logic adds have no duals", async () => {
  const { variables, duals } =
    await solved(`var d in {0.1, 0.15, 0.2, 0.3}; var lot in {0} union interval [500, 2500];
    minimize f: 100*(d - 0.17)^2 + ((lot - 300)/100)^2; both: d <= 1 and lot <= 900; plain: d + lot <= 2000;`);
  expect([variables.d, Object.keys(duals).filter((name) => name !== "plain")]).toEqual([0.15, []]);
  expect(variables.lot).toBeCloseTo(500);
});

test.each([
  [1, [0, 0]],
  [-1, [0]],
])("what the special ordered set %d leaves out is exactly 0", async (set, zeros) => {
  const { status, variables } =
    await solved(`param before default 2; var d = before + 1; var x {1..3} >= 0, <= 1; maximize f: sum {i in 1..3} i*x[i];
    suffix sosno; suffix ref; let {i in 1..3} x[i].sosno := ${set}; let {i in 1..3} x[i].ref := i;`);
  expect([status, zeros.map((_, at) => variables[`x[${at + 1}]`])]).toEqual(["optimal", zeros]);
});

test("a variable that is fixed between the values of its set is warned of", () => {
  const codesAt = (value) =>
    validate(`var x in {2, 4}; fix x := ${value};`).map(({ code }) => code);
  expect([2, 3, 4].map(codesAt)).toEqual([[], ["fixed-outside-bounds"], []]);
});

test("what cannot hold is proved infeasible, and doubts are named", async () => {
  const { status } = await solved("var x {1..3} binary; c: alldiff {i in 1..3} x[i];");
  expect(status).toBe("infeasible");
  expect(validate("var x; c {1..2}: not x <= 1;").map(({ code }) => code)).toEqual([
    "strict-inequality",
  ]);
  expect(validate("var x; var b binary; c: x > 0 ==> b = 1; d: b < 1;")).toEqual([]);
  expect(errorsOf("var x in {'a', 1};")[0]).toContain("cannot be 'a'");
  expect(errorsOf("var x {1..2}; c: count {i in 1..2} x[i] >= 1;")[0]).toContain("in parentheses");
});

test("the new words stay free as names", () => {
  const names =
    "param count {i in 1..2} := i; param atleast integer := 3; param exactly := 4; param sign := -1; function numberof(a) = a;";
  expect(
    valueOf("count[2] + atleast * exactly - sign + numberof(1) + (atleast mod 2)", names),
  ).toBe(17);
});

test.each([
  ["sign(x) + sign(0 * x)", -1],
  ["signpow(x, 3) + signpow(x, 1) + signpow(2 * x, 0.5) + signpow(x, -1) + signpow(x, -x)", -16.5],
  ["logistic(x) + logistic(-x) + logistic(1000 * x)", 1],
  ["erf(x / 2) + erf(x)", -0.8427007929497149 - 0.9953222650189527],
])("%s is %d of a param and of a variable", (expression, value) => {
  for (const kind of ["param", "var"])
    expect(valueOf(expression, `${kind} x := -2;`)).toBeCloseTo(value, 14);
});

const DOMAINS = { a: [-1, 0, 1, 2], b: [0, 1], c: [0.5, 1, 2.5], d: [1, 2.5, 4] };
const DECLARED =
  "var a integer >= -1, <= 2; var b binary; var c in {0.5, 1, 2.5}; var d in {1, 2.5, 4};";
const POINTS = Object.entries(DOMAINS).reduce(
  (points, [name, values]) =>
    points.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
  [{}],
);

/** Pairs of a condition's text, and the same in JavaScript. */
const { condition } = fc.letrec((tie) => {
  const named = (text) => [text, new Function("{ a, b, c, d }", `return ${text};`)];
  const term = fc
    .constantFrom("a", "b", "c", "d", "1", "2.5", "a + b", "a*a - b", "2*a", "c + d", "c*d/2")
    .map(named);
  const ORDERS = { "<": [-1], "<=": [-1, 0], "=": [0], "<>": [-1, 1], ">=": [0, 1], ">": [1] };
  const relation = fc.constantFrom(...Object.keys(ORDERS));
  const meets = (operator, x, y) => ORDERS[operator].includes(Math.sign(x - y) + 0);
  const two = (word, f) =>
    fc
      .tuple(tie("condition"), tie("condition"))
      .map(([[s, x], [t, y]]) => [`(${s}) ${word} (${t})`, (p) => f(x(p), y(p))]);
  const list = fc.array(tie("condition"), { minLength: 2, maxLength: 4 });
  const terms = fc.array(term, { minLength: 2, maxLength: 3 });
  const texts = (items) => items.map(([text]) => text).join(", ");
  const count = (items, p) => items.filter(([, x]) => x(p)).length;
  const quota = fc.integer({ min: 0, max: 3 });
  return {
    condition: fc.oneof(
      { maxDepth: 2 },
      fc
        .tuple(term, relation, term)
        .map(([[s, x], r, [t, y]]) => [`${s} ${r} ${t}`, (p) => meets(r, x(p), y(p))]),
      two("and", (x, y) => x && y),
      two("or", (x, y) => x || y),
      two("==>", (x, y) => !x || y),
      two("<==", (x, y) => x || !y),
      two("<==>", (x, y) => x === y),
      tie("condition").map(([s, x]) => [`not (${s})`, (p) => !x(p)]),
      fc
        .tuple(tie("condition"), tie("condition"), tie("condition"))
        .map(([[s, x], [t, y], [u, z]]) => [
          `(${s}) ==> (${t}) else (${u})`,
          (p) => (x(p) ? y(p) : z(p)),
        ]),
      fc
        .tuple(fc.constantFrom(["atleast", ">="], ["atmost", "<="], ["exactly", "="]), quota, list)
        .map(([[word, r], k, items]) => [
          `${word} ${k} (${texts(items)})`,
          (p) => meets(r, count(items, p), k),
        ]),
      fc
        .tuple(term, relation, list)
        .map(([[s, x], r, items]) => [
          `${s} ${r} count(${texts(items)})`,
          (p) => meets(r, x(p), count(items, p)),
        ]),
      terms.map((items) => [
        `alldiff (${texts(items)})`,
        (p) => new Set(items.map(([, x]) => x(p) + 0)).size === items.length,
      ]),
      fc
        .tuple(term, terms, relation, quota)
        .map(([[s, x], items, r, k]) => [
          `(numberof ${/^\d/.test(s) ? s : `(${s})`} in (${texts(items)})) ${r} ${k}`,
          (p) => meets(r, items.filter(([, y]) => y(p) === x(p)).length, k),
        ]),
    ),
  };
});

test("a random condition holds at just the points where it is true: as rows, as a number, and exported", () => {
  const law = ([text, isTrue]) => {
    const problem = compile(`${DECLARED} minimize f: (${text}); rule: ${text};`);
    const { nl, col } = exportNl(problem);
    for (const { program, variables } of [problem, importNl(nl, { col })]) {
      for (const point of POINTS) {
        const values = evaluateGraph(
          program.graph,
          program.start.map((_, at) => point[variables.name(at)]),
        );
        expect([violationOf(program, values) === 0, values[program.objective] === 1]).toEqual([
          isTrue(point),
          isTrue(point),
        ]);
      }
    }
    const constants = "param a := 1; param b := 0; param c := 2.5; param d := 2.5;";
    expect(valueOf(`(${text})`, constants) === 1).toBe(isTrue({ a: 1, b: 0, c: 2.5, d: 2.5 }));
  };
  fc.assert(fc.property(condition, law), { seed: 1, numRuns: 150 });
});

test("random models with logic agree with enumeration", async () => {
  const weights = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 4, maxLength: 4 });
  const law = async ([first, isFirst], [second, isSecond], [p, q, r, s]) => {
    const objective = ({ a, b, c, d }) =>
      100 + p * a + q * b * c + r * (c - a) ** 2 + s * Math.sqrt(d);
    const best = Math.min(
      ...POINTS.filter((point) => isFirst(point) && isSecond(point)).map(objective),
    );
    const result =
      await solved(`${DECLARED} minimize f: 100 + ${p}*a + ${q}*b*c + ${r}*(c - a)^2 + ${s}*sqrt(d);
      one: ${first}; two: ${second};`);
    expect([result.status, result.rigorous]).toEqual([
      best < Infinity ? "optimal" : "infeasible",
      true,
    ]);
    if (best < Infinity) expect(Math.abs(result.objective - best)).toBeLessThan(0.02);
  };
  await fc.assert(fc.asyncProperty(condition, condition, weights, law), {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 40),
  });
});

test("the formatter and the editor know logic", async () => {
  const text =
    "var x{1..3}integer;c:x[1]=1==>alldiff{i in 1..3}x[i] else atmost 1{i in 1..3}(x[i]>0);d:numberof 2 in({i in 1..3}x[i])<=1;";
  expect(await format(text, { printWidth: 120 })).toBe(
    "var x {1..3} integer;\nc: x[1] = 1 ==> alldiff {i in 1..3} x[i] else atmost 1 {i in 1..3} (x[i] > 0);\nd: numberof 2 in ({i in 1..3} x[i]) <= 1;\n",
  );
  const workspace = new Workspace();
  workspace.update("a.opt", text);
  expect([workspace.diagnostics("a.opt"), workspace.rename("a.opt", 4, "y").length]).toEqual([
    [],
    5,
  ]);
  expect(workspace.hover("a.opt", text.indexOf("atmost")).documentation).toContain("at most k");
});
