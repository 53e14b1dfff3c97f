import { SourceError } from '../../../source/diagnostics.js';
import type { Source } from '../../../source/source.js';

/** One `.port (connection)` of an AUTO_TEMPLATE. */
export interface TemplateEntry {
  /** The offset of its dot. */
  readonly offset: number;
  /** The port's name, or the anchored regexp with `@` spelled out: what `// Templated LHS:` shows. */
  readonly lhs: string;
  readonly isRegexp: boolean;
  /** What stands between the parentheses. */
  readonly text: string;
  /** Marked AUTONOHOOKUP: its nets are not to be declared. */
  readonly noHookup: boolean;
  /** Whether it has connected a port. */
  used: boolean;
}

const portName = /^[\w$`]+$/;

function lhsOf(left: string): string {
  // As in Emacs, only the first `@` of `a@_@` matches digits: one that follows within two characters is left as it is.
  return portName.test(left) ? left : `^${left.replace(/@(.{0,2})/g, '\\([0-9]+\\)$1')}$`;
}

/** Whether each `(` of a connection has its `)`, outside strings and the `\(` of a regexp. */
function isBalanced(connection: string): boolean {
  const code = connection.replace(/"(?:[^"\\]|\\.)*"|\\./g, '');
  return !code.includes('"') && code.split('(').length === code.split(')').length;
}

/** The `),` or `));` that ends the entry whose connection starts a text. That is the last one, unless another entry follows. */
function endOfEntry(line: string): RegExpExecArray | undefined {
  const ends = [...line.matchAll(/\)[ \t]*(,|\)[ \t]*;)/g)];
  const precedesEntry = ({ 0: end, index }: RegExpExecArray): boolean =>
    /^[ \t]*\.\S/.test(line.slice(index + end.length)) && isBalanced(line.slice(0, index));
  return ends.find(precedesEntry) ?? ends.at(-1);
}

/** Reads the entries that follow a template's `(`, at `open`, in a comment whose text ends at `end`. */
export function parseEntries(source: Source, open: number, end: number, foldCase: boolean): TemplateEntry[] {
  const noHookup = foldCase ? /AUTONOHOOKUP/i : /AUTONOHOOKUP/;
  const text = source.text.slice(open, end);
  let offset = 1;
  const take = (sticky: RegExp): string | undefined => {
    sticky.lastIndex = offset;
    const found = sticky.exec(text)?.[0];
    offset += found?.length ?? 0;
    return found;
  };
  const malformed = (at: number, cause: string): SourceError =>
    new SourceError('directive', source.at(open + at), `malformed AUTO_TEMPLATE: ${cause}`);

  const entries: TemplateEntry[] = [];
  for (;;) {
    while (take(/\s+|\/\/.*/y));
    if (take(/\)/y)) return entries;
    if (offset >= text.length) throw malformed(0, 'the comment ends before this `(` is closed');
    const start = offset;
    const left = take(/\.(?:[-+@^.*?|[\]\w$`]|\\[()|\d])+/y)?.slice(1);
    if (left === undefined) throw malformed(start, 'expected `.port (connection),` or `);`');
    if (text[offset] === '\\') {
      throw malformed(offset, `a port regexp cannot hold \`${text.slice(offset, offset + 2).trim()}\``);
    }
    if (!take(/\s*\(/y)) throw malformed(offset, `expected \`(\` after \`.${left}\``);

    const connectionStart = offset;
    const line = take(/[^\n]*/y) ?? '';
    const close = endOfEntry(line);
    if (!close) throw malformed(start, `the entry for \`.${left}\` must end in \`),\` or \`));\` on its line`);
    entries.push({
      offset: open + start,
      lhs: lhsOf(left),
      isRegexp: !portName.test(left),
      text: line.slice(0, close.index),
      noHookup: noHookup.test(line.slice(close.index)),
      used: false,
    });
    if (close[1] !== ',') return entries;
    offset = connectionStart + close.index + close[0].length;
  }
}
