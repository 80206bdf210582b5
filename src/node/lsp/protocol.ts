// The editor services' answers, in the terms of the Language Server Protocol.
import * as lsp from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type * as Editor from "../../editor/types.js";
import type { Abilities } from "./abilities.js";

const { CompletionItemKind: Item, SymbolKind: Symbol, DiagnosticSeverity: Severity } = lsp;

/** For each kind: its semantic token, its icon in a completion, and its icon in the outline. */
const KINDS: Record<Editor.Completion["kind"], [string, lsp.CompletionItemKind, lsp.SymbolKind]> = {
  set: ["type", Item.Enum, Symbol.Enum],
  param: ["property", Item.Constant, Symbol.Constant],
  var: ["variable", Item.Variable, Symbol.Variable],
  objective: ["class", Item.Class, Symbol.Class],
  constraint: ["struct", Item.Struct, Symbol.Struct],
  function: ["function", Item.Function, Symbol.Function],
  problem: ["class", Item.Module, Symbol.Module],
  table: ["struct", Item.File, Symbol.File],
  unit: ["type", Item.Unit, Symbol.TypeParameter],
  suffix: ["property", Item.Property, Symbol.Property],
  index: ["parameter", Item.TypeParameter, Symbol.TypeParameter],
  argument: ["parameter", Item.TypeParameter, Symbol.TypeParameter],
  "argument-set": ["type", Item.TypeParameter, Symbol.TypeParameter],
  "built-in": ["function", Item.Function, Symbol.Function],
  unknown: ["variable", Item.Variable, Symbol.Variable],
  keyword: ["keyword", Item.Keyword, Symbol.Key],
  library: ["namespace", Item.Module, Symbol.Module],
};

export const LEGEND: lsp.SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(KINDS).map(([type]) => type))],
  tokenModifiers: ["declaration", "defaultLibrary"],
};

export function rangeOf(document: TextDocument, { start, end }: Editor.Span): lsp.Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function diagnosticOf(
  document: TextDocument,
  mark: Editor.Mark,
  client: { uriOf(file: string): string | undefined; readonly can: Abilities },
): lsp.Diagnostic {
  const { code, message, origin } = mark;
  const severity = { error: Severity.Error, warning: Severity.Warning, note: Severity.Information }[
    mark.severity
  ];
  const diagnostic = { range: rangeOf(document, mark), severity, code, message, source: "nadir" };
  const uri = origin && client.can.relatedInformation && client.uriOf(origin.file);
  if (!uri) return diagnostic;
  const start = { line: origin.line - 1, character: origin.column - 1 };
  const location = { uri, range: { start, end: start } };
  return { ...diagnostic, relatedInformation: [{ location, message: "The fault is here." }] };
}

export function completionsOf(
  document: TextDocument,
  found: Editor.Completions,
  can: Abilities,
): lsp.CompletionItem[] {
  const range = rangeOf(document, found);
  return found.items.map(({ label, kind, detail, documentation, also }, at) => ({
    label,
    kind: can.completionKinds || KINDS[kind][1] <= Item.Reference ? KINDS[kind][1] : Item.Value,
    detail,
    documentation,
    sortText: String(at).padStart(6, "0"),
    textEdit: { range, newText: label },
    additionalTextEdits: also && [{ range: rangeOf(document, also), newText: also.text }],
  }));
}

export function signatureHelpOf(signature: Editor.Signature, can: Abilities): lsp.SignatureHelp {
  const { label, documentation, active } = signature;
  const parameters = signature.parameters.map(({ start, end }) => ({
    label: can.labelOffsets ? ([start, end] as [number, number]) : label.slice(start, end),
  }));
  return {
    signatures: [{ label, documentation, parameters }],
    activeSignature: 0,
    activeParameter: active,
  };
}

/** The model's own words stay text: they make no link and no image. */
export function hoverOf(document: TextDocument, hover: Editor.Hover, can: Abilities): lsp.Hover {
  const { code, documentation = "", facts } = hover;
  const parts = !can.markdown
    ? [code, documentation, facts.map((fact) => fact.join(": ")).join("\n")]
    : [
        `\`\`\`nadir\n${code}\n\`\`\``,
        documentation.replace(/[\\`*_[\]<>&#]/g, "\\$&"),
        facts.map(([label, text]) => `- ${label}: \`${text}\``).join("\n"),
      ];
  const value = parts.filter(Boolean).join("\n\n");
  return {
    range: rangeOf(document, hover),
    contents: { kind: can.markdown ? "markdown" : "plaintext", value },
  };
}

export function symbolsOf(
  document: TextDocument,
  items: readonly Editor.OutlineItem[],
  can: Abilities,
): lsp.DocumentSymbol[] | lsp.SymbolInformation[] {
  const symbols = items.map((item) => {
    const { name, detail, nameSpan } = item;
    const [range, selectionRange] = [item, nameSpan].map((span) => rangeOf(document, span));
    const icon = KINDS[item.kind][2];
    const kind = can.symbolKinds || icon <= Symbol.Array ? icon : Symbol.Field;
    return { name, detail, kind, range, selectionRange };
  });
  if (can.symbolTrees) return symbols;
  return symbols.map(({ name, kind, range }) => ({
    name,
    kind,
    location: { uri: document.uri, range },
  }));
}

/** The command by which a client without code actions has a fix applied. */
export const APPLY_FIX = "nadir.applyFix";

export function actionOf(
  title: string,
  edit: lsp.WorkspaceEdit,
  diagnostic: lsp.Diagnostic,
  can: Abilities,
): (lsp.CodeAction | lsp.Command) & { edit: lsp.WorkspaceEdit } {
  if (!can.actionLiterals) return { title, edit, command: APPLY_FIX, arguments: [edit] };
  const kind = lsp.CodeActionKind.QuickFix;
  return { title, edit, kind, isPreferred: true, diagnostics: [diagnostic] };
}

export function semanticTokensOf(
  document: TextDocument,
  tokens: readonly Editor.SemanticToken[],
): lsp.SemanticTokens {
  const builder = new lsp.SemanticTokensBuilder();
  for (const { start, end, kind, declares } of tokens) {
    const { line, character } = document.positionAt(start);
    const modifiers = Number(declares) + 2 * Number(kind === "built-in");
    builder.push(
      line,
      character,
      end - start,
      LEGEND.tokenTypes.indexOf(KINDS[kind][0]),
      modifiers,
    );
  }
  return builder.build();
}
