// The time from an edit of a 2,000-line model with units to its diagnostics, at a client of `nadir lsp --stdio`.
// Usage, after a build: npm run bench:editor
import { cpus } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { startServer } from "../test/editor/client.js";

const TARGET = 50;
const URI = "untitled:bench.opt";

const unit = (k: number): string => `# Unit ${k}
param cost${k} {i in I} [USD/t] := 1 + i/${k + 1};
param size${k} [USD/day] > 0 default ${10 + k};
var flow${k} {I} [kg/s] >= 0.1, <= 50 [t/h];
var heat${k} [K] >= 300, <= 200 [degC], := 350;
var rate${k} {i in I} = 5e3*exp(-2500 [K]/heat${k})*(flow${k}[i]/1 [t/h])^0.8;
subject to load${k}: sum {i in I} cost${k}[i]*flow${k}[i] <= 20*size${k};
subject to yield${k} {i in I: i > 1}: rate${k}[i] - 0.9*rate${k}[i - 1] >= log(flow${k}[i]/1 [kg/s]);
subject to link${k}: heat${k} - heat${Math.max(0, k - 1)} + (sqrt(flow${k}[1]*flow${k}[2])) [K] <= 40;
subject to mix${k}: sum {i in I, j in I: i < j} flow${k}[i]*flow${k}[j] >= 2 [t^2/h^2];
`;
const units = Array.from({ length: 200 }, (_, k) => unit(k));
const text = `set I := 1..5;\n${units.join("")}minimize total: heat0 + heat199;\n`;

const server = await startServer("dist/nadir.cjs");
const opened = performance.now();
await server.open(URI, text);
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}`);
console.log(`${text.split("\n").length - 1} lines, ${text.length} characters`);
console.log(`opened in ${(performance.now() - opened).toFixed(0)} ms\n`);

const lines = text.split("\n");

/** What is typed and where, and how many faults the model then has. */
type Slip = (count: number) => { typed: string; line: number; before: string; faults: number };

const inConstraint: Slip = (count) => ({
  typed: "q",
  line: 7 + 10 * ((37 * count) % 200),
  before: "cost",
  faults: 1,
});
const inSet: Slip = () => ({ typed: "0", line: 0, before: "1..", faults: 0 });

/** Each edit makes a slip or mends it, and is followed by the request that an editor then makes. */
async function measure(label: string, slip: Slip, edits: number, pause: number): Promise<void> {
  const times: number[] = [];
  for (let edit = 0; edit < edits; edit++) {
    const isSlip = edit % 2 === 0;
    const { typed, line, before, faults } = slip(edit >> 1);
    const start = { line, character: lines[line].indexOf(before) };
    const end = { ...start, character: start.character + Number(!isSlip) };
    await sleep(pause);
    const began = performance.now();
    const diagnostics = await server.change(URI, isSlip ? typed : "", { start, end });
    times.push(performance.now() - began);
    if (diagnostics.length !== (isSlip ? faults : 0)) throw new Error(JSON.stringify(diagnostics));
    await server.ask("semanticTokens/full", URI);
  }
  times.sort((a, b) => a - b);
  const [median, most, worst] = [0.5, 0.95, 1].map((share) => times[Math.ceil(share * edits) - 1]);
  const figures = `median ${median.toFixed(1)} ms, 95% ${most.toFixed(1)} ms, worst ${worst.toFixed(1)} ms`;
  console.log(
    `${label} (${edits} edits): ${figures}; ${times.filter((time) => time <= TARGET).length} within ${TARGET} ms`,
  );
}

await measure("Typing, from the first edit on", inConstraint, 100, 60);
await measure("In the set that most lines depend on", inSet, 60, 60);
await measure("While the costly checks run", inConstraint, 40, 260);
await server.end();
