import { evaluateInteger } from '../../design/evaluation/constants.js';
import { loopsAround, loopVariable } from '../../design/evaluation/generate.js';
import { highOf, lowOf } from '../../design/evaluation/ranges.js';
import type { Scope } from '../../design/evaluation/scope.js';
import type { Range } from '../../design/evaluation/types.js';
import { parseExpression, parseSelect } from '../../syntax/parse.js';
import { asOperand, replaceNames } from '../../syntax/rename.js';
import type { Expression, Select } from '../../syntax/tree.js';
import { boundsOf, referencesIn } from '../../syntax/walk.js';

/** Whether a select provably cannot stand as the range of a declaration outside its generate loops. */
export function needsBounds(select: Select, scope: Scope): boolean {
  const genvars = loopsAround(scope).map(({ loop }) => loopVariable(loop)?.name);
  const names = boundsOf(select).flatMap(referencesIn);
  if (names.some(({ name }) => genvars.includes(name))) return true;
  return (
    select.operator !== ':' &&
    boundsOf(select).every((bound) => evaluateInteger(bound, scope) !== undefined) &&
    select.left !== undefined
  );
}

/** The first and last value of each genvar that counts up to a bound, as text. */
function genvarEnds(scope: Scope): Map<string, { first: string; last: string }> {
  const { origins } = scope.environment.tree;
  const textOf = ({ start, end }: Expression): string => asOperand(origins.textOf(start, end));
  const ends = new Map<string, { first: string; last: string }>();
  for (const { loop } of loopsAround(scope)) {
    const variable = loopVariable(loop);
    const [test] = loop.condition?.kind === 'binary' ? loop.condition.rest : [];
    if (!variable || !test || !/^<=?$/.test(test.operator)) continue;
    const limit = textOf(test.operand);
    ends.set(variable.name, { first: textOf(variable.initial), last: test.operator === '<' ? `(${limit}-1)` : limit });
  }
  return ends;
}

/**
 * The highest and lowest index of a select, as text that follows the module's parameters. `reach` is what they are
 * under the default values: a text that does not give that, or that has no parameter, yields to the number.
 */
export function boundsText(
  text: string,
  scope: Scope,
  reach: Range | undefined,
): { high: string; low: string } | undefined {
  const { left, operator, right } = parseSelect(text);
  // The positions of a parsed select count from the name that it is parsed after.
  const [first, second = first] = [left, right].map((bound) => bound && text.slice(bound.start - 1, bound.end - 1));
  if (first === undefined || second === undefined) return undefined;
  const span = asOperand(second);
  const candidates =
    operator === '+:'
      ? [`${asOperand(first)}+${span}-1`, first]
      : operator === '-:'
        ? [first, `${asOperand(first)}-${span}+1`]
        : [first, second];
  const ends = genvarEnds(scope);
  const outer = loopsAround(scope)[0]?.outer ?? scope;
  const side = (end: 'first' | 'last', wanted: number | undefined): string | undefined => {
    const texts = candidates.map((bound) => replaceNames(bound, (name) => ends.get(name)?.[end]).replace(/\s+/g, ''));
    if (wanted === undefined) return ends.size > 0 ? texts[end === 'last' ? 0 : 1] : undefined;
    const gives = (candidate: string): boolean => {
      const expression = parseExpression(candidate);
      return (
        expression !== undefined && referencesIn(expression).length > 0 && evaluateInteger(expression, outer) === wanted
      );
    };
    return wanted === 0 && end === 'first' ? '0' : (texts.find(gives) ?? String(wanted));
  };
  const [high, low] = [side('last', reach && highOf(reach)), side('first', reach && lowOf(reach))];
  return high === undefined || low === undefined ? undefined : { high, low };
}
