/** The generated text of a file that is rewritten in place. */
import type { Span } from '../../syntax/tree.js';
import { findComments } from '../../syntax/lexer.js';
import { withoutSpaceAndCommas } from '../../workspace/expansion/text-checks.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';
import { changedLines, narrowed } from './changes.js';
import { directiveSpan } from '../written-text.js';

/** Whether the character at an offset lies in a generated region, which the next expansion replaces. */
export function isGenerated(file: WorkspaceFile, offset: number): boolean {
  const stripped = file.template ? undefined : file.ensurePlanned().tree?.source;
  const kept = stripped?.follow(file.original.at(offset));
  if (!stripped || kept === undefined) return false;
  const origin = stripped.origin(kept);
  return !origin.copied || origin.offset !== offset;
}

/** Each run of lines that start with generated text. Lines count from 1. */
export function generatedLines(file: WorkspaceFile): { first: number; last: number }[] {
  const { original } = file;
  const runs: { first: number; last: number }[] = [];
  let run: (typeof runs)[number] | undefined;
  for (const { index, 0: lead } of original.text.matchAll(/^[ \t]*\S/gm)) {
    const line = original.lineAt(index);
    if (!isGenerated(file, index + lead.length - 1)) run = undefined;
    else if (run) run.last = line;
    else runs.push((run = { first: line, last: line }));
  }
  return runs;
}

const directiveOpening = /^\/\*(?:\*(?!\*)[A-Z]|AUTO(?!_)|AS\*)/i;

/** The directives whose text the expansion would change. Where none is to blame, the first change stands for them. */
export function staleDirectives(file: WorkspaceFile): Span[] {
  const { original, result = original } = file;
  const { text } = original;
  const changes = changedLines(text, result.text).map((change) => narrowed(change, text));
  const comments = findComments(text).filter(({ start }) => directiveOpening.test(text.slice(start, start + 8)));
  const writerOf = (offset: number): Span | undefined => {
    const origin = result.origin(offset);
    return origin.copied || origin.source !== original ? undefined : directiveSpan(text, origin.offset);
  };
  const stale = changes.flatMap(({ start, end, text: fresh, newStart }) => {
    if (withoutSpaceAndCommas(fresh) === withoutSpaceAndCommas(text.slice(start, end))) return [];
    const writers = [...fresh.matchAll(/\S.*/g)].flatMap(({ index }) => writerOf(newStart + index) ?? []);
    // Text that only goes away belongs to the directive above it.
    const above = (): Span | undefined => writerOf(newStart) ?? comments.findLast((comment) => comment.end <= start);
    return writers.length > 0 ? writers : (above() ?? []);
  });
  const first = changes
    .slice(0, 1)
    .map(({ start }) => comments.findLast((comment) => comment.start <= start) ?? { start, end: start + 1 });
  return stale.length > 0 ? [...new Map(stale.map((span) => [span.start, span])).values()] : first;
}
