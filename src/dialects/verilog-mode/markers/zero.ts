import type { Net, Scope } from '../../../design/evaluation/scope.js';
import { integerWidthOf, typeOfNet } from '../../../design/evaluation/types.js';
import { printExpression } from '../../../syntax/print.js';
import type { Select } from '../../../syntax/tree.js';
import { lengthOfDimension } from '../../../wiring/widths.js';
import { packedText } from '../layout/signal.js';
import { matcher, type MarkerContext } from '../context.js';

/**
 * The number of bits in a range whose names belong to `scope`, spelled as Emacs does: `8`, `W` or `(1+(A)-(B))`.
 * No range has one bit. Undefined for a dimension such as `[4]`.
 */
export function widthText(range: Select | undefined, scope?: Scope): string | undefined {
  if (!range) return '1';
  const length = range.operator === ':' ? lengthOfDimension(range, scope) : undefined;
  return length && packedText(printExpression(length));
}

/** The product of all packed dimensions, and the bits of `int` and its like. */
function widthOf(net: Net | undefined): string | undefined {
  const types = net?.declarations.map(({ type }) => type) ?? [];
  const type = types.find(
    ({ packed, name }) => packed.length > 0 || (name !== undefined && name !== 'reg' && name !== 'logic'),
  );
  if (!net || !type) return '1';
  const element = type.isUserType || type.body ? typeOfNet(net)?.width : undefined;
  if (element !== undefined) return String(element);
  const factors = [...type.packed.map((range) => widthText(range, net.scope)), String(integerWidthOf(type) ?? 1)];
  if (!factors.every((factor) => factor !== undefined)) return undefined;
  if (factors.every((factor) => /^\d+$/.test(factor)))
    return String(factors.reduce((bits, factor) => bits * Number(factor), 1));
  return factors.filter((factor) => factor !== '1').join('*');
}

/** The constant that resets or ties off a name. */
export function zeroFor(name: string, net: Net | undefined, context: MarkerContext): string {
  const { settings } = context;
  const sign = matcher(context, settings['active-low-regexp'], false)(name) ? '~' : '';
  const style = settings['auto-reset-widths'];
  if (style !== true) return sign + (style ? "'0" : '0');
  const width = widthOf(net);
  if (width === undefined) return `${sign}'0/*NOWIDTH*/`;
  const isSigned = net?.declarations[0]?.type.signing !== undefined;
  return sign + (/^\d+$/.test(width) ? `${width}'${isSigned ? 's' : ''}h0` : `{${width}{1'b0}}`);
}
