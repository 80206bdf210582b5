import { ModelError } from "../graph/diagnostic.js";
import { type Analysis, type Resolver, analyze } from "../language/analyze.js";
import { type InputFile, decodeText } from "../language/decode.js";
import type { Limits } from "../language/limits.js";
import type { Memory } from "../language/memory.js";
import { type ParseOptions, parse } from "../language/parser.js";
import type { Source } from "../language/source.js";
import { libraryText } from "../language/stdlib.js";
import type { SyntaxTree } from "../language/syntax.js";
import { modeOf, siblingOf } from "./files.js";
import { reparse } from "./reparse.js";
import { checks } from "./reuse.js";

export interface WorkspaceOptions {
  /** Reads the files that are not open. Without one, only open files and the standard library are found. */
  readonly resolver?: Resolver;
  /** The project's models, open or not. References and renames reach those that import a file. */
  readonly listFiles?: () => Iterable<string>;
  readonly limits?: Partial<Limits>;
}

/** Smaller than the compiler's, since a model is built again after every edit. */
const LIMITS = { variables: 2e5, constraints: 2e5, terms: 5e6, steps: 2e7, members: 1e6 };

/** The open texts, which take the place of the saved ones, and their analyses. */
export class Documents {
  private readonly analyses = new Map<string, Analysis>();
  /** The latest tree of each open model, most of which its next analysis takes over. */
  private readonly trees = new Map<string, SyntaxTree>();

  constructor(
    readonly options: WorkspaceOptions,
    readonly open = new Map<string, string>(),
  ) {}

  readonly resolver: Resolver = (path, from) => {
    const saved = this.options.resolver?.(path, from);
    const name = saved?.name ?? joined(path, from);
    const text = this.open.get(name);
    return text === undefined ? saved : { name, text };
  };

  /** Without a text, the saved file counts again. */
  set(file: string, text: string | undefined): void {
    if (text === undefined) for (const map of [this.open, this.trees]) map.delete(file);
    else this.open.set(file, text);
    for (const [name, analysis] of this.analyses) {
      const standsAlone = modeOf(name) === "model" && !readsFiles(analysis);
      if (name === file || !standsAlone) this.analyses.delete(name);
    }
  }

  textOf(name: string): string | undefined {
    const text = this.open.get(name) ?? libraryText(name);
    const file = text === undefined ? this.beside(name, /[^.]*$/.exec(name)![0]) : undefined;
    return file ? ("text" in file ? file.text : decodeText(file.bytes)) : text;
  }

  /** A data file is read after the model beside it, and then takes the place of that model's tree. */
  analysisOf(file: string): Analysis {
    let analysis = this.analyses.get(file);
    if (analysis) return analysis;
    if (modeOf(file) === "model")
      analysis = this.analyze(file, [], { ...checks, parse: this.parseAgain });
    else {
      const data = { name: file, text: this.textOf(file) ?? "" };
      const whole = this.analyze(this.modelBeside(file) ?? "", [data]);
      const [tree] = whole.dataTrees;
      analysis = { ...whole, tree, diagnostics: tree.diagnostics };
    }
    if (this.open.has(file)) this.analyses.set(file, analysis);
    return analysis;
  }

  private readonly parseAgain = (source: Source, options: ParseOptions = {}): SyntaxTree => {
    const old = this.trees.get(source.name);
    this.trees.delete(source.name);
    const tree = old ? reparse(old, source, options) : parse(source, options);
    if (this.open.has(source.name)) this.trees.set(source.name, tree);
    return tree;
  };

  analyze(file: string, datFiles: readonly InputFile[], memory?: Memory): Analysis {
    const options = {
      file,
      resolver: this.resolver,
      limits: { ...LIMITS, ...this.options.limits },
    };
    try {
      return analyze((file && this.textOf(file)) ?? "", options, datFiles, memory);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      const empty = datFiles.map(({ name }) => ({ name, text: "" }));
      const diagnostics = error.diagnostics.map(({ severity, code, message }) => ({
        severity,
        code,
        message,
      }));
      return { ...analyze("", options, empty), diagnostics };
    }
  }

  /** The file of the same name with another extension, if it can be read. */
  beside(file: string, extension: string): InputFile | undefined {
    try {
      return this.resolver(siblingOf(file, extension), file);
    } catch {
      return undefined;
    }
  }

  modelBeside(file: string): string | undefined {
    return (this.beside(file, "opt") ?? this.beside(file, "mod"))?.name;
  }
}

function readsFiles({ tree, included }: Analysis): boolean {
  const isFile = (name: string): boolean => libraryText(name) === undefined;
  return (
    [...included.values()].some(({ source }) => isFile(source.name)) ||
    tree.statements.some(
      (statement) => statement.kind === "include" && statement.path && isFile(statement.path.text),
    )
  );
}

/** A path as seen from a file, with `.` and `..` worked out. */
function joined(path: string, from: string): string {
  const parts = path.startsWith("/") ? [] : from.split("/").slice(0, -1);
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
