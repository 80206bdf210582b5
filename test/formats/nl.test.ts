import fc from "fast-check";
import { expect, test } from "vitest";
import { writeNl } from "../../src/formats/nl/write.js";
import { readSol, writeSol } from "../../src/formats/sol.js";
import { solutionOf } from "../../src/formats/solution.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { Operator } from "../../src/graph/graph.js";
import { violationOf } from "../../src/graph/program.js";
import { ModelError, compile, exportNl, importNl, solve, variablesCsv } from "../../src/index.js";
import { valuesOf } from "../support/models.js";
import { randomProgram } from "../support/random-graph.js";

const SAMPLE = exportNl(
  compile(`var n integer >= 0, <= 5, := 2; var x {{"a", "b c"}} >= -1, := 0.5; var d = x["a"] * n;
    maximize f: d + sin(d); s.t. line: n + x["a"] <= 7; s.t. ring: 1 <= x["b c"]^2 + d <= 4;`),
);

test("a program is the same after writing and reading", () => {
  fc.assert(
    fc.property(randomProgram(), (program) => {
      const values = evaluateGraph(program.graph, program.start);
      fc.pre(values.every((value) => Math.abs(value) < 1e6));
      fc.pre(!program.graph.operators.includes(Operator.Erf));
      const { text, variables } = writeNl(program);
      const copy = importNl(text).program;
      for (const part of ["lower", "upper", "start"]) {
        expect([...copy[part]]).toEqual(variables.map((variable) => program[part][variable]));
      }
      const copied = evaluateGraph(copy.graph, copy.start);
      expect(copied[copy.objective]).toBeCloseTo(values[program.objective], 6);
      expect(violationOf(copy, copied)).toBeCloseTo(violationOf(program, values), 6);
    }),
    { numRuns: 400 },
  );
});

test("names, whole numbers and the sense survive, however the text is saved", () => {
  const windows = `\ufeff${SAMPLE.nl.replaceAll("\n", "\r\n")}`;
  for (const content of [
    SAMPLE.nl,
    windows,
    Buffer.from(windows),
    Buffer.from(windows, "utf16le"),
  ]) {
    const problem = importNl(content, SAMPLE);
    const whole = [...problem.program.integer].flatMap((is, at) =>
      is ? problem.variables.name(at) : [],
    );
    expect([problem.sense, whole]).toEqual(["maximize", ["n"]]);
    expect(valuesOf(problem)).toMatchObject({
      "x['b c']": 0.5,
      f: 1 + Math.sin(1),
      line: 2.5,
      ring: 1.25,
    });
  }
});

test.each([1, 2])("the binary form is read in byte order %i", (order) => {
  const header = `b3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 ${order} 1\n0 0 0 0 0\n0 1\n0 0\n0 0 0 0 0\n`;
  const packed = (size, kind) => (value) => {
    const bytes = Buffer.alloc(size);
    bytes[`write${kind}${order === 1 ? "LE" : "BE"}`](value);
    return bytes;
  };
  const [int, real] = [packed(4, "Int32"), packed(8, "Double")];
  const items = [
    [header, "O", int(0), int(0), "o", int(5), "v", int(0), "n", real(3)],
    [
      "x",
      int(1),
      int(0),
      real(2),
      "b",
      "0",
      real(-1),
      real(4),
      "G",
      int(0),
      int(1),
      int(0),
      real(0.5),
    ],
  ];
  const problem = importNl(Buffer.concat(items.flat().map((item) => Buffer.from(item))));
  expect(valuesOf(problem)).toEqual({ "_svar[1]": 2, "_sobj[1]": 9 });
  expect([...problem.program.lower, ...problem.program.upper]).toEqual([-1, 4]);
});

test("a file that is cut short is refused, and a damaged one never crashes the reader", () => {
  const lines = SAMPLE.nl.trimEnd().split("\n");
  lines.forEach((_, count) =>
    expect(() => importNl(lines.slice(0, count).join("\n"))).toThrow(ModelError),
  );
  const damage = fc.tuple(
    fc.nat(SAMPLE.nl.length),
    fc.constantFrom(..."09-.ovnCVJ \n", "", "99999999999"),
  );
  fc.assert(
    fc.property(damage, ([at, text]) => {
      try {
        importNl(SAMPLE.nl.slice(0, at) + text + SAMPLE.nl.slice(at + 1));
      } catch (error) {
        expect(error).toBeInstanceOf(ModelError);
      }
    }),
    { numRuns: 1500 },
  );
});

test.each([[[3, 1, 1, 0]], [[3, 1, 3, 0, 1e-7]]])(
  "a .sol file is read back with the options %j",
  (options) => {
    const solution = { message: "done", code: 400, duals: [-0.5], values: [1e-300, 2] };
    const sizes = { variableCount: 2, constraintCount: 1 };
    const text = writeSol(solution, { ...sizes, options });
    expect(readSol(text, sizes)).toEqual(solution);
    expect(readSol(text, { ...sizes, variableCount: 3 })).toBeUndefined();
  },
);

test("no text in a CSV file can run as a formula, and numbers stay numbers", () => {
  const variables = { "x['=1+1',-2]": -3, "x['a,\"b''','@c']": 0.5, y: 1 };
  expect(variablesCsv({ variables }).split("\r\n")).toEqual([
    "\ufeffvariable,index1,index2,value",
    `x,"'=1+1",-2,-3`,
    `x,"a,""b'","'@c",0.5`,
    "y,,,1",
    "",
  ]);
});

/** A file with one objective over variables between 0 and 1. */
function fileWith(objective, count = 1, suffixes = "") {
  const header = `g3 1 1 0\n${count} 0 1 0 0\n0 1\n0 0\n0 ${count} 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n`;
  return `${header}${suffixes}O0 1\n${objective.replaceAll(" ", "\n")}\nb\n${"0 0 1\n".repeat(count)}`;
}

test.each([
  ["o57 v0 n0", [2.5, 3.5, -0.5, 2.4, -2.6], [2, 4, 0, 2, -3]],
  ["o57 v0 n2", [0.125, 0.375, 1.239], [0.12, 0.38, 1.24]],
  ["o58 v0 n2", [0.29, -0.29, 0.289999, 1.13], [0.29, -0.29, 0.28, 1.13]],
  ["o58 v0 n0", [1 - 2 ** -53, -2.5], [0, -2]],
  ["o79 v0", [0], [0.5]],
  ["o80 v0 n1.5", [-4, 4], [-8, 8]],
])("%s has the AMPL solver library's values", (expression, points, values) => {
  const problem = importNl(fileWith(expression));
  expect(points.map((x) => valuesOf(problem, {}, { "_svar[1]": x })["_sobj[1]"])).toEqual(values);
});

test.each([
  ["sosno", 1, 4],
  ["sosno", -1, 5],
  ["sos", 1, 7],
])("the suffix %s = %d leaves the optimum %d", async (suffix, number, optimum) => {
  const suffixes = `S0 3 ${suffix}\n0 ${number}\n1 ${number}\n2 ${number}\nS4 3 ref\n0 1\n1 3\n2 2\n`;
  const problem = importNl(fileWith("o54 3 o2 n4 v0 o2 n2 v1 v2", 3, suffixes));
  const result = await solve(problem);
  expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(optimum, 3)]);
  expect(solutionOf(problem, result, "").duals).toEqual([]);
});

test("for a reader without min and max, a long chain of them keeps its value in a short file", () => {
  const problem = compile(
    "var x {i in 1..60} := sin(i); minimize f: max {i in 1..60} x[i] + 2 * min {i in 1..60} x[i];",
  );
  const { text } = writeNl(problem.program, { lacksExtremes: true });
  expect(text).not.toMatch(/^o1[12]$/m);
  expect(text.length).toBeLessThan(1e6);
  expect(valuesOf(importNl(text))["_sobj[1]"]).toBeCloseTo(valuesOf(problem).f, 12);
});

test("piecewise-linear terms and the newer functions are written with operators that most solvers know", () => {
  const problem = compile(
    "var x := -2; minimize f: <<-1, 1; 1, 2, 4>> x + logistic(x) + signpow(x, 1.5);",
  );
  const { nl } = exportNl(problem);
  expect(nl).not.toMatch(/^o(12|79|80)$/m);
  expect(valuesOf(importNl(nl))["_sobj[1]"]).toBeCloseTo(valuesOf(problem).f, 14);
});
