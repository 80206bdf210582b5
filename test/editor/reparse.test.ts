import fc from "fast-check";
import { expect, test } from "vitest";
import { Documents } from "../../src/editor/documents.js";
import { expressionsOf, forEachExpression } from "../../src/editor/walk.js";
import { analyze } from "../../src/language/analyze.js";
import { EVERYTHING } from "./everything.js";

const TEXT =
  EVERYTHING.replace(/; /g, ";\n").replace(
    "drop e",
    "var z; # note\ndata; param p := 1 2;\nc2: z <= 1;\nparam q := 3;\ndrop e",
  ) + "\ndisplay x;";
const SLIPS = [
  "",
  "x",
  ";",
  "\n",
  "\r\n",
  "\r",
  "/*",
  "*/",
  '"',
  "\\",
  "{",
  "}",
  "(",
  "#",
  "\ndata;\n",
  "\nend;\n",
  "\nvar g;\n",
  "if 1 then ",
];

/** The tree with all that the checks note in it, and the diagnostics. */
function contentOf({ tree: { statements, comments, rest }, diagnostics }) {
  return JSON.stringify({ statements, comments, rest, diagnostics }, (key, value) =>
    key === "target" && value?.span ? `${value.kind} ${value.span.start}` : value,
  );
}

test("after any edits, the analysis is that of a fresh parse", () => {
  const edit = fc.tuple(
    fc.nat(TEXT.length),
    fc.constantFrom(0, 0, 1, 5, 60),
    fc.constantFrom(...SLIPS),
    fc.boolean(),
  );
  fc.assert(
    fc.property(fc.array(edit, { minLength: 3, maxLength: 6 }), (edits) => {
      const documents = new Documents({});
      let text = TEXT;
      for (const [at, length, slip, undoes] of [[0, 0, "", false], ...edits]) {
        text = undoes ? TEXT : text;
        text = text.slice(0, at) + slip + text.slice(at + length);
        documents.set("model", text);
        expect(contentOf(documents.analysisOf("model"))).toBe(contentOf(analyze(text)));
      }
    }),
    { numRuns: 60 },
  );
});

test("an edit leaves the statements on other lines unparsed", () => {
  const documents = new Documents({});
  const statementsOf = (text) => (
    documents.set("a", text),
    documents.analysisOf("a").tree.statements
  );
  const before = statementsOf("var x;\nvar y;\nvar z;\nvar w;\nvar v;\n");
  const after = statementsOf("var x;\nvar y >= ;\nvar z;\nvar w;\nvar v;\n");
  const mended = statementsOf("var x;\nvar y >= 1;\nvar z;\nvar w;\nvar v;\n");
  for (const later of [after, mended])
    expect([0, 1, 4].map((at) => later[at] === before[at])).toEqual([true, false, true]);
});

/** Each line has other forms, which change what the lines after it mean. */
const LINES = [
  ["", "param early [m] := 1;", 'import "std/norms";', "suffix mine;"],
  ["unit box = 12 [item];", "unit box = 6 [item];", "unit box = 2 [kg];", ""],
  ["set I := 1..3;", "set I := {(1, 2)};", "set I := 1..;", ""],
  ["param j := 2;", "", "var j;", "param pi [km] := 3;"],
  ["param a {I} [km] := 2;", "param a {I} [m] := 2;", "param a {I} := 2;", "var a {I} [s];"],
  ["var x {i in I} [m] <= a[i] + pi, := 1;", "var x {i in I} <= a[i];", "var x [ft] >= 1 [m];"],
  ["var n [item] <= 2 [box];", "var n := x[1].mine;", "var n [box] >= 3 [item];", "var x;"],
  ["", "function abs(v) = v + a[1];", "function abs(v) = 2*v;", "reset;"],
  ["var y = abs(x[1]) + 1 [ft];", "var y = x[2]*n;", "var y [%] = norm2(x) + 3;"],
  ["minimize f: y + sum {(i, j) in I cross I} x[i];", "minimize f [km]: y;", "maximize f: f;"],
  ["s.t. c {i in I}: x[i] + a[i] <= 3 + f;", "s.t. c: n >= 1 [box] or y <= 1;", "solve;"],
  ["s.t. d: n <= 3 [box];", "let n := 1 [box];", "param p {i in I} := if i > 1 then p[i - 1];"],
];

/** All that a build or an editor reads of the checks. */
function meaningOf(analysis) {
  const { tree, definitions, globals, warnings, units } = analysis;
  const measures = [];
  forEachExpression(tree.statements.flatMap(expressionsOf), (node) =>
    measures.push(units?.measureOf(node)?.unit.text),
  );
  const declared = definitions.map(({ statement, source, unit, valueUses, slot, arity }) => [
    statement,
    [source === tree.source, unit?.text, unit?.scale, slot, arity],
    valueUses.map((used) => definitions.indexOf(used)),
  ]);
  const names = [...globals.values()].map((definition) => definitions.indexOf(definition));
  const all = JSON.stringify({ declared, names, measures, warnings }, (key, value) =>
    key === "target" && value?.span
      ? [value.span.start, definitions.indexOf(value), value.source === tree.source]
      : value,
  );
  return contentOf(analysis) + all;
}

test("after edits that change what other lines mean, the checks are those of a fresh analysis", () => {
  const edit = fc.tuple(fc.nat(LINES.length - 1), fc.nat(5));
  fc.assert(
    fc.property(fc.array(edit, { minLength: 8, maxLength: 12 }), (edits) => {
      const documents = new Documents({});
      const lines = LINES.map(([first]) => first);
      for (const [line, form] of [[0, 0], ...edits]) {
        lines[line] = LINES[line][form] ?? LINES[line][0];
        // The spacers keep the neighbours of an edit from being parsed again.
        const text = lines.map((own, at) => `${own}\nvar u${at};\nvar v${at};\n`).join("");
        documents.set("model", text);
        const [kept, fresh] = [documents.analysisOf("model"), analyze(text)];
        expect(meaningOf(kept)).toBe(meaningOf(fresh));
        expect(kept.slotCount).toBeGreaterThanOrEqual(fresh.slotCount);
      }
    }),
    { numRuns: 30 },
  );
});

test("an edit leaves unchecked the declarations that do not depend on it", () => {
  const documents = new Documents({});
  const definitionsWith = (unit) => {
    documents.set(
      "a",
      `var a [m];\nvar x [${unit}];\nvar z;\nvar b = a;\nvar y = x;\nvar w = y;\n`,
    );
    return documents.analysisOf("a").definitions;
  };
  const [before, after] = [definitionsWith("m"), definitionsWith("km")];
  expect(after.filter((one) => before.includes(one)).map(({ name }) => name)).toEqual(["a", "b"]);
  expect(after.at(-1).unit.text).toBe("km");
});
