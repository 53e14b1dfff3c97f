import type { Location, Source } from '../../source/source.js';
import { foreignExtension, verilogExtension } from './flag-table.js';

/** A word of a file list as it is written, with its quotes. */
export interface Word {
  readonly text: string;
  readonly location: Location | undefined;
  /** No other word stands before it on its line. */
  readonly startsLine?: boolean;
}

/** An apostrophe is a quote only round a whole value, since `8'hff` and `'0` have one too. */
const quotedOrEscaped = String.raw`\\"|(?<=\S)\\ (?=\S)|"(?:\\"|[^"\n])*"|(?<![^\s=+])'[^'\n]*'(?![^\s+])`;
const gap = /(?:\s|\\(?!\S)|\/\/[^\n]*|#[^\n]*|\/\*[^]*?\*\/)*/y;
const wordPiece = new RegExp(String.raw`${quotedOrEscaped}|(?!\\(?!\S))\S`, 'y');

/** Whether a comment follows a word with no space between. `rtl//a.v` and `rtl/*.v` are paths. */
function startsComment(word: string, text: string, offset: number): boolean {
  if (!text.startsWith('//', offset) && !text.startsWith('/*', offset)) return false;
  const isFileName = verilogExtension.test(word) || foreignExtension.test(word) || /\.(?:f|h)$/.test(word);
  if (isFileName) return true;
  const isBlankNext = !/\S/.test(text.charAt(offset + 2));
  return isBlankNext && (text[offset + 1] === '/' || text.includes('*/', offset + 2));
}

/** The words of a file list, without its comments and the backslashes that continue its lines. */
export function wordsOf(list: Source): Word[] {
  const { text } = list;
  const words: Word[] = [];
  for (let end = 0; ;) {
    gap.lastIndex = end;
    const skipped = gap.exec(text)?.[0] ?? '';
    const start = end + skipped.length;
    if (start === text.length) return words;
    for (end = wordPiece.lastIndex = start; wordPiece.test(text);) {
      end = wordPiece.lastIndex;
      if (text[end] === '/' && startsComment(text.slice(start, end), text, end)) break;
    }
    const startsLine = words.length === 0 || skipped.includes('\n');
    words.push({ text: text.slice(start, end), location: list.at(start), startsLine });
  }
}

const quoting = new RegExp(quotedOrEscaped, 'g');

export function unquote(text: string): string {
  return text.replace(quoting, (piece) =>
    piece[0] === '\\' ? piece.slice(1) : piece.slice(1, -1).replaceAll('\\"', '"'),
  );
}

const plusPart = new RegExp(`(?:${quotedOrEscaped}|[^+])+`, 'g');

/** `+incdir+a+"b+c"` gives `incdir`, `a` and `"b+c"`. */
export function splitAtPlus(text: string): string[] {
  return text.match(plusPart) ?? [];
}
