import { SourceError } from './diagnostics.js';
import { decode, detectEncoding, encode, type Encoding } from './encoding.js';
import { Source } from './source.js';

const byteOrderMarks: Record<Encoding, Buffer> = {
  utf8: Buffer.from([0xef, 0xbb, 0xbf]),
  utf16le: Buffer.from([0xff, 0xfe]),
  utf16be: Buffer.from([0xfe, 0xff]),
};

/** The one line end of a file, or the offsets of the newlines that had a CR in a file with both kinds. */
type LineEnds = '\n' | '\r\n' | '\r' | ReadonlySet<number>;

function normalizeLineEnds(raw: string): [text: string, lineEnds: LineEnds] {
  if (!raw.includes('\r')) return [raw, '\n'];
  if (!raw.includes('\n')) return [raw.replaceAll('\r', '\n'), '\r'];
  const text = raw.replaceAll('\r\n', '\n');
  if (!/(?<!\r)\n/.test(raw)) return [text, '\r\n'];
  return [text, new Set(Array.from(raw.matchAll(/\r\n/g), ({ index }, removed) => index - removed))];
}

/** A file's text with plain `\n` line ends, and what it takes to save a text the way that the file came. */
export class SourceFile extends Source {
  private constructor(
    path: string,
    text: string,
    private readonly encoding: Encoding,
    private readonly hasByteOrderMark: boolean,
    private readonly lineEnds: LineEnds,
  ) {
    super(path, text);
  }

  static fromBytes(path: string, bytes: Buffer): SourceFile {
    const encoding = detectEncoding(bytes);
    const mark = byteOrderMarks[encoding];
    const hasMark = mark.equals(bytes.subarray(0, mark.length));
    const [text, lineEnds] = normalizeLineEnds(decode(hasMark ? bytes.subarray(mark.length) : bytes, encoding));
    const file = new SourceFile(path, text, encoding, hasMark, lineEnds);
    const zero = text.indexOf('\0');
    if (zero >= 0) throw new SourceError('file', file.at(zero), 'this is a binary file: it holds a zero byte');
    return file;
  }

  /** The bytes of a text made from this file; of the file itself by default. */
  toBytes(result: Source = this): Buffer {
    const bytes = encode(this.withLineEnds(result), this.encoding);
    return this.hasByteOrderMark ? Buffer.concat([byteOrderMarks[this.encoding], bytes]) : bytes;
  }

  private withLineEnds(result: Source): string {
    const { lineEnds } = this;
    if (typeof lineEnds === 'string') return lineEnds === '\n' ? result.text : result.text.replaceAll('\n', lineEnds);
    // As in Emacs, the lines of a mixed file keep their ends and new lines get LF.
    return result.text.replace(/\n/g, (_, offset: number) => {
      const origin = result.origin(offset);
      return origin.copied && origin.source === this && lineEnds.has(origin.offset) ? '\r\n' : '\n';
    });
  }
}
