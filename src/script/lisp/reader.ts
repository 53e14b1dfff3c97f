import { SourceError } from '../../source/diagnostics.js';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import { Cons, list, type LispNumber, type LispValue, symbol } from './values.js';

const controlCodes: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, d: 127 };
const radixPrefixes: Readonly<Record<string, string>> = { x: '0x', o: '0o', b: '0b' };
const quoteNames: Readonly<Record<string, string>> = { "'": 'quote', "#'": 'function' };
const lastCodePoint = 0x10ffff;

/** The number that a whole token spells, if it does. */
export function parseNumber(token: string): LispNumber | undefined {
  if (/^[-+]?\d+\.?$/.test(token)) return BigInt(token.replace(/\.$/, ''));
  if (/^[-+]?(\d*\.\d+(e[-+]?\d+)?|\d+\.?e[-+]?\d+)$/i.test(token)) return Number(token);
  if (/^[-+]?\d+\.\d+e\+INF$/.test(token)) return token.startsWith('-') ? -Infinity : Infinity;
  return /^[-+]?\d+\.\d+e\+NaN$/.test(token) ? NaN : undefined;
}

/** Reads Lisp data from a text, one after another. */
export class Reader {
  /** Where each list that was read starts. */
  readonly listOffsets = new Map<Cons, number>();

  constructor(
    private readonly text: string,
    /** Gives the place to blame for an offset in the text. */
    private readonly locate: (offset: number) => Location | undefined,
    public offset = 0,
  ) {}

  /** Whether only blanks and comments are left. */
  atEnd(): boolean {
    while (this.take(/\s+|;.*/y));
    return this.offset >= this.text.length;
  }

  read(depth = 0): LispValue {
    if (this.atEnd()) throw this.error('the text ends where a value should be');
    const start = this.offset;
    checkLimit('nesting', depth, this.locate(start));
    const quote = this.take(/#?'|`|,@?/y);
    if (quote) return list([symbol(quoteNames[quote] ?? quote), this.read(depth + 1)]);
    switch (this.take(/[()[\]"?#]/y)) {
      case undefined:
        return this.atom();
      case '(':
        return this.list(start, depth + 1);
      case '[':
        return this.vector(start, depth + 1);
      case '"':
        return this.string(start);
      case '?':
        return BigInt(this.take(/\\/y) ? this.escape() : this.codePoint());
      case '#':
        return this.radixInteger();
      default:
        throw this.error(`unexpected \`${this.text.charAt(start)}\``, start);
    }
  }

  private error(cause: string, offset = this.offset): SourceError {
    return new SourceError('script', this.locate(offset), `bad Lisp: ${cause}`);
  }

  private take(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.offset;
    const text = sticky.exec(this.text)?.[0];
    this.offset += text?.length ?? 0;
    return text;
  }

  private closes(closer: RegExp, start: number): boolean {
    if (this.atEnd()) throw this.error(`\`${this.text.charAt(start)}\` is never closed`, start);
    return this.take(closer) !== undefined;
  }

  private list(start: number, depth: number): LispValue {
    const items: LispValue[] = [];
    let tail: LispValue = null;
    while (!this.closes(/\)/y, start)) {
      if (items.length > 0 && this.take(/\.(?=[\s("'[;?#`,])/y)) {
        tail = this.read(depth);
        if (!this.closes(/\)/y, start)) throw this.error('only one value may follow a dot');
        break;
      }
      items.push(this.read(depth));
    }
    const result = list(items, tail);
    if (result instanceof Cons) this.listOffsets.set(result, start);
    return result;
  }

  private vector(start: number, depth: number): LispValue {
    const items: LispValue[] = [];
    while (!this.closes(/\]/y, start)) items.push(this.read(depth));
    return items;
  }

  private atom(): LispValue {
    let name = this.take(/[^\s()[\]"';`,\\]*/y) ?? '';
    const isEscaped = this.text.charAt(this.offset) === '\\';
    while (this.take(/\\/y)) name += String.fromCodePoint(this.codePoint()) + this.take(/[^\s()[\]"';`,\\]*/y);
    if (isEscaped) return symbol(name);
    if (/^[-+]?\d+$/.test(name)) checkLimit('constantWidth', name.length * Math.log2(10), this.locate(this.offset));
    return parseNumber(name) ?? symbol(name);
  }

  private radixInteger(): bigint {
    const token = this.take(/(x-?[\da-f]+|o-?[0-7]+|b-?[01]+)(?!\w)/iy)?.toLowerCase();
    if (!token) throw this.error("`#` must start #'NAME or a number such as #xff, #o17 or #b101");
    const magnitude = BigInt(radixPrefixes[token.charAt(0)] + token.slice(1).replace('-', ''));
    return token.includes('-') ? -magnitude : magnitude;
  }

  private string(start: number): string {
    let result = '';
    for (;;) {
      result += this.take(/[^"\\]*/y);
      if (this.take(/"/y)) return result;
      if (!this.take(/\\(?=[^])/y)) throw this.error('a string is never closed', start);
      if (!this.take(/[\n ]/y)) result += String.fromCodePoint(this.escape());
    }
  }

  private codePoint(): number {
    const code = this.text.codePointAt(this.offset);
    if (code === undefined) throw this.error('the text ends where a character should be');
    this.offset += String.fromCodePoint(code).length;
    return code;
  }

  /** The character that the text after a backslash stands for. */
  private escape(): number {
    const octal = this.take(/[0-7]{1,3}/y);
    if (octal) return parseInt(octal, 8);
    const hex = this.take(/x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}/y);
    if (hex) {
      const code = parseInt(hex.slice(1), 16);
      if (code > lastCodePoint) throw this.error(`\\${hex} is no character`);
      return code;
    }
    if (this.take(/(\^|C-)(?=[@-_a-z])/y)) return this.codePoint() & 0x1f;
    if (this.take(/s/y)) return 0x20;
    const code = this.codePoint();
    return controlCodes[String.fromCodePoint(code)] ?? code;
  }
}

/** The first datum of a text; the rest is ignored. Errors point at `location`. */
export function readLisp(text: string, location: Location | undefined): LispValue {
  return new Reader(text, () => location).read();
}
