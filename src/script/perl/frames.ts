import { decodeText, encodeText } from '../../source/encoding.js';

const lengthSize = 4;

function withLength(bytes: Buffer): Buffer {
  const length = Buffer.alloc(lengthSize);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

export function encodeFrame(fields: readonly string[]): Buffer {
  return withLength(Buffer.concat(fields.map((field) => withLength(encodeText(field)))));
}

/** Cuts a stream of bytes into frames. */
export class FrameReader {
  private bytes: Buffer = Buffer.alloc(0);
  /** These chunks are joined to `bytes` only once they complete a frame, so that a large one is copied once. */
  private readonly arrivals: Buffer[] = [];
  /** How many bytes are waiting. */
  size = 0;

  add(bytes: Buffer): void {
    if (bytes.length > 0) this.arrivals.push(bytes);
    this.size += bytes.length;
  }

  /** The fields of the next frame, if all of it has arrived. */
  next(): string[] | undefined {
    if (!this.gather(lengthSize)) return undefined;
    const end = lengthSize + this.bytes.readUInt32BE();
    if (!this.gather(end)) return undefined;
    const fields: string[] = [];
    for (let offset = lengthSize; offset + lengthSize <= end;) {
      const start = offset + lengthSize;
      offset = start + this.bytes.readUInt32BE(offset);
      fields.push(decodeText(this.bytes.subarray(start, offset)));
    }
    this.bytes = this.bytes.subarray(end);
    this.size -= end;
    return fields;
  }

  private gather(count: number): boolean {
    if (this.size < count) return false;
    if (this.bytes.length < count) this.bytes = Buffer.concat([this.bytes, ...this.arrivals.splice(0)]);
    return true;
  }
}
