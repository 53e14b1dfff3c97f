/** `vp-ts --lsp`. The build makes this a chunk of its own, which no other run loads. */
import {
  type ClientCapabilities,
  CodeActionKind,
  type Connection,
  createConnection,
  ErrorCodes,
  type ExecuteCommandParams,
  type InitializeParams,
  LSPErrorCodes,
  MessageType,
  ResponseError,
  type ServerCapabilities,
  ShowMessageNotification,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  type CancellationToken,
  type WorkspaceEdit,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { version } from '../../package.json';
import type { RunOptions } from '../driver/run-options.js';
import { actionKinds, type BuiltText, builtTextRequest, commands, diagramRequest } from '../query/editor/requests.js';
import { counted } from '../source/diagnostics.js';
import * as answers from './answers.js';
import { pathOf } from './buffers.js';
import { applyCommand, CodeActions, rewrites } from './code-actions.js';
import { DiagnosticConverter, placedMessage } from './diagnostics.js';
import { Publisher } from './publisher.js';
import { relayedStreams, relayToChild } from './relay.js';
import { type FileRun, Session } from './session.js';

const capabilities: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: { includeText: false } },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, ...Object.values(actionKinds)] },
  executeCommandProvider: { commands: [...Object.values(commands), applyCommand] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  completionProvider: { triggerCharacters: ['.', '@'] },
  foldingRangeProvider: true,
  inlayHintProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

/** The server for one client, from its `initialize` on. */
class Server {
  private readonly client: ClientCapabilities;
  private readonly session: Session;
  private readonly publisher: Publisher;
  private readonly actions: CodeActions;
  private folders: string[];

  constructor(
    private readonly connection: Connection,
    { capabilities: client = {}, workspaceFolders, rootUri }: InitializeParams,
    options: RunOptions,
  ) {
    this.client = client;
    const log = (text: string): void => connection.console.log(text.trimEnd());
    const session = (this.session = new Session(options, (edited) => this.publisher.schedule(edited), log));
    const showsRelated = client.textDocument?.publishDiagnostics?.relatedInformation === true;
    const converter = new DiagnosticConverter(session.buffers, showsRelated);
    this.publisher = new Publisher(connection, session, converter, () => this.refreshHints());
    this.actions = new CodeActions(client, session.buffers);
    this.folders = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    session.setFolders(this.folders);
    this.followDocuments();
    this.answerRequests();
  }

  /** A change to a child changes the hints in its parents. */
  private refreshHints(): void {
    if (this.client.workspace?.inlayHint?.refreshSupport && this.session.buffers.all().length > 0)
      this.connection.languages.inlayHint.refresh().catch(() => undefined);
  }

  private followDocuments(): void {
    const { connection, session } = this;
    const noteChanged = ({ uri }: TextDocumentIdentifier): void => {
      const path = pathOf(uri);
      if (path !== undefined) session.noteChangedOnDisk(path);
    };
    connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version: number, text } }) =>
      session.update(TextDocument.create(uri, languageId, number, text)),
    );
    connection.onDidChangeTextDocument(({ textDocument, contentChanges }) => {
      const document = session.buffers.withUri(textDocument.uri)?.document;
      if (document) session.update(TextDocument.update(document, contentChanges, textDocument.version));
    });
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      const buffer = session.buffers.withUri(uri);
      if (!buffer) return;
      session.close(buffer);
      this.publisher.forget(buffer.document.uri);
    });
    connection.onDidSaveTextDocument(({ textDocument }) => noteChanged(textDocument));
    connection.onDidChangeWatchedFiles(({ changes }) => changes.forEach(noteChanged));
    connection.onInitialized(() => {
      if (!this.client.workspace?.workspaceFolders) return;
      connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
        const kept = this.folders.filter((folder) => !removed.some(({ uri }) => uri === folder));
        session.setFolders((this.folders = [...kept, ...added.map(({ uri }) => uri)]));
      });
    });
  }

  /** A handler that works on the request's file. A run that fails gives null: the diagnostics tell the user why. */
  private onFile<Params extends { textDocument: TextDocumentIdentifier }, Value>(
    work: (params: Params, context: FileRun) => Value,
    rereads?: (params: Params) => boolean,
  ): (params: Params, token: CancellationToken) => NonNullable<Value> | null {
    return (params, token) => {
      if (token.isCancellationRequested) throw new ResponseError(LSPErrorCodes.RequestCancelled, 'cancelled');
      const { uri } = params.textDocument;
      const result = this.session.withFile(uri, (context) => work(params, context), rereads?.(params));
      if ('value' in result) return result.value ?? null;
      for (const error of result.errors) if (error.code === 'internal') this.connection.console.error(error.message);
      return null;
    };
  }

  private answerRequests(): void {
    const { connection, client } = this;
    connection.onHover(this.onFile(({ position }, context) => answers.hover(position, context, client)));
    connection.onDefinition(this.onFile(({ position }, context) => answers.definition(position, context)));
    connection.onReferences(
      this.onFile(({ position, context: wanted }, context) =>
        answers.references(position, wanted?.includeDeclaration ?? true, context),
      ),
    );
    connection.onCompletion(this.onFile(({ position }, context) => answers.completion(position, context)));
    connection.onFoldingRanges(this.onFile((_params, context) => answers.foldingRanges(context)));
    connection.languages.inlayHint.on(this.onFile(({ range }, context) => answers.inlayHints(range, context)));
    connection.onCodeAction(
      this.onFile(
        (params, context) => this.actions.offer(params, context),
        ({ context }) => context.only?.some((kind) => kind.startsWith(CodeActionKind.Source)) ?? false,
      ),
    );
    connection.onExecuteCommand((params) => this.execute(params));
    connection.onRequest(
      diagramRequest,
      this.onFile(({ position }: TextDocumentPositionParams, context) => answers.diagram(position, context)),
    );
    connection.onRequest(builtTextRequest, ({ textDocument }: { textDocument: TextDocumentIdentifier }): BuiltText => {
      const result = this.session.withFile(textDocument.uri, answers.builtText);
      if ('errors' in result) return { errors: result.errors.map(placedMessage) };
      return result.value ?? { errors: ['the file is not open, or the config file ignores it'] };
    });
  }

  /** Asks the client to apply a command's edit. One that cannot be asked gets the edit as the result. */
  private async execute({ command, arguments: [argument] = [] }: ExecuteCommandParams): Promise<WorkspaceEdit | null> {
    const edit = command === applyCommand ? (argument as WorkspaceEdit) : this.editOf(command, argument);
    if (!edit || !this.client.workspace?.applyEdit) return edit ?? null;
    await this.connection.workspace.applyEdit({ label: 'vp-ts', edit });
    return null;
  }

  private editOf(command: string, uri: unknown): WorkspaceEdit | undefined {
    const name = (Object.keys(commands) as (keyof typeof commands)[]).find((each) => commands[each] === command);
    if (!name || typeof uri !== 'string')
      throw new ResponseError(ErrorCodes.InvalidParams, name ? `${command} takes a URI` : `unknown command ${command}`);
    const result = this.session.withFile(uri, rewrites[name], true);
    const { files, problems } =
      'errors' in result
        ? { files: [], problems: result.errors.map(placedMessage) }
        : (result.value ?? { files: [], problems: ['this file is ignored, built from a template, or not open'] });
    if (problems.length > 0) {
      const more = problems.length > 1 ? ` (and ${counted(problems.length - 1, 'more error')})` : '';
      const message = `vp-ts: ${problems[0]}${more}`;
      void this.connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Error, message });
    }
    return files.length > 0 ? this.actions.workspaceEdit(files) : undefined;
  }
}

/** Serves one client on the standard streams, until it says `exit` or goes away. */
export function serve(options: RunOptions): void {
  const relayed = relayedStreams();
  if (options.allowExec && !relayed) return relayToChild();
  const { input, output } = relayed ?? { input: process.stdin, output: process.stdout };
  const connection = createConnection(input, output);
  // What a template's code has left to a timer fails outside every request.
  process.on('uncaughtException', (error) => connection.console.error(error.stack ?? error.message));
  connection.onInitialize((params) => {
    new Server(connection, params, options);
    return { capabilities, serverInfo: { name: 'vp-ts', version } };
  });
  connection.listen();
}
