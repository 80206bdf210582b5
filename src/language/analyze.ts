import { type Diagnostic, ModelError } from "../graph/diagnostic.js";
import { CommandChecker } from "./check-commands.js";
import { asDataStatement, beginsWithData, withIncludes } from "./data-includes.js";
import { type InputFile, sourceOf } from "./decode.js";
import type { Definition } from "./definitions.js";
import {
  type Limits,
  OUT_OF_MEMORY,
  OUT_OF_STACK,
  isStackOverflow,
  limitMessage,
  limitsWith,
  refuse,
} from "./limits.js";
import type { Checked, Memory } from "./memory.js";
import { MOST_ERRORS, parse } from "./parser.js";
import { Source } from "./source.js";
import { STDLIB_PREFIX, libraryNames, libraryText } from "./stdlib.js";
import { closest, didYouMean } from "./suggest.js";
import type * as Syntax from "./syntax.js";
import type { Statement, SyntaxTree } from "./syntax.js";
import { OUTPUT_COMMANDS, UNSUPPORTED_COMMANDS } from "./tokens.js";
import { UnitChecker } from "./units/checker.js";

/**
 * Reads the file that `path` names in the file `from`, or returns nothing if there is none.
 * The name that it returns appears in messages, and must be the same each time for one file,
 * unless an `identity` is, such as its real path.
 */
export type Resolver = (
  path: string,
  from: string,
) => (InputFile & { readonly identity?: string }) | undefined;

export interface AnalyzeOptions {
  /** The model's name in messages. */
  readonly file?: string;
  /** Reads imports and includes. Without one, only the standard library can be imported. */
  readonly resolver?: Resolver;
  readonly limits?: Partial<Limits>;
  /** Polled during long work. Once it returns true, the work ends with the error `stopped`. */
  readonly mustStop?: () => boolean;
  /** Polled likewise, for the error `limit`. `load` watches Node's heap. */
  readonly lacksMemory?: () => boolean;
  /** Seconds, after which the work ends with the error `limit`. */
  readonly timeLimit?: number;
}

/** A model after the cheap checks, which need no data. Its trees are annotated. */
export interface Analysis {
  readonly tree: SyntaxTree;
  /** The file that each import or include brings in. A second import of a file brings nothing. */
  readonly included: ReadonlyMap<Statement, SyntaxTree>;
  /** `.dat` files from outside the model, in the order given. */
  readonly dataTrees: readonly SyntaxTree[];
  readonly definitions: readonly Definition[];
  /** All names by which the first `solve` is reached, and those that follow it up to a `reset;`. */
  readonly globals: ReadonlyMap<string, Definition>;
  /** Those of them that come before it. */
  readonly modelNames: ReadonlyMap<string, Definition>;
  /** The names in force from the start, and from each `reset;` on. */
  readonly scopes: ReadonlyMap<Statement | undefined, ReadonlyMap<string, Definition>>;
  readonly tableDeclarations: ReadonlyMap<Definition, Syntax.TableDeclaration>;
  /** What runs in place of a statement. */
  readonly rewritten: ReadonlyMap<Statement, Statement>;
  /** The data that follow the last `solve`, as in GLPK's models. They are read first. */
  readonly lateData: ReadonlyMap<Statement, Source>;
  /** Whether other data follow a `solve`: those for a later one. */
  readonly hasLaterData: boolean;
  /** Each `solve`, in the order of the text. */
  readonly solves: readonly { readonly source: Source; readonly command: Syntax.Command }[];
  readonly diagnostics: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** Only for a model that has units. */
  readonly units: Pick<UnitChecker, "system" | "measureOf"> | undefined;
  /** Errors in commands of output and after a `solve`. They count only if the run gets there. */
  readonly deferred: ReadonlyMap<Statement | Syntax.Block, readonly Diagnostic[]>;
  readonly slotCount: number;
  readonly limits: Limits;
}

/** Makes what long work calls now and then, and which throws to end it. Time counts from `startedAt`. */
export function pollOf(options: AnalyzeOptions, startedAt = performance.now()): () => void {
  const { mustStop, lacksMemory, timeLimit = Infinity, file } = options;
  if (!(timeLimit >= 0)) refuse("bad-option", '"timeLimit" must be a number of seconds.');
  return () => {
    if (mustStop?.()) refuse("stopped", "Stopped while the model was being built.");
    if (performance.now() - startedAt > 1000 * timeLimit)
      refuse("limit", "The time limit passed while the model was being built.", file);
    if (lacksMemory?.()) refuse("limit", OUT_OF_MEMORY, file);
  };
}

/**
 * Parses a model and what it imports, and checks names and types. Faults in the text become
 * diagnostics; it throws a `ModelError` only for a bad option, a limit, or `mustStop`.
 * An editor passes `memory`, to use again what it has parsed and checked of the model's own file.
 */
export function analyze(
  text: string,
  options: AnalyzeOptions = {},
  datFiles: readonly InputFile[] = [],
  memory?: Memory,
): Analysis {
  const analyzer = new Analyzer(limitsWith(options.limits), options);
  const { limits, included, definitions, diagnostics, deferred, rewritten, lateData } = analyzer;
  const tree = analyzer.read(
    sourceOf({ name: options.file ?? "model", text }, limits),
    "model",
    memory,
  );
  const { scopes, solves, tableDeclarations, hasLaterData, modelNames } = analyzer;
  const globals = (analyzer.globals = analyzer.solvedScope ?? analyzer.globals);
  for (const statement of lateData.keys()) {
    diagnostics.push(...(deferred.get(statement) ?? []));
    deferred.delete(statement);
  }
  const dataTrees = datFiles.map((file) => analyzer.readOutside(sourceOf(file, limits)));
  return {
    tree,
    included,
    dataTrees,
    definitions,
    globals,
    modelNames: modelNames ?? globals,
    scopes,
    tableDeclarations,
    rewritten,
    lateData,
    hasLaterData,
    solves,
    diagnostics,
    warnings: analyzer.warnings,
    units: analyzer.units,
    deferred,
    slotCount: analyzer.slotCount,
    limits,
  };
}

/** Follows the flow of a model through its blocks and files. */
class Analyzer extends CommandChecker {
  readonly included = new Map<Statement, SyntaxTree>();
  readonly deferred = new Map<Statement | Syntax.Block, Diagnostic[]>();
  readonly rewritten = new Map<Statement, Statement>();
  readonly lateData = new Map<Statement, Source>();
  readonly scopes = new Map<Statement | undefined, Map<string, Definition>>();
  readonly solves: Analysis["solves"][number][] = [];
  solvedScope: Map<string, Definition> | undefined = undefined;
  modelNames: Map<string, Definition> | undefined = undefined;
  hasLaterData = false;
  readonly warnings: Diagnostic[] = [];
  units: UnitChecker | undefined = undefined;
  private mayHaveSolved = false;
  /** Whether data here can only be meant for the `solve` before them. */
  private takesLateData = false;
  private inOutsideData = false;
  private readonly openFiles: string[] = [];
  private readonly identities = new Map<string, string>();
  private readonly imported = new Set<string>();
  /** The labels of the loops around the statement; an unnamed loop has none. */
  private loops: (string | undefined)[] = [];
  private characters = 0;
  /** The declarations of units and suffixes so far. */
  private vocabulary = "";
  /** The outermost `include` inside a data statement. */
  private includeSpan = { start: 0, end: 0 };

  constructor(
    limits: Limits,
    private readonly options: AnalyzeOptions,
  ) {
    super(limits, pollOf(options));
    this.scopes.set(undefined, this.globals);
  }

  /** All data of such a file are read at once, so one that solves several times ends at the first. */
  readOutside(source: Source): SyntaxTree {
    this.mayHaveSolved = this.takesLateData = false;
    this.inOutsideData = true;
    const first = this.solves.length;
    const tree = this.read(source, "data");
    const last = this.solves.length > first + 1 ? this.solves[first].command.start : Infinity;
    const statements = tree.statements.filter(({ start }) => start <= last);
    for (const statement of statements) {
      if (!holdsData(statement)) continue;
      this.diagnostics.push(...(this.deferred.get(statement) ?? []));
      this.deferred.delete(statement);
    }
    return { ...tree, statements: statements.map((one) => this.rewritten.get(one) ?? one) };
  }

  read(source: Source, mode: "model" | "data", memory?: Memory): SyntaxTree {
    const tree = (memory?.parse ?? parse)(source, { mode, limits: this.limits, poll: this.poll });
    const { source: outer, loops, diagnostics } = this;
    const first = diagnostics.length;
    this.source = source;
    this.loops = [];
    this.openFiles.push(source.name);
    this.statements(tree.statements, [...tree.diagnostics], memory);
    this.openFiles.pop();
    [this.source, this.loops] = [outer, loops];
    // The checks of one statement do not run in the order of its text.
    const found = diagnostics.slice(first);
    if (found.length > 1 && found.every(({ file }) => file === source.name)) {
      found.sort((a, b) => Number(a.line) - Number(b.line) || Number(a.column) - Number(b.column));
      diagnostics.splice(first, found.length, ...found);
    }
    return tree;
  }

  /** Checks statements, and moves their syntax errors out of `syntaxErrors`. */
  private statements(statements: Statement[], syntaxErrors: Diagnostic[], memory?: Memory): void {
    for (const statement of statements) {
      const { diagnostics, mayHaveSolved, usesCurrentValues } = this;
      const [first, depth] = [diagnostics.length, this.locals.length];
      try {
        if (memory) this.checkOnce(statement, syntaxErrors, memory);
        else this.checkFully(statement, syntaxErrors);
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        this.report(statement, "limit", OUT_OF_STACK);
      }
      this.locals.length = depth;
      this.constantPart = this.uses = undefined;
      this.usesCurrentValues = usesCurrentValues;
      this.allowsIncoming = false;
      if (syntaxErrors.length > 0)
        this.takeSyntaxErrors(statement, statement === statements.at(-1), syntaxErrors);
      const isOutput = "keyword" in statement && OUTPUT_COMMANDS.includes(statement.keyword);
      if ((mayHaveSolved || isOutput) && diagnostics.length > first)
        this.deferred.set(statement, diagnostics.splice(first));
      if (!mayHaveSolved || this.inOutsideData || !holdsData(statement)) continue;
      if (this.takesLateData && this.blocks === 0) this.lateData.set(statement, this.source);
      else this.hasLaterData = true;
    }
  }

  private checkFully(statement: Statement, syntaxErrors: Diagnostic[]): void {
    const first = this.diagnostics.length;
    this.statement(statement, syntaxErrors);
    if (this.usesUnits) this.checkUnits(statement, this.diagnostics.length > first);
  }

  /** Checks a declaration again only if something that it reads has changed. */
  private checkOnce(statement: Statement, syntaxErrors: Diagnostic[], memory: Memory): void {
    const { diagnostics, warnings, definitions } = this;
    const context = this.usesUnits ? this.vocabulary : `without units ${this.vocabulary}`;
    const earlier = memory.recall(statement, this.globals, context);
    if (earlier) return this.adopt(earlier);
    const [findings, slot] = [diagnostics.length + warnings.length, definitions.length];
    if (!/^(declaration|objective|constraint)$/.test(statement.kind) || findings >= MOST_ERRORS)
      return this.checkFully(statement, syntaxErrors);
    const { names, locals } = (this.record = { names: new Map(), locals: [] });
    this.checkFully(statement, syntaxErrors);
    this.record = undefined;
    if (diagnostics.length + warnings.length > findings) return;
    const [{ slotCount }, measures] = [this, this.units?.measures.at(-1)];
    memory.keep(statement, {
      names,
      locals,
      context,
      definition: definitions[slot],
      slotCount,
      measures,
    });
  }

  private adopt({ definition, locals, slotCount, measures }: Checked): void {
    for (const local of locals) local.source = this.source;
    definition.source = this.source;
    definition.slot = this.definitions.push(definition) - 1;
    this.globals.set(definition.name, definition);
    this.slotCount = Math.max(this.slotCount, slotCount);
    this.usesUnits ||= measures !== undefined;
    if (measures) this.unitChecker().measures.push(measures);
  }

  private unitChecker(): UnitChecker {
    return (this.units ??= new UnitChecker((diagnostic) => {
      const list = diagnostic.severity === "error" ? this.diagnostics : this.warnings;
      if (list.length < MOST_ERRORS) list.push(diagnostic);
    }, this.poll));
  }

  /** A statement that has errors already gets none for its units. */
  private checkUnits(statement: Statement, isFaulty: boolean): void {
    const last = this.definitions.at(-1);
    const definition = last?.statement === statement ? last : undefined;
    const first = this.diagnostics.length;
    const rewritten = this.unitChecker().rewrite(statement, this.source, definition);
    if (isFaulty) this.diagnostics.length = first;
    if (rewritten === statement || definition) return;
    this.rewritten.set(statement, rewritten);
    if (rewritten.kind === "table")
      this.tableDeclarations.set(rewritten.subject.target as Definition, rewritten);
  }

  private takeSyntaxErrors(statement: Statement, isLast: boolean, errors: Diagnostic[]): void {
    const end = this.source.locate(statement.end);
    const isInside = ({ line = 0, column = 0 }: Diagnostic): boolean =>
      line < end.line || (line === end.line && column <= end.column);
    const takesAll = isLast && this.blocks === 0;
    while (errors.length > 0 && (takesAll || isInside(errors[0])))
      this.diagnostics.push(errors.shift() as Diagnostic);
  }

  private statement(statement: Statement, syntaxErrors: Diagnostic[]): void {
    this.statementSpan = statement;
    const isDeclaration = "name" in statement && statement.kind !== "broken";
    if (isDeclaration && this.blocks > 0) {
      this.refuseInBlock(statement.name);
      this.declare("unknown", statement.name);
      return;
    }
    this.usesCurrentValues = !isDeclaration;
    switch (statement.kind) {
      case "declaration":
        return this.declaration(statement);
      case "objective":
        return this.objective(statement);
      case "constraint":
        return this.constraint(statement);
      case "function":
        return this.function(statement);
      case "unit":
        this.noteUnit();
        this.vocabulary += this.source.text.slice(statement.start, statement.end);
        return statement.value && this.value(statement.value);
      case "change":
        return this.change(statement);
      case "include":
        if (statement.computed) this.computedFile(statement.keyword, statement.computed);
        return statement.path && this.include(statement, statement.path);
      case "data": {
        const whole = this.withIncludes(statement, this.source, 0);
        return void (whole !== statement && this.rewritten.set(statement, whole));
      }
      case "command":
        this.command(statement);
        return void (statement.keyword === "solve" && this.noteSolve(statement));
      case "table":
        return this.table(statement);
      case "check":
        if (statement.indexing) this.enter(statement.indexing);
        return this.value(statement.condition);
      case "for":
        this.enter(statement.indexing);
        return this.loop(statement, syntaxErrors);
      case "repeat":
        if (statement.before) this.value(statement.before.condition);
        this.loop(statement, syntaxErrors);
        return this.afterLoop(statement);
      case "if":
        this.value(statement.condition);
        this.block(statement.whenTrue, syntaxErrors);
        return statement.whenFalse && this.block(statement.whenFalse, syntaxErrors);
      case "jump":
        return this.jump(statement);
      case "verbatim":
        return this.verbatim(statement);
      case "broken":
        if (statement.name) this.declare("unknown", statement.name);
    }
  }

  private block({ statements }: Syntax.Block, syntaxErrors: Diagnostic[]): void {
    this.blocks++;
    this.statements(statements, syntaxErrors);
    this.blocks--;
  }

  private loop({ label, body }: Syntax.For | Syntax.Repeat, syntaxErrors: Diagnostic[]): void {
    this.loops.push(label?.text);
    this.block(body, syntaxErrors);
    this.loops.pop();
  }

  /** The test after a loop that solves often reads results, which the run never gets to. */
  private afterLoop({ after, body }: Syntax.Repeat): void {
    const solves = body.statements.some(
      (inner) => inner.kind === "command" && inner.keyword === "solve",
    );
    const first = this.diagnostics.length;
    if (after) this.value(after.condition);
    if (solves && this.diagnostics.length > first)
      this.deferred.set(body, this.diagnostics.splice(first));
  }

  private jump(statement: Syntax.Jump): void {
    const { keyword, label } = statement;
    if (label ? this.loops.includes(label.text) : this.loops.length > 0) return;
    this.report(
      statement,
      "syntax",
      `"${keyword}" stands in no loop${label ? ` named "${label.text}"` : ""}.`,
    );
  }

  private noteSolve(command: Syntax.Command): void {
    this.solves.push({ source: this.source, command });
    this.mayHaveSolved = true;
    if (this.inOutsideData) return;
    this.solvedScope ??= this.globals;
    if (this.blocks === 0 && this.solvedScope === this.globals)
      this.modelNames ??= new Map(this.globals);
    this.hasLaterData ||= this.lateData.size > 0;
    this.lateData.clear();
    this.takesLateData = this.solvedScope === this.globals;
  }

  private verbatim(statement: Syntax.Verbatim): void {
    const { keyword, text, start, fault } = statement;
    const refuseCommand = (command: string): unknown =>
      this.report(
        { start, end: start + keyword.length },
        "unsupported",
        `The command "${command}" is not supported.`,
      );
    if (fault) this.report(fault, fault.code, fault.message);
    else if (UNSUPPORTED_COMMANDS.includes(keyword)) refuseCommand(keyword);
    else if (keyword === "suffix") {
      this.suffix(statement);
      this.vocabulary += `suffix ${text};`;
    } else if (keyword === "reset" || keyword === "update") {
      if (!text.startsWith("option")) this.takesLateData = false;
      if (/^(data|options?)\b/.test(text)) return;
      if (text !== "" || keyword === "update")
        refuseCommand(`${keyword} ${text.slice(0, 40)}`.trim());
      else if (this.blocks > 0) refuseCommand("reset, inside a loop or a branch,");
      else {
        this.scopes.set(statement, (this.globals = new Map()));
        this.imported.clear();
      }
    }
  }

  private computedFile(keyword: string, name: Syntax.Expression): void {
    if (keyword === "data") this.value(name);
    else this.report(name, "unsupported", "Only the name of a data file can be computed.");
  }

  private withIncludes(
    statement: Syntax.DataStatement,
    source: Source,
    depth: number,
  ): Syntax.DataStatement {
    return withIncludes(statement, source, (found) => {
      const path = depth > 0 ? { ...found, ...this.includeSpan } : found;
      this.includeSpan = { start: path.start, end: path.end };
      if (depth >= this.limits.importDepth)
        refuse("limit", limitMessage(this.limits, "importDepth"), source.name);
      // Without a point or a slash, the word may well be a member.
      const file = this.file(path, source, /[./]/.test(path.text));
      if (file) this.count(file);
      const part = file && asDataStatement(file);
      if (file && !part)
        this.report(path, "data", `"${path.text}" must hold a part of one data statement.`);
      return part && this.withIncludes(...part, depth + 1).items;
    });
  }

  /** Files that each include the next twice would grow beyond any one file's limit. */
  private count({ text }: Source): void {
    this.characters += text.length + 4096;
    if (this.characters <= 2 * this.limits.fileSize) return;
    const message = `With all that it includes: ${limitMessage(this.limits, "fileSize")}`;
    refuse("limit", message, this.source.name);
  }

  private include(statement: Syntax.Include, path: Syntax.Name): void {
    const isImport = statement.keyword === "import";
    if (this.openFiles.length > this.limits.importDepth) {
      return void this.report(path, "limit", limitMessage(this.limits, "importDepth"));
    }
    const source =
      isImport && path.text.startsWith(STDLIB_PREFIX) ? this.library(path) : this.file(path);
    if (source === undefined) return;
    const identityOf = (name: string): string => this.identities.get(name) ?? name;
    const identity = identityOf(source.name);
    if (isImport && this.imported.has(identity)) return;
    if (this.openFiles.map(identityOf).includes(identity)) {
      return void this.report(path, "import-cycle", `"${path.text}" imports or includes itself.`);
    }
    this.count(source);
    const { keyword } = statement;
    const isData =
      keyword === "data" || (keyword === "include" && beginsWithData(source, this.globals));
    this.included.set(statement, this.read(source, isData ? "data" : "model"));
    if (isImport) this.imported.add(identity);
  }

  private library(path: Syntax.Name): Source | undefined {
    const name = path.text.replace(/\.opt$/, "");
    const text = libraryText(name);
    if (text !== undefined) return new Source(name, text);
    const meant = closest(name, libraryNames());
    const hint = meant ? didYouMean(meant) : ` There are ${libraryNames().join(", ")}.`;
    this.report(
      path,
      "file-not-found",
      `There is no library "${name}".${hint}`,
      meant && `"${meant}"`,
    );
  }

  private file(path: Syntax.Name, from = this.source, isNeeded = true): Source | undefined {
    const { resolver } = this.options;
    let reason = resolver ? "there is no such file" : "no resolver was given, so no file is read";
    try {
      const file = resolver?.(path.text, from.name);
      if (file?.identity) this.identities.set(file.name, file.identity);
      if (file) return sourceOf(file, this.limits);
    } catch (error) {
      if (error instanceof ModelError) throw error;
      reason = error instanceof Error ? error.message : String(error);
    }
    if (!isNeeded) return undefined;
    this.report(
      path,
      "file-not-found",
      `Cannot read "${path.text}": ${reason.replace(/\.$/, "")}.`,
    );
  }
}

/** Whether a statement is data, or was meant to be, or names a file of data that may be missing. */
function holdsData(statement: Statement): boolean {
  if (statement.kind === "include") return statement.keyword === "data" && !!statement.path;
  return statement.kind === "data" || (statement.kind === "broken" && statement.inData);
}
