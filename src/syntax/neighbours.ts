import { spanAt, type SyntaxTree } from './parse.js';

/** The offset of the last character of code before an offset; -1 if there is none. */
export function lastCodeBefore({ source: { text }, comments }: SyntaxTree, offset: number): number {
  for (let at = offset - 1; at >= 0; at--) {
    if (text.charAt(at) <= ' ') continue;
    const comment = spanAt(comments, at);
    if (!comment) return at;
    at = comment.start;
  }
  return -1;
}

/** The offset of the first character of code from an offset on; the end of the text if there is none. */
export function firstCodeFrom({ source: { text }, comments }: SyntaxTree, offset: number): number {
  for (let at = offset; at < text.length; at++) {
    if (text.charAt(at) <= ' ') continue;
    const comment = spanAt(comments, at);
    if (!comment) return at;
    at = comment.end - 1;
  }
  return text.length;
}
