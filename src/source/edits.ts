import { SourceError } from './diagnostics.js';
import { type Source, SourceBuilder } from './source.js';

/** Replaces the text from `start` up to `end`; an insertion if they are equal. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** The offset of the directive that diagnostics about the new text point to; `start` by default. */
  readonly cause?: number;
}

/** The text that results from edits, all by offsets in `source`. Insertions at one offset keep their order. */
export function applyEdits(source: Source, edits: readonly Edit[]): Source {
  if (edits.length === 0) return source;
  const builder = new SourceBuilder(source.path);
  let done = 0;
  for (const { start, end, text, cause } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (start < done) throw new SourceError('directive', source.at(start), 'two directives rewrite the same text');
    builder.copy(source, done, start);
    builder.generate(text, source.at(cause ?? start));
    done = end;
  }
  builder.copy(source, done, source.text.length);
  return builder.build();
}
