// The built package, as an app uses it.
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { validate } from "../../src/index.js";
import { chromiumPath, launchChromium } from "../support/browser.js";
import { ROOT, project, shell } from "../support/command.js";
import { ENDLESS } from "../support/models.js";
import { openApp } from "../support/page.js";

const LINEAR = JSON.stringify("var n integer >= 0, <= 9; maximize f: n; s.t. c: 2*n <= 7;");

/** The body of a function that has the package's names in scope. */
const USE = `
  const stop = new AbortController();
  const onProgress = ({ objective }) => objective === null || stop.abort();
  const stopped = await solveInWorker(compile(${JSON.stringify(ENDLESS)}), { ...extra, signal: stop.signal, onProgress });
  const fault = await solveInWorker("minimize f: y;", extra).catch((error) => error);
  const linear = [await solve(compile(${LINEAR})), await solveInWorker(${LINEAR}, extra)];
  return [
    stopped.stop,
    typeof stopped.objective,
    fault instanceof ModelError && fault.diagnostics[0].code,
    ...linear.map(({ solver, objective }) => solver + " " + objective),
  ].join();`;
const IMPORTS = `import { ModelError, compile, solve } from "nadir"; import { solveInWorker } from "nadir/worker";`;
const expected = (solver) => `interrupted,number,unknown-name,${solver} 3,${solver} 3`;

test.each([
  ["app.mjs", IMPORTS],
  ["app.cjs", IMPORTS.replace(/import (.*?) from (".*?")/g, "const $1 = require($2)")],
])("%s solves here and in a worker, and then ends", (file, head) => {
  const folder = project({ [file]: `${head} (async (extra) => {${USE}})({}).then(console.log);` });
  expect(shell(`node ${file}`, folder)).toEqual({ status: 0, printed: `${expected("highs")}\n` });
});

test.each([
  "examples/haverly.opt",
  "scripts/fuzz/samples/everything.opt",
  "scripts/fuzz/samples/logic.opt",
  "scripts/fuzz/samples/script.opt",
])(
  "the bundled parser, with less of Chevrotain, finds the same faults in %s as the source",
  (file) => {
    const bundled = createRequire(import.meta.url)(join(ROOT, "dist/index.cjs"));
    const words = readFileSync(join(ROOT, file), "utf8").split(/\b/);
    const place = fc.nat(words.length - 1);
    fc.assert(
      fc.property(place, place, (gap, from) => {
        const source = words.with(gap, words[from]).join("");
        expect(bundled.validate(source)).toEqual(validate(source));
      }),
      { numRuns: 60 },
    );
  },
);

test("the Node example finds its wave", () => {
  expect(shell("node examples/node/fit.js", ROOT).printed).toBe(
    "optimal: amplitude 1.50, frequency 4.20\n",
  );
});

if (!chromiumPath)
  console.warn("Chromium is not installed, so the library is not tried in a browser.");

describe.runIf(chromiumPath)("in Chromium", () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()), 120_000);
  afterAll(() => browser?.close(), 120_000);

  test.each([
    ["script-src 'self' 'wasm-unsafe-eval'; worker-src blob:", "{}", "highs"],
    ["default-src 'self'", '{ scriptUrl: "worker.js" }', "global"],
  ])("a plain esbuild bundle runs under %s", async (policy, extra, solver) => {
    const folder = project({
      "index.html": '<output></output><script src="out.js"></script>',
      "app.js": `${IMPORTS} (async (extra) => {${USE}})(${extra}).catch(String)
        .then((text) => (document.querySelector("output").textContent = text));`,
    });
    const entryPoints = [join(folder, "app.js")];
    const { warnings } = buildSync({ entryPoints, bundle: true, outfile: join(folder, "out.js") });
    expect(warnings).toEqual([]);
    cpSync(join(ROOT, "dist/worker-script.js"), join(folder, "worker.js"));
    const page = await openApp(browser, folder, policy);
    expect(await page.locator("output:not(:empty)").textContent()).toBe(expected(solver));
  });

  test("a proof from Node is checked by nadir/verify alone, and a damaged one refused", async () => {
    const folder = project({
      "model.opt": "var x >= -2, <= 2; minimize f: x^4 - 3*x^2 + exp(x);",
      "index.html": '<output></output><script src="out.js"></script>',
      "app.js": `import { verify } from "nadir/verify";
        fetch("model.proof").then((response) => response.arrayBuffer()).then((buffer) => {
          const proof = new Uint8Array(buffer);
          const [{ valid, bound }, damaged] = [proof, proof.slice(0, -1)].map((bytes) => verify(bytes));
          document.querySelector("output").textContent = [valid, bound, damaged.valid];
        });`,
    });
    const command = `node ${join(ROOT, "dist/nadir.cjs")} solve model.opt --proof model.proof --json`;
    const { bound } = JSON.parse(shell(command, folder).printed);
    const entryPoints = [join(folder, "app.js")];
    buildSync({ entryPoints, bundle: true, outfile: join(folder, "out.js") });
    const page = await openApp(browser, folder, "default-src 'self'");
    expect(await page.locator("output:not(:empty)").textContent()).toBe(`true,${bound},false`);
  });

  test("an app's CodeMirror gets the language, with checks in its own worker", async () => {
    const folder = project({
      "index.html": '<body><script src="app.js"></script>',
      "src/checks.js": 'import { serveChecks } from "nadir/editor"; serveChecks();',
      "src/app.js": `import { EditorView } from "@codemirror/view"; import { nadir } from "nadir/codemirror";
        const onDiagnostics = (marks) => (document.title = marks.map(({ code }) => code));
        const files = [["parts.opt", "var x >= -1, <= 1;"]];
        const extensions = nadir({ onDiagnostics, files: () => files, worker: () => new Worker("checks.js") });
        new EditorView({ doc: 'import "./parts.opt"; minimize f: log(x);', parent: document.body, extensions });`,
    });
    const entryPoints = [join(folder, "src/*.js")];
    buildSync({
      entryPoints,
      bundle: true,
      outdir: folder,
      nodePaths: [join(ROOT, "node_modules")],
    });
    const page = await openApp(browser, folder, "script-src 'self'");
    await page.waitForFunction(() => document.title === "domain");
    expect(await page.textContent(".name-var")).toBe("x");
  });
});
