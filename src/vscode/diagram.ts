import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { type Diagram, diagramRequest } from '../query/editor/requests.js';

/** Graphviz escapes the design's names. Beyond that, the page may load nothing and run no script but its own. */
function pageOf(svg: string): string {
  const nonce = randomUUID();
  // A title would show Graphviz's inner name of a box as its tooltip.
  const drawing = svg.slice(svg.indexOf('<svg')).replace(/<title>[^<]*<\/title>/g, '');
  return `<!DOCTYPE html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'">
<style nonce="${nonce}">
  body { background: white; color: black; padding: 8px; }
  body:not(.full) svg { max-width: 100%; height: auto; }
  [id^="source"] { cursor: pointer; }
  [id^="source"]:hover :is(polygon, ellipse, path) { stroke: #0066cc; stroke-width: 3; }
  label { position: fixed; top: 4px; right: 12px; background: white; }
</style>
<label><input type="checkbox"> Full size</label>
${drawing}
<script nonce="${nonce}">
  const editor = acquireVsCodeApi();
  const box = document.querySelector('input');
  const resize = () => document.body.classList.toggle('full', box.checked);
  box.checked = editor.getState() === true;
  resize();
  box.addEventListener('change', () => (editor.setState(box.checked), resize()));
  document.addEventListener('click', ({ target }) => editor.postMessage(target.closest('[id^="source"]')?.id ?? ''));
</script>`;
}

/** The block diagram of the module under the cursor, in one panel that follows the cursor within its file. */
export class DiagramPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private source: { document: vscode.TextDocument; position: vscode.Position; column?: vscode.ViewColumn } | undefined;
  private shown: Diagram | undefined;

  constructor(private readonly server: LanguageClient) {}

  async show({ document, selection, viewColumn }: vscode.TextEditor): Promise<void> {
    this.source = { document, position: selection.active, column: viewColumn };
    const diagram = await this.request();
    if (!diagram) return void vscode.window.showInformationMessage('vp-ts finds no module to draw in this file.');
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    await this.draw(diagram);
  }

  /** Takes the new place of the cursor, and tells whether that concerns the diagram. */
  follow({ document, selection }: vscode.TextEditor): boolean {
    if (!this.panel || this.source?.document !== document) return false;
    this.source.position = selection.active;
    return true;
  }

  refresh(): void {
    if (this.panel) void this.request().then((diagram) => diagram && this.draw(diagram));
  }

  private async request(): Promise<Diagram | null> {
    const { server, source } = this;
    const params =
      source && server.code2ProtocolConverter.asTextDocumentPositionParams(source.document, source.position);
    return params ? server.sendRequest<Diagram | null>(diagramRequest, params) : null;
  }

  private createPanel(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel('vp-ts.diagram', '', place, {
      enableScripts: true,
      localResourceRoots: [],
    });
    panel.onDidDispose(() => (this.panel = this.shown = undefined));
    panel.webview.onDidReceiveMessage((id: string) => this.goTo(id));
    return panel;
  }

  private async draw(diagram: Diagram): Promise<void> {
    const graphviz = await (await import('@hpcc-js/wasm-graphviz')).Graphviz.load();
    if (!this.panel) return;
    this.panel.title = `${diagram.module} (diagram)`;
    if (diagram.dot !== this.shown?.dot) this.panel.webview.html = pageOf(graphviz.dot(diagram.dot));
    this.shown = diagram;
  }

  private goTo(id: string): void {
    const { targets = {} } = this.shown ?? {};
    const target = Object.hasOwn(targets, id) ? targets[id] : undefined;
    if (!target) return;
    const position = new vscode.Position(target.line, target.character);
    const options = { viewColumn: this.source?.column, selection: new vscode.Range(position, position) };
    void vscode.window.showTextDocument(vscode.Uri.parse(target.uri), options);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
