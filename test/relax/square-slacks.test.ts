import fc from "fast-check";
import { expect, test } from "vitest";
import { Dice, Families } from "../../bench/trust/expressions.js";
import { compile } from "../../src/index.js";
import { cloneBox } from "../../src/interval/box.js";
import { seededRandom } from "../../src/linalg/random.js";
import { Propagator } from "../../src/relax/contract/propagation.js";
import { SquareSlacks } from "../../src/relax/contract/square-slacks.js";
import { lift } from "../../src/relax/lift/lift.js";
import { Relaxation } from "../../src/relax/relaxation.js";
import { columnValues } from "../../src/relax/column-values.js";

test("the tangents' duals shrink a box, and keep every point up to the limit", () => {
  let shrunk = 0;
  fc.assert(
    fc.property(fc.nat(), (seed) => {
      const dice = new Dice(seededRandom(seed));
      const families = new Families(dice, 2);
      const lifted = lift(
        compile(`var x0 >= -4, <= 4; var x1 ${dice.pick(["", "integer"])} >= -4, <= 4;
          minimize f: ${families.squares().text} + ${dice.pick([0, 0.3])} * sin(x0 * x1);`).program,
      );
      const propagator = new Propagator(lifted);
      const box = cloneBox(lifted.box);
      const relaxation = new Relaxation(lifted, box);
      relaxation.build(box);
      let solution = relaxation.minimize();
      for (let round = dice.below(8); round > 0 && relaxation.separate(solution.point); round--)
        solution = relaxation.minimize();
      const points = Array.from({ length: 40 }, () => {
        const values = new Float64Array(lifted.columnCount);
        columnValues(lifted, Float64Array.of(dice.number(4), dice.below(9) - 4), values);
        return values;
      }).sort((a, b) => a[lifted.objective] - b[lifted.objective]);
      const limit = points[3][lifted.objective] + 1e-9;
      const duals = solution.duals.map((dual) => dual * dice.pick([1, 1, 1, 1, 0.9]));
      expect(new SquareSlacks(relaxation, propagator).tighten(box, duals, limit)).toBe(true);
      const isLost = (value, at) => value < box.lower[at] - 1e-9 || value > box.upper[at] + 1e-9;
      expect(points.slice(0, 4).some((values) => values.some(isLost))).toBe(false);
      shrunk += Number(box.upper.some((end, at) => end < lifted.box.upper[at]));
    }),
    { numRuns: 150 },
  );
  expect(shrunk).toBeGreaterThan(60);
});
