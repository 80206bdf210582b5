import { expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";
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
