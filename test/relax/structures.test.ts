import { expect, test } from "vitest";
import { randomModel } from "../../bench/trust/model.js";
import { prove } from "../../src/api/prove.js";
import { verify } from "../../src/checker/index.js";
import { cloneBox } from "../../src/interval/box.js";
import { compile, solve } from "../../src/index.js";
import { seededRandom } from "../../src/linalg/random.js";
import { columnValues } from "../../src/relax/column-values.js";
import { Propagator } from "../../src/relax/contract/propagation.js";
import { lift } from "../../src/relax/lift/lift.js";
import { Relaxation } from "../../src/relax/relaxation.js";

function* modelsOf(kind, count) {
  for (let seed = 6; count > 0; seed += 7) {
    const model = randomModel(seed);
    if (model.kind !== kind) continue;
    count--;
    yield model;
  }
}

/** The rows that a point's columns miss by more than rounding. */
function missedRows(rows, values) {
  return Array.from({ length: rows.count }, (_, row) => row).filter((row) => {
    let size = 1;
    for (let at = rows.start[row]; at < rows.start[row + 1]; at++)
      size += Math.abs(rows.values[at] * values[rows.columns[at]]);
    const activity = rows.activity(row, values);
    return Math.max(rows.lower[row] - activity, activity - rows.upper[row]) > 1e-9 * size;
  });
}

test.each([
  ["curved", 150],
  ["ridge", 40],
  ["planar", 30],
  ["pooled", 30],
])("every row and cut of a %s model holds at its feasible points", (kind, count) => {
  const random = seededRandom(1);
  let tried = 0;
  for (const model of modelsOf(kind, count)) {
    const points = [model.planted, ...Array.from({ length: 30 }, model.sample)].filter(
      (point) =>
        Number.isFinite(model.goal.value(point)) &&
        model.constraints.every(
          ({ body, lower, upper }) => lower <= body.value(point) && body.value(point) <= upper,
        ),
    );
    if (points.length === 0) continue;
    const lifted = lift(compile(model.plainSource).program);
    const box = cloneBox(lifted.box);
    expect(new Propagator(lifted).contract(box), model.plainSource).toBe(true);
    const relaxation = new Relaxation(lifted, box);
    relaxation.build(box);
    const values = new Float64Array(lifted.columnCount);
    for (let round = 0; round < 6; round++) {
      columnValues(lifted, Float64Array.from(model.sample()), values);
      const blur = (value, column) =>
        (value || 0) * (column < model.variables.length ? 1 : 3 * random());
      relaxation.separate(values.map(blur));
    }
    for (const point of points) {
      columnValues(lifted, Float64Array.from(point), values);
      const missed = [lifted.rows, relaxation.rows].flatMap((rows) => missedRows(rows, values));
      expect(missed, `${model.plainSource}\nat ${point}`).toEqual([]);
      tried++;
    }
  }
  expect(tried).toBeGreaterThan(count / 2);
});

test.each([
  [
    "a CES function whose exponents are rounded",
    `var x {1..3, 1..3} >= 0.1, <= 50;
     maximize output: sum {t in 1..3}
       (0.4*x[t,1]^-0.3 + 0.6 * x[t,2]^-0.1 * x[t,3]^-0.2)^(-3.333333333333334) * t^-0.01;
     budget: sum {t in 1..3, i in 1..3} i * x[t,i] <= 30;`,
    3,
  ],
  [
    "the Goldstein-Price function without bounds",
    `var x; var y;
     minimize f: (1 + (x + y + 1)^2 * (19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2))
       * (30 + (2*x - 3*y)^2 * (18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2));`,
    100,
  ],
  [
    "the losses of a line in rectangular voltages",
    `var e {1..3} >= -2, <= 2; var f {1..3} >= -2, <= 2; var loss {1..2};
     minimize total: loss[1] + loss[2];
     level {i in 1..3}: 0.8 <= e[i]^2 + f[i]^2 <= 1.2;
     sent {i in 1..2}: loss[i] + 1 = e[i]^2 + f[i]^2 - e[i]*e[3] - f[i]*f[3] + 4*(f[i]*e[3] - e[i]*f[3]);
     taken {i in 1..2}: -1 = e[3]^2 + f[3]^2 - e[i]*e[3] - f[i]*f[3] - 4*(f[i]*e[3] - e[i]*f[3]);`,
    30,
  ],
  [
    "pools whose blends are written as sums",
    `var q {1..3, 1..2} >= 0, <= 1; var y {1..2, 1..3} >= 0, <= 100;
     minimize cost: sum {p in 1..2, k in 1..3} (sum {i in 1..3} (4*i + 2) * q[i,p] - 12 - k) * y[p,k];
     shares {p in 1..2}: sum {i in 1..3} q[i,p] = 1;
     demand {k in 1..3}: y[1,k] + y[2,k] <= 100;
     sulphur {k in 1..3}: sum {p in 1..2} (sum {i in 1..3} (4 - i) * q[i,p] - 2) * y[p,k] <= 0;`,
    3,
  ],
])("%s closes in a few nodes", async (_, source, nodeLimit) => {
  const result = await solve(compile(source), { solver: "global", options: { nodeLimit } });
  expect(result).toMatchObject({ status: "optimal", rigorous: true });
});

test("a flow's balance is multiplied by the twin of the quality that the flow carries", () => {
  const { program } = compile(`var a >= 0, <= 9; var b >= 0, <= 9; var flow >= 0, <= 9;
    var dirty >= 0, <= 8; var clean >= 0, <= 2;
    minimize f: a*clean + b*clean - flow*dirty/4;
    balance: a + b = flow; removal: clean = dirty/4;`);
  const lifted = lift(program);
  const relaxation = new Relaxation(lifted, lifted.box);
  relaxation.build(lifted.box);
  expect(relaxation.minimize().bound).toBeCloseTo(0, 6);
});

test("a quadratic of a free variable is bounded in a proof too", async () => {
  const problem = compile("var x; minimize f: (x + 1)^2 * (3*x^2 - 14*x + 19);");
  const { result, proof } = await prove(problem, { options: { nodeLimit: 200 } });
  expect([result.status, verify(proof).valid]).toEqual(["optimal", true]);
});
