import { SourceError } from '../../source/diagnostics.js';
import { applyEdits } from '../../source/edits.js';
import type { Source } from '../../source/source.js';
import { findComments } from '../../syntax/lexer.js';
import { spanAt } from '../../syntax/parse.js';
import { withoutSpaceAndCommas } from './text-checks.js';

/** Matches a merge conflict: our side, the common ancestor if Git shows it, and their side. */
const conflict =
  /^(<{7}(?: .*)?\n)((?:(?![<|=>]{7}).*\n)*)(\|{7}(?: .*)?\n(?:(?![<=>]{7}).*\n)*)?={7}\n((?:(?![<|=>]{7}).*\n)*)(>{7}(?: .*)?(?:\n|$))/gm;

export const mayHaveConflict = ({ text }: Source): boolean => /<<<<<<<|>>>>>>>/.test(text);

/**
 * The text with our side of each merge conflict, if the sides differ in generated text alone; else the text itself.
 * Both sides may hold the line that ends a region, so stripping alone would not do.
 */
export function withoutGeneratedConflicts(source: Source, strip: (text: Source) => Source): Source {
  const comments = findComments(source.text);
  const conflicts = [...source.text.matchAll(conflict)].filter(({ index }) => !spanAt(comments, index));
  const keeping = (side: 'ours' | 'theirs'): Source =>
    applyEdits(
      source,
      conflicts.flatMap(({ 0: whole, 1: opening = '', 2: ours = '', 4: theirs = '', 5: closing = '', index }) => {
        const end = index + whole.length;
        const from = side === 'ours' ? index + opening.length : end - closing.length - theirs.length;
        const to = from + (side === 'ours' ? ours : theirs).length;
        return [
          { start: index, end: from, text: '' },
          { start: to, end, text: '' },
        ];
      }),
    );
  const [ours, theirs] = [keeping('ours'), keeping('theirs')];
  // If the sides differ only in layout or commas, the user made that difference and must resolve it.
  const isGenerated = ({ 2: one = '', 4: other = '' }: RegExpMatchArray): boolean =>
    withoutSpaceAndCommas(one) !== withoutSpaceAndCommas(other);
  const agrees =
    conflicts.every(isGenerated) &&
    withoutSpaceAndCommas(strip(ours).text) === withoutSpaceAndCommas(strip(theirs).text);
  return agrees ? ours : source;
}

export function requireNoConflict(source: Source): void {
  if (!mayHaveConflict(source)) return;
  const comments = findComments(source.text);
  for (const { index } of source.text.matchAll(/^(?:<{7}|>{7})(?![^ \n])/gm)) {
    if (spanAt(comments, index)) continue;
    const message = 'a merge-conflict marker stands in hand-written text: resolve the conflict first';
    throw new SourceError('merge-conflict', source.at(index), message);
  }
}
