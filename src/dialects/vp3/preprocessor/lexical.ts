/** The directives that are left for the passes after the preprocessor. */
export const vp3Directives: ReadonlySet<string> = new Set(
  'Module Ports Regs Wires Input Output Inout Vector Waive Unparsed Instance'.split(' '),
);

/** The start of the line, if only blanks precede the offset on it; -1 otherwise. */
export function indentStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && ' \t\f'.includes(text.charAt(start - 1))) start--;
  return start === 0 || text.charAt(start - 1) === '\n' ? start : -1;
}

/** Whether a text may need the preprocessor, for a lower-case directive or a line that ends in a backslash. */
export function mayHoldDirective(text: string): boolean {
  for (const { 1: name = '', index } of text.matchAll(/@([A-Za-z_]\w*)/g)) {
    if (!vp3Directives.has(name) && indentStart(text, index) >= 0) return true;
  }
  return text.includes('\\\n');
}

/** The offset of the next match of a global pattern, or the end of the text. */
function searchFrom(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.index ?? text.length;
}

/** A string that is not closed ends with its line. */
function stringEnd(text: string, start: number): number {
  let offset = searchFrom(/["\\\n]/g, text, start + 1);
  while (text.charAt(offset) === '\\') offset = searchFrom(/["\\\n]/g, text, offset + 2);
  return text.charAt(offset) === '"' ? offset + 1 : offset;
}

/**
 * The end of the comment, string or escaped identifier that starts at an offset. In the arguments of a VP3 directive,
 * a backslash mostly escapes one character of a regexp or a replacement.
 */
export function protectedEnd(text: string, start: number, inDirective: boolean): number {
  if (text.startsWith('//', start)) return searchFrom(/\n/g, text, start);
  if (text.startsWith('/*', start)) return Math.min(searchFrom(/\*\//g, text, start + 2) + 2, text.length);
  if (text.startsWith('"', start)) return stringEnd(text, start);
  if (!inDirective) return searchFrom(/\s/g, text, start);
  const isIdentifier = /^\s\\[^$@"]/.test(text.slice(start - 1, start + 2));
  return isIdentifier ? searchFrom(/[\s;]/g, text, start) : Math.min(start + 2, text.length);
}

/** The comments of a text, as offsets. */
export function* comments(text: string): Generator<{ start: number; end: number }> {
  const opening = /\/[/*]|"/g;
  for (let start = searchFrom(opening, text, 0); start < text.length;) {
    const end = protectedEnd(text, start, false);
    if (text.charAt(start) === '/') yield { start, end };
    start = searchFrom(opening, text, end);
  }
}

/** Replaces each comment with a blank. */
export function withoutComments(text: string): string {
  let result = '';
  let done = 0;
  for (const { start, end } of comments(text)) {
    result += `${text.slice(done, start)} `;
    done = end;
  }
  return result + text.slice(done);
}

export function countLineEnds(text: string): number {
  let count = 0;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) count++;
  return count;
}
