import type { TokenType } from 'chevrotain';
import { T, type Token } from './tokens.js';

/** The first `length` tokens of an array. A list that is emptied keeps its array, and so fills again at little cost. */
export class TokenList {
  constructor(
    readonly items: Token[] = [],
    public length = items.length,
  ) {}

  /** Makes a token at the end. It overwrites the object that stood there before the list was emptied. */
  add(image: string, startOffset: number, tokenType: TokenType): void {
    const tokenTypeIdx = tokenType.tokenTypeIdx ?? 0;
    const index = this.length++;
    if (index === this.items.length) return void this.items.push({ image, startOffset, tokenTypeIdx, tokenType });
    const token = this.items[index] as Token;
    token.image = image;
    token.startOffset = startOffset;
    token.tokenTypeIdx = tokenTypeIdx;
    token.tokenType = tokenType;
  }

  /** Puts a token of another list at the end. One list must not get both `add` and `push`. */
  push(token: Token): void {
    this.items[this.length++] = token;
  }

  /** The last token, or the one that lies `back` places before it. */
  last(back = 0): Token | undefined {
    return this.length > back ? this.items[this.length - 1 - back] : undefined;
  }

  slice(): Token[] {
    return this.items.slice(0, this.length);
  }
}

const itemEnds = new Set([T.Semicolon, T.EndModule, T.EndFunction, T.End, T.SharedInclude]);

/** Whether nothing can join the last token or go on from it, but for an `else` and a label. */
export function endsWithItem(tokens: TokenList): boolean {
  const back = tokens.last(1)?.tokenType === T.Colon ? 2 : 0;
  return tokens.length === 0 || itemEnds.has(tokens.last(back)?.tokenType ?? T.Unknown);
}

/** The lists that one parse works in. */
export interface TokenStore {
  /** The tokens of the text, and after them those of its includes and macros. */
  readonly lexed: TokenList;
  /** Those of them that the preprocessor lets through. */
  readonly output: TokenList;
}

export const newTokenStore = (): TokenStore => ({ lexed: new TokenList(), output: new TokenList() });

const idleStores: TokenStore[] = [];

/**
 * Lends out empty lists, whose tokens are valid only during `work`. No tree holds a token, so all files can share them.
 * New tokens for each file would be half of what the garbage collector has to move.
 */
export function withTokenStore<Result>(work: (store: TokenStore) => Result): Result {
  const store = idleStores.pop() ?? newTokenStore();
  try {
    return work(store);
  } finally {
    store.lexed.length = store.output.length = 0;
    idleStores.push(store);
  }
}
