import type { Analysis } from "../language/analyze.js";
import type { Definition } from "../language/definitions.js";
import { refuse } from "../language/limits.js";
import { STDLIB_PREFIX } from "../language/stdlib.js";
import { Documents } from "./documents.js";
import { modeOf } from "./files.js";
import { keyOf, occurrencesIn } from "./occurrences.js";
import { ownWords } from "./own-words.js";
import type { Edit, Location } from "./types.js";
import { treesOf } from "./walk.js";

/** Each model that may use a definition, with the `.dat` file beside it. */
function modelsUsing(documents: Documents, file: string, definition: Definition): Analysis[] {
  const { name, source, statement, extent } = definition;
  if (!statement && !extent && definition.kind !== "unknown") return [documents.analysisOf(file)];
  const others = [...documents.open.keys(), ...(documents.options.listFiles?.() ?? [])];
  const importers = others.filter((other) =>
    /\b(import|include|commands|model)\b/.test(documents.textOf(other) ?? ""),
  );
  const models = [...new Set([file, source.name, ...importers])].filter(
    (model) => modeOf(model) === "model" && !model.startsWith(STDLIB_PREFIX),
  );
  return models
    .map((model) => withData(documents, model))
    .filter((model) =>
      [model.globals.get(name), ...model.definitions, ...ownWords(model)].some(
        (other) => other?.name === name && keyOf(other) === keyOf(definition),
      ),
    );
}

function withData(documents: Documents, model: string): Analysis {
  const data = documents.beside(model, "dat");
  return data ? documents.analyze(model, [data]) : documents.analysisOf(model);
}

function locationsIn(models: readonly Analysis[], definition: Definition): Location[] {
  const key = keyOf(definition);
  const locations = new Map<string, Location>();
  for (const analysis of models) {
    for (const tree of treesOf(analysis)) {
      const file = tree.source.name;
      for (const { start, end, definition: other } of occurrencesIn(analysis, tree)) {
        if (other.name === definition.name && keyOf(other) === key)
          locations.set(`${start} ${file}`, { file, start, end });
      }
    }
  }
  return [...locations.values()];
}

export function referencesTo(
  documents: Documents,
  file: string,
  definition: Definition,
): Location[] {
  return locationsIn(modelsUsing(documents, file, definition), definition);
}

export function refuseRename(reason: string): never {
  return refuse("cannot-rename", reason);
}

/** Throws a `ModelError` unless every name will stand for what it stands for now. */
export function renameEdits(
  documents: Documents,
  file: string,
  definition: Definition,
  text: string,
): Edit[] {
  if (!/^[\p{L}_][\p{L}\p{M}\p{Nd}_]*$/u.test(text)) refuseRename(`"${text}" is not a name.`);
  const models = modelsUsing(documents, file, definition);
  for (const { source, statements } of models.flatMap(treesOf)) {
    const broken = statements.find(
      ({ kind, start, end }) =>
        kind === "broken" && source.text.slice(start, end).includes(definition.name),
    );
    if (broken)
      refuseRename(
        `Mend the error on line ${source.locate(broken.start).line} of ${source.name} first.`,
      );
  }
  const edits = locationsIn(models, definition).map((location) => ({ ...location, text }));
  const trial = new Documents(documents.options, new Map(documents.open));
  for (const edited of new Set(edits.map((edit) => edit.file))) {
    trial.set(
      edited,
      applyEdits(
        documents.textOf(edited) ?? "",
        edits.filter((edit) => edit.file === edited),
      ),
    );
  }
  for (const { tree } of models) {
    const [before, after] = [documents, trial].map((state) =>
      bindingsOf(withData(state, tree.source.name)),
    );
    if (before !== after) refuseRename(`"${text}" already has a meaning in ${tree.source.name}.`);
  }
  return edits;
}

/** Which names stand for the same thing, and the faults. A sound rename changes neither. */
function bindingsOf(analysis: Analysis): string {
  const numbers = new Map<string, number>();
  const names = treesOf(analysis).flatMap((tree) =>
    occurrencesIn(analysis, tree).map(({ definition }) => {
      const key = keyOf(definition);
      return numbers.get(key) ?? numbers.set(key, numbers.size).get(key);
    }),
  );
  return `${names} ${analysis.diagnostics.length}`;
}

/** The text after edits of it that do not overlap. */
export function applyEdits(text: string, edits: readonly Omit<Edit, "file">[]): string {
  let [result, end] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(end, edit.start) + edit.text;
    end = edit.end;
  }
  return result + text.slice(end);
}
