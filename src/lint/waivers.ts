import picomatch from 'picomatch';
import { type Code, codes, isCode } from '../source/codes.js';
import type { Finding } from '../source/diagnostics.js';
import { pathMatcher } from '../source/path-patterns.js';
import { didYouMean, groupBy } from '../source/search.js';
import type { Location, Source } from '../source/source.js';
import { findComments } from '../syntax/lexer.js';
import { Outline } from '../syntax/outline.js';
import { spanAt } from '../syntax/parse.js';
import type { Span } from '../syntax/tree.js';
import type { LintHints } from './hints.js';

/** Silences a code in a stretch of one text. */
interface Waiver extends Span {
  readonly code: string;
  readonly signal?: string;
  /** Where it is written; absent unless the user wrote it for vp-ts. */
  readonly offset?: number;
}

const verilatorCodes = new Map<string, readonly Code[]>(
  Object.entries({
    UNDRIVEN: ['undriven'],
    UNUSED: ['unloaded', 'unused', 'unloaded-bits'],
    UNUSEDSIGNAL: ['unloaded', 'unused', 'unloaded-bits'],
    MULTIDRIVEN: ['multi-driven'],
    WIDTH: ['width'],
    WIDTHTRUNC: ['width'],
    WIDTHEXPAND: ['width'],
    SELRANGE: ['width'],
    PINMISSING: ['missing-pin'],
    PINCONNECTEMPTY: ['missing-pin'],
    PINNOCONNECT: ['missing-pin'],
    PINNOTFOUND: ['unknown-port', 'unknown-parameter'],
    IMPLICIT: ['implicit'],
    ASSIGNIN: ['direction'],
    PROCASSWIRE: ['direction'],
    ENUMVALUE: ['type'],
    MODMISSING: ['unknown-module'],
  } as const),
);

function verilatorWaivers(source: Source, comments: readonly Span[]): Waiver[] {
  const { text } = source;
  const waivers: Waiver[] = [];
  const saved: Set<string>[] = [];
  let off = new Set<string>();
  let since = 0;
  const flush = (end: number): void => {
    for (const code of [...off].flatMap((name) => verilatorCodes.get(name) ?? []))
      waivers.push({ code, start: since, end });
    since = end;
  };
  for (const { start, end } of comments) {
    const [, action, list = ''] =
      /^\/[/*]\s*[vV]erilator\s+lint_(off|on|save|restore)\b([\w\s,]*)/.exec(text.slice(start, end)) ?? [];
    // A public net is driven and read from C++.
    for (const code of /^\/\*\s*[vV]erilator\s+public/.test(text.slice(start, end))
      ? ['undriven', 'unloaded', 'unused', 'unloaded-bits']
      : []) {
      waivers.push({ code, start: source.startOfLine(source.lineAt(start)), end });
    }
    if (!action) continue;
    flush(start);
    if (action === 'save') saved.push(new Set(off));
    if (action === 'restore') off = saved.pop() ?? new Set();
    for (const name of list.toUpperCase().match(/\w+/g) ?? []) {
      if (action === 'off') off.add(name);
      if (action === 'on') off.delete(name);
    }
  }
  flush(text.length + 1);
  return waivers;
}

/** The line of a comment; if it has no code, also the lines up to the next that has. */
function linesOf(source: Source, comments: readonly Span[], offset: number): Span {
  const start = source.startOfLine(source.lineAt(offset));
  const code = /\S/g;
  code.lastIndex = start;
  let found = code.exec(source.text);
  for (let comment; found && (comment = spanAt(comments, found.index)); found = code.exec(source.text))
    code.lastIndex = comment.end;
  return { start, end: source.startOfLine(source.lineAt(Math.max(found?.index ?? 0, offset)) + 1) };
}

function readWaivers(source: Source, hints: readonly LintHints[]): Waiver[] {
  const { text } = source;
  const comments = /vp-ts\s+waive|[vV]erilator\s+(?:lint_|public)/.test(text) ? findComments(text) : [];
  let modules: readonly Span[] | undefined;
  const forNet = (code: string, signal: string, offset: number): Waiver => {
    const { start, end } = spanAt((modules ??= new Outline(source).spans), offset) ?? {
      start: 0,
      end: text.length + 1,
    };
    return { code, signal, offset, start, end };
  };
  const own = comments.flatMap(({ start: offset, end }) => {
    const words = /^\/[/*]\s*vp-ts\s+waive\b([^]*?)(?:\s--|:|\*\/|$)/.exec(text.slice(offset, end))?.[1];
    if (words === undefined) return [];
    const [code = '', ...signals] = words.match(/[^\s,]+/g) ?? [];
    if (signals.length === 0) return [{ code, offset, ...linesOf(source, comments, offset) }];
    return signals.map((signal) => forNet(code, signal, offset));
  });
  const directed = hints.flatMap(({ waivers = [], offers = [] }) => [
    ...waivers.map(({ code, signal, offset }) => forNet(code, signal, offset)),
    ...offers.map(({ start, end }) => ({ code: 'unloaded', start, end })),
  ]);
  return [...own, ...directed, ...verilatorWaivers(source, comments)];
}

const keyOf = (code: string, signal = ''): string => `${code} ${signal}`;

/** A waiver has one identity in all the texts that are made from its file. */
function identityOf({ code, signal, offset = 0 }: Waiver, source: Source): string {
  const origin = source.origin(offset);
  return `${keyOf(code, signal)} ${origin.offset} ${origin.source.path}`;
}

/** All that silences warnings, but for `-Wno-CODE`. */
export class Waivers {
  /** Gives the waivers that the directives of the notations state. */
  readDirectives: (source: Source) => readonly LintHints[] = () => [];

  private readonly patterns: ((finding: Finding) => boolean)[] = [];
  private readonly bySource = new WeakMap<Source, Map<string, Waiver[]>>();
  private readonly used = new Set<string>();

  /** `file` is a glob or a directory, from `base`. */
  addPattern(code: Code, file: string | undefined, signal: string | undefined, base: string): void {
    const isFile = file === undefined ? undefined : pathMatcher([file], base);
    const isSignal = signal === undefined ? undefined : picomatch(signal);
    this.patterns.push(
      (finding) =>
        finding.code === code &&
        (isSignal?.(finding.signal ?? '') ?? true) &&
        (isFile?.(finding.location?.source.path ?? '') ?? true),
    );
  }

  covers(finding: Finding): boolean {
    const { location, notes = [] } = finding;
    // A waiver at the declaration serves for what is found at a use.
    const declared = notes.find(({ message }) => message === 'declared here')?.location;
    return (
      [location, declared].some((place) => place && this.coversAt(finding, place)) ||
      this.patterns.some((matches) => matches(finding))
    );
  }

  private coversAt({ code, signal }: Finding, { source, offset }: Location): boolean {
    const index = this.indexOf(source);
    if (index.size === 0) return false;
    const found = [keyOf(code), keyOf(code, signal)]
      .flatMap((key) => index.get(key) ?? [])
      .filter(({ start, end }) => start <= offset && offset < end);
    for (const waiver of found) this.used.add(identityOf(waiver, source));
    return found.length > 0;
  }

  private indexOf(source: Source): Map<string, Waiver[]> {
    let index = this.bySource.get(source);
    if (!index) {
      index = groupBy(readWaivers(source, this.readDirectives(source)), ({ code, signal }) => keyOf(code, signal));
      this.bySource.set(source, index);
    }
    return index;
  }

  /** The waivers of a text that name no code, or that nothing has needed. */
  faultsIn(source: Source): Finding[] {
    return [...this.indexOf(source).values()].flat().flatMap((waiver): Finding[] => {
      const { code, signal, offset } = waiver;
      if (offset === undefined || this.used.has(identityOf(waiver, source))) return [];
      const location = source.at(offset);
      if (isCode(code))
        return [{ code: 'unused-rule', location, signal, message: `this waiver of \`${code}\` matches nothing` }];
      const message = `cannot waive \`${code}\`: there is no such code${didYouMean(code, Object.keys(codes))}`;
      return [{ code: 'directive', severity: 'warning', location, message }];
    });
  }
}
