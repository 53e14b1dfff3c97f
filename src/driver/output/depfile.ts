/** The rule that `--depfile` writes for Make and Ninja. */
import { dirname } from 'node:path';
import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { isWindows, pathBelow } from '../../source/path-names.js';
import { byCharacterCode } from '../../source/search.js';
import type { RunOptions } from '../run-options.js';

/** No escape of these serves both Make and Ninja. */
const unwritable = /[\n\r\t=;|]|\\$/;
const characterNames: Readonly<Record<string, string>> = { '\n': 'a line break', '\r': 'a line break', '\t': 'a tab' };

/** A path as Make and Ninja both read it in a rule. */
function escapePath(path: string): string {
  const [character] = unwritable.exec(path) ?? [];
  if (character !== undefined) {
    const cause = characterNames[character] ?? `\`${character}\`, which Make would misread`;
    throw new SourceError('file', undefined, `a depfile cannot name ${path}: it has ${cause}`);
  }
  // On Windows a colon can only follow a drive letter, where both tools expect it.
  return path.replace(isWindows ? /(\\*)([ #])/g : /(\\*)([ #:])/g, '$1$1\\$2').replaceAll('$', '$$$$');
}

/**
 * Spells an absolute path by the nearest of some files and directories as they were given. Make compares names as
 * text: to it, `build/x.v` and `$(CURDIR)/build/x.v` are two files.
 */
function speller(given: readonly (string | undefined)[], files: Files): (path: string) => string {
  const spellings = new Map<string, string>();
  for (const text of given) {
    if (text === undefined || text === '-' || spellings.has(files.resolve(text))) continue;
    spellings.set(files.resolve(text), text);
  }
  return (path) => {
    for (let place = path; ; place = dirname(place)) {
      const text = spellings.get(place);
      if (text !== undefined) {
        if (place === path) return text;
        const separator = text.endsWith('/') || (isWindows && text.endsWith('\\')) ? '' : '/';
        return `${text}${separator}${pathBelow(place, path)}`.replace(/^(?:\.\/+)+/, '');
      }
      if (place === dirname(place)) return files.display(path);
    }
  };
}

/** The directory of an input, or the one that a glob starts in. */
const directoryOf = (input: string): string => dirname(input.replace(/[*?{].*/s, 'x'));

/**
 * A rule that makes the targets depend on every file that the run needed. Each of those gets an empty rule, so that it
 * may vanish.
 */
export function depfileText(targets: readonly string[], options: RunOptions, files: Files): string {
  const given = options.projectConfig?.commandLine ?? options;
  const { inputs, standardInput } = given;
  const named = [...inputs, standardInput?.path];
  const directories = named.flatMap((input) => (input === undefined || input === '-' ? [] : directoryOf(input)));
  const targetName = speller([given.output, given.outDir, ...(given.outDir ? [] : [...named, ...directories])], files);
  const searched = [
    given.libraryFiles,
    given.libraryDirectories,
    given.includeDirectories,
    given.templateIncludeDirectories,
    given.fileLists?.map(({ path }) => path),
  ].flatMap((paths) => paths ?? []);
  const sourceName = speller([...named, given.config || undefined, ...searched, ...directories], files);

  const unlisted = new Set(targets);
  if (standardInput && !files.system.stat(files.resolve(standardInput.path)))
    unlisted.add(files.resolve(standardInput.path));
  const sources = [...new Set([...files.pathsRead, ...files.pathsNeeded])]
    .filter((path) => !unlisted.has(path))
    // The odd character may lie in a directory above the working one, which a relative path leaves out.
    .map((path) => escapePath(unwritable.test(sourceName(path)) ? files.display(path) : sourceName(path)))
    .sort(byCharacterCode);
  // A bare `%` would make it a pattern rule.
  const head = targets.map((path) => escapePath(targetName(path)).replaceAll('%', '\\%')).join(' ');
  return `${[`${head}:`, ...sources].join(' \\\n  ')}\n${sources.map((source) => `\n${source}:\n`).join('')}`;
}
