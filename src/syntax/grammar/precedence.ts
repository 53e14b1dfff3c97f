import { appended, trimmed } from '../../source/search.js';
import type { Conditional, Expression } from '../tree.js';

/** An operator with what stands to its right; `?` also has the value before its `:`. */
export interface Link {
  readonly operator: string;
  readonly operand: Expression;
  readonly middle?: Expression;
}

const levels = new Map(
  [
    '-> <->',
    '?',
    '&&&',
    '||',
    '&&',
    '|',
    '^ ~^ ^~',
    '&',
    '== != === !== ==? !=?',
    '< <= > >= inside matches',
    '<< >> <<< >>>',
    '+ -',
    '* / %',
    '**',
  ].flatMap((operators, level) => operators.split(' ').map((operator) => [operator, level] as const)),
);

/** Higher binds tighter; -1 for what is no binary operator. */
export const precedenceOf = (operator: string): number => levels.get(operator) ?? -1;

/** Groups a flat run of operands and operators by precedence. */
export function groupByPrecedence(first: Expression, links: readonly Link[]): Expression {
  const level = links.length > 1 ? precedenceOf((links[0] as Link).operator) : 0;
  let alike = 1;
  while (alike < links.length && precedenceOf((links[alike] as Link).operator) === level) alike++;
  return alike < links.length ? climb(first, -1, { links, index: 0 }) : join(first, alike > 2 ? trimmed(links) : links);
}

interface Cursor {
  readonly links: readonly Link[];
  index: number;
}

const levelAt = ({ links, index }: Cursor): number =>
  index < links.length ? precedenceOf((links[index] as Link).operator) : -1;

/** Joins to `left` the operators at the cursor that bind tighter than the level `above`. */
function climb(left: Expression, above: number, cursor: Cursor): Expression {
  for (let level = levelAt(cursor); level > above; level = levelAt(cursor)) {
    let rest: Link[] = [];
    while (levelAt(cursor) === level) {
      const link = cursor.links[cursor.index++] as Link;
      rest = appended(rest, levelAt(cursor) > level ? withOperand(link, climb(link.operand, level, cursor)) : link);
    }
    left = join(left, rest.length > 2 ? trimmed(rest) : rest);
  }
  return left;
}

const withOperand = ({ operator, middle }: Link, operand: Expression): Link =>
  middle ? { operator, middle, operand } : { operator, operand };

function join(first: Expression, rest: readonly Link[]): Expression {
  const { start } = first;
  const { operator, operand: last } = rest[rest.length - 1] as Link;
  if (operator !== '?') return { kind: 'binary', first, rest, start, end: last.end };
  return { kind: 'conditional', arms: armsOf(first, rest), otherwise: last, start, end: last.end };
}

const armsOf = (first: Expression, rest: readonly Link[]): Conditional['arms'] =>
  rest.map(({ middle = first }, index) => ({
    condition: index > 0 ? (rest[index - 1] as Link).operand : first,
    value: middle,
  }));
