import { isAscii, isUtf8 } from 'node:buffer';

export type Encoding = 'utf8' | 'utf16le' | 'utf16be';

/** Bytes that are not UTF-8 become lone surrogates from here up, which no real text has, and turn back on saving. */
const rawByteBase = 0xdc00;
const rawBytes = /[\udc5c\udc80-\udcff]+/gu;

const rawByte = (character: string): string => String.fromCharCode(rawByteBase + character.charCodeAt(0));

function isDoubleByteText(bytes: Uint8Array): boolean {
  return ['shift_jis', 'gbk'].some((label) => {
    try {
      new TextDecoder(label, { fatal: true }).decode(bytes);
      return true;
    } catch {
      return false;
    }
  });
}

/** Text from bytes in UTF-8 or any legacy code page. `encodeText` gives the same bytes back. */
export function decodeText(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const text = bytes.toString('latin1');
  // The second byte of a Shift-JIS or GBK character can be a backslash, which must not escape what follows it.
  const hidesBackslash = /[\x81-\xfe]\\/.test(text) && isDoubleByteText(bytes);
  const raw = hidesBackslash ? /[\x81-\xfe][\\\x80-\xff]|[\x80-\xff]/g : /[\x80-\xff]/g;
  return text.replace(raw, (characters) => [...characters].map(rawByte).join(''));
}

const rawToLatin1 = (raw: string): string =>
  raw.replace(/[^]/g, (character) => String.fromCharCode(character.charCodeAt(0) - rawByteBase));

export function encodeText(text: string): Buffer {
  const parts: Buffer[] = [];
  let done = 0;
  for (const { 0: raw, index } of text.matchAll(rawBytes)) {
    parts.push(Buffer.from(text.slice(done, index)), Buffer.from(rawToLatin1(raw), 'latin1'));
    done = index + raw.length;
  }
  return done === 0 ? Buffer.from(text) : Buffer.concat([...parts, Buffer.from(text.slice(done))]);
}

/** Text for people to read: bytes of an unknown code page are shown as Latin-1. */
export function displayText(text: string): string {
  return /[\udc5c-\udcff]/.test(text) ? text.replace(rawBytes, rawToLatin1) : text;
}

/** UTF-16 shows in its byte-order mark, or in ASCII characters that alternate with zero bytes. */
export function detectEncoding(bytes: Buffer): Encoding {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return 'utf8';
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return 'utf16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return 'utf16be';
  return 'utf8';
}

export function decode(bytes: Buffer, encoding: Encoding): string {
  if (encoding === 'utf8') return decodeText(bytes);
  return (encoding === 'utf16le' ? bytes : Buffer.from(bytes).swap16()).toString('utf16le');
}

export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf8') return encodeText(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf16le' ? bytes : bytes.swap16();
}
