import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Workspace, applyEdits } from "../../src/editor/index.js";
import { rangeText } from "../../src/editor/study.js";
import { evaluateGraph } from "../../src/graph/evaluate.js";
import { compile } from "../../src/model/compile.js";

const FILE = "main.opt";

/** A workspace whose main file has its cursor at `|`. */
function open(marked, others = {}) {
  const workspace = new Workspace();
  const text = marked.replace("|", "");
  for (const [file, content] of Object.entries({ ...others, [FILE]: text }))
    workspace.update(file, content);
  const at = (service, ...rest) => workspace[service](FILE, marked.indexOf("|"), ...rest);
  const shown = (marks) => marks.map(({ code, start, end }) => `${code} ${text.slice(start, end)}`);
  return { workspace, text, at, shown };
}

describe("diagnostics", () => {
  test("go on after a broken statement", () => {
    const { workspace, shown } = open("var x;\r\nparam p := (1 + ;\r\nminimize f: x + p + zeta;");
    expect(shown(workspace.diagnostics(FILE))).toEqual(["syntax ;", "unknown-name zeta"]);
  });

  test("of an imported file mark the import, and follow that file's edits", () => {
    const { workspace, shown } = open('import "./lib/a.opt";\nvar x >= b;', {
      "lib/a.opt": 'import "../b.opt";',
      "b.opt": "\nparam b := nothing;",
    });
    const marks = workspace.diagnostics(FILE);
    expect(shown(marks)).toEqual(['unknown-name "./lib/a.opt"']);
    expect(marks[0].origin).toEqual({ file: "b.opt", line: 2, column: 12 });
    workspace.update("b.opt", "param b := 1;");
    expect(workspace.diagnostics(FILE)).toEqual([]);
  });

  test.each([
    ["var height; minimize f: hieght;", "var height; minimize f: height;"],
    ["var x\nvar y;", "var x;\nvar y;"],
    ["parm p;", "param p;"],
    [
      "var x {1..2}; minimize f: norm2(x);",
      'import "std/norms";\nvar x {1..2}; minimize f: norm2(x);',
    ],
  ])("of %j have a fix", (before, after) => {
    const [mark] = open(before).workspace.diagnostics(FILE);
    expect(applyEdits(before, mark.fix.edits)).toBe(after);
  });
});

describe("deep diagnostics", () => {
  const XY = "var x >= -1, <= 3; var y >= 0, <= 2;";
  test.each([
    [`${XY} minimize f: log(x);`, ["domain x"]],
    [`${XY} minimize f: log(x + 2) + sqrt(y) + x/(y + 1);`, []],
    [`${XY} minimize f: y/(x - 1);`, ["domain (x - 1)"]],
    [`${XY} minimize f: x^0.5 + y^-2 + x^3;`, ["domain x", "domain y"]],
    [`${XY} minimize f: log(y);`, ["domain y"]],
    [`${XY} minimize f: 2*y*log(y);`, []],
    [`${XY} minimize f: log(x + y); c: x + y >= 1;`, []],
    [`${XY} minimize f: sqrt(x - y); c: x >= y;`, []],
    [`${XY} c: sqrt(x) <= 1;`, ["domain x"]],
    [`${XY} function g(t) = log(t); minimize f: if x > 0 then g(x) else 1/(x - 1);`, []],
    [`${XY} function g(t) = log(t); minimize f: g(x);`, ["domain t"]],
    [`${XY} c: x^2 + y <= -1; d: x <= 2;`, ["never-holds c"]],
    [`${XY} c: x + y >= 4.5; d: x <= 2; e: y >= 1;`, ["never-holds d"]],
    [`${XY} c: 0.1*x + 0.1*y >= 0.5;`, []],
    ["var x >= 2, <= 1;", ["never-holds x"]],
    ["var x {1..3}; var y >= 0, <= 1; minimize f: sum {i in 1..3} x[i]*y;", ["missing-bounds x"]],
    ["var x; var y; minimize f: x^2 + exp(y) + x;", []],
    ["var x; var y; minimize f: x*y; c: x^2 + y^2 <= 1;", []],
    ["var x; var y; minimize f: (1 - x)^2 + 100*(y - x^2)^2;", []],
    ["var x {1..2}; minimize f: x[3];", [expect.stringContaining("x[3]")]],
  ])("%s", (text, expected) => {
    const { workspace, shown } = open(text);
    expect(workspace.diagnostics(FILE)).toEqual([]);
    expect(shown(workspace.deepDiagnostics(FILE)).sort()).toEqual(expected);
  });

  test("take data from the file of the model's name, and without it are a note", () => {
    const model = "param low; var x >= low, <= 5; minimize f: log(x);";
    const found = (others) =>
      open(model, others)
        .workspace.deepDiagnostics(FILE)
        .map(({ severity, code }) => `${severity} ${code}`);
    expect(found({})).toEqual(["note missing-value"]);
    expect(found({ "main.dat": "param low := -1;" })).toEqual(["warning domain"]);
    expect(found({ "main.json": '{"low": 1}' })).toEqual([]);
  });

  test("can be stopped, and skip a model that is too large", () => {
    const { workspace } = open("var x; minimize f: sum {i in 1..4e6} log(x + i);");
    let polls = 0;
    expect(workspace.deepDiagnostics(FILE, { mustStop: () => ++polls > 2 })).toEqual([]);
    expect(polls).toBe(3);
    const large = open("var x {1..1e6};").workspace.deepDiagnostics(FILE);
    expect(large).toMatchObject([{ severity: "note", code: "limit" }]);
  });
});

describe("hover", () => {
  const factsAt = (marked) => Object.fromEntries(open(marked).at("hover").facts);
  const XY = "var x >= 1, <= 2; var y >= 1, <= 3;";
  test.each([
    ["minimize f: x^2 |+ y^2;", "quadratic", "convex", "[2, 13]"],
    ["minimize f: 1 + x|*y;", "quadratic", "not proved convex or concave", "[1, 6]"],
    ["minimize f: |log(x) + y;", "nonlinear", "concave", "[0, 0.693148]"],
    ["minimize |f: 1/x + 1/y^2;", "posynomial", "convex", "[0.611111, 2]"],
    ["minimize f: sum {i in 1..3} (x |- i)^2;", "linear", "affine", "[-2, 1]"],
    ["minimize f: x + |y;", "linear", "affine", "[1, 3]"],
    ["c: x^2 |<= y;", "quadratic", "convex", "[-2, 3]"],
  ])("%s", (statement, kind, curvature, range) => {
    expect(factsAt(XY + statement)).toMatchObject({
      Class: kind,
      Curvature: curvature,
      "Range within the bounds": range,
    });
  });

  test("adds what the constraints imply", () => {
    expect(factsAt("var |x >= 0; c: 2*x <= 3;")["Range at feasible points"]).toBe("[0, 1.5]");
    expect(factsAt(`${XY} |c: x^2 >= y;`)["Feasible set"]).toBe("not proved convex");
  });

  test("shows a declaration and its comment, in a broken file too", () => {
    const hover = open("# Not this.\n\n# In litres.\nparam volume > 0;\nvar x >= 2*|volume + ;").at(
      "hover",
    );
    expect(hover).toMatchObject({
      code: "param volume > 0",
      documentation: "In litres.",
      facts: [],
    });
  });

  test("prints a range that holds the true one to nine digits", () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true }), (value) => {
        const [lower, upper] = rangeText({ lower: [value], upper: [value] }, [0])
          .slice(1, -1)
          .split(", ")
          .map(Number);
        const noise = Number.isFinite(value) ? 1e-9 * Math.abs(value) : 0;
        return lower - noise <= value && value <= upper + noise;
      }),
    );
  });

  test("gives a range that holds the expression's values", () => {
    const body = "sin(3*x)*y + exp(x - y)/(1 + x^2)";
    const end = fc.integer({ min: -30, max: 30 }).map((tenths) => tenths / 10);
    fc.assert(
      fc.property(end, end, fc.double({ min: 0, max: 1, noNaN: true }), (a, b, share) => {
        const head = `var x >= ${a}, <= ${a + 1}; var y >= ${b}, <= ${b + 2}; minimize `;
        const [lower, upper] = JSON.parse(
          factsAt(`${head}|f: ${body};`)["Range within the bounds"],
        );
        const { graph, objective } = compile(`${head}f: ${body};`).program;
        const value = evaluateGraph(graph, [a + share, b + 2 * share])[objective];
        return lower <= value && value <= upper;
      }),
      { numRuns: 30 },
    );
  });
});

describe("completion", () => {
  test.each([
    ["var flow; param rate; minimize f: 2*f|", ["flow", "rate", "log", "sum", "norm2"], ["var"]],
    ["set S; minimize f: sum {item in S, (a, b) in T} |", ["item", "a", "b"], []],
    ["function g(first, second) = |", ["first", "second"], []],
    ["var x;\nmi|", ["minimize", "subject to"], ["x"]],
    ["var x >= |; param later;", ["integer", "Infinity"], ["later"]],
    ['import "std/n|', ["std/norms"], ["log"]],
    ["var x; let x := x.|", ["lb"], ["x"]],
    ["param p; data; param |", ["p"], ["log"]],
    ["var x; # see |", [], ["x", "var"]],
    ["var x; var |", [], ["x"]],
    ["var x; c: x <= 1.|", [], ["lb", "x"]],
  ])("%j", (marked, present, absent) => {
    const labels = open(marked)
      .at("completions")
      .items.map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(present));
    expect(labels.filter((label) => absent.includes(label))).toEqual([]);
  });
});

test.each([
  ["function area(r, h) = r*h; minimize f: area(max(1, 2), |", "area(r, h)", "h"],
  ["minimize f: atan2(|", "atan2(y, x)", "y"],
  ["set A; set B; var x {i in A, B}; c: log(x['a,b', |", "x[i in A, B]", "B"],
  ["minimize f: max(1, (2 + 3), 4, |", "max(x, ...)", "..."],
])("signature help in %j", (marked, expected, parameter) => {
  const { label, parameters, active } = open(marked).at("signatureHelp");
  expect([label, label.slice(parameters[active].start, parameters[active].end)]).toEqual([
    expected,
    parameter,
  ]);
});

describe("names", () => {
  test("lead to their definition, in another file too", () => {
    const { at } = open('import "./a.opt"; var x >= li|mit;', { "a.opt": "param limit := 1;" });
    expect(at("definition")).toEqual({ file: "a.opt", start: 6, end: 11 });
    expect(open('import "./a.|opt";', { "a.opt": "" }).at("definition").file).toBe("a.opt");
  });

  test.each([
    [
      "set S; c {|i in S}: i <= 1; d {i in S}: i <= 2;",
      "set S; c {n in S}: n <= 1; d {i in S}: i <= 2;",
    ],
    [
      "param t := 1; function g(|t) = t^2; var x >= t;",
      "param t := 1; function g(n) = n^2; var x >= t;",
    ],
    ["function g(a {|I}, b {I}) = card(I);", "function g(a {n}, b {n}) = card(n);"],
    [
      "set S; param |p {S}; # p\ndata; param: S: p := p 1;",
      "set S; param n {S}; # p\ndata; param: S: n := p 1;",
    ],
    [
      "param |p {1..1, {'p'}}; data; param p: p := 1 2;",
      "param n {1..1, {'p'}}; data; param n: p := 1 2;",
    ],
    [
      "var |x; let x := 1; solve; display x.lb, 'x';",
      "var n; let n := 1; solve; display n.lb, 'x';",
    ],
  ])("are renamed in %j", (marked, expected) => {
    const { at, text } = open(marked);
    expect(applyEdits(text, at("rename", "n"))).toBe(expected);
  });

  test("are renamed in the files that import them, and in the data beside those", () => {
    const { at } = open("param |p;", {
      "user.opt": 'import "./main.opt"; var x >= p;',
      "user.dat": "param p := 1;",
      "other.opt": "param p;",
    });
    expect(at("rename", "q").map(({ file }) => file)).toEqual([FILE, "user.opt", "user.dat"]);
  });

  test.each([
    ["var |x; var y;", "y", "already has a meaning"],
    ["var |x; minimize f: sum {i in 1..2} i*x;", "i", "already has a meaning"],
    ["var |x; minimize f: pi*x;", "pi", "already has a meaning"],
    ["var |x; minimize f: x;", "if", "already has a meaning"],
    ["var |x;", "2x", "not a name"],
    ["var |x; minimize f: x + ;", "y", "Mend the error"],
    ["var x; minimize f: |log(x);", "y", "part of Nadir"],
  ])("are not renamed in %j to %s", (marked, name, reason) => {
    expect(() => open(marked).at("rename", name)).toThrow(reason);
  });

  test("make the outline and the semantic tokens", () => {
    const { workspace, text } = open("set S; var x {S}; minimize f: sum {i in S} exp(x[i]);");
    expect(workspace.outline(FILE).map(({ name, detail }) => `${name}: ${detail}`)).toEqual([
      "S: set",
      "x: var {S}",
      "f: objective",
    ]);
    const tokens = workspace
      .semanticTokens(FILE)
      .map(
        ({ start, end, kind, declares }) =>
          `${text.slice(start, end)}:${kind}${declares ? "!" : ""}`,
      );
    expect(tokens.join(" ")).toBe(
      "S:set! x:var! S:set f:objective! i:index! S:set exp:built-in x:var i:index",
    );
  });
});

describe("units, logic and scripts", () => {
  const renamed = (marked, name) => applyEdits(open(marked).text, open(marked).at("rename", name));

  test.each([
    ["var v [k|N*m];", "[kN*m]", undefined, "1000 kg*m^2/s^2"],
    ["var v >= 2*3 [km/|h];", "[km/h]", undefined, "0.2777777778 m/s"],
    [
      "unit box = 12 [item]; # Small.\nvar v [b|ox/min];",
      "unit box = 12 [item]",
      "Small.",
      "0.2 item/s",
    ],
    ["var x; problem P: x; # All.\nsolve |P;", "problem P: x", "All."],
    ["suffix rank IN; var x; display x.r|ank;", "suffix rank IN"],
    ["var x; display x.sl|ack;", ".slack", "The distance to the nearer bound."],
    ["display _n|vars;", "_nvars", "The number of variables."],
  ])("hover in %j", (marked, ...expected) => {
    const { code, documentation, facts } = open(marked).at("hover");
    expect([code, documentation, facts[0]?.[1]].slice(0, expected.length)).toEqual(expected);
  });

  test("hover gives no range for a condition", () => {
    expect(open("var x; c: x <= 0 |or x >= 9;").at("hover").facts).toEqual([
      ["Feasible set", "not proved convex"],
    ]);
  });

  test("a unit or a suffix is renamed apart from a name that is spelt like it", () => {
    const units = (name) =>
      `var a [bar]; unit ${name}; var bar [k${name}/h] <= 2 [${name}s/min]; var b [${name}2];`;
    expect(renamed(units("bar").replace("unit b", "unit |b"), "ingot")).toBe(units("ingot"));
    expect(renamed("suffix x; var x; let x.|x := 1;", "y")).toBe("suffix y; var x; let x.y := 1;");
    expect(() => renamed("unit |box; var a [box]; var b [kg];", "kg")).toThrow(
      "already has a meaning",
    );
    expect(() => renamed("suffix |sosno;", "group")).toThrow("by its name");
  });

  test("a unit is renamed in the models that import it", () => {
    const others = { "lib.opt": "unit box;", "b.opt": 'import "./lib.opt"; var y [box];' };
    const edits = open('import "./lib.opt"; var x [|box];', others).at("rename", "crate");
    expect(edits.map(({ file }) => file).sort()).toEqual(["b.opt", "lib.opt", FILE]);
  });

  test.each([
    ["s.t. c {1..2} [|", "kW"],
    ["suffix rank; var x; display x.|", "rank"],
    ["option |", "solver_msg"],
    ["display |", "solve_result"],
    ["var x; solve; reset; var y; display |", "y"],
  ])("completion in %j", (marked, label) => {
    expect(
      open(marked)
        .at("completions")
        .items.map((item) => item.label),
    ).toContain(label);
  });
});

test("no service fails at any place in a damaged model", () => {
  const whole = `import "std/norms"; set S := 1..3; param p {S} default 1; # note
    function g(a, v {I}) = a/norm2(v); var x {i in S} >= -1, <= p[i];
    minimize f: g(x[1], x) + if x[2] > 0 then log(x[2]); s.t. c {i in S: i > 1}: <<0; 1, 2>> x[i] <= 4;
    for {i in S} { let x[i] := 1; } data; param p := 1 2; solve; display x;`;
  const place = fc.nat(whole.length);
  fc.assert(
    fc.property(
      place,
      fc.nat(9),
      fc.constantFrom("", "(", "]", '"', "/*", ";", "\0", "x"),
      place,
      (from, length, slip, cursor) => {
        const text = whole.slice(0, from) + slip + whole.slice(from + length);
        const { workspace } = open(text);
        const marks = [...workspace.diagnostics(FILE), ...workspace.deepDiagnostics(FILE)];
        for (const service of ["completions", "signatureHelp", "hover", "definition", "references"])
          workspace[service](FILE, cursor);
        const spans = [...marks, ...workspace.outline(FILE), ...workspace.semanticTokens(FILE)];
        return spans.every(({ start, end }) => start >= 0 && start <= end && end <= text.length);
      },
    ),
    { numRuns: 200 },
  );
});
