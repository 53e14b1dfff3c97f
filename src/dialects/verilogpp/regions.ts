import { SourceError } from '../../source/diagnostics.js';
import type { Edit } from '../../source/edits.js';
import type { Source } from '../../source/source.js';
import { commentFinder } from '../../syntax/lexer.js';
import type { Span } from '../../syntax/tree.js';
import { type Macro, macroOpening } from './macros.js';
import type { Settings } from './settings.js';

export const startMarker = '/*PPSTART*/';
const stopMarker = '/*PPSTOP*/';

/** The edit that puts a macro's text below it. */
export function regionEdit({ start, end, isMarked }: Macro, expansion: string, settings: Settings): Edit {
  const marker = isMarked ? '/**/' : settings.generated_code_marker;
  const lines = expansion.replace(/\n$/, '');
  const body =
    marker && lines
      ? lines
          .split('\n')
          .map((line) => `${marker} ${line}`.replace(/ $/, ''))
          .join('\n')
      : lines;
  return { start: end, end, text: `\n${startMarker}\n${body}\n${stopMarker}\n`, cause: start };
}

/** From a start marker to just past its stop marker. */
export interface Region extends Span {
  /** The kind of macro that stands before it, if any does. */
  readonly macro: string | undefined;
}

/** The outermost regions of a text. Throws SourceError for a marker without its partner. */
export function findRegions(source: Source): Region[] {
  const { text } = source;
  const regions: Region[] = [];
  const nextComment = commentFinder(text);
  const opening = new RegExp(`^${macroOpening}`);
  let previous: Span = { start: 0, end: 0 };
  for (let comment = nextComment(0); comment; comment = nextComment(previous.end)) {
    const { start } = comment;
    const before = previous;
    const isAdjacent = (): boolean => text.slice(before.end, start).trim() === '';
    const last = regions.at(-1);
    previous = comment;
    if (text.startsWith(startMarker, start)) {
      const macro = isAdjacent() ? opening.exec(text.slice(before.start, before.end))?.[1] : undefined;
      const region = { start, end: endOfRegion(source, start, macro), macro };
      regions.push((previous = region));
    } else if (text.startsWith(stopMarker, start)) {
      // verilogpp leaves one of these behind on each run over a macro that another one generated.
      if (last !== before || !isAdjacent()) throw lostMarker(source, start, stopMarker, startMarker);
      regions[regions.length - 1] = previous = { ...last, end: comment.end };
    }
  }
  return regions;
}

/**
 * Finds a region's PPSTOP. Only a program's output can hold other macros, so meeting one in any other region shows that
 * its PPSTOP is lost.
 */
function endOfRegion(source: Source, start: number, macro: string | undefined): number {
  const mayNest = macro === 'EXEC' || macro === 'PERL';
  const landmark = new RegExp(String.raw`\/\*PP(?:START|STOP)\*\/|${macroOpening}`, 'g');
  landmark.lastIndex = start + startMarker.length;
  let depth = 1;
  for (let match = landmark.exec(source.text); match; match = landmark.exec(source.text)) {
    if (match[0] === stopMarker && --depth === 0) return landmark.lastIndex;
    if (match[0] === startMarker) depth++;
    if (!mayNest) break;
  }
  throw lostMarker(source, start, startMarker, stopMarker);
}

function lostMarker(source: Source, offset: number, found: string, missing: string): SourceError {
  const note = { message: 'put that line back, or delete the generated text with its marker' };
  return new SourceError('end-marker', source.at(offset), `this ${found} has no ${missing}`, [note]);
}

/** The edit that undoes `regionEdit`. */
export function removalOf({ text }: Source, region: Region): Edit {
  let { start, end } = region;
  const isBlank = (offset: number): boolean => text[offset] === ' ' || text[offset] === '\t';
  while (isBlank(start - 1)) start--;
  const startsLine = start === 0 || text[start - 1] === '\n';
  let lineEnd = end;
  while (isBlank(lineEnd)) lineEnd++;
  if (text[lineEnd] === '\n' && startsLine) end = lineEnd + 1;
  // Joining the lines round a region that follows no macro could put code into a comment.
  const joins = region.macro !== undefined || end === text.length || text[end] === '\n';
  return { start: startsLine && joins && start > 0 ? start - 1 : start, end, text: '' };
}
