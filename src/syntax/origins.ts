import { lastAtOrBefore } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import type { Span } from './tree.js';

interface Segment {
  /** The position of the text's first character. */
  readonly base: number;
  readonly text: string;
  /** Absent for the expansion of a macro. */
  readonly source: Source | undefined;
  /** The `` `include`` or the macro use; absent for the parsed text itself. */
  readonly use: Span | undefined;
  readonly depth: number;
}

/** Gives each included file and macro expansion positions of its own, so that a token's position tells its origin. */
export class Origins {
  private readonly main: Segment;
  private readonly segments: Segment[];
  private next: number;

  constructor(readonly source: Source) {
    this.main = { base: 0, text: source.text, source, use: undefined, depth: 0 };
    this.segments = [this.main];
    this.next = source.text.length + 1;
  }

  /** Returns the position of the text's first character. */
  add(text: string, use: Span, source?: Source): number {
    const base = this.next;
    this.segments.push({ base, text, source, use, depth: this.depthAt(use.start) + 1 });
    this.next += text.length + 1;
    return base;
  }

  /** How many includes and expansions lie round a position. */
  depthAt(position: number): number {
    return this.segmentAt(position).depth;
  }

  /** Whether a position lies in the parsed text itself. */
  isWritten(position: number): boolean {
    return position <= this.main.text.length;
  }

  /** Whether a position lies in this file, or in anything that the file includes. */
  liesInFile(position: number, path: string): boolean {
    const { source, use } = this.segmentAt(position);
    return source?.path === path || (use !== undefined && this.liesInFile(use.start, path));
  }

  /** The place in a file; for the text of a macro, where the macro is used. */
  locate(position: number): Location {
    const { source, base, use } = this.segmentAt(position);
    return source ? source.at(position - base) : this.locate(use?.start ?? 0);
  }

  /** The offset in the parsed text of a position, or of the include or macro that it came through. */
  offsetOf(position: number): number {
    const { use } = this.segmentAt(position);
    return use ? this.offsetOf(use.start) : position;
  }

  /** The text between two positions as it is written: an end that lies in a macro widens to the macro's use. */
  textOf(start: number, end: number): string {
    const first = this.segmentAt(start);
    const last = this.segmentAt(end);
    if (first === last) return first.text.slice(start - first.base, end - first.base);
    return first.depth > last.depth ? this.textOf(first.use?.start ?? 0, end) : this.textOf(start, last.use?.end ?? 0);
  }

  private segmentAt(position: number): Segment {
    if (this.isWritten(position)) return this.main;
    return this.segments[lastAtOrBefore(this.segments, position, ({ base }) => base)] ?? this.main;
  }
}
