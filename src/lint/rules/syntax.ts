import type { Finding } from '../../source/diagnostics.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Problem } from '../../syntax/preprocessing/preprocessor.js';

/** What the parser and the preprocessor could not read. */
export function syntaxFindings(
  { problems, origins, definitions, source }: SyntaxTree,
  isFragment: boolean,
): (Finding & Pick<Problem, 'position'>)[] {
  // A header may be a piece of any construct, such as a list of ports.
  if (definitions.length === 0 && (isFragment || /\.(?:s?vh|s?vi|h|inc)$/i.test(source.path))) return [];
  const lineOf = (position: number): number => source.lineAt(origins.offsetOf(position));
  const unreadable = problems.filter(({ code }) => code === 'unknown-macro' || code === 'include');
  const doubtfulLines = new Set(unreadable.map(({ position }) => lineOf(position)));
  const said = new Set<string>();
  return problems.flatMap(({ code, message, position }) => {
    // What a macro stands for may make its line right.
    if (code === 'syntax' ? doubtfulLines.has(lineOf(position)) : said.has(message)) return [];
    said.add(message);
    const severity = code === 'unknown-macro' ? undefined : 'warning';
    return [{ code, message, location: origins.locate(position), severity, position }];
  });
}
