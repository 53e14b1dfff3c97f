/** The documents that the editor has open, and the protocol's way to name a place in a file. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Location, Position, Range } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { FileSpan } from '../query/written-text.js';
import { disk } from '../source/file-system.js';
import { Files } from '../source/files.js';
import { pathKey } from '../source/path-names.js';
import type { Source } from '../source/source.js';

export interface OpenBuffer {
  readonly path: string;
  readonly document: TextDocument;
}

/**
 * The path of a `file:` URI, spelled as a run spells it. On Windows, editors differ in the letter case of the drive and
 * in whether they escape its colon.
 */
export function pathOf(uri: string): string | undefined {
  try {
    const path = fileURLToPath(uri);
    return new Files(path, disk).resolve(path);
  } catch {
    return undefined;
  }
}

const lineIndexes = new WeakMap<Source, TextDocument>();

/** The protocol also ends a line at a lone CR, which a `Source` does not. */
function linesOf(source: Source): TextDocument {
  const lines = lineIndexes.get(source) ?? TextDocument.create('', '', 0, source.text);
  lineIndexes.set(source, lines);
  return lines;
}

export class Buffers {
  private readonly byUri = new Map<string, OpenBuffer>();

  all(): OpenBuffer[] {
    return [...this.byUri.values()];
  }

  add(buffer: OpenBuffer): void {
    this.byUri.set(buffer.document.uri, buffer);
  }

  remove(buffer: OpenBuffer): void {
    this.byUri.delete(buffer.document.uri);
  }

  withUri(uri: string): OpenBuffer | undefined {
    return this.byUri.get(uri) ?? this.at(pathOf(uri) ?? '');
  }

  /** The editor may have reached the file through a symbolic link. */
  at(path: string): OpenBuffer | undefined {
    const keyOf = (each: string): string => pathKey(disk.realPath(each));
    const all = this.all();
    const key = all.some((buffer) => buffer.path === path) ? undefined : keyOf(path);
    return all.find((buffer) => (key === undefined ? buffer.path === path : keyOf(buffer.path) === key));
  }

  /** An editor knows an open file only under the URI that it gave. */
  uriOf(path: string): string {
    return this.at(path)?.document.uri ?? pathToFileURL(path).href;
  }

  /** A few editors leave the byte-order mark in the text, where it takes a column of the first line. */
  private markWidth({ path }: Source, line: number): number {
    return line === 0 && this.at(path)?.document.getText().startsWith('\ufeff') ? 1 : 0;
  }

  positionOf(source: Source, offset: number): Position {
    const { line, character } = linesOf(source).positionAt(offset);
    return { line, character: character + this.markWidth(source, line) };
  }

  offsetOf(source: Source, { line, character }: Position): number {
    return linesOf(source).offsetAt({ line, character: Math.max(character - this.markWidth(source, line), 0) });
  }

  rangeOf({ source, start, end }: FileSpan): Range {
    return { start: this.positionOf(source, start), end: this.positionOf(source, end) };
  }

  locationOf(span: FileSpan): Location {
    return { uri: this.uriOf(span.source.path), range: this.rangeOf(span) };
  }
}
