import { expect, test } from "vitest";
import { compile, solve } from "../../../src/index.js";

async function noteOn(source, nodeLimit) {
  const result = await solve(compile(source), { solver: "global", options: { nodeLimit } });
  return result.diagnostics.find(({ code }) => code === "open-gap");
}

const WAVES = `var easy >= -1, <= 1;
  var x {1..2} >= -9, <= 9; var z;
  minimize f: z;
  cost: z = (easy - 0.3)^2 + x[1]^2 / 99 + 5 * sin(3 * x[1] + x[2]) * cos(x[1] - 2 * x[2]);`;

test("an open gap is traced to a term as the user wrote it, and a closed one to none", async () => {
  const { message, line } = await noteOn(WAVES, 4);
  expect(message).toMatch(/(sin|cos)\(.*\) in cost.* bounds on x\[1\] and x\[2\] would/);
  expect(message).not.toContain("easy");
  expect(line).toBe(2);
  expect(await noteOn(WAVES, 1e5)).toBeUndefined();
});

test("or to the whole variables that stay fractional", async () => {
  const { message } = await noteOn(
    `var n {1..12} binary; var miss;
     minimize f: miss^2; sums: sum {i in 1..12} (1000 * sqrt(i + 1)) * n[i] = 15000 + miss;`,
    10,
  );
  expect(message).toMatch(/makes n\[\d+\].* fractional/);
});

test("or to the parameters of a fit", async () => {
  const { message } = await noteOn(
    `var a >= 0.1, <= 9; var rate >= 0.1, <= 9;
     minimize f: sum {t in 1..20} (a * sin(rate * t) - sin(2 * t) - cos(t^2) / 9)^2;`,
    8,
  );
  expect(message).toMatch(/ranges of rate/);
});
