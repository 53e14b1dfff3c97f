import { SourceError } from '../../../source/diagnostics.js';
import type { Edit } from '../../../source/edits.js';
import { lex } from '../../../syntax/lexer.js';
import { blockEdit, indentOf } from '../layout/blocks.js';
import type { FileLisp } from '../settings/file-lisp.js';
import { Layout } from '../layout/layout.js';
import type { Marker } from './markers.js';

/** A comment or an attribute that the inserted text leaves open would hide the end line, and the code below it. */
function requireClosed(text: string, { name, at }: Marker): void {
  const { comments, attributes } = lex(`${text}\n`);
  const open = [...comments, ...attributes].find(({ end }) => end > text.length);
  if (!open) return;
  const opener = text.slice(open.start, open.start + 2);
  throw new SourceError('directive', at, `the text that ${name} inserts does not close its \`${opener}\``);
}

/** AUTOINSERTLISP and AUTOINSERTLAST. */
export function insertLispEdits(marker: Marker, lisp: FileLisp): Edit[] {
  const text = lisp.capture(marker);
  if (!text) return [];
  requireClosed(text, marker);
  const { source } = marker.at;
  const layout = new Layout(lisp.settings);
  const indent = layout.indent(indentOf(marker, source, layout));
  // Another marker later on this line may break the line, and this marker's block would then land below the wrong half.
  const rest = source.text.slice(marker.end, source.lineEnd(marker.end));
  const breaksLine = /\/\*A(?:UTO|S\*)/i.test(rest) && /\S/.test(rest.replace(/\/\*.*?\*\/|\/\/.*/g, ''));
  return [{ ...blockEdit(marker, text, indent, breaksLine), cause: marker.start }];
}
