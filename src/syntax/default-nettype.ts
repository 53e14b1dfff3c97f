import type { Files } from '../source/files.js';
import { findComments } from './lexer.js';
import { spanAt, type SyntaxTree } from './parse.js';
import type { Span } from './tree.js';

interface Setting {
  readonly offset: number;
  readonly isNone: boolean;
}

/** The lexer drops these two directives, since only the lint asks for them, and seldom. */
function settingsIn(text: string): Setting[] {
  const matches = [...text.matchAll(/(?<!`define.*)`(?:default_nettype\s+(\S+)|resetall\b)/g)];
  const comments = matches.length > 0 ? findComments(text) : [];
  return matches.flatMap(({ index, 1: type = '' }) =>
    spanAt(comments, index) ? [] : { offset: index, isNone: /^none\b/.test(type) },
  );
}

/** Whether `` `default_nettype none`` holds where a definition starts, by its own file and what that includes. */
export function forbidsImplicitNets(
  { source, origins, branches, includes }: SyntaxTree,
  { start }: Span,
  files: Files,
): boolean {
  const isCompiled = ({ offset }: Setting): boolean =>
    branches.every((branch) => branch.active || offset < branch.start || offset >= branch.end);
  const included = includes.flatMap(({ path, position }) => {
    const text = path === undefined ? '' : files.read(path).text;
    // Of an included file with conditionals of its own, only a guard leaves it certain what is compiled.
    const isCertain =
      (text.match(/`ifn?def\b/g)?.length ?? 0) <= (/`ifndef\s+(\w+)\s+`define\s+\1\b/.test(text) ? 1 : 0);
    return settingsIn(text).map(({ isNone }) => ({ offset: origins.offsetOf(position), isNone: isNone && isCertain }));
  });
  const earlier = [...settingsIn(source.text).filter(isCompiled), ...included].filter(
    ({ offset }) => offset < origins.offsetOf(start),
  );
  return earlier.sort((a, b) => a.offset - b.offset).at(-1)?.isNone ?? false;
}
