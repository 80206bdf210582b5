import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Plugin } from "esbuild";
import loadWabt from "wabt";

const wabt = await loadWabt();

/** The module that holds a file of src/linalg/simd/, compiled. */
export function compiledWat(name: string): string {
  const module = wabt.parseWat(name, readFileSync(`src/linalg/simd/${name}.wat`, "utf8"));
  module.validate();
  const binary = Buffer.from(module.toBinary({}).buffer).toString("base64");
  return `// Made from ${name}.wat by "npm run generate".\nexport default "${binary}";\n`;
}

/** A build compiles the source anew. The generated files serve the tests and `tsc`. */
export const watSources: Plugin = {
  name: "wat-sources",
  setup(build) {
    build.onLoad({ filter: /simd[\\/]\w+\.generated\.ts$/ }, ({ path }) => ({
      contents: compiledWat(basename(path, ".generated.ts")),
    }));
  },
};
