import { describe, expect, it } from "vitest";
import { solve } from "../../../src/api/solve.js";
import { compile } from "../../../src/model/compile.js";

const locally = (source: string) => solve(compile(source), { local: true });

describe("the choice of a local method", () => {
  it("solves a model with an objective and complementarity constraints", async () => {
    // Bard's bilevel problem, with the lower level as its first-order conditions.
    const result = await locally(`
      var x >= 0; var y >= 0; var l {1..3};
      minimize f: (x - 5)^2 + (2 * y + 1)^2;
      stationary: 2 * (y - 1) - 1.5 * x + l[1] - 0.5 * l[2] + l[3] = 0;
      a: 0 <= 3 * x - y - 3 complements l[1] >= 0;
      b: 0 <= -x + 0.5 * y + 4 complements l[2] >= 0;
      c: 0 <= -x - y + 7 complements l[3] >= 0;`);
    expect(result.stop).toBe("converged");
    expect(result.violation).toBeLessThan(1e-6);
    expect([17, 25]).toContain(Math.round(result.objective * 1e3) / 1e3);
  });

  it("converges at a kink", async () => {
    const result = await locally(
      "var x := 5; var y; minimize f: abs(x - 1) + max(y, -2 * y) + (x - y)^2 / 8;",
    );
    expect(result.stop).toBe("converged");
    expect(result.objective).toBeCloseTo(1 / 8, 6);
  });

  it("takes no longer for bounds that only stand for infinity", async () => {
    const [free, bounded] = await Promise.all(
      ["", "<= 1e30"].map((bound) =>
        locally(`var x {1..5} >= 0 ${bound} := 1; var y ${bound};
          minimize f: sum {i in 1..5} (x[i] - i)^2 + y^2;
          c: sum {i in 1..5} x[i]^2 + exp(y) = 9;`),
      ),
    );
    expect(bounded.objective).toBeCloseTo(free.objective!, 6);
    expect(bounded.stats.iterations).toBeLessThan(2 * free.stats.iterations);
  });

  it("leaves a saddle from which the objective falls only slowly at first", async () => {
    const result = await locally("var x; var y; minimize f: x + 1e6 * (x^2 + y^2 - 1)^2;");
    expect(result.objective).toBeCloseTo(-1, 5);
  });

  it("keeps integer variables whole", async () => {
    const result = await locally("var n integer; var x; minimize f: (n - 2.3)^2 + (x - n)^2;");
    expect(result.stop).toBe("converged");
    expect(result.variables.n).toBe(2);
    expect(result.variables.x).toBeCloseTo(2, 6);
  });

  it("forms no dense Hessian for a function of a long sum", async () => {
    const result = await locally(`
      var x {1..12000};
      minimize f: sum {i in 1..12000} (x[i] - 1)^2 + (sum {i in 1..12000} x[i])^2;`);
    expect(result.stop).toBe("converged");
    expect(result.variables["x[7]"]).toBeCloseTo(1 / 12001, 9);
    expect(result.duals).toEqual({});
  });

  it("proves nothing where it finds no feasible point", async () => {
    const result = await locally(
      "var x; var y; minimize f: x * y; a: x^2 + y^2 <= 1; b: x + y >= 2;",
    );
    expect(result).toMatchObject({ status: "locally-infeasible", rigorous: false });
  });
});

it("units that are a little off are kept where that works, and the answer is as exact", async () => {
  for (const unit of [1e-3, 1e-9]) {
    const source = `var x >= 0, <= ${9 * unit}; var y >= 0, <= ${9 * unit};
      minimize f: ${unit} * ((x / ${unit} - 2)^4 + (y / ${unit} - 1)^2); s.t. c: x + y >= ${4.5 * unit};`;
    const { status, variables } = await solve(compile(source), { local: true });
    expect(status).toMatch(/optimal/);
    expect(variables.x / unit).toBeCloseTo(2.72808, 3);
  }
});
