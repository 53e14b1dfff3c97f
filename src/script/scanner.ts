/** A position in a text, for the small hand-written parsers of regexps and Perl. */
export class Scanner {
  protected offset = 0;

  constructor(protected readonly text: string) {}

  /** Matches a sticky regexp at the position, and stays there. */
  protected peek(sticky: RegExp): RegExpExecArray | null {
    sticky.lastIndex = this.offset;
    return sticky.exec(this.text);
  }

  /** Matches a sticky regexp at the position, and moves past the match. */
  protected eat(sticky: RegExp): RegExpExecArray | null {
    const match = this.peek(sticky);
    if (match) this.offset += match[0].length;
    return match;
  }
}
