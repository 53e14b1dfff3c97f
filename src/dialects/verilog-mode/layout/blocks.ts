import type { Edit } from '../../../source/edits.js';
import type { Source } from '../../../source/source.js';
import { spanAt } from '../../../syntax/parse.js';
import type { Span } from '../../../syntax/tree.js';
import { spelled } from '../../../syntax/walk.js';
import { listLines } from '../../guarded-lines.js';

import { firstCodeFrom, lastCodeBefore } from '../../../syntax/neighbours.js';
import type { MarkerContext } from '../context.js';
import { banners, fillsList, type Marker, markersBetween } from '../markers/markers.js';
import type { Layout } from './layout.js';
import { commentColumn, declarationText, type Declared, formsFor, record } from './signal.js';

/** The column at which a marker's line starts. */
export function indentOf({ start }: Marker, source: Source, layout: Layout): number {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = source.startOfLine(source.lineAt(start));
  return layout.column(blanks.exec(source.text)?.[0] ?? '');
}

/** The edit that puts `body`, whose lines have their own indents and ends, between a marker's banners. */
export function blockEdit(marker: Marker, body: string, indent: string, breaksLine: boolean): Edit {
  const { source } = marker.at;
  const block = `${indent}// Beginning of ${banners[marker.name]}\n${body}${indent}// End of automatics`;
  const lineEnd = source.lineEnd(marker.end);
  if (!breaksLine) {
    const isBare = marker.name === 'AUTORESET' && source.text.slice(marker.end, lineEnd).trim() === '';
    if (isBare || lineEnd === source.text.length)
      return { start: isBare ? marker.end : lineEnd, end: isBare ? marker.end : lineEnd, text: `\n${block}` };
    return { start: lineEnd + 1, end: lineEnd + 1, text: `${block}\n` };
  }
  let end = marker.end;
  while (source.text[end] === ' ' || source.text[end] === '\t') end++;
  const ownIndent = /^[ \t]*/.exec(source.text.slice(source.lineStart(marker.start), marker.start))?.[0] ?? '';
  return { start: marker.end, end, text: `\n${block}\n${ownIndent}` };
}

/** The list of the module's header that a marker stands in. */
export function headerListOf({ database: { definition }, marker }: MarkerContext): Span | undefined {
  return [definition.parameterList, definition.portList].find(
    (list) => list && list.start < marker.start && marker.end < list.end,
  );
}

/** Whether a block below the marker's line would land in the wrong place, so that the rest of the line must move. */
function breaksLine(context: MarkerContext): boolean {
  const { marker, tree, markers, database } = context;
  const lineEnd = tree.source.lineEnd(marker.end);
  if ((spanAt(tree.comments, lineEnd)?.start ?? lineEnd) < lineEnd) return true;
  if (firstCodeFrom(tree, marker.end) >= lineEnd) return false;
  // A later marker on this line may break the line, and this marker's block would then land below the wrong half.
  if (markersBetween(markers, marker.start, lineEnd).some(writesInLine)) return true;
  const list = headerListOf(context);
  if (list) return list.end <= lineEnd;
  const endsStatement = tree.source.text[lastCodeBefore(tree, lineEnd)] === ';';
  return !endsStatement || database.definition.end <= lineEnd || writesInLine(marker);
}

/** Its text belongs before the code that follows it. */
const writesInLine = (marker: Marker): boolean =>
  fillsList(marker) || marker.name === 'AUTORESET' || marker.name === 'AUTOUNUSED';

/** Puts whole lines below a marker. `lines` is asked when all modules of the file are expanded. */
export function writeBlock(context: MarkerContext, lines: (indent: number) => readonly string[]): void {
  const { marker, output, layout, tree } = context;
  output.later(marker, () => {
    const indent =
      marker.name === 'AUTOUNUSED'
        ? layout.column(output.lineBefore(marker.start))
        : indentOf(marker, tree.source, layout);
    const body = lines(indent);
    return body.length > 0
      ? [blockEdit(marker, `${body.join('\n')}\n`, layout.indent(indent), breaksLine(context))]
      : [];
  });
}

/** Adds declarations to the database and writes their block. `commentOf` is asked as late as `writeBlock` asks. */
export function declareBlock(
  context: MarkerContext,
  entries: readonly Declared[],
  commentOf = ({ signal }: Declared): string | undefined => signal.comment,
): void {
  const { marker, module, database, settings, layout, blocks, tree } = context;
  const list = headerListOf(context);
  const isPortList = list !== undefined && list === database.definition.portList;
  const formOf = formsFor(settings);
  entries.forEach((entry) => record(entry, formOf(entry), context, isPortList));
  const block = { marker, entries };
  module.declared.push(block);
  const offset = breaksLine(context) ? marker.end : tree.source.lineEnd(marker.end);
  const inHeader = { offset, entries: entries.map(({ signal }) => signal) };
  if (list) blocks.add(list, inHeader);
  writeBlock(context, (indent) => {
    const rows = block.entries.map((entry) => ({ entry, when: entry.signal.when }));
    const hasComments = settings['auto-wire-comment'];
    return listLines(rows, blocks.placeOf(inHeader), layout.indent(indent), ({ entry }, comma) => {
      const { signal } = entry;
      const { prefix } = formOf(entry);
      const text = declarationText(prefix, signal, indent, layout);
      const end = list ? comma : ';';
      const comment = hasComments && commentOf(entry);
      if (!comment) return text + end;
      const column =
        signal.shape.unpacked.length > 0
          ? layout.column(text)
          : layout.beforeName(prefix, indent).column + spelled(signal.name).length;
      const gap = layout.gap(column + 1, commentColumn(indent));
      return text + `${end}${gap}// ` + comment;
    });
  });
}
