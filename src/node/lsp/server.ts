import { join } from "node:path";
import { Worker } from "node:worker_threads";
import * as lsp from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { version } from "../../../package.json";
import { Background } from "../../editor/background.js";
import { format } from "../../editor/format/format.js";
import { ModelError } from "../../graph/diagnostic.js";
import { type Abilities, abilitiesOf } from "./abilities.js";
import { Publisher } from "./diagnostics.js";
import { leftBehind } from "./left-behind.js";
import { connect } from "./lifecycle.js";
import { Project, fileOf } from "./project.js";
import * as protocol from "./protocol.js";
import { Watcher } from "./watcher.js";

/** Milliseconds that a hover waits for its facts, before it shows the declaration alone. */
const HOVER_PATIENCE = 5000;

const capabilitiesFor = (can: Abilities): lsp.ServerCapabilities => ({
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: [".", '"'] },
  signatureHelpProvider: { triggerCharacters: ["(", "[", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: can.prepareRename ? { prepareProvider: true } : true,
  documentSymbolProvider: true,
  documentFormattingProvider: true,
  codeActionProvider: can.actionLiterals
    ? { codeActionKinds: [lsp.CodeActionKind.QuickFix] }
    : true,
  executeCommandProvider: can.actionLiterals ? undefined : { commands: [protocol.APPLY_FIX] },
  semanticTokensProvider: { legend: protocol.LEGEND, full: true },
});

/** Serves the protocol on standard input and output, until the client ends the process. `dist` holds the build. */
export function serveLanguage(dist: string): void {
  const connection = connect();
  const project = new Project(join(dist, "../stdlib"));
  const background = new Background((onReply, onCrash) =>
    new Worker(join(dist, "lsp-worker.cjs"))
      .on("message", onReply)
      .on("error", (error) => onCrash(error.message)),
  );
  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    project.can = abilitiesOf(capabilities);
    project.folders = (workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : [])).map(
      fileOf,
    );
    return { capabilities: capabilitiesFor(project.can), serverInfo: { name: "nadir", version } };
  });
  connection.onShutdown(() => background.stop());
  followChanges(connection, project, new Publisher(connection, project, background));
  answerRequests(connection, project, background);
  project.documents.listen(connection);
  connection.listen();
}

function followChanges(connection: lsp.Connection, project: Project, publisher: Publisher): void {
  const { documents, workspace } = project;
  const changedOnDisk = (file: string): void => {
    if (documents.keys().some((uri) => fileOf(uri) === file)) return;
    workspace.close(file);
    publisher.changed();
  };
  const watcher = new Watcher(changedOnDisk);
  project.onRead = (file) => watcher.follow(file);
  documents.onDidOpen(({ document }) => watcher.follow(fileOf(document.uri)));
  documents.onDidChangeContent(({ document }) => {
    workspace.update(fileOf(document.uri), document.getText());
    publisher.changed(document.uri);
  });
  documents.onDidClose(({ document }) => {
    workspace.close(fileOf(document.uri));
    publisher.closed(document.uri);
  });
  // Where nothing can watch the files, imports are still read again at each save.
  documents.onDidSave(({ document }) => {
    workspace.update(fileOf(document.uri), document.getText());
    publisher.changed();
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) changedOnDisk(fileOf(uri));
  });
}

interface Place {
  readonly document: TextDocument;
  readonly file: string;
  readonly offset: number;
}

type Request = { textDocument: lsp.TextDocumentIdentifier; position?: lsp.Position };

function answerRequests(
  connection: lsp.Connection,
  project: Project,
  background: Background,
): void {
  const { documents, workspace } = project;
  /** A document that is not open has no answer, and a refusal becomes an error that the user sees. */
  const handler =
    <Asked extends Request, Answer>(
      answer: (
        place: Place,
        asked: Asked,
        token: lsp.CancellationToken,
      ) => Answer | undefined | Promise<Answer | undefined>,
    ) =>
    async (asked: Asked, token: lsp.CancellationToken): Promise<Answer | null> => {
      const document = documents.get(asked.textDocument.uri);
      if (!document) return null;
      const offset = asked.position ? document.offsetAt(asked.position) : 0;
      try {
        return (
          (await answer({ document, file: fileOf(document.uri), offset }, asked, token)) ?? null
        );
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message);
      }
    };

  connection.onCompletion(
    handler(({ document, file, offset }) =>
      protocol.completionsOf(document, workspace.completions(file, offset), project.can),
    ),
  );
  connection.onSignatureHelp(
    handler(({ file, offset }) => {
      const signature = workspace.signatureHelp(file, offset);
      return signature && protocol.signatureHelpOf(signature, project.can);
    }),
  );
  connection.onHover(
    handler(async ({ document, file, offset }, _, token) => {
      const plain = workspace.hover(file, offset, { mustStop: () => true });
      const asked = new AbortController();
      token.onCancellationRequested(() => asked.abort());
      const timer = setTimeout(() => asked.abort(), HOVER_PATIENCE);
      const hover = (await background.hover(project.texts, file, offset, asked.signal)) ?? plain;
      clearTimeout(timer);
      return hover && protocol.hoverOf(document, hover, project.can);
    }),
  );
  connection.onDefinition(
    handler(({ file, offset }) => {
      const place = workspace.definition(file, offset);
      return place && project.located([place])[0]?.[1];
    }),
  );
  connection.onReferences(
    handler(({ file, offset }, { context }) => {
      const home = context?.includeDeclaration ? undefined : workspace.definition(file, offset);
      const uses = workspace
        .references(file, offset)
        .filter((use) => use.file !== home?.file || use.start !== home.start);
      return project.located(uses).map(([, location]) => location);
    }),
  );
  connection.onPrepareRename(
    handler(({ document, file, offset }) =>
      protocol.rangeOf(document, workspace.prepareRename(file, offset)),
    ),
  );
  connection.onRenameRequest(
    handler(({ document, file, offset }, { newName }) => {
      const edits = workspace.rename(file, offset, newName);
      const { start, end } = workspace.prepareRename(file, offset);
      const name = document.getText().slice(start, end);
      const { kind } = workspace.semanticTokens(file).find((token) => token.start === start)!;
      const takesData = /^(set|param|var|unit)$/.test(kind);
      const missed = takesData
        ? leftBehind(
            name,
            edits.map((edit) => edit.file),
          )
        : [];
      if (missed.length > 0) {
        const message = `"${name}" is not renamed in ${missed.join(", ")}. If that is data for this model, change it there too.`;
        void connection.sendNotification(lsp.ShowMessageNotification.type, {
          type: lsp.MessageType.Warning,
          message,
        });
      }
      return project.workspaceEdit(edits);
    }),
  );
  connection.onDocumentSymbol(
    handler(({ document, file }) =>
      protocol.symbolsOf(document, workspace.outline(file), project.can),
    ),
  );
  connection.languages.semanticTokens.on(
    handler(({ document, file }) =>
      protocol.semanticTokensOf(document, workspace.semanticTokens(file)),
    ),
  );
  connection.onCodeAction(
    handler(({ document, file }, { range }) =>
      workspace.diagnostics(file).flatMap((mark) => {
        const diagnostic = protocol.diagnosticOf(document, mark, project);
        const { start, end } = diagnostic.range;
        if (!mark.fix || end.line < range.start.line || start.line > range.end.line) return [];
        const { title, edits } = mark.fix;
        return [protocol.actionOf(title, project.workspaceEdit(edits), diagnostic, project.can)];
      }),
    ),
  );
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command === protocol.APPLY_FIX && project.can.applyEdit)
      await connection.workspace.applyEdit(edit);
  });
  // The client's tab size is not taken, so that a file stays as `nadir fmt --check` wants it.
  connection.onDocumentFormatting(
    handler(async ({ document, file }) => {
      const text = document.getText();
      const range = protocol.rangeOf(document, { start: 0, end: text.length });
      const newText = await format(text, { file }).catch((error: unknown) => {
        if (error instanceof ModelError) return text;
        throw error;
      });
      return newText === text ? [] : [{ range, newText }];
    }),
  );
}
