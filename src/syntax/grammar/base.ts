import { EOF, type TokenType } from 'chevrotain';
import { checkLimit, limits } from '../../source/limits.js';
import { none, trimmed } from '../../source/search.js';
import { Source } from '../../source/source.js';
import { Origins } from '../origins.js';
import type { Problem } from '../preprocessing/preprocessor.js';
import { closes, endOf, opens, T, type Token } from '../tokens.js';
import type { Item, Opaque, Reference } from '../tree.js';
import { Engine, mismatch, mismatchIn } from './engine.js';

/** Tokens that start or end an item, and so never stand inside brackets. */
const itemBoundaries = new Set([
  ...[EOF, T.Module, T.EndModule, T.Process, T.Assign, T.Begin, T.End, T.EndCase, T.EndFunction, T.Generate],
  ...[T.Function, T.If, T.Case, T.For],
]);
const declarationStarts = new Set([T.Direction, T.NetType, T.Parameter]);

export function referenceTo(token: Token): Reference {
  const { image: name, startOffset: start } = token;
  return { kind: 'reference', name, package: undefined, steps: none, start, end: endOf(token) };
}

/** What every part of the grammar shares: its output, looking ahead, passing over regions, and recovery. */
export abstract class GrammarBase extends Engine {
  protected origins = new Origins(new Source('', ''));
  protected problems: Problem[] = [];
  /** Where the items that are parsed go. */
  protected sink: Item[] = [];
  /** Set by an error until the next clean item, so that one mistake is said once. */
  protected isRecovering = false;
  protected depth = 0;

  protected load(origins: Origins): void {
    this.origins = origins;
    this.problems = [];
    this.sink = [];
    this.isRecovering = false;
    this.depth = 0;
  }

  /** The position of the next token. */
  protected get here(): number {
    return this.LA(1).startOffset;
  }

  protected get previousEnd(): number {
    const token = this.LA(0);
    return token.tokenType === EOF ? 0 : endOf(token);
  }

  protected textFrom(start: number): string {
    return this.origins.textOf(start, this.previousEnd);
  }

  protected skip(): Token {
    const token = this.LA(1);
    this.advance(1);
    return token;
  }

  /** Notes a fault that the parse can go on from. */
  protected complain(expected: string, token = this.LA(1)): void {
    this.note(mismatch(expected, token), token);
  }

  private note(message: string, token: Token): void {
    if (!this.isRecovering) this.problems.push({ code: 'syntax', message, position: token.startOffset });
    this.isRecovering = true;
  }

  /** Takes a token that closes something, or goes on without it. */
  protected close(type: TokenType, expected?: string): void {
    if (this.at(type)) this.advance(1);
    else this.complain(expected ?? type.LABEL ?? type.name);
  }

  protected enter(): void {
    if (++this.depth > limits.nesting.most) checkLimit('nesting', this.depth, this.origins.locate(this.here));
  }

  protected leave(): void {
    this.depth--;
  }

  /** The items that `parse` emits. */
  protected collect(parse: () => void): Item[] {
    const outer = this.sink;
    const items = (this.sink = []);
    try {
      parse();
    } finally {
      this.sink = outer;
    }
    return trimmed(items);
  }

  /** How far ahead the token after the bracket that opens at `ahead` lies. */
  protected past(ahead: number): number {
    let depth = 0;
    do {
      const token = this.LA(ahead);
      if (token.tokenType === EOF || token.tokenType === T.EndModule) break;
      if (opens(token)) depth++;
      else if (closes(token)) depth--;
      ahead++;
    } while (depth > 0);
    return ahead;
  }

  protected skipBrackets(): void {
    this.advance(this.past(1) - 1);
  }

  /** Passes over tokens up to and including the first that `isLast` accepts outside brackets. */
  protected skipThrough(expected: string, isLast: (token: Token) => boolean): void {
    while (!this.at(EOF) && !this.at(T.EndModule)) {
      if (opens(this.LA(1))) this.skipBrackets();
      else if (isLast(this.skip())) return;
    }
    this.complain(expected);
  }

  /** Emits all from `first` to here as a region of which only the names are kept. */
  protected emitOpaque(reason: Opaque['reason'], first: Token, declares?: string): void {
    const names: Reference[] = [];
    let back = 0;
    if (first === this.LA(1)) return;
    while (this.LA(back) !== first && !this.at(EOF, back)) back--;
    for (; back <= 0; back++) {
      const token = this.LA(back);
      const isName = token.tokenType === T.Name || token.tokenType === T.TypeName || token.tokenType === T.ModuleName;
      const isQualified = this.at(T.Dot, back - 1) || this.at(T.Scope, back - 1) || this.at(T.Scope, back + 1);
      const head = isName && reason === 'construct' && this.at(T.Dot, back - 1) ? names.pop() : undefined;
      if (head) names.push({ ...head, steps: [...head.steps, { kind: 'member', name: token.image }] });
      else if (isName && (reason !== 'construct' || !isQualified)) names.push(referenceTo(token));
    }
    this.sink.push({
      kind: 'opaque',
      reason,
      names: trimmed(names),
      declares,
      start: first.startOffset,
      end: this.previousEnd,
    });
  }

  /**
   * Runs `parse`. After an error it passes over the rest of the item, list entry or bracket that began here, so that
   * the error costs no more than that, and gives undefined.
   */
  protected recovering<Result>(
    extent: 'item' | 'entry' | 'bracket' | 'select',
    parse: () => Result,
  ): Result | undefined {
    const first = this.LA(1);
    const { depth, rule } = this;
    try {
      return parse();
    } catch (error) {
      const message = mismatchIn(error);
      if (message === undefined) throw error;
      this.depth = depth;
      this.rule = rule;
      this.note(message, this.LA(1));
      if (extent === 'item') this.skipRestOfItem(first);
      else this.skipRestOfBracket(first, extent === 'select' ? T.CloseBracket : T.Close, extent === 'entry');
      this.emitOpaque('error', first);
      return undefined;
    }
  }

  private skipRestOfItem(first: Token): void {
    if (this.LA(1) === first && !this.at(T.EndModule) && this.skip().tokenType === T.Semicolon) return;
    for (let type = this.LA(1).tokenType; !itemBoundaries.has(type); type = this.LA(1).tokenType) {
      if (declarationStarts.has(type) || this.startsInstance() || this.skip().tokenType === T.Semicolon) return;
    }
  }

  /** Whether `module name (` or `module #(` lies ahead. */
  protected startsInstance(): boolean {
    const isNamed = this.at(T.Name, 2) && this.at(T.Open, 3);
    return this.at(T.Name) && (isNamed || (this.at(T.Hash, 2) && this.at(T.Open, 3)));
  }

  private skipRestOfBracket(first: Token, closer: TokenType, stopsAtComma: boolean): void {
    let depth = 0;
    for (let back = 0; this.LA(back + 1) !== first && !this.at(EOF, back); back--) {
      depth += Number(opens(this.LA(back))) - Number(closes(this.LA(back)));
    }
    for (let token = this.LA(1); !itemBoundaries.has(token.tokenType); token = this.LA(1)) {
      if (token.tokenType === T.Semicolon) return;
      // A port's declaration is read even if no comma parts it from the error.
      if (stopsAtComma && token.tokenType === T.Direction && token !== first) return;
      if (
        depth <= 0 &&
        (token.tokenType === closer || token.tokenType === T.Close || (stopsAtComma && token.tokenType === T.Comma))
      )
        return;
      depth += Number(opens(token)) - Number(closes(token));
      this.skip();
    }
  }

  /** Parses the entries of a list whose `(` has been taken, and its `)`. `onGap` takes an entry left empty. */
  protected entries(parseEntry: () => void, onGap?: () => void): void {
    if (this.RECORDING_PHASE) return this.MANY9(parseEntry);
    for (let previous: Token | undefined; this.hasEntry(!previous, onGap);) {
      if (this.LA(1) === previous) break;
      previous = this.LA(1);
      this.recovering('entry', parseEntry);
    }
    this.close(T.Close);
  }

  /**
   * Moves to the next entry of a parenthesised list, and says whether there is one. Commas may be missing or left
   * over, as they are where generated text was removed or every branch of a conditional is read.
   */
  private hasEntry(isFirst: boolean, onGap?: () => void): boolean {
    const hadComma = !isFirst && this.at(T.Comma) && this.skip();
    if (onGap && (this.at(T.Comma) || (hadComma && this.at(T.Close)))) {
      do onGap();
      while (this.at(T.Comma) && this.skip() && (this.at(T.Comma) || this.at(T.Close)));
    } else if (this.at(T.Comma) || (hadComma && this.at(T.Close))) {
      this.looseComma(this.at(T.Comma) ? this.LA(1) : this.LA(0));
      while (this.at(T.Comma)) this.skip();
    }
    const type = this.LA(1).tokenType;
    if (type === T.Close || type === T.Semicolon || itemBoundaries.has(type)) return false;
    if (!isFirst && !hadComma) this.looseComma(this.LA(1));
    return true;
  }

  /** Notes that something is missing which a directive may yet write. */
  protected noteGap(expected: string): void {
    if (this.isRecovering) return;
    this.problems.push({
      code: 'syntax',
      message: mismatch(expected, this.LA(1)),
      position: this.here,
      isExpectedGap: true,
    });
  }

  protected looseComma(token: Token): void {
    const message = token.tokenType === T.Comma ? 'expected an entry on each side of this `,`' : mismatch('`,`', token);
    this.problems.push({ code: 'syntax', message, position: token.startOffset, isExpectedGap: true });
  }
}
