/** Judges the batches of seeds that index.ts sends. */
import { pathToFileURL } from "node:url";
import { TUNING } from "../../src/search/tuning.js";
import { randomModel } from "./model.js";
import { type Trial, tryModel } from "./verdict.js";

export interface Batch {
  readonly first: number;
  readonly count: number;
  readonly build?: string;
  readonly proves?: boolean;
  /** Seeds of other kinds are passed over. */
  readonly kind?: string;
}

export interface Report {
  readonly tally: Record<string, number>;
  readonly faults: string[];
}

// These searches are too short to get that far.
TUNING.workBeforeBasins = 0;

process.on("message", async ({ first, count, build, proves, kind: only }: Batch) => {
  const trial: Trial = {
    proves,
    library: build ? await import(pathToFileURL(build).href) : undefined,
  };
  const { tally, faults }: Report = { tally: {}, faults: [] };
  const note = (key: string, amount = 1): number => (tally[key] = (tally[key] ?? 0) + amount);
  for (let seed = first; seed < first + count; seed++) {
    if (only && randomModel(seed).kind !== only) continue;
    const began = performance.now();
    try {
      const { kind, status, stop, hasWitness, hasEnclosure, isVerified, fault } = await tryModel(
        seed,
        trial,
      );
      note(`${kind} models`);
      note(`${kind} seconds`, (performance.now() - began) / 1000);
      note(`${kind} ${status}`);
      note(`${kind} ${stop}`);
      note(`${kind} judged`, Number(hasWitness));
      note(`${kind} enclosed`, Number(hasEnclosure ?? false));
      note(`${kind} verified`, Number(isVerified ?? false));
      note(`${kind} false`, Number(fault !== undefined));
      if (fault) faults.push(fault);
    } catch (error) {
      faults.push(`seed ${seed}: ${(error as Error).stack}`);
    }
  }
  process.send!({ tally, faults });
});
