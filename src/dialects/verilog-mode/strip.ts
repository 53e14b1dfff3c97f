import { type Report, SourceError } from '../../source/diagnostics.js';
import { applyEdits, type Edit } from '../../source/edits.js';
import { lastAtOrBefore } from '../../source/search.js';
import type { Source } from '../../source/source.js';
import { closingParenthesis, findComments, lex } from '../../syntax/lexer.js';
import { spanAt } from '../../syntax/parse.js';
import { T, type Token } from '../../syntax/tokens.js';
import type { Span } from '../../syntax/tree.js';
import { banners, fillsList, findMarkers, type Marker, markersBetween, sectionComment } from './markers/markers.js';
import type { Settings } from './settings/settings.js';

const knownOpenings = Object.values(banners).map((banner) => banner.toLowerCase().split(' ', 2).join(' '));

/** What Emacs puts after a pin. A user's own comment may follow on the last pin's line. */
const tailComment = /^(?:\/\/ (?:Templated(?: LHS: \S*|[ \tLT\d]*)(?: AUTONOHOOKUP)?|Implicit \.\*)[ \t]*(?=$|\/\/))+/;

/**
 * A text without its old expansions. Throws SourceError for one whose end is in doubt. A block that has no end line
 * anywhere below it stays as hand-written text, which is reported.
 */
export function stripExpansions(source: Source, settings: Settings, report: Report): Source {
  const comments = findComments(source.text);
  const markers = findMarkers(source, comments, settings['case-fold']);
  const finder = new RegionFinder(source, comments, markers, settings['case-fold'], report);
  const stars = settings['auto-star-expand'] ? finder.starRegions() : [];
  const regions = outermost([...finder.markerRegions(), ...stars]);
  const tails = comments
    .filter(({ start }) => !spanAt(regions, start))
    .flatMap((comment) => tailRegion(source, comment));
  return applyEdits(source, [...outermost([...regions, ...tails]), ...finder.separators]);
}

function outermost(edits: Edit[]): Edit[] {
  let done = 0;
  return edits.sort((a, b) => a.start - b.start).filter(({ start, end }) => start >= done && (done = end) > start);
}

function tailRegion({ text }: Source, { start, end }: Span): Edit[] {
  const tail = /[TI]/.test(text.charAt(start + 3)) && tailComment.exec(text.slice(start, end))?.[0];
  if (!tail) return [];
  let from = start;
  while (text[from - 1] === ' ' || text[from - 1] === '\t') from--;
  const isWhole = start + tail.length === end;
  if (!isWhole && !/[;)]/.test(text.charAt(from - 1))) return [];
  return [{ start: from, end: isWhole ? end : start + tail.trimEnd().length, text: '' }];
}

/** The first token of a port declaration in what should be a list of names, such as `input a` or `bus_if bus`. */
function declarationIn(list: string): Token | undefined {
  // Most lists are bare names with their commas, which need no lexing.
  const code = list.replace(/\/\/ \w+$/gm, '');
  if (!/[^\w\s,]|\w\s+\w/.test(code)) return undefined;
  const { tokens } = lex(list);
  const isWord = (token: Token | undefined): token is Token =>
    token !== undefined && /^[A-Za-z_\\\]]/.test(token.image);
  return tokens.find((token, index) => {
    const next = tokens[index + 1];
    if (token.tokenType === T.Direction && token.image !== 'ref') return true;
    if (!isWord(token) || !isWord(next) || next.image === ']' || tokens[index - 1]?.tokenType === T.Directive)
      return false;
    // A comma may be missing at the end of a line, and the line of a merge conflict holds any words.
    const line = list.slice(list.lastIndexOf('\n', token.startOffset) + 1, next.startOffset);
    return !line.includes('\n') && !/^[<|>]{7}/.test(line);
  });
}

class RegionFinder {
  /**
   * Blank lines to insert between a marker and a hand-written block below it, so that a later run does not take the
   * block for the marker's text.
   */
  readonly separators: Edit[] = [];
  private readonly opening: RegExp;
  private readonly landmark: RegExp;

  constructor(
    private readonly source: Source,
    private readonly comments: readonly Span[],
    private readonly markers: readonly Marker[],
    foldCase: boolean,
    private readonly report: Report,
  ) {
    const flags = foldCase ? 'i' : '';
    this.opening = new RegExp(String.raw`[ \t]*\/\/ Beginning of (auto.*)`, `y${flags}`);
    this.landmark = new RegExp(
      String.raw`\/\/ (?:(End of automatic)|Beginning of auto)|^[ \t]*endmodule\b`,
      `gm${flags}`,
    );
  }

  markerRegions(): Edit[] {
    const regions: Edit[] = [];
    let lineEnd = -1;
    let nextBlock = 0;
    for (const marker of this.markers) {
      const previous = regions.at(-1);
      if (previous && previous.start <= marker.start && marker.start < previous.end) continue;
      if (fillsList(marker)) {
        const close = closingParenthesis(this.source.text, marker.end);
        if (close === undefined) continue;
        if (marker.name === 'AUTOARG') this.requireNamesAlone(marker, close);
        regions.push({ start: marker.end, end: close, text: '' });
        continue;
      }
      // The blocks of several markers on one line follow each other.
      if (marker.start > lineEnd) nextBlock = (lineEnd = this.source.lineEnd(marker.end)) + 1;
      const block = this.blockAt(nextBlock, marker);
      if (!block) continue;
      regions.push(block);
      nextBlock = block.end;
      const isLastOnLine = !markersBetween(this.markers, marker.start, lineEnd).some((other) => !fillsList(other));
      if (isLastOnLine && block.text === '' && this.bannerAt(nextBlock) !== undefined) this.separate(nextBlock);
    }
    return regions;
  }

  private separate(lineStart: number): void {
    if (this.separators.at(-1)?.start !== lineStart)
      this.separators.push({ start: lineStart, end: lineStart, text: '\n' });
  }

  /** AUTOARG writes nothing but names, so a declaration after it is the user's. */
  private requireNamesAlone(marker: Marker, close: number): void {
    const declared = declarationIn(this.source.text.slice(marker.end, close));
    if (!declared) return;
    const message = 'AUTOARG would delete this port declaration, since it replaces all up to the `)`';
    const note = {
      message: 'a header that declares its ports needs no AUTOARG: delete the marker',
      location: marker.at,
    };
    throw new SourceError('directive', this.source.at(marker.end + declared.startOffset), message, [note]);
  }

  /** What follows `// Beginning of` on the line that starts at an offset, in lower case. */
  private bannerAt(lineStart: number): string | undefined {
    this.opening.lastIndex = lineStart;
    return this.opening.exec(this.source.text)?.[1]?.toLowerCase();
  }

  private blockAt(start: number, marker: Marker): Edit | undefined {
    const { source } = this;
    const banner = this.bannerAt(start);
    if (banner === undefined) return undefined;
    const bannerEnd = source.lineEnd(start);
    const end = this.endLineOf(bannerEnd, marker);
    if (end !== undefined) return this.blockUpTo(start, end);
    if (!knownOpenings.some((known) => banner.startsWith(known)) || this.isStray(bannerEnd, marker)) return undefined;
    const message = `this ${marker.name} block has no \`// End of automatics\` line`;
    const note = { message: 'put that line back after the last generated one, or delete the block' };
    const location = source.at(source.text.indexOf('//', start));
    if (/\/\/ End of automatic/i.test(source.text.slice(bannerEnd)))
      throw new SourceError('end-marker', location, message, [note]);
    const warning = `${message}, so it is kept as hand-written text`;
    this.report({ code: 'end-marker', severity: 'warning', location, message: warning, notes: [note] });
    this.separate(start);
    return undefined;
  }

  /**
   * Whether a `// Beginning of` line is the user's own comment, because its marker could not have written what follows.
   */
  private isStray(bannerEnd: number, { name }: Marker): boolean {
    const makesPorts = /^AUTO(?:INPUT|OUTPUT|INOUT(?!PARAM))/.test(name);
    const foreign = makesPorts
      ? /\s*(?:\/[/*]|\)|(?:endmodule|wire|reg|logic|assign|always\w*)\b)/y
      : /\s*(?:\/\*|endmodule\b)/y;
    foreign.lastIndex = bannerEnd;
    return foreign.test(this.source.text);
  }

  /**
   * Finds a block's `// End of automatics`. Only text from Lisp can hold other markers and blocks, so meeting one in
   * any other block shows that its end line is lost.
   */
  private endLineOf(from: number, { name }: Marker): number | undefined {
    const { landmark, markers } = this;
    const isLisp = name.startsWith('AUTOINSERT');
    const nextMarker = markers[lastAtOrBefore(markers, from, ({ start }) => start) + 1]?.start ?? Infinity;
    let depth = 1;
    landmark.lastIndex = from;
    for (let match = landmark.exec(this.source.text); match; match = landmark.exec(this.source.text)) {
      if (!isLisp && (!match[1] || match.index > nextMarker)) break;
      // A `/*` in the block runs on past this line, so the text below is not what it will be without the block.
      const comment = spanAt(this.comments, match.index);
      if (comment && comment.start > from && this.source.text[comment.start + 1] === '*') {
        if (isLisp) continue;
        break;
      }
      if (match[1] && --depth === 0) return match.index;
      if (!match[1] && match[0].startsWith('//')) depth++;
    }
    return undefined;
  }

  /**
   * Emacs turns the `end` that follows an AUTORESET on its line into `// End of automatics end`. That word is the
   * user's, so it stays.
   */
  private blockUpTo(start: number, endComment: number): Edit {
    const { text } = this.source;
    const lineEnd = this.source.lineEnd(endComment);
    const rest = /^\/\/ End of automatics[ \t]*(\/[/*].*|[ \t]\S.*)/i.exec(text.slice(endComment, lineEnd))?.[1];
    const slashes = rest?.startsWith('//') ? '' : '//';
    // A `// Templated` is generated text wherever it stands.
    if (rest !== undefined && (slashes + rest).replace(tailComment, '') !== '') {
      const indent = /^[ \t]*/.exec(text.slice(start, endComment))?.[0] ?? '';
      const gap = /^\/\/ Beginning of auto/i.test(slashes + rest) ? '\n' : '';
      return { start, end: lineEnd - rest.length, text: gap + indent + slashes };
    }
    return lineEnd < text.length ? { start, end: lineEnd + 1, text: '' } : { start: start - 1, end: lineEnd, text: '' };
  }

  /**
   * Pins after a `.*` count as generated only if each has a comment such as `// Implicit .*`, since users also write
   * pins there by hand.
   */
  starRegions(): Edit[] {
    const { text } = this.source;
    return Array.from(text.matchAll(/\.\*(?=[\s,]*(?:`ifn?def \S+[\s,]*)*(\/\/.*))/g)).flatMap(
      ({ index, 1: comment = '' }) => {
        const start = index + 2;
        const end = sectionComment.test(comment) && !spanAt(this.comments, index) && closingParenthesis(text, start);
        if (!end) return [];
        const lines = text.slice(start, this.source.lineEnd(end)).split('\n');
        const isGenerated = (line: string): boolean =>
          /^[\s,]*(?:$|\);?|`(?:ifn?def|endif)\b)|\/\/ (?:Templated|Implicit \.\*)/.test(line) ||
          sectionComment.test(line.replace(/^[\s,]*/, ''));
        return lines.every(isGenerated) ? [{ start, end, text: '' }] : [];
      },
    );
  }
}
