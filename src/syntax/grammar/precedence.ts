import { trimmed } from '../../source/search.js';
import type { Expression } from '../tree.js';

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
  let index = 0;
  const levelHere = (): number => precedenceOf(links[index]?.operator ?? '');

  function climb(left: Expression, above: number): Expression {
    for (let level = levelHere(); level > above; level = levelHere()) {
      const rest: Link[] = [];
      for (let link = links[index]; link && levelHere() === level; link = links[index]) {
        index++;
        rest.push(levelHere() > level ? { ...link, operand: climb(link.operand, level) } : link);
      }
      left = join(left, trimmed(rest));
    }
    return left;
  }
  return climb(first, -1);
}

function join(first: Expression, rest: readonly Link[]): Expression {
  const { start } = first;
  const last = rest.at(-1)?.operand ?? first;
  if (rest[0]?.operator !== '?') return { kind: 'binary', first, rest, start, end: last.end };
  const arms = rest.map(({ middle = first }, index) => ({
    condition: rest[index - 1]?.operand ?? first,
    value: middle,
  }));
  return { kind: 'conditional', arms, otherwise: last, start, end: last.end };
}
