import type { Source } from '../../source/source.js';
import { Scanner } from '../scanner.js';
import { NeedsPerl } from './regexp.js';
import { Substitution } from './substitution.js';

const closers = new Map(Object.entries({ '(': ')', '[': ']', '{': '}', '<': '>' }));

/** Parses a list of `s///` statements, and throws NeedsPerl at anything else. */
class RuleReader extends Scanner {
  constructor(
    private readonly code: Source,
    private readonly variables: ReadonlyMap<string, string>,
  ) {
    super(code.text);
  }

  rules(): Substitution[] {
    const rules: Substitution[] = [];
    for (;;) {
      this.skipBlanks();
      if (this.offset === this.text.length) return rules;
      if (this.eat(/;/y)) continue;
      rules.push(this.rule());
      this.skipBlanks();
      this.expect(/;|$/y);
    }
  }

  private expect(sticky: RegExp): string {
    const text = this.eat(sticky)?.[0];
    if (text === undefined) throw new NeedsPerl('code other than s///');
    return text;
  }

  private skipBlanks(): void {
    while (this.eat(/\s+|#.*/y));
  }

  private rule(): Substitution {
    const location = this.code.at(this.offset);
    this.expect(/s(?:\s+(?!#))?/y);
    const delimiter = (): string => this.expect(/[/!#%,:|~({[<]/y);
    const opener = delimiter();
    const pattern = this.delimited(opener);
    if (closers.has(opener)) this.skipBlanks();
    const replacement = this.delimited(closers.has(opener) ? delimiter() : opener);
    const flags = this.expect(/(?!\w*xx)[gimsxnoa]*(?!\w)/y);
    // An empty pattern stands for the last one that matched.
    if (!pattern) throw new NeedsPerl('an empty pattern');
    const options = { flags, variables: this.variables, unknown: 'needs-perl' } as const;
    return new Substitution(this.interpolate(pattern), replacement, options, location);
  }

  /** The text up to the closing delimiter. As in Perl, an escaped delimiter loses its backslash. */
  private delimited(opener: string): string {
    const closer = closers.get(opener) ?? opener;
    let text = '';
    for (let depth = 1; ;) {
      const item = this.expect(/\\?[^]/y);
      if (item === closer && --depth === 0) return text;
      if (item === opener) depth++;
      text += item === `\\${opener}` && opener === closer ? opener : item;
    }
  }

  private interpolate(pattern: string): string {
    const sigils = /\\[^]|\$\{(\w+)\}|\$(\w+)(?![\w[{']|->|::)|\$(?![()|\s]|$)|@[\w{$:]/g;
    return pattern.replace(sigils, (written, braced?: string, bare?: string) => {
      const value = written.startsWith('\\') ? written : this.variables.get(braced ?? bare ?? '');
      if (value === undefined) throw new NeedsPerl('a variable');
      return value;
    });
  }
}

/**
 * The rules of a Perl program that is nothing but `s///;` statements and comments, or undefined for any other program.
 * `variables` are scalars, named without their `$`. A bad pattern throws SourceError.
 */
export function parseRules(code: Source, variables: ReadonlyMap<string, string>): Substitution[] | undefined {
  try {
    return new RuleReader(code, variables).rules();
  } catch (error) {
    if (error instanceof NeedsPerl) return undefined;
    throw error;
  }
}
