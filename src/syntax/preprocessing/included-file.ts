import type { Source } from '../../source/source.js';
import { lex } from '../lexer.js';
import { type Macro, parseDefine } from './macros.js';
import type { TokenList } from '../token-list.js';
import { T, type Token } from '../tokens.js';

/** `` `define`` lines that follow each other, one entry for each line. */
export type DefineRun = ReadonlyMap<string, Macro>;

/** An included file, read once for all the files that include it. */
export class IncludedFile {
  private static readonly bySource = new WeakMap<Source, IncludedFile>();

  static of(source: Source): IncludedFile {
    let file = IncludedFile.bySource.get(source);
    if (!file) IncludedFile.bySource.set(source, (file = new IncludedFile(lex(source.text).tokens)));
    return file;
  }

  private readonly runs = new Map<number, DefineRun>();

  private constructor(private readonly tokens: readonly Token[]) {}

  /** Adds copies of its tokens to a list, since each `` `include`` has positions of its own and a parse marks them. */
  copyInto(list: TokenList, base: number): void {
    const { tokens } = this;
    for (let index = 0; index < tokens.length; index++) {
      const { image, startOffset, tokenType } = tokens[index] as Token;
      list.add(image, base + startOffset, tokenType);
    }
  }

  /** The lines from the token at `first` on, up to one that is malformed, repeats a name or takes it from a macro. */
  definesFrom(first: number): DefineRun {
    const known = this.runs.get(first);
    if (known) return known;
    const run = new Map<string, Macro>();
    for (let token = this.tokens[first]; token?.tokenType === T.Define; token = this.tokens[first + run.size]) {
      const definition = parseDefine(token.image);
      if (!definition || run.has(definition.name)) break;
      run.set(definition.name, definition.macro);
    }
    this.runs.set(first, run);
    return run;
  }
}
