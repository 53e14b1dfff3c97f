import { emacsRegexp, expandReplacement } from '../../../script/emacs-regexp.js';
import { describeLisp, printNumber } from '../../../script/lisp/printer.js';
import { Reader } from '../../../script/lisp/reader.js';
import { isNumber, type LispValue } from '../../../script/lisp/values.js';
import { SourceError } from '../../../source/diagnostics.js';
import { lastAtOrBefore } from '../../../source/search.js';
import type { Location, Source } from '../../../source/source.js';
import { parseEntries, type TemplateEntry } from './template-entries.js';

export type { TemplateEntry } from './template-entries.js';

/** The offsets of a comment, with its delimiters. */
export interface CommentSpan {
  readonly start: number;
  readonly end: number;
}

/** The pin that a template is asked to connect. */
export interface PinRequest {
  readonly port: string;
  /** Without the range of an instance array. */
  readonly instance: string;
  /** What `[]` stands for. */
  readonly bits: string;
  /** What `[][]` stands for. */
  readonly allBits: string;
  /** Evaluates the first Lisp form of a text, with the `vl-` variables of this pin bound. */
  readonly evaluate: (form: string, location: Location) => LispValue;
}

export interface TemplateConnection {
  /** What goes between the pin's parentheses. */
  readonly text: string;
  readonly entry: TemplateEntry;
}

function insertedText(value: LispValue, location: Location): string {
  if (value === null || typeof value === 'string') return value ?? '';
  if (isNumber(value)) return printNumber(value);
  const message = `Lisp in a template must give a string, a number or nil, not ${describeLisp(value)}`;
  throw new SourceError('script', location, message);
}

export class Template {
  private readonly exact = new Map<string, TemplateEntry>();
  private readonly patterns: (readonly [RegExp, TemplateEntry])[] = [];

  constructor(
    private readonly source: Source,
    /** The offset of the word AUTO_TEMPLATE. */
    readonly offset: number,
    /** A regexp for the instance's name, whose first group is the value of `@`. By default, `u_ram3` gives 3. */
    private readonly instancePattern: RegExp,
    readonly entries: readonly TemplateEntry[],
  ) {
    for (const entry of entries) {
      if (entry.isRegexp) this.patterns.push([emacsRegexp(entry.lhs, false, source.at(entry.offset)), entry]);
      else this.exact.set(entry.lhs, entry);
    }
  }

  /** The last entry that names the port, or else the first regexp that matches it. */
  entryFor(port: string): TemplateEntry | undefined {
    return this.exact.get(port) ?? this.patterns.find(([regexp]) => regexp.test(port))?.[1];
  }

  /** The connection of a pin, if an entry covers it. */
  connect({ port, instance, bits, allBits, evaluate }: PinRequest): TemplateConnection | undefined {
    const entry = this.entryFor(port);
    if (!entry) return undefined;
    entry.used = true;
    const location = this.source.at(entry.offset);
    let { text } = entry;
    const match = entry.isRegexp && emacsRegexp(entry.lhs, false, location).exec(port);
    if (match) {
      const after = port.slice(match.index + match[0].length);
      text = port.slice(0, match.index) + expandReplacement(text, match, location) + after;
    }
    if (text.includes('@')) {
      const number = this.instancePattern.exec(instance)?.[1] ?? '';
      const numbered = (part: string): string => part.replaceAll('@', () => number);
      text = numbered(
        text.replace(/@"((?:[^\\"]|\\.)*)"/g, (_, form: string) =>
          insertedText(evaluate(numbered(form.replaceAll('\\"', '"')), location), location),
        ),
      );
    }
    return { entry, text: text.replaceAll('[][]', () => allBits).replaceAll('[]', () => bits) };
  }
}

/** A word that was found in a comment. */
interface Mention {
  readonly offset: number;
  /** Its index among the comments. */
  readonly comment: number;
}

function* mentions(source: Source, comments: readonly CommentSpan[], word: RegExp): Generator<Mention> {
  for (const { index: offset } of source.text.matchAll(word)) {
    const comment = lastAtOrBefore(comments, offset, ({ start }) => start);
    if (offset < (comments[comment]?.end ?? 0)) yield { offset, comment };
  }
}

/** Where the text of a comment ends, before its closing delimiter. */
function textEnd({ text }: Source, { start, end }: CommentSpan): number {
  return text.startsWith('/*', start) && text.endsWith('*/', end) ? end - 2 : end;
}

const keyword = 'AUTO_TEMPLATE';

/** The AUTO_TEMPLATEs of one file. Each is parsed when an instance first needs it. */
export class Templates {
  /** The `MODULE AUTO_TEMPLATE` lines of each module, in text order. */
  private readonly headers = new Map<string, Mention[]>();
  private readonly parsed = new Map<Mention, Template>();
  /** By the offset of the `(`, since several headers can share one list. */
  private readonly entryLists = new Map<number, TemplateEntry[]>();

  constructor(
    private readonly source: Source,
    /** In text order. */
    private readonly comments: readonly CommentSpan[],
    private readonly foldCase: boolean,
  ) {
    let lineEnd = -1;
    for (const mention of mentions(source, comments, new RegExp(keyword, foldCase ? 'gi' : 'g'))) {
      if (mention.offset < lineEnd) continue;
      lineEnd = source.lineEnd(mention.offset);
      const lead = source.text.slice(source.lineStart(mention.offset), mention.offset).trimStart();
      const name = /^\/?\*?[ \t]*([^\s/*]\S*)[ \t]+$/.exec(lead)?.[1];
      if (name === undefined) continue;
      const headers = this.headers.get(this.keyOf(name));
      if (headers) headers.push(mention);
      else this.headers.set(this.keyOf(name), [mention]);
    }
  }

  /** The module's nearest template above an instance, or else the nearest below. */
  find(moduleName: string, instanceOffset: number): Template | undefined {
    const headers = this.headers.get(this.keyOf(moduleName)) ?? [];
    const header = headers[lastAtOrBefore(headers, instanceOffset, ({ offset }) => offset)] ?? headers[0];
    if (!header) return undefined;
    const template = this.parsed.get(header) ?? this.parse(header);
    this.parsed.set(header, template);
    return template;
  }

  /** The entries that have connected no port, in text order. A template that cannot be parsed has none. */
  unusedEntries(): TemplateEntry[] {
    for (const header of [...this.headers.values()].flat()) {
      try {
        if (!this.parsed.has(header)) this.parse(header);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
      }
    }
    const entries = [...this.entryLists.values()].flat();
    return entries.filter(({ used }) => !used).sort((a, b) => a.offset - b.offset);
  }

  private keyOf(moduleName: string): string {
    return this.foldCase ? moduleName.trimEnd().toLowerCase() : moduleName.trimEnd();
  }

  private parse(header: Mention): Template {
    const { source } = this;
    const quoted = /\s*"([^"\n]*)"/y;
    quoted.lastIndex = header.offset + keyword.length;
    const pattern = quoted.exec(source.text)?.[1] ?? '\\([0-9]+\\)';
    const { open, end } = this.findList(header);
    const entries = this.entryLists.get(open) ?? parseEntries(source, open, end, this.foldCase);
    this.entryLists.set(open, entries);
    return new Template(source, header.offset, emacsRegexp(pattern, this.foldCase, source.at(header.offset)), entries);
  }

  /** The `(` of a header's entries. Other headers may come first, in its comment or in those right after it. */
  private findList(header: Mention): { open: number; end: number } {
    const { source, comments } = this;
    let from = header.offset;
    for (let index = header.comment, comment = comments[index]; comment; comment = comments[++index]) {
      if (source.text.slice(from, comment.start).trim() !== '') break;
      const end = textEnd(source, comment);
      for (const match of source.text.slice(from, end).matchAll(/"[^"\n]*"|\(/g)) {
        if (match[0] === '(') return { open: from + match.index, end };
      }
      from = comment.end;
    }
    throw new SourceError('directive', source.at(header.offset), 'malformed AUTO_TEMPLATE: no `(` follows it');
  }
}

export interface AutoLisp {
  /** The offset of the word AUTO_LISP. */
  readonly offset: number;
  readonly form: LispValue;
}

/** The forms of a file's AUTO_LISP comments, in text order. */
export function autoLispForms(source: Source, comments: readonly CommentSpan[], foldCase: boolean): AutoLisp[] {
  const forms: AutoLisp[] = [];
  let done = 0;
  for (const { offset, comment } of mentions(source, comments, foldCase ? /\bAUTO_LISP\(/gi : /\bAUTO_LISP\(/g)) {
    const span = comments[comment];
    if (!span || offset < done) continue;
    const text = source.text.slice(0, textEnd(source, span));
    const reader = new Reader(text, (at) => source.at(at), offset + 'AUTO_LISP'.length);
    forms.push({ offset, form: reader.read() });
    done = reader.offset;
  }
  return forms;
}
