import { expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";
import { openSearch } from "../../../src/search/open.js";
import { pump } from "../../../src/search/points/pump.js";
import { runSteps } from "../../../src/solvers/steps.js";
import { TUNING } from "../../../src/search/tuning.js";

// Rounding one variable at a time seldom meets all three equations.
const MODEL = `param a {k in 1..3, i in 1..16} = (37*i*k + 11*i*i + k) mod 23;
  var x {1..16} binary; var y >= 0, <= 9;
  minimize f: (y - 2)^2 + sum {i in 1..16} (i mod 5) * x[i];
  s.t. split {k in 1..3}: sum {i in 1..16} a[k,i] * x[i] = sum {i in 1..16: i mod 3 = 0} a[k,i];
  s.t. link: y^2 >= 1 + 8 * x[3];`;

async function firstNodes(tuning) {
  const usual = { ...TUNING };
  Object.assign(TUNING, tuning);
  const result = solve(compile(MODEL), { threads: 1, options: { nodeLimit: 2 } });
  return result.finally(() => Object.assign(TUNING, usual));
}

test("a dive finds a point before the search does", async () => {
  expect((await firstNodes({ workBeforeNeighbourhoods: Infinity })).objective).toBeNull();
  const helped = await firstNodes({ workBeforeNeighbourhoods: 0, mostNeighbourhoodShare: 30 });
  expect(helped.objective).not.toBeNull();
});

test("the pump finds a point where the nearest whole values have none", () => {
  // Two of the switches must be on, which propagation cannot see. The relaxation has each near 1/8.
  const { program } = compile(`var on {1..12} binary; var x {1..12} >= 0, <= 1;
    minimize f: sum {i in 1..12} (1 + i / 100) * on[i]^2;
    s.t. needs {i in 1..12}: x[i] <= on[i];
    var t; var u; s.t. above: sum {i in 1..12} x[i] + t + u >= 1.5; s.t. below: sum {i in 1..12} x[i] - t - u >= 1.5;`);
  const context = {
    seed: 1,
    options: {},
    state: {},
    absoluteGap: 1e-6,
    relativeGap: 1e-4,
    mustStop() {},
  };
  const { heuristics, root, incumbent } = openSearch(program, context, undefined, "every point");
  const found = [];
  const isDone = () => found.push(incumbent.point !== undefined) && found.at(-1);
  runSteps(pump(heuristics, root, program.start, isDone));
  expect([found[0], found.at(-1)]).toEqual([false, true]);
});
