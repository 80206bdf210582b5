import fc from "fast-check";
import { expect, test } from "vitest";
import { StencilBodies } from "../../src/autodiff/stencils/bodies.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { sampleOf } from "../../src/graph/repeats.js";
import { compile, solve, validate } from "../../src/index.js";
import { analyze } from "../../src/language/analyze.js";
import { seededRandom } from "../../src/linalg/random.js";
import { Assembler } from "../../src/model/assemble.js";
import { runUpToAssembly } from "../../src/model/compile.js";
import { TermBuilder } from "../../src/model/terms.js";
import { clearViolation } from "../../src/solvers/check/repeated-rows.js";

/** Declarations of so many rows are copied where they can be. */
function built(source, leastRepeated) {
  const terms = new TermBuilder(analyze(source, {}), 0, () => {});
  return new Assembler(runUpToAssembly(terms, {}, []), leastRepeated).assemble(undefined);
}

/** Whether rows were copied. Either way they must be those that are built one by one. */
function agrees(source) {
  const [copied, plain] = [1, Infinity].map((least) => built(source, least));
  const point = plain.program.start.map(seededRandom(1));
  const [values, right] = [copied, plain].map(({ program: { graph, constraints } }) => {
    const all = evaluateGraph(graph, point);
    return Float64Array.from(constraints, (body) => all[body]);
  });
  const isRight = (own) =>
    own.length === right.length &&
    own.every((value, row) => Math.abs(value - right[row]) <= 1e-12 * (1 + Math.abs(value)));
  expect(isRight(values)).toBe(true);
  StencilBodies.of(copied.program)?.evaluate(point, values, values);
  expect(isRight(values)).toBe(true);
  expect(copied.program.constraintLower.join()).toBe(plain.program.constraintLower.join());
  expect(copied.constraints.name(right.length - 1)).toBe(plain.constraints.name(right.length - 1));
  return Object.hasOwn(copied.program.graph, "repeats");
}

test("copied rows are the rows as written", () => {
  const variable = fc.constantFrom(
    ...[
      "x[i]",
      "x[i+1]",
      "x[i-1]",
      "x[i-4]",
      "x[i+11]",
      "y[2*i]",
      "y[2*i-3]",
      "z[700-i]",
      "w",
      "w",
      "x[9]",
    ],
  );
  const term = fc
    .tuple(variable, variable, fc.nat(13))
    .map(
      ([u, v, kind]) =>
        [
          ...[
            u,
            `${u}*${v}`,
            `exp(${u})`,
            `${u}^2 * sin(${v})`,
            `(1 + ${u})^3 / 3`,
            `max(${u}, 0.1 + ${v})`,
          ],
          `(if i > 150 then ${u} else 2*${v})`,
          `(if i = 200 or 2*i > 901 and i <> 470 then ${u}^2)`,
          `(if i < 300 then 2 else 3) * ${u}`,
          `sum {j in max(20, i-3)..min(500, i+2): j != i} (x[j]*(1 + x[j]) + ${u})`,
          `sum {j in 1..3} j * exp(x[i+j])`,
          `x[min(i, 400)]`,
          `(i mod 2) * ${u}`,
          `i * ${u}`,
        ][kind],
    );
  const row = fc.array(term, { minLength: 1, maxLength: 4 }).map((terms) => terms.join(" - "));
  let copies = 0;
  const property = fc.property(row, row, (first, second) => {
    const model = `var w; var x {-5..700}; var y {-5..1300}; var z {1..700};
      s.t. a {i in 1..600}: ${first} = 1; s.t. b: x[3]^2 >= 2; s.t. c {i in 600..2 by -2}: 3 <= ${second};`;
    copies += Number(agrees(model));
  });
  fc.assert(property, { numRuns: 100, seed: 1 });
  expect(copies).toBeGreaterThan(50);
});

test("the lines of a grid are copied, and rows with data of their own are not", () => {
  const grid = (
    side,
  ) => `param p {j in 1..300} := j; var u {0..4, 0..301}; s.t. c {i in 1..3, j in 1..300}:
    4*u[i,j] - u[i-1,j] - u[i+1,j]^2 - u[i,j-1]^2 - u[i,j+1]^2 = ${side};`;
  expect(["i", "j", "p[j]", "p[i]"].map((side) => agrees(grid(side)))).toEqual([
    true,
    false,
    false,
    true,
  ]);
  expect(Object.hasOwn(built(grid("Uniform(0, 1)"), 1).program.graph, "repeats")).toBe(false);
});

const system = (rows, body) => `var x {0..100001} := -1; fix x[0] := 0; fix x[100001] := 0;
  s.t. row {i in 1..${rows}}: ${body} = 0;`;
const BROYDEN = "(3 - 0.5*x[i])*x[i] - x[i-1] - 2*x[i+1] + 1";

test("faults and limits hold for copies too", () => {
  expect(validate(system(100_001, BROYDEN))[0].message).toContain("x[100002]");
  expect(validate(system(100_000, BROYDEN), { limits: { terms: 1e5 } })[0].code).toBe("limit");
});

test("a system of copies is solved, and its quick check passes only what is clear", async () => {
  const problem = compile(system(100_000, BROYDEN));
  const { status, violation, variables } = await solve(problem, { solver: "dfsane" });
  expect([status, variables["x[500]"]]).toEqual(["feasible", expect.closeTo(-Math.SQRT2, 6)]);
  const point = Float64Array.from(Object.values(variables));
  expect(clearViolation(problem.program, point)).toBe(violation);
  expect(clearViolation(problem.program, point.with(77_777, point[77_777] + 1e-5))).toBeUndefined();
  expect(
    sampleOf({ ...problem.program, constraints: problem.program.constraints.slice() }),
  ).toBeUndefined();

  const at = (body, value) => {
    const { program } = built(`var x {0..1001}; s.t. row {i in 1..1000}: ${body} = 0;`, 1);
    return clearViolation(
      program,
      program.start.map(() => value),
    );
  };
  expect(at("x[i]^2 + x[i+1] - 2", 1)).toBe(0);
  // A row without a constant is as large as its variables.
  expect(at("x[i] - x[i+1]^2", 1 + 1e-9)).toBeCloseTo(1e-9, 12);
  expect(at("x[i] - x[i+1]^2", 1e-9)).toBeUndefined();
  // Small beside the tolerance but not beside its constant, and hidden by rounding.
  expect(at("x[i]^2 + x[i+1] - 1e-9", 0)).toBeUndefined();
  expect(at("(x[i] + 1)^2 - x[i+1]^2 - 1 + 1e-30 * x[i]", 1e30)).toBeUndefined();
});

test("variables are filled in at once only where they are alike", () => {
  const { program } = compile(`param top := 3; param p {i in 1..2} := i;
    var a {1..2} integer >= -top, <= p[2], := 1; var b {i in 1..2} >= p[i]; var c {1..2} := Uniform(0, 1);
    var d {1..2} := 5; var e {1..2} := 5; let d[2] := 6; fix e[2];`);
  expect([...program.lower.subarray(0, 4)]).toEqual([-3, -3, 1, 2]);
  expect([program.upper[1], program.start[1], program.integer[1]]).toEqual([2, 1, 1]);
  expect(program.start[4]).not.toBe(program.start[5]);
  expect([program.start[7], program.lower[8], program.lower[9]]).toEqual([6, -Infinity, 5]);
});
