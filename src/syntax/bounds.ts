import { parseSelect } from './parse.js';
import type { Expression, Select } from './tree.js';

/** A bound of a select, with its text. */
export interface SpelledBound {
  readonly expression: Expression;
  readonly text: string;
}

/** The two bounds of a select as they are written, macros included; undefined for `[4]`, `[]` and a broken select. */
export function spelledBounds({ text }: Select): [left: SpelledBound, right: SpelledBound] | undefined {
  // Alone, the select is parsed after a name of one letter, from which its positions count.
  const { left, right } = parseSelect(text);
  const spell = (expression: Expression): SpelledBound => ({
    expression,
    text: expression.kind === 'number' ? expression.text : text.slice(expression.start - 1, expression.end - 1),
  });
  return left && right && [spell(left), spell(right)];
}

/** The value of a bound that is a plain decimal number. */
export function plainNumber({ expression, text }: SpelledBound): number | undefined {
  return expression.kind === 'number' && /^\d+$/.test(text) ? Number(text) : undefined;
}
