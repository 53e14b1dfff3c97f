import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { byCharacterCode } from '../../source/search.js';

/** A path as Make and Ninja both read it in a rule. */
function escapePath(path: string): string {
  if (/[\n\r]/.test(path))
    throw new SourceError('file', undefined, `a depfile cannot name ${path}: it has a line break`);
  return path.replace(/(\\*)([ #:])/g, '$1$1\\$2').replaceAll('$', '$$$$');
}

/** A rule that makes the outputs depend on every file read. Each of those gets an empty rule, so that it may vanish. */
export function depfileText(outputs: readonly string[], files: Files): string {
  const shown = (paths: readonly string[]): string[] =>
    paths.map((path) => escapePath(files.display(path))).sort(byCharacterCode);
  const sources = shown([...files.pathsRead].filter((path) => !outputs.includes(path)));
  const rule = [`${shown(outputs).join(' ')}:`, ...sources].join(' \\\n  ');
  return `${rule}\n${sources.map((source) => `\n${source}:\n`).join('')}`;
}
