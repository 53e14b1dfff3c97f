import type { Source } from '../../../source/source.js';
import type { Directive } from './directive-line.js';
import { withoutComments } from './lexical.js';

interface SignalNames {
  /** The words that occur without an `@` before them. */
  readonly words: ReadonlySet<string>;
  /** The signals that the file waits for, such as `clk` in `always @clk`. */
  readonly awaited: ReadonlySet<string>;
}

const namesBySource = new WeakMap<Source, SignalNames>();
const statementStart = /^(?:[.[]|\s*(?:(?:begin|fork|if|case[xz]?|for)\b|\$\w|[\w.:[\]]+\s*<?=))/;

function signalNamesIn(source: Source): SignalNames {
  let names = namesBySource.get(source);
  if (!names) {
    const code = withoutComments(source.text);
    const awaited = code.matchAll(/\b(?:always\w*|initial|forever)\s+@(\w+)/g);
    names = {
      words: new Set(code.match(/(?<![@\w])\w+/g)),
      awaited: new Set([...awaited].map(([, name = '']) => name)),
    };
    namesBySource.set(source, names);
  }
  return names;
}

/**
 * Whether a line that starts with an unknown `@name` is Verilog that waits for a signal, and not a mistyped directive.
 */
export function isEventControl({ name, rest, at }: Directive): boolean {
  if (statementStart.test(rest)) return true;
  const { words, awaited } = signalNamesIn(at.source);
  return awaited.has(name) || (words.has(name) && /^\s*(?:$|\/[/*])|;/.test(rest));
}
