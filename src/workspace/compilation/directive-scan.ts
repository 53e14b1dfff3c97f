import { dirname } from 'node:path';
import type { Resolver } from '../../design/library/resolver.js';
import type { Source } from '../../source/source.js';
import { commentFinder } from '../../syntax/lexer.js';
import { findInclude } from '../../syntax/preprocessing/includes.js';
import type { Span } from '../../syntax/tree.js';

/** The macros that a text may define and the files that it may include, under any `` `ifdef``. */
export interface DirectiveScan {
  /** How many `` `define`` lines each name has. */
  readonly defines: ReadonlyMap<string, number>;
  readonly includes: readonly string[];
}

const directive = /`(?:define[ \t]+([A-Za-z_][\w$]*)|include\s*"([^"\n]+)")/g;
const scans = new WeakMap<Source, DirectiveScan>();

/** Finds the directives without lexing, since every input of a design is scanned. */
export function scanDirectives(source: Source): DirectiveScan {
  let scan = scans.get(source);
  if (!scan) {
    const defines = new Map<string, number>();
    const includes: string[] = [];
    const { text } = source;
    const nextComment = commentFinder(text);
    let comment: Span | undefined = { start: 0, end: 0 };
    for (const { 1: name, 2: file, index } of text.matchAll(directive)) {
      while (comment && comment.end <= index) comment = nextComment(comment.end);
      if (comment && comment.start <= index) continue;
      if (name !== undefined) defines.set(name, (defines.get(name) ?? 0) + 1);
      if (file !== undefined) includes.push(file);
    }
    scan = { defines, includes };
    scans.set(source, scan);
  }
  return scan;
}

/** Finds the files that texts may include. Many files of one directory include the same few, so it keeps the answers. */
export class IncludeFinder {
  private readonly found = new Map<string, string | undefined>();

  pathsIncludedBy(source: Source, resolver: Resolver): string[] {
    const directory = dirname(source.path);
    return scanDirectives(source).includes.flatMap((name) => {
      const key = `${name}\0${directory}\0${resolver.viewpoint.key}`;
      if (!this.found.has(key)) this.found.set(key, findInclude(name, source.path, resolver.parseOptions).path);
      return this.found.get(key) ?? [];
    });
  }
}
