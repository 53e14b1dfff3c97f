import { messageOf, SourceError } from '../../source/diagnostics.js';
import { checkLimit } from '../../source/limits.js';
import type { Location } from '../../source/source.js';
import { BadRegexp, NeedsPerl, type TranslatedRegexp, translateRegexp } from './regexp.js';
import { compileReplacement, type Replacement, type ReplacementOptions } from './replacement.js';
import { searchInTime } from '../time-limit.js';

export interface SubstitutionOptions extends ReplacementOptions {
  /** Any of Perl's flags `gimsxn`. */
  readonly flags: string;
  /** Whether the pattern must match the whole text. */
  readonly whole?: boolean;
}

/**
 * One `s/PATTERN/REPLACEMENT/`, compiled. A bad pattern throws SourceError, and one that we cannot translate throws
 * NeedsPerl.
 */
export class Substitution {
  private readonly translated: TranslatedRegexp;
  private readonly regexp: RegExp;
  /** Under /g, after an empty match Perl first looks for a longer one at the same place. This regexp finds it. */
  private readonly nonEmpty: RegExp | undefined;
  private readonly replacement: Replacement;

  constructor(
    readonly pattern: string,
    replacement: string,
    options: SubstitutionOptions,
    readonly location: Location,
  ) {
    try {
      this.translated = translateRegexp(pattern, options.flags);
      const source = options.whole ? `^(?:${this.translated.source})$` : this.translated.source;
      const flags = this.translated.flags + (source.includes('(?<keep>') ? 'd' : '');
      this.regexp = new RegExp(source, `${flags}g`);
      if (options.flags.includes('g')) {
        this.nonEmpty = new RegExp(`(?=(?<rest>[^]*))(?:${source})(?!\\k<rest>$)`, `${flags}y`);
      }
    } catch (error) {
      throw error instanceof BadRegexp || error instanceof SyntaxError ? this.failure(error) : error;
    }
    this.replacement = compileReplacement(replacement, options);
  }

  /** The changed text, or undefined if the pattern does not match. */
  apply(text: string): string | undefined {
    try {
      return searchInTime(() => this.replace(text), this.translated.cost(text.length), this.pattern, this.location);
    } catch (error) {
      // The engine compiles lazily, and so may only now find the pattern too large.
      throw error instanceof SyntaxError || error instanceof RangeError ? this.failure(error) : error;
    }
  }

  private failure(error: Error): SourceError {
    const cause = messageOf(error).replace(/^Invalid regular expression: [^]*: /, '');
    return new SourceError('script', this.location, `bad regexp /${this.pattern}/: ${cause}`);
  }

  private replace(text: string): string | undefined {
    let match = search(this.regexp, text, 0);
    if (!match) return undefined;
    let result = '';
    let done = 0;
    while (match) {
      const start: number = match.indices?.groups?.keep?.[0] ?? match.index;
      const end: number = match.index + match[0].length;
      const { groups } = match;
      result += text.slice(done, start);
      result += this.replacement({
        before: text.slice(0, start),
        matched: text.slice(start, end),
        after: text.slice(end),
        group: (key) => groups?.[`g${typeof key === 'number' ? key : this.translated.groupNumbers.get(key)}`] ?? '',
      });
      checkLimit('expansionSize', result.length, this.location);
      done = end;
      if (!this.nonEmpty) break;
      match =
        start < end
          ? search(this.regexp, text, end)
          : (search(this.nonEmpty, text, end) ?? search(this.regexp, text, end + 1));
    }
    return result + text.slice(done);
  }
}

function search(regexp: RegExp, text: string, offset: number): RegExpExecArray | null {
  regexp.lastIndex = offset;
  return regexp.exec(text);
}

/** VP3's `-connect PATTERN REPLACEMENT`. A pattern that is not between slashes must match the whole name. */
export function connectRule(pattern: string, replacement: string, location: Location): Substitution {
  const between = /^\/([^]*)\/$/.exec(pattern)?.[1];
  const options = { flags: '', whole: between === undefined, variables: new Map(), unknown: 'text' } as const;
  try {
    return new Substitution(between ?? pattern, replacement, options, location);
  } catch (error) {
    if (!(error instanceof NeedsPerl)) throw error;
    throw new SourceError('script', location, `${error.message} is not supported in the rule for ${pattern}`);
  }
}

/** The text after each rule in turn has worked on the result of the one before. */
export function applyRules(rules: readonly Substitution[], text: string): string {
  return rules.reduce((result, rule) => rule.apply(result) ?? result, text);
}
