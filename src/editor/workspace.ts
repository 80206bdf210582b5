import { type Diagnostic, ModelError } from "../graph/diagnostic.js";
import { type Analysis, pollOf } from "../language/analyze.js";
import { SUFFIXES } from "../language/builtins.js";
import { STDLIB_PREFIX } from "../language/stdlib.js";
import type { Expression } from "../language/syntax.js";
import { completionsAt } from "./completion.js";
import { outlineOf } from "./describe.js";
import { Documents, type WorkspaceOptions } from "./documents.js";
import { domainWarnings, sitesOf } from "./domains.js";
import { modeOf } from "./files.js";
import { hoverAt } from "./hover.js";
import { marksOf } from "./marks.js";
import { type Occurrence, occurrencesIn } from "./occurrences.js";
import { referencesTo, refuseRename, renameEdits } from "./references.js";
import { signatureAt } from "./signature.js";
import { type Study, study } from "./study.js";
import type * as Types from "./types.js";
import { flattened, touches, treesOf } from "./walk.js";
import { modelWarnings } from "./warnings.js";

const MEANINGFUL_SUFFIXES = ["sosno", "ref", ...Object.values(SUFFIXES).flat()];

export interface Effort {
  /** Polled during long work, which ends once it returns true. */
  readonly mustStop?: () => boolean;
}

/**
 * Language services for a set of open files. Positions are UTF-16 offsets, and all answers are plain
 * data. Only `deepDiagnostics` and `hover` build the model; the rest is quick enough for each keystroke.
 */
export class Workspace {
  private readonly documents: Documents;

  constructor(options: WorkspaceOptions = {}) {
    this.documents = new Documents(options);
  }

  /** Opens a file, or replaces its text. */
  update(file: string, text: string): void {
    this.documents.set(file, text);
  }

  /** Goes back to what the resolver reads. Call it too when a file that is not open has changed. */
  close(file: string): void {
    this.documents.set(file, undefined);
  }

  /** The text of an open file, a saved one, or a module of the standard library. */
  textOf(file: string): string | undefined {
    return this.documents.textOf(file);
  }

  /** Faults of syntax, names and types. */
  diagnostics(file: string): Types.Mark[] {
    const analysis = this.documents.analysisOf(file);
    // These stop a script, and leave the first solve as it is.
    const later = [...analysis.deferred.values()].flat();
    const warnings = later.map((fault): Diagnostic => ({ ...fault, severity: "warning" }));
    return marksOf(analysis, [...analysis.diagnostics, ...analysis.warnings, ...warnings]);
  }

  /** What else building the model shows: faults in its data, and warnings. None while it has other faults. */
  deepDiagnostics(file: string, effort: Effort = {}): Types.Mark[] {
    const analysis = this.documents.analysisOf(file);
    if (modeOf(file) === "model") return marksOf(analysis, this.deepFaults(file, effort));
    const model = this.documents.modelBeside(file);
    const faults = model === undefined ? [] : this.deepFaults(model, effort);
    return marksOf(
      analysis,
      faults.filter((fault) => fault.file === file),
    );
  }

  completions(file: string, offset: number): Types.Completions {
    return completionsAt(this.documents.analysisOf(file), offset);
  }

  signatureHelp(file: string, offset: number): Types.Signature | undefined {
    return signatureAt(this.documents.analysisOf(file), offset);
  }

  /** It has no facts where the model cannot be built, or the work is stopped. */
  hover(file: string, offset: number, effort: Effort = {}): Types.Hover | undefined {
    const plain = hoverAt(this.documents.analysisOf(file), offset, () => undefined);
    if (modeOf(file) === "data" || effort.mustStop?.()) return plain;
    try {
      return this.withData(file, effort, (analysis, build) => hoverAt(analysis, offset, build));
    } catch (error) {
      if (error instanceof ModelError) return plain;
      throw error;
    }
  }

  /** Where the name at an offset is declared, or the start of the file that a path names. */
  definition(file: string, offset: number): Types.Location | undefined {
    const definition = this.nameAt(file, offset)?.definition;
    if (definition && definition.kind !== "built-in") {
      const { source, span } = definition;
      return { file: source.name, start: span.start, end: span.end };
    }
    const { tree, included } = this.documents.analysisOf(file);
    const statement = flattened(tree.statements).findLast((span) => touches(span, offset));
    const inner = statement && included.get(statement);
    return inner && { file: inner.source.name, start: 0, end: 0 };
  }

  /** The declaration is among them. */
  references(file: string, offset: number): Types.Location[] {
    const name = this.nameAt(file, offset);
    return name ? referencesTo(this.documents, file, name.definition) : [];
  }

  /** The name at an offset. Throws a `ModelError` where there is none that can be renamed. */
  prepareRename(file: string, offset: number): Types.Span {
    const { start, end, definition } =
      this.nameAt(file, offset) ?? refuseRename("There is no declared name here.");
    if (definition.kind === "built-in" || definition.source.name.startsWith(STDLIB_PREFIX))
      refuseRename(`"${definition.name}" is part of Nadir, and cannot be renamed.`);
    if (definition.kind === "suffix" && MEANINGFUL_SUFFIXES.includes(definition.name))
      refuseRename(`The suffix "${definition.name}" has its meaning by its name.`);
    return { start, end };
  }

  /** Throws a `ModelError` where the new name would change what any name stands for. */
  rename(file: string, offset: number, name: string): Types.Edit[] {
    this.prepareRename(file, offset);
    return renameEdits(this.documents, file, this.nameAt(file, offset)!.definition, name);
  }

  outline(file: string): Types.OutlineItem[] {
    return outlineOf(this.documents.analysisOf(file));
  }

  /** The names, in order, each with what it stands for. */
  semanticTokens(file: string): Types.SemanticToken[] {
    const analysis = this.documents.analysisOf(file);
    return occurrencesIn(analysis, analysis.tree).map(({ start, end, definition, declares }) => ({
      start,
      end,
      kind: definition.kind,
      declares,
    }));
  }

  private nameAt(file: string, offset: number): Occurrence | undefined {
    const analysis = this.documents.analysisOf(file);
    return occurrencesIn(analysis, analysis.tree).findLast((name) => touches(name, offset));
  }

  private deepFaults(file: string, effort: Effort): readonly Diagnostic[] {
    const plain = this.documents.analysisOf(file);
    if (plain.diagnostics.length > 0) return [];
    try {
      return this.withData(file, effort, (analysis, build) => {
        const sites = sitesOf(analysis);
        const built = build(sites.map(({ operand }) => operand));
        const own = built.problem.diagnostics.filter(
          ({ severity, code }) =>
            severity !== "note" && code !== "later-solve" && code !== "unit-doubt",
        );
        return [
          ...own,
          ...domainWarnings(built, sites),
          ...modelWarnings(built, pollOf({ mustStop: effort.mustStop })),
        ];
      });
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      return error.diagnostics.flatMap((fault) => softened(fault, plain));
    }
  }

  /** Works on the model alone or, if that lacks values, with the data files of its name. */
  private withData<Answer>(
    file: string,
    { mustStop }: Effort,
    work: (analysis: Analysis, build: (watched: readonly Expression[]) => Study) => Answer,
  ): Answer {
    const { documents } = this;
    try {
      const analysis = documents.analysisOf(file);
      return work(analysis, (watched) => study(analysis, watched, { mustStop }));
    } catch (error) {
      const lacksData =
        error instanceof ModelError &&
        error.diagnostics.some(({ code }) => code === "missing-value");
      const extensions = lacksData ? ["dat", "json", "csv"] : [];
      const dataFiles = extensions.flatMap((extension) => documents.beside(file, extension) ?? []);
      if (dataFiles.length === 0) throw error;
      const analysis = documents.analyze(
        file,
        dataFiles.filter(({ name }) => modeOf(name) === "data"),
      );
      return work(analysis, (watched) => study(analysis, watched, { mustStop, dataFiles }));
    }
  }
}

/** Data may come from the command line, and the compiler's limits are higher, so neither is an error here. */
function softened(fault: Diagnostic, analysis: Analysis): Diagnostic[] {
  if (fault.code === "stopped") return [];
  if (fault.code === "limit") {
    const message = `The editor's deeper checks were skipped. ${fault.message}`;
    return [{ ...fault, severity: "note", message }];
  }
  if (fault.code !== "missing-value") return [fault];
  const hasData = treesOf(analysis).some((tree) =>
    tree.statements.some(({ kind }) => kind === "data"),
  );
  if (hasData || fault.file !== analysis.tree.source.name)
    return [{ ...fault, severity: "warning" }];
  const message = `${fault.message} The checks that need data were skipped; the editor reads a .dat, .json or .csv file with the model's name.`;
  return [{ ...fault, severity: "note", message }];
}
