import type { Edit } from '../../source/edits.js';
import { blockEdit, indentOf } from './blocks.js';
import type { FileLisp } from './file-lisp.js';
import { Layout } from './layout.js';
import type { Marker } from './markers.js';

/** AUTOINSERTLISP and AUTOINSERTLAST. */
export function insertLispEdits(marker: Marker, lisp: FileLisp): Edit[] {
  const text = lisp.capture(marker);
  if (!text) return [];
  const layout = new Layout(lisp.settings);
  const indent = layout.indent(indentOf(marker, marker.at.source, layout));
  return [{ ...blockEdit(marker, text, indent, false), cause: marker.start }];
}
