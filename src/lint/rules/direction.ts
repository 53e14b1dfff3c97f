import type { Scope } from '../../design/evaluation/scope.js';
import type { Expression } from '../../syntax/tree.js';
import type { LegalityRule } from '../rule.js';
import { isKeywordAlone } from './keyword.js';

/** `direction`: an output of a child on something that cannot be driven. */
export const direction: LegalityRule = ({ instances }) =>
  instances.flatMap(({ name: instance, pins, scope }) =>
    pins.flatMap(({ port, role, expression, text, position }) => {
      if (!port || role !== 'driver' || !expression || canBeDriven(expression, scope) || isKeywordAlone(text))
        return [];
      const message = `output \`${port.name}\` of \`${instance}\` is tied to \`${text.trim()}\`, which cannot be driven`;
      return { code: 'direction', signal: port.name, message, position };
    }),
  );

/** True also where that cannot be known, as for a macro without a definition. */
function canBeDriven(expression: Expression, scope: Scope): boolean {
  switch (expression.kind) {
    case 'reference':
      return scope.find(expression)?.kind !== 'constant';
    case 'parenthesized':
      return canBeDriven(expression.inner, scope);
    case 'concatenation':
      return !expression.count && expression.items.every((item) => canBeDriven(item, scope));
    case 'call':
      return expression.callee.name[0] === '`';
    case 'number':
    case 'string':
    case 'unary':
    case 'binary':
    case 'conditional':
      return false;
    default:
      return true;
  }
}
