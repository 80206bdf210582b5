import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { nadir, project } from "../support/command.js";

test("roots, explanations and the report of a sweep show the declared units", () => {
  const cwd = project({
    "r.opt": "var side {1..1} [cm] >= 0, <= 900; s.t. area [m^2]: side[1]^2 = 4 [m^2];",
    "m.opt": "param least [m/s] default 1; var speed [km/h] >= least; minimize pace [mph]: speed;",
  });
  expect(nadir(["roots", "r.opt"], { cwd }).stdout).toMatch(/side\[1\] \(cm\)\n +1 +200\n/);
  expect(nadir(["explain", "r.opt"], { cwd }).stdout).toMatch(/area \(m\^2\).*side\[1\] \(cm\)/s);
  nadir(["sweep", "m.opt", "--vary=least=1,2", "--report=r.html", "--threads=1"], { cwd });
  const page = readFileSync(join(cwd, "r.html"), "utf8");
  for (const name of ["objective (mph)", "speed (km/h)"])
    expect(page).toContain(`${name} by least (m/s)`);
});
