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

/** What the parser's constructor still asks of the parts of Chevrotain that are left out. */
const REMAINS: Readonly<Record<string, string>> = {
  Lexer: "{ static NA = /NOT_APPLICABLE/ }",
  LLkLookaheadStrategy: "{}",
  ContentAssist: "{ initContentAssist() {} }",
  GastRecorder: "{ initGastRecorder() { this.RECORDING_PHASE = false } }",
  Recoverable:
    "{ initRecoverable() { this.recoveryEnabled = false } attemptInRepetitionRecovery() {} getHumanReadableRuleStack() { return [] } }",
  TreeBuilder: `{
    initTreeBuilder() { this.CST_STACK = [] }
    setInitialNodeLocation() {} cstInvocationStateUpdate() {} cstFinallyStateUpdate() {}
    cstPostTerminal() {} cstPostNonTerminal() {} cstPostRule() {}
  }`,
};

const LODASH = /^lodash-es$/;

/** Chevrotain's files that are left out. */
const UNUSED = [
  /scan.lexer_public\.js$/,
  /parse.errors_public\.js$/,
  /parse.grammar.(?!keys).*\.js$/,
  /parse.parser.traits.context_assist\.js$/,
  /parse.parser.traits.gast_recorder\.js$/,
  /parse.parser.traits.recoverable\.js$/,
  /parse.parser.traits.tree_builder\.js$/,
];

/**
 * Leaves out Chevrotain's lexer, its recovery, its trees and its analysis of grammars, which no
 * bundler can drop. We have our own scanner and recovery, and scripts/grammar.ts runs the analysis
 * ahead of time. Any other use of these parts throws. The patches fit one version, which is pinned;
 * a build that holds Chevrotain fails if one of them matches nothing.
 */
export const leanChevrotain: Plugin = {
  name: "lean-chevrotain",
  setup({ onEnd, onLoad, onResolve }) {
    const unmatched = new Set([LODASH, ...UNUSED, ...Object.keys(REMAINS)]);
    let isBundled = false;
    onResolve({ filter: LODASH }, ({ importer }) => {
      if (!/chevrotain.(lib|gast)/.test(importer)) return undefined;
      unmatched.delete(LODASH);
      return { path: resolve("scripts/chevrotain-lodash.js") };
    });
    onLoad({ filter: /node_modules.chevrotain\b/ }, ({ path }) => {
      isBundled = true;
      const pattern = UNUSED.find((each) => each.test(path));
      if (!pattern) return undefined;
      unmatched.delete(pattern);
      const exported = readFileSync(path, "utf8").matchAll(
        /^export (?:class|function|const|var) (\w+)/gm,
      );
      const stubs = [...exported].map(([, name]) => {
        unmatched.delete(name);
        return REMAINS[name]
          ? `export class ${name} ${REMAINS[name]}`
          : `export function ${name}() { throw new Error("This build lacks Chevrotain's ${name}.") }`;
      });
      return { contents: stubs.join("\n") };
    });
    onEnd(() => ({
      errors: [...(isBundled ? unmatched : [])].map((patch) => ({
        text: `The patch of Chevrotain for ${patch} matches nothing.`,
      })),
    }));
  },
};
