import fc from "fast-check";
import { expect, test } from "vitest";
import { Workspace, format } from "../../src/editor/index.js";
import { compile, solve, validate } from "../../src/index.js";
import { run } from "../../src/script/index.js";
import { UnitSystem, unitNames } from "../../src/language/units/system.js";
import { errorsOf, valuesOf } from "../support/models.js";

const MODEL = `var L [km] := 2; var w [m] := 500; var t [min] := 30; var v [km/h] := 60; var k := 3;
  var T [degC] := 20; var U [degF] := 50; var A [K] := 300; var loss [%] := 5; var turn [deg] := 30;
  var xs {i in 1..2} [cm] := 100 * i; import "std/norms"; import "std/process"; import "std/geometry";`;
const valueIn = (unit, expression) => valuesOf(`${MODEL} minimize f ${unit}: ${expression};`).f;
const faultsOf = (statement) =>
  validate(MODEL + statement).map(({ severity, message }) => `${severity}: ${message}`);

test.each([
  ["[m]", "L + w", 2500],
  ["[km]", "v * t", 30],
  ["", "v * t", 30],
  ["[ha]", "L * w", 100],
  ["[m]", "sqrt(L * w)", 1000],
  ["[m]", "(L^2 * w)^(1/3) * (w/L)^k", 2e9 ** (1 / 3) / 64],
  ["[m]", "max(L, w, {i in 1..2} xs[i]) + abs(-w)", 2500],
  ["[m]", "if w > L then w else L", 2000],
  ["[m]", "L mod 300 [m] + floor(0.9 * L)", 1200],
  ["[1]", "L div w + exp(w / L) + sin(turn)", 4.5 + Math.exp(0.25)],
  ["[m]", "(1 - loss) * w + loss * L", 575],
  ["[m]", "k * L + k * w", 7500],
  ["[USD]", "k * L + k * w", 1506],
  ["[km]", "L + k + 1", 6],
  ["[m]", "norm2(xs) + hypot(L, 3 * w) + hypot(3 * w, L)", 5000 + Math.sqrt(5)],
  ["[1]", "arrhenius(1, 2 [kJ/mol], A)", Math.exp(-2000 / 8.31446261815324 / 300)],
  ["[1]", "sin(radians(turn)) + sin(radians(10 * k)) + sin(degrees(pi / 6))", 1.5],
  ["[USD]", "<<1 [km]; 1 [USD/m], 2000 [USD/km]>> (3 * w)", 2000],
  ["[USD]", "(2 * w^0.5 + L) [kUSD]", 1000 * (2 * 500 ** 0.5 + 2)],
  ["[m]", "(L) [ft]", 2000],
  ["[degF]", "T", 68],
  ["[K]", "T", 293.15],
  ["[degC]", "A", 26.85],
  ["[K]", "T - U", 10],
  ["[delta_degF]", "T - U", 18],
  ["[K]", "A - T", 6.85],
  ["[degC]", "T - 5 [K]", 15],
  ["[degC]", "U + 5 [K]", 15],
  ["[degF]", "-40 [°C]", -40],
  ["[J]", "2 [J/K] * (T - A) + 1 [J/degF] * (T - 10)", -13.7 + 18],
])("in %s, %s is %d", (unit, expression, expected) => {
  expect(valueIn(unit, expression)).toBeCloseTo(expected, 9);
  expect(faultsOf(`minimize f ${unit}: ${expression};`)).toEqual([]);
});

test.each([
  [
    "c: L + w >= 20 [m^2];",
    'error: The units do not agree: "20 [m^2]" is in m^2, but "L + w" is in km.',
  ],
  ["c: 3 [kg] * w / (1 [s])^2 <= 2 [W];", "is in N."],
  ["var x [s] <= 3 [m];", '"x" is in s, but "3 [m]" is in m.'],
  ["var area = L * w; c: area <= L;", '"L" is in km'],
  ["let w := t;", "do not agree"],
  ["minimize f: log(w);", "divide it by 1 [m]"],
  ["minimize f: hypot(w, t);", "error: In hypot: The units do not agree"],
  ["minimize f: 2 * T;", "does not count from 0"],
  ["minimize f: T + U;", "does not count from 0"],
  ["minimize f: arrhenius(k, k, T);", "does not count from 0"],
  ["c: T - U >= 5 [degC];", "the other a difference"],
  ["c: T + 5 <= A;", "a temperature or a difference"],
  ["var x [meterz];", 'Did you mean "meter"'],
  ["var x [W/m K];", "needs parentheses"],
  ["var x [ton];", "short_ton"],
  ["var x [m;", 'no closing "]"'],
  ["set S := {1, 2 [km]};", "A set has no unit"],
  ["unit crate = k;", "positive number"],
  ["c: L + w <= 3;", 'warning: "3" has no unit, and is taken in km.'],
  ["c: loss <= 3;", 'warning: "3" has no unit, and is taken in %.'],
  ["minimize f: k * L + k * w;", "warning: These terms have parts in km and in m"],
  ["minimize f: w^k;", "warning: The exponent is not a plain number"],
  ["var n [rpm]; c: n <= 50 [Hz];", "warning: 1 Hz is taken as a radian a second"],
  ["minimize f: sin(turn * pi / 180);", "twice"],
])("%s says %s", (statement, message) => {
  expect(faultsOf(statement)).toEqual([expect.stringContaining(message)]);
});

test("bounds, columns, commands and recursive functions convert, exactly where they can", async () => {
  const { program } = compile(
    `var v [m/s] >= 36 [km/h], <= 20; var a [deg] >= 10, <= pi / 2; var x >= 1 [m], <= 1 [km];`,
  );
  expect([...program.lower, ...program.upper]).toEqual([10, 10, 1, 20, 90, 1000]);
  expect(valuesOf("minimize f [USD]; var x [t] := 2, obj f 3 [USD/kg];").f).toBe(6000);
  const total = "function total(n, x) = if n = 0 then 1 [km] else x + total(n - 1, x);";
  expect(valuesOf(`var x [m] := 500; ${total} minimize f [m]: total(2, x);`).f).toBe(2000);
  const script =
    "param p [m]; for {i in 1..2} { let p := i * 1 [km]; if p > 1 [mi] then print p, p / 1 [km]; }";
  expect((await run(script)).output).toBe("2000 2\n");
});

test("results and duals are in the declared units", async () => {
  const result = await solve(
    compile("var x [cm]; var y = 2 * x; var n; minimize f [USD]: 3 [USD/m] * x; c: x >= 2 [km];"),
  );
  expect(result).toMatchObject({
    objective: expect.closeTo(6000),
    variables: { x: expect.closeTo(2e5) },
    units: { x: "cm", y: "cm", c: "km", f: "USD" },
  });
  expect(result.duals.c).toBeCloseTo(3000);
  expect(
    (await solve(compile("import 'std/process'; var x = gas_constant(); var y;"))).units,
  ).toBeUndefined();
});

test.each([
  ["limit (km/h)\n36", 10],
  ["limit [km/h];T (F)\n3,6;68", 21],
  ["name,value,unit\nlimit,36,km/h\nT,300,K", 36.85],
  ["limit,36,km/h\nplain,1,km", 11],
  ["limit\n36 km/h", 10],
  ["limit（km/h）\n36", 10],
  ["i,far[i]\n1,2", 2],
  ["i,far (km)\n1,2", 2000],
  ["name,value,unit\nfar[1],2,km", 2000],
  ["limit (kg)\n36", "limit is in m/s, but this is in kg"],
  ["limit (knts)\n36", 'no unit "knts"'],
])("the table %j gives %s", (text, expected) => {
  const model = `param limit [m/s] default 0; param T [degC] default 0; param far {i in 1..1} [m] default 0; param plain default 0;
    minimize f: limit / 1 [m/s] + (T - 0 [degC]) / 1 [K] + far[1] / 1 [m] + plain;`;
  const options = { dataFiles: [{ name: "a.csv", text }] };
  if (typeof expected === "string")
    expect(errorsOf(model, options)[0]).toMatch(new RegExp(`^1:1 .*${expected}`));
  else expect(valuesOf(model, options).f).toBeCloseTo(expected, 10);
});

test("a setting or a string of data may have a unit", () => {
  const model = "param p [m/s]; minimize f: p;";
  for (const options of [
    { set: ["p=36 km/h"] },
    { set: { p: "36[km/h]" } },
    { data: { p: "3.6e1km/h" } },
    { set: ["p=1e1"] },
  ])
    expect(valuesOf(model, options).f).toBe(10);
  expect(errorsOf(model, { set: ["p=3 kg"] })[0]).toContain("unit-mismatch");
});

test("turns and hertz convert only where the model says what a turn is", () => {
  const model = "param n [rpm] default 60; param f [kHz] default n / 1 [rev]; minimize o [Hz]: f;";
  expect(validate(model)).toEqual([]);
  expect(valuesOf(model, { set: ["n=2 rev/s"] }).o).toBeCloseTo(2, 12);
  for (const setting of ["n=2 Hz", "f=3000 rpm"])
    expect(errorsOf(model, { set: [setting] })[0]).toContain("a turn or a radian");
});

test("every name parses, and prefixes and spellings agree", () => {
  const system = new UnitSystem();
  for (const name of unitNames()) expect(system.parse(name).scale).toBeGreaterThan(0);
  const same = ["kN·m/s", "kilowatts", "1000 kg m²/s³", "kJ s^-1", "MPa*L/s", "kg*km*m/s3"].map(
    (text) => system.parse(text),
  );
  for (const unit of same)
    expect([unit.dimension, ...unit.factorTo(same[0])]).toEqual([same[0].dimension, 1, 1]);
  expect([
    system.parse("µm").factorTo(system.parse("in")),
    system.parse("hp").scale / 1000,
  ]).toEqual([[1, 25400], expect.closeTo(745.69987158, 7)]);
});

test("a random model has the same optimum in other units", async () => {
  // Sizes in SI, written here apart from the table.
  const lengths = fc.constantFrom(
    ["m", 1],
    ["mm", 1e-3],
    ["km", 1e3],
    ["ft", 0.3048],
    ["in", 0.0254],
  );
  const times = fc.constantFrom(["s", 1], ["min", 60], ["h", 3600], ["ms", 1e-3]);
  const shapes = fc.constantFrom(
    "a * b / c",
    "sqrt(a * b) + abs(a - c)",
    "hypot(a, c) - b",
    "max(a, b) * exp(-a / c)",
    "(a - c)^2 / b",
  );
  const sizes = fc.array(fc.integer({ min: 2, max: 9 }), { minLength: 3, maxLength: 3 });
  const units = fc.tuple(
    fc.array(lengths, { minLength: 7, maxLength: 7 }),
    fc.array(times, { minLength: 2, maxLength: 2 }),
  );
  const optimumOf = async (first, second, [p, q, r], [L, T]) => {
    const { status, objective } = await solve(
      compile(`import "std/geometry";
      var a [${L[0][0]}] >= ${1 / L[0][1]}, <= ${p / L[1][1]} [${L[1][0]}]; var b [${L[2][0]}] >= 1 [m], <= ${q / L[2][1]};
      param c [${L[3][0]}] := ${r / L[3][1]}; var t [${T[0][0]}] >= 1 [s], <= 1 [min];
      param v [${L[4][0]}/${T[1][0]}] := ${(0.5 * T[1][1]) / L[4][1]};
      minimize f [${L[5][0]}]: ${first} + v * t + 20 [m]; reach: ${second} + v * t >= ${(2 * r) / L[6][1]} [${L[6][0]}];`),
    );
    expect(status).toBe("optimal");
    return objective * L[5][1];
  };
  const SI = [Array(7).fill(["m", 1]), Array(2).fill(["s", 1])];
  const law = async (first, second, numbers, chosen) => {
    const [plain, other] = [
      await optimumOf(first, second, numbers, SI),
      await optimumOf(first, second, numbers, chosen),
    ];
    expect(Math.abs(other / plain - 1)).toBeLessThan(3e-4);
  };
  await fc.assert(fc.asyncProperty(shapes, shapes, sizes, units, law), {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 25),
  });
});

test("the editor and the formatter know units", async () => {
  const text =
    "unit  crate=24[item];var x{1..2}[km/h]<=3[m/s];param t[h]:=2;minimize f[km]:t*x[1]+(t^2)[km];";
  expect(await format(text)).toBe(
    "unit crate = 24 [item];\nvar x {1..2} [km/h] <= 3 [m/s];\nparam t [h] := 2;\nminimize f [km]: t*x[1] + (t^2) [km];\n",
  );
  const workspace = new Workspace();
  workspace.update("a.opt", text);
  expect(workspace.hover("a.opt", text.indexOf("*x")).facts).toEqual(
    expect.arrayContaining([
      ["Unit", "km"],
      ["Curvature", "affine"],
    ]),
  );
  const labelsAt = (part) =>
    workspace.completions("a.opt", text.indexOf(part)).items.map(({ label }) => label);
  expect([labelsAt("m/s").includes("crate"), labelsAt("1]+").includes("crate")]).toEqual([
    true,
    false,
  ]);
  workspace.update("a.opt", text.replace("t[h]", "t[kg]"));
  expect(workspace.diagnostics("a.opt").map(({ code }) => code)).toEqual(["unit-mismatch"]);
  workspace.update("a.opt", text);
  expect(workspace.diagnostics("a.opt")).toEqual([]);
});
