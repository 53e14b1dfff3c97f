/** The comments `// vp-ts local GLOB...` and `// vp-ts export GLOB...`. */
import picomatch from 'picomatch';
import type { Database } from '../design/netlist/database.js';
import { SourceError } from '../source/diagnostics.js';
import type { Location } from '../source/source.js';
import type { SyntaxTree } from '../syntax/parse.js';

/** A `local` net never becomes a port. An `export` net becomes an output although it is read inside. */
export type NetMark = 'local' | 'export';

interface Pattern {
  readonly mark: NetMark;
  readonly at: Location;
  readonly matches: (name: string) => boolean;
}

const byTree = new WeakMap<SyntaxTree, readonly Pattern[]>();

function patternsOf(tree: SyntaxTree): readonly Pattern[] {
  const { source, comments } = tree;
  const patterns = /vp-ts\s+(?:local|export)\b/.test(source.text) ? comments : [];
  return patterns.flatMap(({ start, end }) => {
    const [, mark, list = ''] =
      /^\/[/*]\s*vp-ts\s+(local|export)\b([^]*?)(?:\s--|\*\/|$)/.exec(source.text.slice(start, end)) ?? [];
    if (mark !== 'local' && mark !== 'export') return [];
    const at = source.at(start);
    const globs = list.match(/(?:\{[^}\s]*\}|[^\s,])+/g) ?? [];
    if (globs.length === 0) throw new SourceError('directive', at, `write this as \`// vp-ts ${mark} GLOB...\``);
    return globs.map((glob) => {
      if (!/^(?:[\w$*?]|\[!?[\w$-]+\]|\{[\w$*?,.]+\})+$/.test(glob))
        throw new SourceError(
          'directive',
          at,
          `\`${glob}\` is no glob: it may have \`*\`, \`?\`, \`[a-z]\` and \`{a,b}\``,
        );
      return { mark, at, matches: picomatch(glob, { posix: true }) };
    });
  });
}

/** Gives the mark of each net of a module. A comment outside every module holds for all modules of its file. */
export function netMarks({ scope, definition: own }: Database): (name: string) => NetMark | undefined {
  const { tree } = scope.environment;
  const all = byTree.get(tree) ?? patternsOf(tree);
  byTree.set(tree, all);
  const { definitions, origins } = tree;
  const patterns = all.filter(({ at: { offset } }) => {
    const around = definitions.find(
      ({ start, end }) => origins.offsetOf(start) <= offset && offset < origins.offsetOf(end),
    );
    return (around ?? own) === own;
  });
  if (patterns.length === 0) return () => undefined;
  // The last comment wins, so that one can make an exception to another.
  return (name) => patterns.findLast(({ matches }) => matches(name))?.mark;
}
