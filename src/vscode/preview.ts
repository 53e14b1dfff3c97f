import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { type BuiltText, builtTextRequest } from '../query/editor/requests.js';

const scheme = 'vp-ts-built';

/** The Verilog that a template builds, as a read-only document. Its URI has that of the template as its query. */
export class Preview implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private readonly registration = vscode.workspace.registerTextDocumentContentProvider(scheme, this);
  /** A half-typed template has errors most of the time, and its last good text stays in view then. */
  private readonly lastGood = new Map<string, string>();

  constructor(private readonly server: LanguageClient) {}

  async show({ uri }: vscode.TextDocument): Promise<void> {
    const path = uri.path.replace(/(\.s?v)(?:\.vp|p*)$/i, ' (built)$1');
    const built = vscode.Uri.from({ scheme, path, query: uri.toString() });
    await vscode.window.showTextDocument(built, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
      preview: false,
    });
  }

  refresh(): void {
    const open = vscode.workspace.textDocuments.flatMap(({ uri }) => (uri.scheme === scheme ? uri : []));
    for (const key of this.lastGood.keys()) if (!open.some(({ query }) => query === key)) this.lastGood.delete(key);
    for (const uri of open) this.changed.fire(uri);
  }

  async provideTextDocumentContent({ query }: vscode.Uri): Promise<string> {
    const template = await vscode.workspace.openTextDocument(vscode.Uri.parse(query));
    const textDocument = this.server.code2ProtocolConverter.asTextDocumentIdentifier(template);
    const { text, errors } = await this.server.sendRequest<BuiltText>(builtTextRequest, { textDocument });
    if (text !== undefined) this.lastGood.set(query, text);
    const old = this.lastGood.get(query);
    const heading = [old ? 'Out of date, since the template has errors:' : 'The template cannot be built:', ...errors];
    return text ?? `${heading.join('\n').replace(/^/gm, '// ')}\n\n${old ?? ''}`;
  }

  dispose(): void {
    this.registration.dispose();
    this.changed.dispose();
  }
}
