import { build } from "esbuild";
import { expect, test } from "vitest";
import { leanChevrotain, patched } from "../scripts/lean.js";

test("a bundle of the parser holds our engine, and nothing of Chevrotain", async () => {
  const { metafile } = await build({
    entryPoints: ["src/language/parser.ts"],
    bundle: true,
    write: false,
    metafile: true,
    plugins: [leanChevrotain],
  });
  const inputs = Object.keys(metafile.inputs).filter((path) => /chevrotain|lodash/.test(path));
  expect(inputs).toEqual(["scripts/chevrotain-runtime.js"]);
});

test("a patch of text that is not there is an error", () => {
  expect(patched("a b", "b", "$&")).toBe("a $&");
  expect(() => patched("a b", "c", "d")).toThrow('finds no "c"');
});
