import type { Diagnostic } from "../../graph/diagnostic.js";
import type { Labels, Problem } from "../../graph/problem.js";
import { decodeText } from "../../language/decode.js";
import { type Limits, limitMessage, limitsWith, refuse } from "../../language/limits.js";
import { alternatives, callError } from "../../solvers/faults.js";
import { namedLabels } from "../names.js";
import { readHeader } from "./header.js";
import { SegmentReader } from "./segments.js";

export interface NlOptions {
  /** The file's name, for messages. */
  readonly file?: string;
  /** The text of the .row and .col files. Without them the names are `_scon[1]`, `_svar[1]`, ... */
  readonly row?: string;
  readonly col?: string;
  /** The objective to use, if not the first: its name, or its index from 0. */
  readonly objective?: string | number;
  /** Those on variables and constraints apply. */
  readonly limits?: Partial<Limits>;
}

/** Reads a .nl file, in its text or its binary form. Throws a `ModelError` for a faulty one. */
export function importNl(content: Uint8Array | string, options: NlOptions = {}): Problem {
  const { file = "model.nl" } = options;
  const [header, tokens] = readHeader(bytesOf(content), file);
  const { variableCount, constraintCount, objectiveCount } = header;
  const limits = limitsWith(options.limits);
  if (variableCount > limits.variables) refuse("limit", limitMessage(limits, "variables"), file);
  if (constraintCount > limits.constraints)
    refuse("limit", limitMessage(limits, "constraints"), file);
  const diagnostics: Diagnostic[] = [];
  const namesIn = (kind: "row" | "col", count: number): string[] => {
    const names = options[kind]
      ?.trimEnd()
      .split(/\r\n?|\n/)
      .filter(Boolean);
    if (!names || (names.length === count && new Set(names).size === count)) return names ?? [];
    const message = `The .${kind} file is ignored: it should have ${count} different names.`;
    diagnostics.push({ severity: "warning", code: "names-ignored", message, file });
    return [];
  };
  const rows = namesIn("row", constraintCount + objectiveCount);
  const objectives = labels(objectiveCount, "_sobj", rows.slice(constraintCount));
  const chosen = objectiveIndex(objectives, options.objective);
  const reader = new SegmentReader(header, tokens);
  const program = reader.read(chosen);
  return {
    sense: objectiveCount === 0 ? "none" : reader.maximizes[chosen] ? "maximize" : "minimize",
    program,
    variables: labels(variableCount, "_svar", namesIn("col", variableCount)),
    constraints: withOrderedSets(
      labels(constraintCount, "_scon", rows),
      program.constraints.length,
    ),
    objective: namedLabels(Math.min(1, objectiveCount), () => objectives.name(chosen)),
    defined: { labels: labels(0, "", []), graph: program.graph, nodes: new Int32Array(0) },
    ...(reader.orderedSets.size > 0 && { orderedSets: reader.orderedSets }),
    diagnostics,
    with() {
      throw callError("invalid-call", "A .nl model has no params or sets to change.");
    },
  };
}

/** Text that an editor has saved with a mark, or in a wide encoding, becomes plain UTF-8. */
function bytesOf(content: Uint8Array | string): Uint8Array {
  if (typeof content !== "string" && content[0] < 0x80 && content[0] * content[1] > 0)
    return content;
  const text = typeof content === "string" ? content : decodeText(content);
  return new TextEncoder().encode(text.replace(/^\ufeff/, ""));
}

function labels(count: number, stem: string, names: string[]): Labels {
  return namedLabels(count, (index) => names[index] ?? `${stem}[${index + 1}]`);
}

/** The rows of special ordered sets follow the file's own. */
function withOrderedSets(own: Labels, count: number): Labels {
  if (count === own.count) return own;
  const name = (row: number): string =>
    row < own.count ? own.name(row) : `_sos[${row - own.count + 1}]`;
  return { ...namedLabels(count, name), isAuxiliary: (row) => row >= own.count };
}

function objectiveIndex(objectives: Labels, wish: string | number = 0): number {
  if (typeof wish === "number") {
    if (wish === 0 || (Number.isInteger(wish) && wish > 0 && wish < objectives.count)) return wish;
    throw callError(
      "unknown-name",
      `There is no such objective: the model has ${objectives.count}.`,
    );
  }
  const names = Array.from({ length: objectives.count }, (_, index) => objectives.name(index));
  if (names.includes(wish)) return names.indexOf(wish);
  throw callError("unknown-name", `There is no objective "${wish}". ${alternatives(wish, names)}`);
}
