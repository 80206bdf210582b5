import { type Analysis, analyze } from "../language/analyze.js";
import { CONSTANTS, SUFFIXES, builtins } from "../language/builtins.js";
import type { Definition } from "../language/definitions.js";
import { libraryNames } from "../language/stdlib.js";
import type { Token } from "../language/tokens.js";
import { unitNames } from "../language/units/system.js";
import { describe, describeBuiltIn } from "./describe.js";
import { ownWordsAt } from "./own-words.js";
import { OPTIONS, RUN_NAMES, SUFFIX_HELP } from "./script-help.js";
import type { Completion, Completions } from "./types.js";
import { isName, spellingOf, tokensBefore } from "./walk.js";

const OPENERS =
  "var,param,set,minimize,maximize,subject to,function,unit,import,check,data,let,fix,unfix,drop,restore,for,repeat,if,include,solve,display,print,printf,option,problem,read,table,write,close,reset,suffix,objective,node,arc";
const ATTRIBUTES = "integer,binary,logical,interval,default,symbolic,within,dimen,ordered";
const OPERATORS =
  "sum,prod,in,if,then,else,and,or,not,by,div,mod,union,inter,diff,cross,setof,exists,forall,complements";
const DECLARES = /^(var|param|set|minimize|maximize|function)$/;
const COMMANDS = /^((_|csv)?display|printf?|let|if|for|repeat|check)$/;

/** An open square bracket after a number, after parentheses, or in the head of a declaration. */
const IN_UNIT =
  /(?:(?<![\p{L}\d_])\d[\d.]*(?:[eE][-+]?\d+)?|\)|(?:\b(?:var|param|arc|node|m..imize|subject\s+to)\s+|\bs\.t\.\s*)[\p{L}\d_]+\s*(?:\{[^;]*\})?)\s*\[[^[\];#\n]*$/u;
const PREFIXED_UNITS = "kg km cm mm kN kJ MJ kW MW kWh MWh kPa MPa GPa kmol mL".split(" ");

export function completionsAt(analysis: Analysis, offset: number): Completions {
  const { text } = analysis.tree.source;
  const line = text.slice(Math.max(0, offset - 200), offset);
  const library = /\bimport\s*["']([\w/-]*)$/.exec(line)?.[1];
  const typed = library ?? /[\p{L}\p{M}\p{Nd}_]*$/u.exec(line)![0];
  const start = offset - typed.length;
  if (IN_UNIT.test(line)) return { start, end: offset, items: unitItems(analysis) };
  const items =
    library === undefined
      ? itemsAt(analysis, start, offset)
      : libraryNames().map((label): Completion => ({ label, kind: "library" }));
  return { start, end: offset, items: /^\d/.test(typed) ? [] : items };
}

function itemsAt(analysis: Analysis, start: number, offset: number): Completion[] {
  const { tree, scopes } = analysis;
  const { text } = tree.source;
  const inComment = tree.comments.some(
    (span) => span.start < offset && offset < span.end + Number(text[span.start] === "#"),
  );
  const tokens = tokensBefore(tree, start);
  const last = tokens.at(-1);
  const inNumber = last?.end === start && /^\d/.test(spellingOf(last));
  if (inComment || inNumber || (last && last.end > start)) return [];
  const before = spellingOf(last);
  if (before === "." && tokens.at(-2)?.image !== "t") return suffixItems(analysis, start);
  if (!last || before === ";") return keywords(OPENERS);
  if (before === "option") return keywords(OPTIONS);
  const reset = tree.statements.findLast((one) => one.end <= start && scopes.has(one));
  const declared = [...scopes.get(reset)!.values()].filter(
    ({ source, span }) => source !== tree.source || span.end < start,
  );
  const statement = tree.statements.findLast((candidate) => candidate.start < start);
  if (statement?.kind === "data") return declared.filter(takesData).map(itemOf);
  const opener = spellingOf(tokens[0]);
  if (tokens.length === 1 && DECLARES.test(opener)) return [];
  const named = [
    ...localsIn(tokens),
    ...declared
      .filter(({ kind }) => kind !== "constraint" || !/^(subject|s|m..imize)$/.test(opener))
      .map(itemOf),
    ...[...builtins().keys(), ...CONSTANTS.keys()].map((label): Completion => {
      const { code, documentation } = describeBuiltIn(label);
      return { label, kind: "built-in", detail: code, documentation };
    }),
    ...(COMMANDS.test(opener) ? runItems() : []),
    ...libraryFunctions(tree.source.name),
    ...keywords(/^(var|param|set)$/.test(opener) ? `${ATTRIBUTES},${OPERATORS}` : OPERATORS),
  ];
  const labels = new Set<string>();
  return named.filter(({ label }) => !labels.has(label) && labels.add(label));
}

function suffixItems(analysis: Analysis, offset: number): Completion[] {
  const builtIn = [...new Set(Object.values(SUFFIXES).flat())];
  return [
    ...ownWordsAt(analysis, "suffix", analysis.tree.source, offset)
      .filter(({ name }) => !builtIn.includes(name))
      .map(itemOf),
    ...builtIn.map((label): Completion => ({
      label,
      kind: "keyword",
      documentation: SUFFIX_HELP.get(label),
    })),
  ];
}

function runItems(): Completion[] {
  return [...RUN_NAMES].map(([label, documentation]) => ({
    label,
    kind: "built-in",
    documentation,
  }));
}

function unitItems({ units }: Analysis): Completion[] {
  const names = new Set([...(units?.system.own.keys() ?? []), ...unitNames(), ...PREFIXED_UNITS]);
  return [...names].map((label) => ({ label, kind: "keyword", detail: "unit" }));
}

function keywords(list: string): Completion[] {
  return list.split(",").map((label) => ({ label, kind: "keyword" }));
}

function takesData({ kind }: Definition): boolean {
  return kind === "set" || kind === "param" || kind === "var";
}

function itemOf(definition: Definition): Completion {
  const { code, documentation } = describe(definition);
  return { label: definition.name, kind: definition.kind, detail: code, documentation };
}

/** The dummy indices and arguments that an unfinished statement has brought in. */
function localsIn(tokens: readonly Token[]): Completion[] {
  const locals: Completion[] = [];
  const add = (names: readonly Token[], kind: Completion["kind"]): void => {
    for (const name of names) if (isName(name)) locals.push({ label: name.image, kind });
  };
  const words = tokens.map(spellingOf);
  if (words[0] === "function") add(tokens.slice(2, Math.max(0, words.indexOf(")"))), "argument");
  words.forEach((word, at) => {
    if (word !== "in" || at === 0) return;
    const from = words[at - 1] === ")" ? words.lastIndexOf("(", at) : at - 1;
    if (words[from - 1] === "{" || words[from - 1] === ",") add(tokens.slice(from, at), "index");
  });
  return locals;
}

let library: readonly Definition[] | undefined;

function libraryFunctions(file: string): Completion[] {
  library ??= analyze(
    libraryNames()
      .map((name) => `import "${name}";`)
      .join(""),
  ).definitions;
  return library
    .filter(({ kind }) => kind === "function")
    .map((definition) => ({
      ...itemOf(definition),
      also: { file, start: 0, end: 0, text: `import "${definition.source.name}";\n` },
    }));
}
