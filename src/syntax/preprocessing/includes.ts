/** What an `` `include`` names, where that is, and what it does to its includer. */
import { dirname } from 'node:path';
import type { Origins } from '../origins.js';
import { T, type Token } from '../tokens.js';
import type { Definition, Item } from '../tree.js';
import type { Macro } from './macros.js';
import type { Preprocessor, PreprocessorOptions } from './preprocessor.js';
import type { TokenStream } from './token-stream.js';

/** Reads the name that starts with the token `first`: in quotes, in angle brackets, or bare. */
export function readFileName(first: Token | undefined, stream: TokenStream): { name: string; last: Token | undefined } {
  let name = first?.tokenType === T.String ? first.image.slice(1, -1) : (first?.image ?? '');
  // A name without quotes runs to the next space.
  while (first?.tokenType === T.Name && stream.peek()?.startOffset === first.startOffset + name.length)
    name += stream.next()?.image;
  if (name !== '<') return { name, last: first };
  let last = stream.next();
  for (name = ''; last && last.image !== '>'; last = stream.next()) name += last.image;
  return { name, last };
}

/** An include that has been preprocessed and parsed alone, with all that it does to its includer. */
export interface SharedInclude extends Pick<
  Preprocessor,
  'problems' | 'includes' | 'branches' | 'undefinedTests' | 'expandedSize'
> {
  readonly origins: Origins;
  readonly macros: ReadonlyMap<string, Macro | null>;
  readonly hasTokens: boolean;
  readonly items: readonly Item[];
  readonly definitions: readonly Definition[];
}

/** Where the file of an `` `include`` in the file `from` is, and the directories that are searched for it. */
export function findInclude(
  name: string,
  from: string,
  { files, includeDirectories, libraryDirectories = [] }: PreprocessorOptions,
): { path: string | undefined; directories: readonly string[] } {
  const directories = [...includeDirectories, dirname(from), files.cwd, ...libraryDirectories];
  return { path: files.find(name, directories), directories };
}
