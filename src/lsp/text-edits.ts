import type { TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { changedLines, narrowed } from '../query/editor/changes.js';
import { decode, detectEncoding, displayText } from '../source/encoding.js';
import type { Source } from '../source/source.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import type { Buffers } from './buffers.js';

/** The edits to one file. */
export interface FileEdits {
  readonly path: string;
  readonly edits: TextEdit[];
}

/**
 * Small edits that turn a file into a text made from it. They are found between the two as they would be saved, so the
 * line ends are those that the command line writes.
 */
export function editsTo({ original, path }: WorkspaceFile, result: Source, buffers: Buffers): FileEdits {
  const isOpen = buffers.at(path) !== undefined;
  const encoding = detectEncoding(original.toBytes());
  const textOf = (source: Source): string => {
    const text = displayText(decode(original.toBytes(source), encoding));
    return isOpen ? text : text.replace(/^\ufeff/, '');
  };
  const before = textOf(original);
  const lines = TextDocument.create('', '', 0, before);
  // The editor may decode a closed file otherwise than we do. Its lines are the same then, but not its columns.
  const changes = changedLines(before, textOf(result)).map((change) => (isOpen ? narrowed(change, before) : change));
  const edits = changes.map(({ start, end, text }) => ({
    range: { start: lines.positionAt(start), end: lines.positionAt(end) },
    newText: text,
  }));
  return { path, edits };
}
