import { SourceError } from '../../../source/diagnostics.js';
import { checkLimit } from '../../../source/limits.js';
import type { Location, Source, SourceBuilder } from '../../../source/source.js';
import { protectedEnd } from './lexical.js';
import { type BodyPart, readCall, variadicParameter } from './macro-arguments.js';

export interface Macro {
  readonly body: readonly BodyPart[];
  /** The list is absent for a macro that is used without parentheses. */
  readonly parameters?: readonly string[];
  /** Whether it is replaced inside longer words too. */
  readonly inWords?: boolean;
  /** The line that defines it. A `--define` has none. */
  readonly at?: Location;
}

/** No macro is replaced in a comment, a string or an escaped identifier, except in text of the kind `code`. */
export type TextKind = 'verilog' | 'directive' | 'code';

interface Scan {
  readonly kind: TextKind;
  /** The use in the template that is being expanded. */
  readonly at: Location;
  /**
   * In an argument, a macro without its parentheses is no error: the body may add them, as in `@macro CALL(f) f(1)`.
   */
  readonly isArgument?: boolean;
}

/**
 * As in C, a macro is not expanded inside its own expansion. This character, which no file holds, marks such a name.
 */
const noExpandMark = '\0';
/**
 * A nested expansion counts as at least this many characters, so that a huge tree of empty macros reaches the size
 * limit.
 */
const leastNestedSize = 16;

const withoutMarks = (text: string): string => text.replaceAll(noExpandMark, '');

/** The macros of one template, and their substitution. */
export class Macros {
  private readonly table = new Map<string, Macro>();
  /** The macros that are being expanded. */
  private readonly active = new Set<string>();
  /** Caches the expansions of macros without parameters, by kind and name, until the next definition. */
  private readonly cache = new Map<string, string>();
  private readonly inWordNames = new Set<string>();
  private inWordPattern: RegExp | undefined;
  private depth = 0;

  constructor(
    /** Receives the size of each piece of generated text, to enforce the size limit. */
    private readonly countGenerated: (size: number, at: Location) => void,
    /** EP3 replaces macros in strings and escaped identifiers too. */
    private readonly protectsStrings: boolean,
  ) {}

  get(name: string): Macro | undefined {
    return this.table.get(name);
  }

  define(name: string, macro: Macro): void {
    this.table.set(name, macro);
    this.cache.clear();
    if (macro.inWords) this.inWordNames.add(name);
    if (macro.inWords || this.inWordNames.delete(name)) this.inWordPattern = undefined;
  }

  /** Copies a stretch of a text with its macros substituted. */
  substitute(source: Source, start: number, end: number, kind: TextKind, output: SourceBuilder): void {
    let done = start;
    const scanAt = (offset: number): Scan => ({ kind, at: source.at(start + offset) });
    this.eachUse(source.text.slice(start, end), kind, scanAt, (from, to, value) => {
      output.copy(source, done, start + from);
      output.generate(withoutMarks(value), source.at(start + from));
      done = start + to;
    });
    output.copy(source, done, end);
  }

  /** The text of a directive with its macros substituted, wherever they stand. */
  expandCode(text: string, at: Location): string {
    return withoutMarks(this.expand(text, { kind: 'code', at }));
  }

  /** The text of a definition with the macros that are known by now substituted, except for its own parameters. */
  expandDefinition(text: string, parameters: readonly string[], at: Location): string {
    // A macro that pastes must wait for the real arguments, since it would paste the names of the parameters.
    const pastes = (name: string): boolean =>
      this.table.get(name)?.body.some((part) => typeof part !== 'string' && part.verbatim) ?? false;
    const waits = (name: string): boolean => parameters.includes(name) || (parameters.length > 0 && pastes(name));
    const marked = text.replace(/\w+/g, (word) => (waits(word) ? noExpandMark + word : word));
    return withoutMarks(this.expand(marked, { kind: 'code', at, isArgument: true }));
  }

  private expand(text: string, scan: Scan): string {
    let result = '';
    let done = 0;
    const visit = (start: number, end: number, value: string): void => {
      result += text.slice(done, start) + value;
      done = end;
    };
    this.eachUse(text, scan.kind, () => scan, visit);
    return result + text.slice(done);
  }

  private eachUse(
    text: string,
    kind: TextKind,
    scanAt: (offset: number) => Scan,
    visit: (start: number, end: number, value: string) => void,
  ): void {
    if (this.table.size === 0) return;
    const tokens = kind === 'code' ? /\0?\w+/g : /\0?\w+|\/[/*]|["\\]/g;
    let stringEnd = 0;
    for (let token = tokens.exec(text); token; token = tokens.exec(text)) {
      const { 0: word, index } = token;
      if ('/"\\'.includes(word.charAt(0))) {
        if (index < stringEnd) continue;
        const end = protectedEnd(text, index, kind === 'directive');
        if (this.protectsStrings || word.startsWith('/')) tokens.lastIndex = end;
        else stringEnd = end;
      } else if (this.table.has(word)) {
        const { value, end } = this.use(word, text, tokens.lastIndex, scanAt(index));
        visit(index, end, value);
        tokens.lastIndex = end;
      } else if (this.inWordNames.size > 0 && !word.startsWith(noExpandMark)) {
        const value = this.replaceInWord(word, scanAt(index));
        if (value !== word) visit(index, tokens.lastIndex, value);
      }
    }
  }

  private replaceInWord(word: string, scan: Scan): string {
    this.inWordPattern ??= new RegExp([...this.inWordNames].sort((a, b) => b.length - a.length).join('|'), 'g');
    return word.replace(this.inWordPattern, (name) => withoutMarks(this.use(name, '', 0, scan).value));
  }

  /** The expansion of the name that ends at `offset`, and the end of its arguments. */
  private use(written: string, text: string, offset: number, scan: Scan): { value: string; end: number } {
    const name = text.charAt(offset) === '(' ? this.resolveAlias(written) : written;
    const macro = this.table.get(name);
    if (!macro || this.active.has(name)) return { value: noExpandMark + written, end: offset };
    const { parameters } = macro;
    if (!parameters) return { value: this.plainValue(name, macro, scan), end: offset };
    const isVariadic = parameters.at(-1) === variadicParameter;
    const named = parameters.length - Number(isVariadic);
    const call = readCall(text, offset, named);
    if (!call && scan.isArgument) return { value: written, end: offset };
    const misuse = (cause: string): SourceError =>
      new SourceError('macro', scan.at, `the macro \`${name}\` ${cause}`, [
        { message: 'defined here', location: macro.at },
      ]);
    if (!call) throw misuse('needs its arguments in parentheses, on one line');
    const count = named === 0 && call.values.join(',').trim() === '' ? 0 : call.values.length;
    if (isVariadic ? count < named : count !== named) {
      throw misuse(`takes ${isVariadic ? 'at least ' : ''}${named} argument${named === 1 ? '' : 's'}, not ${count}`);
    }
    const values = [...call.values.slice(0, named), call.values.slice(named).join(',')];
    return { value: this.value(name, macro, values, scan), end: call.end };
  }

  /** The macro with parameters that a name stands for, as after `@define FF FLOP`; else the name itself. */
  private resolveAlias(name: string): string {
    const seen = new Set<string>();
    for (let alias = name; !seen.has(alias);) {
      seen.add(alias);
      const macro = this.table.get(alias);
      if (macro?.parameters) return alias;
      const [text] = macro?.body ?? [];
      if (typeof text === 'string') alias = text.trim();
    }
    return name;
  }

  private plainValue(name: string, macro: Macro, scan: Scan): string {
    if (this.depth > 0) return this.value(name, macro, [], scan);
    const key = `${scan.kind} ${name}`;
    const known = this.cache.get(key);
    if (known !== undefined) this.countGenerated(known.length, scan.at);
    const value = known ?? this.value(name, macro, [], scan);
    this.cache.set(key, value);
    return value;
  }

  private value(name: string, macro: Macro, values: readonly string[], scan: Scan): string {
    if (this.depth > 0) this.countGenerated(leastNestedSize, scan.at);
    checkLimit('macroDepth', ++this.depth, scan.at);
    // Arguments are expanded first, so that they may use this very macro.
    const expanded: string[] = [];
    const argument = ({ parameter, verbatim }: Exclude<BodyPart, string>): string => {
      const written = values[parameter] ?? '';
      return verbatim
        ? withoutMarks(written)
        : (expanded[parameter] ??= this.expand(written, { ...scan, isArgument: true }));
    };
    const parts = macro.body.map((part) => (typeof part === 'string' ? part : argument(part)));
    for (const part of parts) this.countGenerated(part.length, scan.at);
    this.active.add(name);
    const value = this.expand(parts.join(''), scan);
    this.active.delete(name);
    this.depth--;
    return value;
  }
}
