import fc from "fast-check";
import loadHighs from "highs";
import { expect, test } from "vitest";
import { seededRandom } from "../../src/linalg/random.js";
import { Place, Simplex } from "../../src/linalg/simplex/simplex.js";
import { SparseRows } from "../../src/linalg/sparse-rows.js";
import { safeBound } from "../../src/lp/safe-bound.js";

const small = fc.integer({ min: -4, max: 4 });
const sides = fc
  .tuple(small, fc.nat(6), fc.constantFrom("both", "both", "lower", "upper", "none"))
  .map(([from, width, kind]) => [
    kind === "both" || kind === "lower" ? from : -Infinity,
    kind === "both" || kind === "upper" ? from + width : Infinity,
  ]);
const programs = fc.integer({ min: 1, max: 9 }).chain((size) => {
  const vector = fc.array(fc.oneof(small, fc.constant(0)), { minLength: size, maxLength: size });
  return fc.record({
    cost: vector,
    bounds: fc.array(sides, { minLength: size, maxLength: size }),
    rows: fc.array(fc.tuple(vector, sides), { maxLength: 9 }),
    places: fc.array(fc.constantFrom(Place.Lower, Place.Upper, Place.Basic), { minLength: 18 }),
  });
});

function lpText({ cost, bounds, rows }) {
  const sum = (values) =>
    values.map((v, j) => `${v < 0 ? "-" : "+"} ${Math.abs(v)} x${j}`).join(" ");
  const end = (value) => String(value).replace("Infinity", "inf");
  const lines = rows.flatMap(([values, [lower, upper]]) => [
    lower > -Infinity ? `${sum(values)} >= ${lower}` : "",
    upper < Infinity ? `${sum(values)} <= ${upper}` : "",
  ]);
  const box = bounds.map(([lower, upper], j) => `${end(lower)} <= x${j} <= ${end(upper)}`);
  return ["Minimize", sum(cost), "Subject To", ...lines, "Bounds", ...box, "End"].join("\n");
}

test("from any basis the simplex method agrees with HiGHS, and its safe bound never passes the optimum", async () => {
  const highs = await loadHighs();
  const seen = { optimal: 0, infeasible: 0, unbounded: 0, proved: 0 };
  fc.assert(
    fc.property(programs, (program) => {
      const rows = new SparseRows();
      for (const [values, [lower, upper]] of program.rows) {
        values.forEach((value, column) => value !== 0 && rows.push(column, value));
        rows.close(lower, upper);
      }
      const box = {
        lower: Float64Array.from(program.bounds, ([lower]) => lower),
        upper: Float64Array.from(program.bounds, ([, upper]) => upper),
      };
      const cost = Float64Array.from(program.cost);
      const simplex = new Simplex(cost.length);
      simplex.load(rows, box, new Float64Array(cost.length));
      simplex.places.set(program.places.slice(0, cost.length + rows.count));
      const end = simplex.solve(cost, 500);
      const reference = highs.solve(lpText(program), { presolve: "off" });
      expect(end).toBe(reference.Status.toLowerCase());
      seen[end]++;
      if (end === "infeasible") seen.proved += Number(safeBound(rows, simplex.duals, box) > 0);
      if (end !== "optimal") return;
      const value = cost.reduce((total, weight, j) => total + weight * simplex.point[j], 0);
      expect(value).toBeCloseTo(reference.ObjectiveValue, 6);
      const bound = safeBound(rows, simplex.duals, box, { values: cost });
      expect(bound).toBeLessThanOrEqual(reference.ObjectiveValue + 1e-12);
      seen.proved += Number(bound > value - 1e-8);
    }),
    { numRuns: 600 },
  );
  expect(Math.min(seen.optimal, seen.infeasible, seen.unbounded)).toBeGreaterThan(30);
  expect(seen.proved).toBeGreaterThan(0.9 * (seen.optimal + seen.infeasible));
});

test("solves from a marked basis, in narrower boxes, agree with fresh ones", () => {
  let optimal = 0;
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const [size, rows] = [40, new SparseRows()];
      for (let row = 0; row < 70; row++) {
        for (let column = 0; column < size; column++)
          if (random() < 0.15) rows.push(column, 2 * random() - 1);
        rows.close(-random(), Infinity);
      }
      const cost = Float64Array.from({ length: size }, () => random() - 0.5);
      const boxOf = (share) => ({
        lower: cost.map(() => (random() < share ? 0.3 : -1)),
        upper: cost.map(() => 1),
      });
      const valueOf = (simplex) =>
        simplex.solve(cost, 5000) === "optimal"
          ? cost.reduce((total, weight, at) => total + weight * simplex.point[at], 0)
          : Infinity;
      const loaded = (box) => {
        const simplex = new Simplex(size);
        simplex.load(rows, box, new Float64Array(size));
        simplex.places.fill(Place.Basic, size);
        return simplex;
      };
      const kept = loaded(boxOf(0));
      valueOf(kept);
      kept.mark();
      for (let turn = 0; turn < 6; turn++) {
        const part = boxOf(0.1);
        kept.rewind();
        kept.narrow(part);
        const expected = valueOf(loaded(part));
        expect(valueOf(kept)).toBeCloseTo(expected, 7);
        optimal += Number(expected < Infinity);
      }
    }),
    { numRuns: 25 },
  );
  expect(optimal).toBeGreaterThan(50);
});
