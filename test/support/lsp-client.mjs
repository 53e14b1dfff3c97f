// A small editor for the tests and the benchmark. It reads the server's stream strictly, and waits only for events.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const lineEnd = /\r\n|\r|\n/g;

export function offsetAt(text, { line, character }) {
  const starts = [0, ...Array.from(text.matchAll(lineEnd), (match) => match.index + match[0].length)];
  return starts[line] + character;
}

export function positionAt(text, offset) {
  const lines = text.slice(0, offset).split(lineEnd);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

export const withEdits = (text, edits) =>
  edits.reduceRight(
    (done, { range, newText }) =>
      done.slice(0, offsetAt(text, range.start)) + newText + done.slice(offsetAt(text, range.end)),
    text,
  );

export class Editor {
  /** All that the server has sent. */
  messages = [];
  stderr = '';
  buffers = new Map();
  #waiting = new Set();
  #failure;
  #lastId = 0;

  constructor([program, ...args], cwd, env = {}) {
    this.cwd = cwd;
    this.child = spawn(program, args, { cwd, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env } });
    this.child.stderr.on('data', (bytes) => (this.stderr += bytes));
    this.child.stdin.on('error', () => undefined);
    this.exited = once(this.child, 'close').then(([status]) => {
      this.#fail(`the server ended with status ${status}: ${this.stderr}`);
      return status;
    });
    let unread = Buffer.alloc(0);
    this.child.stdout.on('data', (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      for (let end; (end = unread.indexOf('\r\n\r\n')) >= 0;) {
        const length = Number(/^Content-Length: (\d+)$/.exec(unread.subarray(0, end))?.[1]);
        if (!length) return this.#fail(`not the protocol: ${unread.subarray(0, end)}`);
        if (unread.length < end + 4 + length) return;
        this.#receive(JSON.parse(unread.subarray(end + 4, end + 4 + length)));
        unread = unread.subarray(end + 4 + length);
      }
    });
  }

  #fail(cause) {
    this.#failure ??= new Error(cause);
    for (const { reject } of this.#waiting) reject(this.#failure);
  }

  #receive(message) {
    this.messages.push(message);
    if (message.method && message.id !== undefined) this.send({ id: message.id, result: { applied: true } });
    for (const waiter of this.#waiting) {
      if (!waiter.isWanted(message)) continue;
      this.#waiting.delete(waiter);
      waiter.resolve(message);
    }
  }

  /** The next message that passes a test. */
  next(isWanted) {
    if (this.#failure) return Promise.reject(this.#failure);
    return new Promise((resolve, reject) => this.#waiting.add({ isWanted, resolve, reject }));
  }

  send(...messages) {
    const bodies = messages.map((message) => JSON.stringify({ jsonrpc: '2.0', ...message }));
    this.child.stdin.write(bodies.map((body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`).join(''));
  }

  notify(method, params) {
    this.send({ method, params });
  }

  async request(method, params) {
    const id = ++this.#lastId;
    this.send({ id, method, params });
    const { result, error } = await this.next((message) => message.id === id && !message.method);
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  async start(capabilities = {}, rootUri = this.uri('.')) {
    const result = await this.request('initialize', { processId: null, rootUri, capabilities });
    this.notify('initialized', {});
    return result;
  }

  async stop() {
    await this.request('shutdown');
    this.notify('exit');
    return this.exited;
  }

  uri(name) {
    return name.startsWith('file:') ? name : pathToFileURL(resolve(this.cwd, name)).href;
  }

  text(name) {
    return this.buffers.get(name)?.text ?? readFileSync(resolve(this.cwd, name), 'utf8');
  }

  /** The text in a range of a file. */
  textIn(name, { start, end }) {
    return this.text(name).slice(offsetAt(this.text(name), start), offsetAt(this.text(name), end));
  }

  /** Gives the diagnostics of the new text. */
  open(name, text = this.text(name)) {
    this.buffers.set(name, { text, version: 1 });
    const textDocument = { uri: this.uri(name), languageId: 'verilog', version: 1, text };
    this.notify('textDocument/didOpen', { textDocument });
    return this.#nextDiagnostics(name, () => true);
  }

  /** Types `text` over the first `old`, and gives the diagnostics of the new text. */
  replace(name, old, text) {
    const before = this.text(name);
    const start = before.indexOf(old);
    if (start < 0) throw new Error(`${name} has no ${old}`);
    const range = { start: positionAt(before, start), end: positionAt(before, start + old.length) };
    const version = this.buffers.get(name).version + 1;
    this.buffers.set(name, { text: before.slice(0, start) + text + before.slice(start + old.length), version });
    const textDocument = { uri: this.uri(name), version };
    this.notify('textDocument/didChange', { textDocument, contentChanges: [{ range, text }] });
    return this.#nextDiagnostics(name, () => true);
  }

  /** Applies the part of a workspace edit that concerns an open file. */
  apply(name, edit) {
    return this.replace(name, this.text(name), this.edited(name, edit));
  }

  /** The text that a workspace edit would give a file. */
  edited(name, { changes, documentChanges }) {
    const uri = this.uri(name);
    const edits = changes?.[uri] ?? documentChanges?.find(({ textDocument }) => textDocument.uri === uri)?.edits;
    return withEdits(this.text(name), edits ?? []);
  }

  close(name) {
    this.buffers.delete(name);
    this.notify('textDocument/didClose', { textDocument: { uri: this.uri(name) } });
  }

  #isFor(name, { method, params }) {
    const isCurrent = params?.version === this.buffers.get(name)?.version;
    return method === 'textDocument/publishDiagnostics' && params.uri === this.uri(name) && isCurrent;
  }

  async #nextDiagnostics(name, isWanted) {
    const message = await this.next((each) => this.#isFor(name, each) && isWanted(each.params.diagnostics));
    return message.params.diagnostics;
  }

  /** Waits until the diagnostics that a file shows pass a test. */
  async shows(name, isWanted) {
    const shown = this.messages.findLast((message) => this.#isFor(name, message))?.params.diagnostics;
    return shown && isWanted(shown) ? shown : this.#nextDiagnostics(name, isWanted);
  }

  /** The parameters for a place in a file: `cursor` is a piece of its text with a `|` in it. */
  at(name, cursor) {
    const start = this.text(name).indexOf(cursor.replace('|', ''));
    if (start < 0) throw new Error(`${name} has no ${cursor}`);
    return {
      textDocument: { uri: this.uri(name) },
      position: positionAt(this.text(name), start + cursor.indexOf('|')),
    };
  }

  ask(method, name, cursor, more = {}) {
    return this.request(`textDocument/${method}`, { ...this.at(name, cursor), ...more });
  }

  actions(name, only, { start, end } = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } }) {
    const params = { textDocument: { uri: this.uri(name) }, range: { start, end }, context: { diagnostics: [], only } };
    return this.request('textDocument/codeAction', params);
  }
}
