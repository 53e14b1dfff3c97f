import { lastAtOrBefore } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import type { Span } from './tree.js';

/** The parsed file, one included file or one macro expansion, and the range of positions that it has. */
interface Segment {
  /** The position of the text's first character. */
  readonly base: number;
  readonly text: string;
  /** The file. The expansion of a macro has none. */
  readonly source: Source | undefined;
  /** The `` `include`` or the macro use; absent for the parsed text itself. */
  readonly use: Span | undefined;
  readonly depth: number;
}

/** An include whose positions are the same in many trees. */
interface Adopted {
  readonly origins: Origins;
  /** The included file itself, with its `` `include`` in this tree. */
  readonly root: Segment;
  /** The position that it would have if it were not shared. */
  readonly rank: number;
}

const baseOf = ({ base }: Segment): number => base;

/** Gives each included file and macro expansion positions of its own, so that a token's position tells its origin. */
export class Origins {
  private readonly main: Segment;
  private readonly segments: Segment[];
  /** The one that was found last, which is most often asked for again. */
  private recent: Segment;
  private readonly length: number;
  private next: number;

  /** The includes that this tree shares with others. */
  private readonly shared: Adopted[] = [];

  /** `firstPosition` is that of the first include or expansion. */
  constructor(
    readonly source: Source,
    firstPosition = source.text.length + 1,
  ) {
    this.main = { base: 0, text: source.text, source, use: undefined, depth: 0 };
    this.segments = [this.main];
    this.recent = this.main;
    this.length = source.text.length;
    this.next = firstPosition;
  }

  /** The first position that no text has. */
  get end(): number {
    return this.next;
  }

  /** Whether `adopt` has been given these. */
  hasAdopted(origins: Origins): boolean {
    return this.shared.some((each) => each.origins === origins);
  }

  /** Takes in the positions of an include that was read alone, for the `` `include`` at `use`. */
  adopt(origins: Origins, use: Span): void {
    const { base, text, source, depth } = origins.segments[1] as Segment;
    this.shared.push({ origins, root: { base, text, source, use, depth }, rank: this.next });
    this.next += origins.end - base;
  }

  /** A number by which positions sort: the text itself first, and then its includes and expansions as they were read. */
  rankOf(position: number): number {
    const adopted = this.adoptedAt(position);
    return adopted ? adopted.rank + position - adopted.root.base : position;
  }

  private adoptedAt(position: number): Adopted | undefined {
    if (position < this.next) return undefined;
    return this.shared.find(({ root, origins }) => root.base <= position && position < origins.end);
  }

  /** Gives a new text its positions, and returns that of its first character. */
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
    return position <= this.length;
  }

  /** Whether a position lies in this file, or in anything that the file includes. */
  liesInFile(position: number, path: string): boolean {
    const { source, use } = this.segmentAt(position);
    return source?.path === path || (use !== undefined && this.liesInFile(use.start, path));
  }

  /** The place in a file; for the text of a macro, the start or the end of the macro's use. */
  locate(position: number, edge: keyof Span = 'start'): Location {
    const { source, base, use } = this.segmentAt(position);
    return source ? source.at(position - base) : this.locate(use?.[edge] ?? 0, edge);
  }

  /** The offset in the parsed text of a position, or of the include or macro that it came through. */
  offsetOf(position: number): number {
    if (position <= this.length) return position;
    const { use } = this.segmentAt(position);
    return use ? this.offsetOf(use.start) : position;
  }

  /** The smallest span of one text that holds both positions: an end that lies in a macro widens to the macro's use. */
  enclosingSpan(start: number, end: number): Span {
    const first = this.segmentAt(start);
    const last = this.segmentAt(end);
    if (first === last) return { start, end };
    return first.depth > last.depth
      ? this.enclosingSpan(first.use?.start ?? 0, end)
      : this.enclosingSpan(start, last.use?.end ?? 0);
  }

  /** The text of that span, as it is written. */
  textOf(start: number, end: number): string {
    if (start <= this.length && end <= this.length) return this.main.text.slice(start, end);
    const segment = this.segmentAt(start);
    if (segment === this.segmentAt(end)) return segment.text.slice(start - segment.base, end - segment.base);
    const span = this.enclosingSpan(start, end);
    return this.textOf(span.start, span.end);
  }

  private segmentAt(position: number): Segment {
    if (this.isWritten(position)) return this.main;
    const { recent } = this;
    if (recent.base <= position && position <= recent.base + recent.text.length) return recent;
    const adopted = this.adoptedAt(position);
    const { segments } = adopted?.origins ?? this;
    const index = lastAtOrBefore(segments, position, baseOf);
    return (this.recent = adopted && index === 1 ? adopted.root : (segments[index] ?? this.main));
  }
}
