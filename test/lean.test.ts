import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { leanChevrotain, patched } from "../scripts/lean.js";

const bundle = (resolveDir) =>
  build({
    stdin: { contents: 'export { EmbeddedActionsParser } from "chevrotain"', resolveDir },
    bundle: true,
    write: false,
    logLevel: "silent",
    plugins: [leanChevrotain],
  });

test("the patches fit the pinned Chevrotain, and fail the build of one with other files", async () => {
  expect((await bundle(process.cwd())).errors).toEqual([]);
  const folder = mkdtempSync(join(tmpdir(), "nadir-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules/chevrotain"), { recursive: true });
  writeFileSync(
    join(folder, "node_modules/chevrotain/index.js"),
    "export class EmbeddedActionsParser {}",
  );
  await expect(bundle(folder)).rejects.toThrow(/patch of Chevrotain .* matches nothing/);
});

test("a patch of text that is not there is an error", () => {
  expect(patched("a b", "b", "$&")).toBe("a $&");
  expect(() => patched("a b", "c", "d")).toThrow('finds no "c"');
});
