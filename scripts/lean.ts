import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

/** `text` with its first `old` replaced. A patch that matches nothing fails the build. */
export function patched(text: string, old: string, replacement: string): string {
  if (!text.includes(old)) throw new Error(`A patch of the build finds no "${old}".`);
  return text.replace(old, () => replacement);
}

/** Commander asks at once for `child_process`, which we never have it use, and which loads slowly. */
export const leanCommander: Plugin = {
  name: "lean-commander",
  setup({ onLoad }) {
    onLoad({ filter: /commander.lib.command\.js$/ }, ({ path }) => ({
      contents: patched(readFileSync(path, "utf8"), "require('node:child_process')", "undefined"),
    }));
  },
};

/**
 * One character beyond ASCII doubles the memory of a bundle's text, and esbuild leaves them in patterns.
 * An escape means the same everywhere but in raw text that is no pattern, which fails the build.
 */
export const onlyAscii: Plugin = {
  name: "only-ascii",
  setup({ onEnd }) {
    const escaped = (unit: string): string =>
      `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    onEnd(({ outputFiles = [] }) => {
      for (const file of outputFiles) {
        const [unsafe] = /(?:(?<!RegExp\()String\.raw`[^`]*|\\)[\x80-\uffff]/.exec(file.text) ?? [];
        if (unsafe) throw new Error(`${file.path}: write an escape at the end of ${unsafe}`);
        file.contents = Buffer.from(file.text.replace(/[\x80-\uffff]/g, escaped));
      }
    });
  },
};

/**
 * No bundler can drop Chevrotain's lexer, its recovery, its trees or its analysis of grammars. We have
 * our own scanner and recovery, and scripts/grammar.ts runs the analysis ahead of time, so a small
 * engine takes its place. It follows the keys of one version, which is pinned.
 */
export const leanChevrotain: Plugin = {
  name: "lean-chevrotain",
  setup({ onResolve }) {
    onResolve({ filter: /^chevrotain$/ }, () => ({
      path: resolve("scripts/chevrotain-runtime.js"),
    }));
  },
};
