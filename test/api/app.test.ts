// The packed package in a new, strict TypeScript project: the app of examples/browser.
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchChromium } from "../support/browser.js";
import { ROOT, project, shell, write } from "../support/command.js";
import { openApp } from "../support/page.js";

const QUIET = { status: 0, printed: "" };
const TSC = `node "${ROOT}/node_modules/typescript/bin/tsc"`;

/** Unpacks the package beside only what it declares, so that nothing else of this checkout is found. */
function installPacked(folder) {
  const home = join(folder, "node_modules/nadir");
  rmSync(home);
  mkdirSync(home);
  // From a copy without scripts, since npm runs `prepare` even where it is told to run none.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const stage = project({ "package.json": JSON.stringify(manifest) });
  for (const name of manifest.files.filter((name) => !name.startsWith("!")))
    cpSync(join(ROOT, name), join(stage, name), { recursive: true });
  const unpack = `tar -xzf nadir-*.tgz -C "${home}" --strip-components 1`;
  expect(shell(`npm pack --silent >/dev/null && ${unpack}`, stage)).toEqual(QUIET);
  for (const name of [...Object.keys(manifest.dependencies), "vite"])
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
}

const SHAPES = `
  param n integer > 0; param weight {1..n}; param mode symbolic in {"fast", "slow"} default "fast";
  set SIDES := {"left", "right"};
  var x {1..n, SIDES} >= 0, <= 1;
  minimize f: sum {i in 1..n, s in SIDES} weight[i]*x[i,s];
  s.t. one {i in 1..n}: sum {s in SIDES} x[i,s] = 1;`;

/** Each line marked so must fail to compile, and no other. */
const USES = `
  import { type Problem, type Result, type SolveOptions, compile, flatResult, solve, variablesCsv } from "nadir";
  import { createSandbox, solve as solveInNode } from "nadir/node";
  import { createPool, createSession, solveInWorker } from "nadir/worker";
  import "nadir/editor";
  import "nadir/codegen";
  import shapes from "./shapes.opt";

  const problem = shapes({ n: 2, weight: [1, 2] });
  const result = await solve(problem.with({ weight: { 2: 5 } }), { solver: "global" });
  export const numbers: number[] = [result.variables.x[0].left, result.duals.one[1]];
  if (result.status === "optimal") numbers.push(result.objective, result.bound);
  await solveInNode(problem, { start: result, solver: "ampl:ipopt" });
  variablesCsv(flatResult(result));
  numbers.push((await createPool().solve(shapes, { data: { n: 1, weight: [1] } })).variables.x[0].right);
  numbers.push((await solveInWorker(problem)).variables.x[0].right);
  numbers.push((await createSandbox().solve("var x;")).variables["x"]);
  export const plain: Problem = problem;

  shapes({ n: 2 }); // fails
  shapes(); // fails
  shapes({ n: 2, weight: [1], wieght: [1] }); // fails
  shapes({ n: "2", weight: [1] }); // fails
  shapes({ n: 2, weight: [1], mode: "quick" }); // fails
  problem.with({ m: 3 }); // fails
  result.variables.y; // fails
  result.variables.x[0].middle; // fails
  result.duals.two; // fails
  numbers.push(result.objective); // fails
  solve(problem, { solver: "globl" }); // fails
  createSession(shapes).solve({ wieght: [1] }); // fails
  createSession(shapes, { data: { m: 1 } }); // fails
  solveInWorker("var x;", { lacksMemory: () => false }); // fails

  // What compiled before there were types.
  interface Stored extends Result { note: string }
  declare const [name, options, loose]: [string, SolveOptions, any];
  export const stored: Stored = { ...(await solve(compile(""), { solver: name })), note: "" };
  export const generic = <P extends Problem>(p: P): Promise<Result> => solve(p, options);
  export const named: Awaited<ReturnType<typeof solve>>["variables"][string] = 1;
  numbers.push((await solve(loose)).variables["x[1]"]);
  let [first, second, third] = [await solve(plain), await solveInNode(plain), await solveInWorker(name, options)];
  first = second = third = stored;
  [await solve(compile(""))].push(first, stored);
  export const standIns: [typeof solve, typeof solveInNode, typeof solveInWorker] = [async () => stored, async () => stored, async () => stored];
  declare const older: Omit<Result, "relativeGap" | "enclosure" | "units">;
  export const loaded: Result = older;

  const untyped = await createPool().solve(name, options);
  if (untyped.status === "optimal") numbers.push(untyped.objective);
`;

const OWN_WORKER = `
  import { solve } from "nadir";
  import whole from "./whole.opt";
  solve(whole())
    .then(({ solver, objective }) => postMessage(solver + " " + objective));`;

test("an app that imports a model is typed, builds, and follows its slider", async () => {
  const folder = project({
    "shapes.opt": SHAPES,
    "uses.ts": USES,
    "own.js": OWN_WORKER,
    "whole.opt": "var n integer >= 0, <= 9; maximize f: n; s.t. c: 2*n <= 7;",
  });
  cpSync(join(ROOT, "examples/browser"), folder, { recursive: true });
  installPacked(folder);
  const check = "node node_modules/nadir/dist/nadir.cjs types";
  expect(shell(`${check} cans.opt --check`, folder)).toEqual(QUIET);
  expect(shell(`${check} shapes.opt`, folder).printed).toBe("Wrote: shapes.opt.d.ts\n");

  const { printed } = shell(TSC, folder);
  const failed = [...printed.matchAll(/^(.*)\((\d+),\d+\): error/gm)].map(([, ...place]) =>
    place.join(":"),
  );
  const marked = USES.split("\n").flatMap((line, at) =>
    line.endsWith("// fails") ? `uses.ts:${at + 1}` : [],
  );
  expect([...new Set(failed)], printed).toEqual(marked);

  const spawn = 'new Worker(new URL("./own.js", import.meta.url), { type: "module" })';
  const main = readFileSync(join(folder, "main.ts"), "utf8");
  write(folder, "main.ts", `${main}${spawn}.onmessage = ({ data }) => (document.title = data);`);
  expect(shell("node node_modules/vite/bin/vite.js build --minify false -l error", folder)).toEqual(
    QUIET,
  );
  if (!chromiumPath) return;

  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const policy = "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:";
  const page = await openApp(browser, join(folder, "dist"), policy);
  await page.getByText("10.8 cm wide and 10.8 cm high. Both take 818 cm²").waitFor();
  await page.locator("#shelf").fill("10");
  await page.locator("#volume").evaluate(async (slider) => {
    for (let move = 1; move <= 60; move++) {
      slider.value = 1400 + 10 * move;
      slider.dispatchEvent(new Event("input"));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  });
  await page.getByText("16.0 cm wide and 10.0 cm high").waitFor();
  expect(page.workers().filter((worker) => worker.url().startsWith("blob:"))).toHaveLength(1);
  await page.waitForFunction(() => document.title === "highs 3");
});
