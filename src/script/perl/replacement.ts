import { characterEscape, NeedsPerl, quoteMeta } from './regexp.js';

/** The parts of a match that a replacement can use, such as `$&` and `$1`. */
export interface Match {
  readonly before: string;
  readonly matched: string;
  readonly after: string;
  /** The text of a group, by number or name; empty if it took no part. */
  group(key: number | string): string;
}

export type Replacement = (match: Match) => string;

export interface ReplacementOptions {
  /** Scalars, named without their `$`. */
  readonly variables: ReadonlyMap<string, string>;
  /** What becomes of any other `$name` or `@name`: it stays as text, or NeedsPerl is thrown. */
  readonly unknown: 'text' | 'needs-perl';
}

// Perl changes only ASCII letters in a string of bytes.
const upper = (text: string): string => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
const lower = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

const caseChanges = new Map<string, (text: string) => string>([
  ['U', upper],
  ['L', lower],
  ['F', lower],
  ['Q', quoteMeta],
  ['u', (text) => upper(text.charAt(0)) + text.slice(1)],
  ['l', (text) => lower(text.charAt(0)) + text.slice(1)],
]);

const variablePattern = /\$(?:\{(\w+|&)\}|\+\{(\w+)\}|([1-9]\d*|[&`']|[A-Za-z_]\w*))/y;
/** What makes Perl read on after a variable without braces: a subscript or a package name. */
const continuation = /[[{]|->[[{]|::/y;
const deepestCaseChange = 200;

class ReplacementParser {
  private offset = 0;
  /** Each `\U`, `\L` and the like that has not ended yet, with the parts that came before it. */
  private readonly open: { readonly letter: string; readonly parts: Replacement[] }[] = [];
  private parts: Replacement[] = [];

  constructor(
    private readonly text: string,
    private readonly options: ReplacementOptions,
  ) {}

  parse(): Replacement {
    while (this.offset < this.text.length) {
      const character = this.text.charAt(this.offset);
      if (character === '\\') this.escape();
      else if (!this.variable()) {
        const isSigil = /^(?:\$[^]|@[\w{$:])/.test(this.text.slice(this.offset, this.offset + 2));
        if (isSigil) this.unknown('a variable');
        this.literal(character, 1);
      }
    }
    while (this.open.length > 0) this.close();
    return joined(this.parts);
  }

  private unknown(what: string): void {
    if (this.options.unknown === 'needs-perl') throw new NeedsPerl(what);
  }

  private literal(text: string, length: number): void {
    this.parts.push(() => text);
    this.offset += length;
  }

  private variable(): boolean {
    variablePattern.lastIndex = this.offset;
    const [written, braced, groupName, bare] = variablePattern.exec(this.text) ?? [];
    if (!written) return false;
    const part = groupName ? (match: Match) => match.group(groupName) : this.named(braced ?? bare ?? '');
    if (!part) return false;
    continuation.lastIndex = this.offset += written.length;
    const isOldPackageName = /^[A-Za-z]/.test(bare ?? '') && this.text.charAt(this.offset) === "'";
    if (!braced && (continuation.test(this.text) || isOldPackageName)) this.unknown('a subscript');
    this.parts.push(part);
    return true;
  }

  private named(name: string): Replacement | undefined {
    if (name === '&') return (match) => match.matched;
    if (name === '`') return (match) => match.before;
    if (name === "'") return (match) => match.after;
    if (/^[1-9]\d*$/.test(name)) return (match) => match.group(Number(name));
    const value = this.options.variables.get(name);
    return value === undefined ? undefined : () => value;
  }

  private escape(): void {
    const rest = this.text.slice(this.offset + 1, this.offset + 9);
    const letter = rest.charAt(0);
    if (/^[1-9](?!\d)/.test(rest)) {
      this.parts.push((match) => match.group(Number(letter)));
      this.offset += 2;
    } else if (letter === 'E' || caseChanges.has(letter)) {
      this.offset += 2;
      this.changeCase(letter);
    } else {
      const escape = characterEscape(rest);
      if (!escape && /[\dNbcox]/.test(letter)) this.unknown(`\\${letter}`);
      this.literal(escape?.character ?? (letter || '\\'), 1 + (escape?.length ?? 1));
    }
  }

  private changeCase(letter: string): void {
    if (letter === 'E') {
      while (/[ul]/.test(this.close()));
      return;
    }
    // \U and \L end each other.
    if ('ULF'.includes(letter)) while (this.open.some((change) => 'ULF'.includes(change.letter))) this.close();
    if (this.open.length > deepestCaseChange) throw new NeedsPerl('such a depth of case changes');
    this.open.push({ letter, parts: this.parts });
    this.parts = [];
  }

  /** Ends the innermost case change, and gives its letter. */
  private close(): string {
    const outer = this.open.pop();
    const change = outer && caseChanges.get(outer.letter);
    if (!change) return '';
    const inner = joined(this.parts);
    this.parts = outer.parts;
    this.parts.push((match) => change(inner(match)));
    return outer.letter;
  }
}

function joined(parts: readonly Replacement[]): Replacement {
  return (match) => parts.reduce((text, part) => text + part(match), '');
}

/** Compiles the right side of `s///`, which Perl reads like a double-quoted string. */
export function compileReplacement(text: string, options: ReplacementOptions): Replacement {
  // Perl reads \L\u as \u\L, so that the first letter is changed last.
  const ordered = text.replace(/\\L\\u|\\U\\l|\\[^]/g, (escapes) => escapes.slice(2) + escapes.slice(0, 2));
  return new ReplacementParser(ordered, options).parse();
}
