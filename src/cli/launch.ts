#!/usr/bin/env node
// The `nadir` command. Each subcommand is a bundle of its own, and only the one in use is loaded.
import { join } from "node:path";
import { loadBundle } from "./code-cache.js";
import type { Main } from "./command.js";
import { route } from "./commands.js";
import { tuneEngine } from "./engine.js";

const [name, words] = route(process.argv.slice(2));
const isLocal = name === "solve" && words.includes("--local");
if (["solve", "ampl", "roots"].includes(name)) tuneEngine(isLocal);
const bundle = loadBundle<{ main: Main }>(
  join(__dirname, "commands", `${name}.cjs`),
  isLocal ? ".local" : "",
);

void bundle.exports.main(words).then((status) => {
  process.exitCode = status;
  bundle.saveCache();
  // Once nothing is left to do, there is no need to take the heap apart.
  process.once("beforeExit", () => process.exit());
});
