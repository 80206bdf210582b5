/**
 * Most solves end within a second, when V8's optimizing compiler has taken as much time as the
 * solver. These make it wait longer and copy no loops, and let the young heap reach its size at once.
 */
const FLAGS = [
  "--interrupt-budget=250000",
  "--no-turbo-loop-peeling",
  "--semi-space-growth-factor=16",
];
/** A local solve runs flat loops, and much of its code only once. Less inlining would slow a long search. */
const LOCAL_FLAGS = ["--max-inlined-bytecode-size=100"];

/** Flags come and go with V8's versions, so only the one that they were measured on gets them. */
const MEASURED_ON = "11.3.";

/** Comes before any bundle is loaded, because a code cache holds for one set of flags only. */
export function tuneEngine(isLocal: boolean): void {
  if (!process.versions.v8.startsWith(MEASURED_ON)) return;
  // That goes for Node's own modules too, so those that every solve needs are loaded first.
  performance.now();
  /* eslint-disable @typescript-eslint/no-require-imports -- other commands go without them */
  require("node:module");
  const v8: typeof import("node:v8") = require("node:v8");
  v8.setFlagsFromString([...FLAGS, ...(isLocal ? LOCAL_FLAGS : [])].join(" "));
}
