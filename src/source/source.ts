import { lastAtOrBefore } from './search.js';

/** A place in a text. */
export interface Location {
  readonly source: Source;
  readonly offset: number;
}

/** A stretch of a derived text, and where it came from. */
export interface Piece {
  /** Where the stretch starts in the derived text; it ends where the next one starts. */
  readonly start: number;
  /** The text that it copies, or the directive that generated it. */
  readonly from: Location;
  readonly copied: boolean;
}

/**
 * An immutable text whose lines end in `\n`: a file as it was read, or a text derived from files, which can trace
 * each of its offsets back to them.
 */
export class Source {
  /** The starts of the lines, as far as they have been asked for. */
  private readonly lineStarts = [0];
  private hasAllLines = false;

  constructor(
    /** The absolute path of the file that this text is, or was made from. */
    readonly path: string,
    readonly text: string,
    /** Where each stretch of the text came from. A file as it was read has no pieces. */
    private readonly pieces: readonly Piece[] = [],
  ) {}

  at(offset: number): Location {
    return { source: this, offset };
  }

  /** The line of an offset, counted from 1. */
  lineAt(offset: number): number {
    const starts = this.lineStarts;
    while ((starts[starts.length - 1] as number) <= offset && this.findNextLine());
    return lastAtOrBefore(starts, offset, (start) => start) + 1;
  }

  /** The offset of a line's start; the end of the text for a line past the last. */
  startOfLine(line: number): number {
    while (this.lineStarts.length < line && this.findNextLine());
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  private findNextLine(): boolean {
    const starts = this.lineStarts;
    const end = this.hasAllLines ? -1 : this.text.indexOf('\n', starts[starts.length - 1]);
    if (end >= 0) starts.push(end + 1);
    else this.hasAllLines = true;
    return end >= 0;
  }

  lineStart(offset: number): number {
    return offset <= 0 ? 0 : this.text.lastIndexOf('\n', offset - 1) + 1;
  }

  /** The offset of the line's `\n`, or the end of the text. */
  lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  /** Maps an offset back to a file as it was read. Generated text maps to its directive, with `copied` false. */
  origin(offset: number): Location & { readonly copied: boolean } {
    const piece = this.pieces[lastAtOrBefore(this.pieces, offset, ({ start }) => start)];
    if (!piece) return { source: this, offset, copied: true };
    const { source, offset: from } = piece.from;
    return piece.copied ? source.origin(from + offset - piece.start) : { ...source.origin(from), copied: false };
  }

  /**
   * Maps a place in an earlier version of this text to its offset here, after the edits in between. A place in deleted
   * text maps to the point of deletion. The result is undefined if this text was not made from that one.
   */
  follow(location: Location): number | undefined {
    if (location.source === this) return location.offset;
    const parent = this.pieces[0]?.from.source;
    const offset = parent?.follow(location);
    if (offset === undefined) return undefined;
    const copies = (this.copies ??= this.pieces.flatMap((piece, index) =>
      piece.copied && piece.from.source === parent
        ? [{ ...piece, end: this.pieces[index + 1]?.start ?? this.text.length }]
        : [],
    ));
    const copy = copies[lastAtOrBefore(copies, offset, ({ from }) => from.offset)];
    return copy ? Math.min(copy.start + offset - copy.from.offset, copy.end) : 0;
  }

  private copies: (Piece & { readonly end: number })[] | undefined;
}

/** Puts a derived text together from copies of other texts and generated stretches. */
export class SourceBuilder {
  private readonly parts: string[] = [];
  private readonly pieces: Piece[] = [];
  private size = 0;

  constructor(private readonly path: string) {}

  /** The offset that the next text will have. */
  get length(): number {
    return this.size;
  }

  copy(source: Source, start: number, end: number): void {
    this.add(source.text.slice(start, end), source.at(start), true);
  }

  generate(text: string, cause: Location): void {
    this.add(text, cause, false);
  }

  build(): Source {
    return new Source(this.path, this.parts.join(''), this.pieces);
  }

  private add(text: string, from: Location, copied: boolean): void {
    if (!text) return;
    this.pieces.push({ start: this.size, from, copied });
    this.parts.push(text);
    this.size += text.length;
  }
}
