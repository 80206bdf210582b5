/**
 * npm run bench:earlier -- FOLDER OTHER/dist/nadir.cjs [--limit 10] [--jobs 2]
 *
 * Times whole processes of this build and of another, on the models that both prove. Which goes first
 * changes from model to model.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { NADIR, runNadir } from "./folder/runs.js";

/** So many runs fill a build's code cache. */
const WARM_UPS = 6;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { limit: { type: "string", default: "10" }, jobs: { type: "string", default: "2" } },
});
const [folder, other] = positionals;
const settings = { limit: Number(values.limit), local: false, threads: 1 };
const models = readdirSync(folder)
  .filter((name) => /\.(mod|opt|nl)$/.test(name))
  .map((name) => join(folder, name));
for (const model of models.slice(0, WARM_UPS))
  await Promise.all(
    [NADIR, other].map((build) => runNadir(model, { ...settings, limit: 1 }, build)),
  );

const logarithms: number[] = [];
async function work(queue: IterableIterator<[number, string]>): Promise<void> {
  for (const [at, model] of queue) {
    const builds = at % 2 === 0 ? [NADIR, other] : [other, NADIR];
    const first = await runNadir(model, settings, builds[0]);
    const second = first.solved && (await runNadir(model, settings, builds[1]));
    if (second && second.solved)
      logarithms.push(Math.log(first.seconds / second.seconds) * (builds[0] === NADIR ? 1 : -1));
  }
}
const queue = models.entries();
await Promise.all(Array.from({ length: Number(values.jobs) }, () => work(queue)));

const { length } = logarithms;
const mean = logarithms.reduce((sum, each) => sum + each / length, 0);
const variance = logarithms.reduce((sum, each) => sum + (each - mean) ** 2 / (length - 1), 0);
console.log(
  `On ${length} models, this build takes ${Math.exp(mean).toFixed(3)} of the other's time in the geometric mean, ` +
    `with a standard error of ${Math.sqrt(variance / length).toFixed(3)}.`,
);
