import { SourceError } from '../../source/diagnostics.js';
import { displayText } from '../../source/encoding.js';
import { type Files, systemCause } from '../../source/files.js';
import { pathBelow, pathKey } from '../../source/path-names.js';
import { SourceFile } from '../../source/source-file.js';
import { Source } from '../../source/source.js';
import type { Run } from '../run.js';
import type { FileResult } from '../result.js';
import { byteDiff, textDiff } from './diff.js';
import { diskStore, type Store } from './store.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';

/** verilogpp leaves what it builds read-only, so that nobody edits it by mistake. */
const builtFileMode = 0o444;

/** The result of one file, set against what its output holds. */
export class Outcome {
  isWritten = false;
  private readonly files: Files;
  private readonly store: Store;
  private readonly mode: number | undefined;
  private readonly previous: Buffer | undefined;
  private encoded: Buffer | undefined;

  constructor(
    readonly file: WorkspaceFile,
    readonly text: Source,
    { files, options }: Run,
  ) {
    this.files = files;
    this.store = options.store ?? diskStore;
    const isBuilt = file.template === 'verilogpp' || (options.asVerilogpp && !this.isInPlace);
    this.mode = isBuilt ? builtFileMode : undefined;
    const { output } = file.input;
    const exists = output !== undefined && !this.isInPlace && (files.system.stat(output)?.size ?? 0) > 0;
    this.previous = exists && files.isFile(output) ? this.read(output) : undefined;
  }

  /** What the disk holds now. */
  private read(path: string): Buffer {
    try {
      return this.files.system.read(path);
    } catch (error) {
      const message = `cannot read ${this.files.display(path)}: ${systemCause(error)}`;
      throw new SourceError('file', this.file.original.at(0), message);
    }
  }

  get isInPlace(): boolean {
    const { input, path } = this.file;
    return input.output !== undefined && pathKey(input.output) === pathKey(path);
  }

  get bytes(): Buffer {
    return (this.encoded ??= this.file.original.toBytes(this.text));
  }

  get differs(): boolean {
    const { output } = this.file.input;
    if (this.isInPlace || output === undefined) return this.text !== this.file.original;
    return !this.files.isFile(output) || !this.bytes.equals(this.previous ?? Buffer.alloc(0));
  }

  /** Throws SourceError if writing could cost the user something. */
  requireWritable(): void {
    const { input, original } = this.file;
    if (input.output === undefined || !this.differs) return;
    if (this.mode === undefined && this.store.isReadOnly(input.output)) throw this.refusal('it is read-only');
    if (!this.isInPlace) return;
    const isAsRead = this.files.system.stat(input.path) && this.read(input.path).equals(original.toBytes());
    if (!isAsRead) throw this.refusal('it changed on disk during the run');
  }

  refusal(cause: string): SourceError {
    const { original, outputPath } = this.file;
    return new SourceError('file', original.at(0), `cannot write ${this.files.display(outputPath)}: ${cause}`);
  }

  write(): void {
    const { output } = this.file.input;
    if (output === undefined) return;
    const { differs } = this;
    try {
      if (differs) this.store.write(output, this.bytes, this.mode);
      // Make would otherwise build it again on every run.
      else if (!this.isInPlace) this.store.touch(output);
    } catch (error) {
      throw this.refusal(systemCause(error));
    }
    this.isWritten = differs;
  }

  private get previousText(): string {
    const { input, original } = this.file;
    if (this.isInPlace || input.output === undefined) return original.text;
    return this.previous ? SourceFile.fromBytes(input.output, this.previous).text : '';
  }

  private get previousBytes(): Buffer {
    const { input, original } = this.file;
    return this.isInPlace || input.output === undefined ? original.toBytes() : (this.previous ?? Buffer.alloc(0));
  }

  /** Neither Git nor patch follows a symbolic link, so a patch names the file behind it if that is within reach. */
  private get patchedName(): string {
    const { files } = this;
    const { outputPath } = this.file;
    return pathBelow(files.realPath(files.cwd), files.realPath(outputPath)) ?? files.display(outputPath);
  }

  /** Where the output first differs from the result. */
  firstDifference(): { source: Source; offset: number } {
    const before = this.previousText;
    const { original, outputPath } = this.file;
    let offset = 0;
    while (offset < before.length && before[offset] === this.text.text[offset]) offset++;
    return { source: before === original.text ? original : new Source(outputPath, before), offset };
  }

  toResult(isHeldBack: boolean): FileResult {
    const { input, hasFailed, outputPath } = this.file;
    const name = this.files.display(outputPath);
    const changed = this.isWritten ? 'written' : isHeldBack && this.differs ? 'pending' : 'unchanged';
    return {
      input: this.files.display(input.path),
      output: input.output === undefined ? undefined : name,
      status: hasFailed ? 'failed' : changed,
      text: this.text.text,
      bytes: () => this.bytes,
      diff: () => displayText(textDiff(name, this.previousText, this.text.text)),
      patch: () => byteDiff(this.patchedName, this.previousBytes, this.bytes),
    };
  }
}
