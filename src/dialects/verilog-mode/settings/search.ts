import { dirname, join, parse, sep } from 'node:path';
import { expandVariables, FlagReader, noSearchPaths, type SearchPaths } from '../../../design/library/library-flags.js';
import type { Files } from '../../../source/files.js';
import { checkLimit } from '../../../source/limits.js';
import { byCharacterCode } from '../../../source/search.js';
import type { Location, Source } from '../../../source/source.js';
import type { Settings } from './settings.js';

/** The directories that an absolute pattern names: `*` stands for one or more characters of a name, and `?` for one. */
function matchingDirectories(pattern: string, { system }: Files, at: Location): string[] {
  if (!/[*?]/.test(pattern)) return [pattern];
  const { root } = parse(pattern);
  let found = [root];
  let count = 0;
  for (const part of pattern.slice(root.length).split(sep)) {
    const source = part.replace(/[^\w]/g, (character) =>
      character === '*' ? '.+' : character === '?' ? '.' : `\\${character}`,
    );
    const wanted = new RegExp(`^${source}$`);
    const namesIn = (directory: string): string[] =>
      /[*?]/.test(part)
        ? system
            .list(directory)
            .filter((name) => wanted.test(name))
            .sort(byCharacterCode)
        : [part];
    found = found.flatMap((directory) => {
      const names = namesIn(directory);
      // Links that lead back up multiply the matches at each level.
      checkLimit('wildcardMatches', (count += names.length), at);
      return names.map((name) => join(directory, name));
    });
  }
  return found.filter((path) => system.stat(path)?.isDirectory);
}

/** Where a file's settings say to look. As in Emacs, modules and includes share one list of directories. */
export function searchPathsOf(settings: Settings, source: Source, files: Files): SearchPaths {
  const base = dirname(source.path);
  const resolve = (path: string): string => files.resolve(base, expandVariables(path));
  const directories = settings['library-directories'].map(resolve);
  const paths = {
    ...noSearchPaths(),
    directories,
    includeDirectories: directories,
    files: settings['library-files'].map(resolve),
    extensions: [...settings['library-extensions']],
  };
  const placeOf = (setting: string): Location => source.at(Math.max(0, source.text.lastIndexOf(setting)));
  const location = placeOf('verilog-library-flags');
  const words = settings['library-flags'].flatMap((flags) => flags.split(/\s+/)).filter(Boolean);
  new FlagReader(files, paths, base).read(words.map((text) => ({ text, location })));
  const wantedAt = placeOf('verilog-library-');
  const existing = [...new Set(directories.flatMap((directory) => matchingDirectories(directory, files, wantedAt)))];
  // Emacs passes over a library file that is missing, and one list often serves several trees.
  const libraries = paths.files.flatMap(
    (path) => files.find(path, ['.']) ?? files.find(path.slice(base.length + 1), existing) ?? [],
  );
  return { ...paths, directories: existing, includeDirectories: existing, files: libraries };
}
