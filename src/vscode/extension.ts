/** The extension for VS Code: a thin client of `vp-ts --lsp`, which `npm run vsix` packs beside it. */
import * as vscode from 'vscode';
import { CodeActionRequest, ExecuteCommandRequest, LanguageClient, TextDocumentEdit } from 'vscode-languageclient/node';
import { actionKinds, commands } from '../query/editor/requests.js';
import { DiagramPanel } from './diagram.js';
import { Preview } from './preview.js';

const ownLanguage = 'vp-ts';
const languages = ['verilog', 'systemverilog', ownLanguage];
const documentSelector = languages.map((language) => ({ language, scheme: 'file' }));

const isServed = (document: vscode.TextDocument): boolean => vscode.languages.match(documentSelector, document) > 0;

/** A workspace's own settings come with the code that would run, so they have no say. */
const allowsPrograms = (): boolean =>
  vscode.workspace.isTrusted && vscode.workspace.getConfiguration('vp-ts').inspect('allowExec')?.globalValue === true;

let client: LanguageClient | undefined;

function startClient(context: vscode.ExtensionContext): LanguageClient {
  const server = {
    // VS Code's own Node runs the server, so the user needs none.
    command: process.execPath,
    get args(): string[] {
      return [context.asAbsolutePath('server/launch.js'), '--lsp', ...(allowsPrograms() ? ['--allow-exec'] : [])];
    },
    options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } },
  };
  const started = new LanguageClient('vp-ts', 'vp-ts', server, { documentSelector });
  void started.start();
  return started;
}

async function expansionEdits(server: LanguageClient, document: vscode.TextDocument): Promise<vscode.TextEdit[]> {
  const start = { line: 0, character: 0 };
  const actions = await server.sendRequest(CodeActionRequest.type, {
    textDocument: server.code2ProtocolConverter.asTextDocumentIdentifier(document),
    range: { start, end: start },
    context: { diagnostics: [], only: [actionKinds.expand] },
  });
  const [change] = actions?.flatMap((action) => ('edit' in action && action.edit?.documentChanges) || []) ?? [];
  const edits = TextDocumentEdit.is(change) ? change.edits.filter((edit) => 'newText' in edit) : [];
  return server.protocol2CodeConverter.asTextEdits(edits);
}

/**
 * A grammar of ours for `verilog` could push out that of another extension, which knows the language better. So a file
 * takes our language only where no other would highlight it.
 */
function ensureHighlighting(document: vscode.TextDocument): void {
  const { languageId } = document;
  if (!languages.includes(languageId)) return;
  const hasGrammar = vscode.extensions.all.some(({ packageJSON }) => {
    const { contributes } = packageJSON as { contributes?: { grammars?: { language?: string }[] } };
    return contributes?.grammars?.some(({ language }) => language === languageId);
  });
  if (!hasGrammar) void vscode.languages.setTextDocumentLanguage(document, ownLanguage);
}

export function activate(context: vscode.ExtensionContext): void {
  const { workspace, window } = vscode;
  const server = (client = startClient(context));
  const [preview, diagram] = [new Preview(server), new DiagramPanel(server)];
  const onEditor = (name: string, action: (editor: vscode.TextEditor) => Promise<unknown>): vscode.Disposable =>
    vscode.commands.registerCommand(`vp-ts.${name}`, () => {
      const editor = window.activeTextEditor;
      if (editor && isServed(editor.document)) return action(editor);
      return void window.showInformationMessage('vp-ts works on a saved Verilog file or template.');
    });
  let timer: NodeJS.Timeout | undefined;
  const refreshSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => (preview.refresh(), diagram.refresh()), 100);
  };
  const watcher = workspace.createFileSystemWatcher('**/{*.v,*.sv,*.vh,*.svh,*.vp,*.vpp,*.svpp,*.f,vp-ts.config.json}');
  const restart = (): void => void server.restart().then(refreshSoon);
  workspace.textDocuments.forEach(ensureHighlighting);
  context.subscriptions.push(
    preview,
    diagram,
    watcher,
    ...[watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete].map((on) => on(refreshSoon)),
    ...Object.entries(commands).map(([name, command]) =>
      onEditor(name, ({ document }) =>
        server.sendRequest(ExecuteCommandRequest.type, {
          command,
          arguments: [server.code2ProtocolConverter.asUri(document.uri)],
        }),
      ),
    ),
    onEditor('preview', ({ document }) => preview.show(document)),
    onEditor('diagram', (editor) => diagram.show(editor)),
    workspace.onDidOpenTextDocument(ensureHighlighting),
    workspace.onDidChangeTextDocument(({ document }) => isServed(document) && refreshSoon()),
    window.onDidChangeTextEditorSelection(({ textEditor }) => diagram.follow(textEditor) && refreshSoon()),
    workspace.onWillSaveTextDocument((event) => {
      const { document, reason } = event;
      // A save after a delay comes in the middle of typing.
      const isDue = isServed(document) && reason !== vscode.TextDocumentSaveReason.AfterDelay;
      if (isDue && workspace.getConfiguration('vp-ts', document).get('expandOnSave'))
        event.waitUntil(expansionEdits(server, document));
    }),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('vp-ts.allowExec') && restart()),
    workspace.onDidGrantWorkspaceTrust(() => allowsPrograms() && restart()),
  );
}

export function deactivate(): Promise<void> | undefined {
  return client?.stop();
}
