import { SourceError } from '../../source/diagnostics.js';
import type { Source } from '../../source/source.js';
import { lex } from '../../syntax/lexer.js';

/** White space counts in a string, between two words, and where it ends a `//` comment or an escaped name. */
const meaningfulSpace = /"(?:[^"\\\n]|\\.)*"|\/\/[^\n]*\s*|\\\S+\s*|(?<=[\w$])(\s+)(?=[\w$`])|\s+/g;

function withoutLayout(text: string): string {
  return text.replace(meaningfulSpace, (match: string, betweenWords: string | undefined) => {
    if (match[0] === '"') return match;
    return betweenWords || match[0] === '/' || match[0] === '\\' ? `${match.replace(/\s+/g, '')} ` : '';
  });
}

export function differsOnlyInLayout(a: string, b: string): boolean {
  if (a === b) return true;
  const [left, right] = withoutCommonLines(a, b);
  return haveSameCharacters(left, right) && withoutLayout(left) === withoutLayout(right);
}

/** Leaves out what two texts have alike at both ends. It cuts where a line's code starts, which no match crosses. */
function withoutCommonLines(a: string, b: string): [string, string] {
  const shortest = Math.min(a.length, b.length);
  let head = 0;
  let tail = 0;
  while (head < shortest && a.charCodeAt(head) === b.charCodeAt(head)) head++;
  while (tail < shortest - head && a.charCodeAt(a.length - 1 - tail) === b.charCodeAt(b.length - 1 - tail)) tail++;
  const start = a.slice(0, head).trimEnd().lastIndexOf('\n') + 1;
  const next = /\n\s*\S/.exec(a.slice(a.length - tail));
  const cut = next ? tail - next.index - next[0].length : 0;
  return [a.slice(start, a.length - cut).trimStart(), b.slice(start, b.length - cut).trimStart()];
}

/** A quick first test: whether two texts are the same once all white space is left out. */
function haveSameCharacters(a: string, b: string): boolean {
  for (let [i, j] = [0, 0]; ; i++, j++) {
    while (a.charCodeAt(i) <= 32) i++;
    while (b.charCodeAt(j) <= 32) j++;
    if (a[i] !== b[j]) return false;
    if (i >= a.length) return true;
  }
}

/** Maps an offset of `text` to the same character in `other`, which differs from it only in white space. */
export function offsetAfterLayout(text: string, offset: number, other: string): number {
  if (text === other) return offset;
  let found = 0;
  for (let index = 0; ; index++, found++) {
    while (index < offset && text.charCodeAt(index) <= 32) index++;
    while (other.charCodeAt(found) <= 32) found++;
    if (index >= offset) return found;
  }
}

/** Drops white space and commas, which a directive may add to or remove from the hand-written text beside it. */
export const withoutSpaceAndCommas = (text: string): string => text.replace(/[\s,]+/g, '');

/** Refuses a result that, without its generated regions, is not the text that the user wrote. */
export function requireIntact(given: Source, result: Source, strip: (text: Source) => Source): void {
  const handWritten = strip(given);
  const [before, after] = [withoutSpaceAndCommas(handWritten.text), withoutSpaceAndCommas(strip(result).text)];
  if (before === after) return;
  for (const source of [given, result]) requireClosedAttributes(source);
  let same = 0;
  while (before[same] === after[same]) same++;
  let offset = 0;
  for (const { text } = handWritten; offset < text.length; offset++) {
    if (!/[\s,]/.test(text.charAt(offset)) && same-- === 0) break;
  }
  const message = 'the expansion would change hand-written text here, so the file is left as it was';
  throw new SourceError('internal', handWritten.at(offset), message);
}

/** A `(*` without its `*)` hides the regions below it. That is the user's fault to mend, and no internal error. */
export function requireClosedAttributes(source: Source): void {
  const runsOn = (text: string): boolean => !text.endsWith('*)') || text.includes('/*');
  const open = lex(source.text).attributes.find(({ start, end }) => runsOn(source.text.slice(start + 2, end)));
  if (open) throw new SourceError('end-marker', source.at(open.start), 'cannot find the `*)` that ends this attribute');
}
