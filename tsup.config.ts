import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { type Options, defineConfig } from "tsup";
import { leanChevrotain, leanCommander, onlyAscii } from "./scripts/lean.js";
import { moduleRuntime } from "./scripts/module-runtime.js";
import { playground } from "./scripts/playground-build.js";
import { buildOnDemand, onDemand } from "./scripts/embedding.js";
import { cuts, shakeable } from "./scripts/shaking.js";
import { watSources } from "./scripts/wasm.js";

const BUNDLERS = ["vite", "rollup", "esbuild", "webpack"];
const commands = readdirSync("src/cli/commands").map((file) => file.replace(/\.ts$/, ""));

/** For `require`, in Node and in browsers. */
const library = {
  entry: {
    index: "src/index.ts",
    node: "src/node/index.ts",
    prove: "src/api/prove.ts",
    verify: "src/checker/index.ts",
    editor: "src/editor/index.ts",
    prettier: "src/editor/prettier.ts",
    codemirror: "src/editor/codemirror/index.ts",
    analysis: "src/api/analysis.ts",
    script: "src/script/index.ts",
    xlsx: "src/api/xlsx.ts",
    codegen: "src/api/codegen/index.ts",
    ...Object.fromEntries(BUNDLERS.map((name) => [name, `src/node/plugins/${name}.ts`])),
    worker: "src/api/worker/browser.ts",
    "worker-node": "src/node/solve-in-worker.ts",
  },
  format: "cjs",
  target: "es2022",
  platform: "neutral",
  external: [/^node:/],
  removeNodeProtocol: false,
  noExternal: ["highs", /^prettier\b/],
  esbuildPlugins: [onDemand, leanChevrotain, moduleRuntime, watSources],
  esbuildOptions(options, { format }) {
    options.supported = { "dynamic-import": format === "esm" };
    options.mainFields = ["module", "main"];
    // Its build for browsers, which asks for nothing of Node's.
    options.alias = { papaparse: "papaparse/papaparse.min.js" };
  },
} satisfies Options;

/** For `import`. */
const modules: Options = {
  ...library,
  entry: { ...library.entry, ...cuts() },
  format: "esm",
  esbuildPlugins: [...library.esbuildPlugins, shakeable],
  onSuccess: buildOnDemand,
};

/** One CommonJS file a command, with all that it needs, because V8 can cache the code of those. */
const commandLine: Options = {
  entry: {
    nadir: "src/cli/launch.ts",
    thread: "src/node/threads/main.ts",
    "lsp-worker": "src/node/lsp/worker.ts",
    ...Object.fromEntries(
      commands.map((name) => [`commands/${name}`, `src/cli/commands/${name}.ts`]),
    ),
  },
  format: "cjs",
  target: "node20",
  shims: true,
  // Prettier is an optional peer, for the plugin's types, so it may not be installed.
  noExternal: [/^prettier\b/],
  // Each start reads the whole text. Names stay, for profiles and stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  esbuildPlugins: [leanCommander, leanChevrotain, moduleRuntime, watSources, onlyAscii],
  define: { BUILT_COMMANDS: JSON.stringify(commands) },
  // Code from the cache cannot use `import()`, so that becomes a `require` at the time of the call.
  esbuildOptions: (options) => void (options.supported = { "dynamic-import": false }),
};

// Shared chunks are named by their content, so old ones would pile up.
mkdirSync("dist", { recursive: true });
for (const name of readdirSync("dist")) if (/-[A-Z0-9]{8}\.js$/.test(name)) rmSync(`dist/${name}`);

export default defineConfig([library, modules, commandLine, playground]);
