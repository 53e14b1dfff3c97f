import type { Source } from '../../source/source.js';
import { lex, lexInto } from '../lexer.js';
import type { Origins } from '../origins.js';
import type { TokenList, TokenStore } from '../token-list.js';
import { endOf, retag, T, type Token } from '../tokens.js';
import type { Span } from '../tree.js';
import { type DefineRun, IncludedFile } from './included-file.js';

/** The tokens of the file, of an include or of one macro expansion, as a stretch of all that has been lexed. */
interface Input {
  readonly start: number;
  readonly end: number;
  index: number;
  readonly included: IncludedFile | undefined;
  /** For an expansion: where its text ends, and where the text goes on after the macro's use. */
  readonly expansion: { readonly end: number; readonly useEnd: number } | undefined;
}

const nowhere = -1;
const lacksDigits = (token: Token): boolean => token.tokenType === T.Number && /'s?[bodh]\s*$/i.test(token.image);

/**
 * The preprocessor's input and output. A simulator expands macros as text, so words that touch across the edge of a
 * macro are one word: with `` `define N 2``, ``lane`N`` is `lane2`. This class joins such tokens.
 */
export class TokenStream {
  readonly output: TokenList;
  private readonly lexed: TokenList;
  private readonly inputs: Input[] = [];
  /** The position at which a token would touch the last one of the output. */
  private outputEnd = nowhere;
  /** Whether the next token may belong to the last one, though they were lexed apart. */
  private mayJoin = false;

  /** The store has the tokens of the file. */
  constructor(
    private readonly origins: Origins,
    { lexed, output }: TokenStore,
  ) {
    this.lexed = lexed;
    this.output = output;
    this.open(0, undefined, undefined);
  }

  /** Makes the tokens from `start` on the next input. */
  private open(start: number, included: Input['included'], expansion: Input['expansion']): void {
    this.inputs.push({ start, end: this.lexed.length, index: start, included, expansion });
  }

  /** Puts an included file before the rest of the input. */
  include(source: Source, use: Span): void {
    const included = IncludedFile.of(source);
    const start = this.lexed.length;
    included.copyInto(this.lexed, this.origins.add(source.text, use, source));
    this.open(start, included, undefined);
  }

  /** Emits the one token that stands for the items of a shared include. */
  emitShared({ start }: Span): void {
    this.lexed.add('', start, T.SharedInclude);
    this.output.push(this.lexed.last() as Token);
    this.outputEnd = nowhere;
    this.mayJoin = false;
  }

  /** Puts the text of a macro before the rest of the input. */
  insert(text: string, use: Span): void {
    const base = this.origins.add(text, use);
    const start = this.lexed.length;
    const { comments } = lexInto(this.lexed, text, base);
    const end = base + text.length;
    // `` `define NOTE /``/`` makes a comment of the rest of the line that uses it.
    const comment = comments.at(-1);
    if (comment?.end === end && text.startsWith('//', comment.start - base)) this.skipOnLine(use.end, () => true);
    this.crossEdge(use.start, base);
    this.open(start, undefined, { end, useEnd: use.end });
  }

  peek(): Token | undefined {
    for (let input = this.inputs.at(-1); input; input = this.inputs.at(-1)) {
      if (input.index < input.end) return this.lexed.items[input.index];
      this.inputs.pop();
      if (input.expansion) this.crossEdge(input.expansion.end, input.expansion.useEnd);
    }
    return undefined;
  }

  next(): Token | undefined {
    const token = this.peek();
    const input = this.inputs.at(-1);
    if (input) input.index++;
    return token;
  }

  /** If the `` `define`` that was just taken starts a run in an included file, takes the rest and gives the run. */
  takeDefines(): DefineRun | undefined {
    const input = this.inputs.at(-1);
    const run = input?.included?.definesFrom(input.index - 1 - input.start);
    if (!input || !run?.size) return undefined;
    input.index += run.size - 1;
    return run;
  }

  /** Drops the tokens before the next directive of the current text. */
  skipToDirective(): void {
    const input = this.inputs.at(-1);
    const { items } = this.lexed;
    while (input && input.index < input.end && items[input.index]?.tokenType !== T.Directive) input.index++;
  }

  /** Emits the next tokens of the current text for as long as they are no directives and cannot join the one before. */
  emitPlainTokens(): void {
    const input = this.inputs.at(-1);
    if (!input || this.mayJoin) return;
    const { output } = this;
    const tokens = this.lexed.items;
    let { index } = input;
    for (; index < input.end; index++) {
      const token = tokens[index] as Token;
      const type = token.tokenType;
      if (type === T.Directive || type === T.Define || (type === T.Number && token.image[0] === "'")) break;
      output.push(token);
    }
    if (index > input.index) this.outputEnd = endOf(tokens[index - 1] as Token);
    input.index = index;
  }

  /** Drops the tokens after a position for as long as they are on its line and `isDropped`. */
  skipOnLine(position: number, isDropped: (token: Token) => boolean): void {
    const input = this.inputs.at(-1);
    if (!input) return;
    for (; input.index < input.end; input.index++) {
      const token = this.lexed.items[input.index] as Token;
      if (this.origins.textOf(position, token.startOffset).includes('\n') || !isDropped(token)) return;
      position = token.startOffset;
    }
  }

  emit(token: Token): void {
    const isJoined = (this.mayJoin || token.image[0] === "'") && this.join(token);
    if (!isJoined) this.output.push(token);
    // The digits `0ff` of a macro are two tokens, and the point of `` `N.5`` joins only with what follows it.
    this.mayJoin &&= isJoined || token.tokenType === T.Dot;
    this.outputEnd = endOf(token);
  }

  /** Emits the use of a macro that is not expanded, as a name or as the digits of a number. */
  emitUnexpanded(token: Token): void {
    const previous = this.output.last();
    const touchesBasedNumber =
      token.startOffset === this.outputEnd && previous?.tokenType === T.Number && previous.image.includes("'");
    if (previous && (touchesBasedNumber || lacksDigits(previous))) this.extendNumber(previous, token);
    else {
      retag(token, T.Name);
      this.output.push(token);
    }
    this.mayJoin = false;
    this.outputEnd = endOf(token);
  }

  private crossEdge(from: number, to: number): void {
    if (this.outputEnd === from) this.outputEnd = to;
    this.mayJoin = true;
  }

  private join(token: Token): boolean {
    const previous = this.output.last();
    if (!previous) return false;
    // White space may stand between the size, the base and the digits of a number.
    if (token.tokenType === T.Number && token.image[0] === "'" && /^(?:[\d_]+|`.*)$/.test(previous.image)) {
      this.extendNumber(previous, token);
      return true;
    }
    if (!this.mayJoin || (token.startOffset !== this.outputEnd && !lacksDigits(previous))) return false;
    if (previous.tokenType === T.Number && previous.image.includes('`') && /^\w/.test(token.image)) {
      this.extendNumber(previous, token);
      return true;
    }
    if (!mayBeOneToken(previous.image, token.image)) return false;
    const whole = this.output.last(1);
    const isFraction = previous.tokenType === T.Dot && whole?.tokenType === T.Number;
    const head = isFraction ? whole.image + previous.image : previous.image;
    const text = head + token.image;
    if ((lex(text).tokens[0]?.image.length ?? 0) <= head.length) return false;
    this.output.length -= isFraction ? 2 : 1;
    const { tokens } = lex(text, this.addJoinedText(text, isFraction ? whole : previous, token));
    for (const joined of tokens) {
      if (joined.tokenType === T.Directive) retag(joined, T.Name);
      this.output.push(joined);
    }
    return true;
  }

  /** Joins the parts of a number without lexing it, since a part may be the name of a macro. */
  private extendNumber(head: Token, tail: Token): void {
    const image = head.image + tail.image;
    this.lexed.add(image, this.addJoinedText(image, head, tail), T.Number);
    this.output.length--;
    this.output.push(this.lexed.last() as Token);
  }

  private addJoinedText(text: string, first: Token, last: Token): number {
    return this.origins.add(text, this.origins.enclosingSpan(first.startOffset, endOf(last)));
  }
}

/** Rules out most pairs without lexing them. ``a-`N`` with a negative N, and `` `N?a:b``, keep the meaning they show. */
function mayBeOneToken(left: string, right: string): boolean {
  return !/^[()[\]},;?"]/.test(right) && !/^[()[\]{},;"\\]/.test(left) && !/^(?:\+\+|--)$/.test(left + right);
}
