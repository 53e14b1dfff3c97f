import type { Edit } from '../../../source/edits.js';
import { blockEdit, indentOf } from '../layout/blocks.js';
import type { FileLisp } from '../settings/file-lisp.js';
import { Layout } from '../layout/layout.js';
import type { Marker } from './markers.js';

/** AUTOINSERTLISP and AUTOINSERTLAST. */
export function insertLispEdits(marker: Marker, lisp: FileLisp): Edit[] {
  const text = lisp.capture(marker);
  if (!text) return [];
  const { source } = marker.at;
  const layout = new Layout(lisp.settings);
  const indent = layout.indent(indentOf(marker, source, layout));
  // A marker amid the code that follows may split the line, which would part this one from its block.
  const rest = source.text.slice(marker.end, source.lineEnd(marker.end));
  const breaksLine = /\/\*A(?:UTO|S\*)/i.test(rest) && /\S/.test(rest.replace(/\/\*.*?\*\/|\/\/.*/g, ''));
  return [{ ...blockEdit(marker, text, indent, breaksLine), cause: marker.start }];
}
