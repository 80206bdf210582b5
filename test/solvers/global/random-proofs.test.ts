import { expect, test } from "vitest";
import { tryModel } from "../../../bench/trust/verdict.js";

test("the proofs of random models verify, and what they claim is true", async () => {
  const verdicts = [];
  // The last have a point that only the tolerance lets in, a whole power of a negative base, and rows
  // that are nearly dependent in free variables.
  for (const seed of [...Array(60).keys(), 745, 2899, 3905])
    verdicts.push(await tryModel(seed, { proves: true }));
  expect(verdicts.flatMap(({ fault }) => fault ?? [])).toEqual([]);
  expect(verdicts.filter(({ isVerified }) => isVerified).length).toBeGreaterThan(50);
});
