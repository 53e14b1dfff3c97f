import { dirname } from 'node:path';
import type { Resolver } from '../../design/library/resolver.js';
import type { Source } from '../../source/source.js';
import { findComments } from '../../syntax/lexer.js';
import { spanAt } from '../../syntax/parse.js';

/** The macros that a text may define and the files that it may include, under any `` `ifdef``. */
export interface DirectiveScan {
  /** A name stands once for each `` `define`` of it. */
  readonly defines: readonly string[];
  readonly includes: readonly string[];
}

const directive = /`(?:define[ \t]+([A-Za-z_][\w$]*)|include\s*"([^"\n]+)")/g;
const scans = new WeakMap<Source, DirectiveScan>();

/** Finds the directives without lexing, since every input of a design is scanned. */
export function scanDirectives(source: Source): DirectiveScan {
  let scan = scans.get(source);
  if (!scan) {
    const matches = [...source.text.matchAll(directive)];
    const comments = findComments(source.text.slice(0, (matches.at(-1)?.index ?? -1) + 1));
    const found = matches.filter(({ index }) => !spanAt(comments, index));
    scan = { defines: found.flatMap((match) => match[1] ?? []), includes: found.flatMap((match) => match[2] ?? []) };
    scans.set(source, scan);
  }
  return scan;
}

/** Finds the files that texts may include. Many files of one directory include the same few, so it keeps the answers. */
export class IncludeFinder {
  private readonly found = new Map<string, string | undefined>();

  pathsIncludedBy(source: Source, resolver: Resolver): string[] {
    const { files, includeDirectories, libraryDirectories = [] } = resolver.parseOptions;
    const directory = dirname(source.path);
    return scanDirectives(source).includes.flatMap((name) => {
      const key = `${name}\0${directory}\0${resolver.viewpoint.key}`;
      if (!this.found.has(key))
        this.found.set(key, files.find(name, [...includeDirectories, directory, files.cwd, ...libraryDirectories]));
      return this.found.get(key) ?? [];
    });
  }
}
