import type { Connection, Diagnostic } from 'vscode-languageserver';
import type { OpenBuffer } from './buffers.js';
import type { DiagnosticConverter } from './diagnostics.js';
import type { Session } from './session.js';

/** Messages that have piled up are all read within this time, so that only the newest text is checked. */
const quietMilliseconds = 3;
/** The other files wait this long after an edit, since the next keystroke would have to wait for their check. */
const pauseMilliseconds = 50;

/**
 * Keeps the editor's diagnostics up to date. It checks one file at a time, the edited one first, so a keystroke never
 * waits for more than one other file. Each is linted alone, so its findings do not depend on what else is open.
 */
export class Publisher {
  private waiting: string[] = [];
  /** The documents whose new version has had no answer yet. */
  private readonly edited = new Set<string>();
  /** What the editor shows, as JSON. */
  private readonly shown = new Map<string, string>();
  /** For each open document, the other files where its check has put errors, such as a broken config file. */
  private readonly elsewhere = new Map<string, Map<string, Diagnostic[]>>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly session: Session,
    private readonly converter: DiagnosticConverter,
    /** Called when all open files are checked. */
    private readonly onSettled: () => void,
  ) {}

  schedule(edited?: OpenBuffer): void {
    if (edited) this.edited.add(edited.document.uri);
    const open = this.session.buffers.all().map(({ document }) => document.uri);
    // Those that have waited longest come before the rest, so that steady typing starves none.
    this.waiting = [...new Set([...(edited ? [edited.document.uri] : []), ...this.waiting, ...open])];
    // A file that is written all the time must not hold the checks back.
    if (edited) clearTimeout(this.timer);
    if (edited || !this.timer) this.timer = setTimeout(() => this.checkNext(), quietMilliseconds);
  }

  forget(uri: string): void {
    this.edited.delete(uri);
    this.setElsewhere(uri, new Map());
    this.publish(uri, []);
    this.shown.delete(uri);
  }

  private checkNext(): void {
    const uri = this.waiting.shift() ?? '';
    const buffer = this.session.buffers.withUri(uri);
    const delay = this.edited.has(uri) && this.edited.size === 1 ? pauseMilliseconds : quietMilliseconds;
    try {
      if (buffer) this.check(buffer);
    } finally {
      this.timer = this.waiting.length > 0 ? setTimeout(() => this.checkNext(), delay) : undefined;
    }
    if (this.waiting.length === 0) this.onSettled();
  }

  private check(buffer: OpenBuffer): void {
    const { session, converter } = this;
    const { uri } = buffer.document;
    const result = session.withFile(uri, (context) => converter.ofFile(context));
    const byUri =
      'value' in result
        ? new Map([[uri, result.value ?? this.errorsIn(uri)]])
        : converter.ofFailure(result.errors, uri, session.projectOf(buffer).root.directory);
    this.publish(uri, byUri.get(uri) ?? [], this.edited.delete(uri));
    byUri.delete(uri);
    this.setElsewhere(uri, byUri);
  }

  private errorsIn(uri: string): Diagnostic[] {
    return [...this.elsewhere.values()].find((byUri) => byUri.has(uri))?.get(uri) ?? [];
  }

  private setElsewhere(uri: string, byUri: Map<string, Diagnostic[]>): void {
    const touched = new Set([...(this.elsewhere.get(uri)?.keys() ?? []), ...byUri.keys()]);
    if (byUri.size > 0) this.elsewhere.set(uri, byUri);
    else this.elsewhere.delete(uri);
    for (const other of touched) this.publish(other, this.errorsIn(other));
  }

  private publish(uri: string, diagnostics: Diagnostic[], evenIfSame = false): void {
    const text = JSON.stringify(diagnostics);
    if (text === this.shown.get(uri) && !evenIfSame) return;
    this.shown.set(uri, text);
    const version = this.session.buffers.withUri(uri)?.document.version;
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
