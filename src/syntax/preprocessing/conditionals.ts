import type { TokenList } from '../token-list.js';
import { closes, opens, T, type Token } from '../tokens.js';
import type { Span } from '../tree.js';

/** One test of a `` `ifdef`` chain. */
export interface Condition {
  readonly name: string;
  readonly defined: boolean;
}

/** The text of one branch of a conditional. */
export interface Branch extends Span {
  /** All that must hold for it, with the branches round it. */
  readonly guard: readonly Condition[];
  /** Whether the current defines select it. */
  readonly active: boolean;
}

/** A `` `ifdef`` with its `` `elsif`` and `` `else`` branches, whose `` `endif`` has not come yet. */
export interface Chain {
  readonly start: number;
  readonly outer: Pick<Branch, 'guard' | 'active'>;
  /** Whether the text round the chain goes to the output. */
  readonly outerKept: boolean;
  /** The tests of the earlier branches, negated. */
  failed: Condition[];
  taken: boolean;
  branchStart: number;
  /** The number of tokens that came before the branch. */
  outputStart: number;
}

/** How many more brackets and blocks the tokens from `start` on open than they close. */
export function nestingChange({ items, length }: TokenList, start: number): number {
  let depth = 0;
  for (let index = start; index < length; index++) {
    const token = items[index] as Token;
    const type = token.tokenType;
    if (opens(token) || type === T.Begin || type === T.Case || type === T.Module) depth++;
    else if (closes(token) || type === T.End || type === T.EndCase || type === T.EndModule) depth--;
  }
  return depth;
}
