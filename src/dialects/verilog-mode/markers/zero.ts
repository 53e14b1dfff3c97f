import { isAscending } from '../../../design/evaluation/ranges.js';
import type { Net, Scope } from '../../../design/evaluation/scope.js';
import { dimensionRange, integerWidthOf, typeOfNet } from '../../../design/evaluation/types.js';
import { plainNumber, type SpelledBound, spelledBounds } from '../../../syntax/bounds.js';
import { parseSelect } from '../../../syntax/parse.js';
import type { Select } from '../../../syntax/tree.js';
import { packedText } from '../layout/signal.js';
import { matcher, type Site } from '../site.js';

/** Whether a range counts upward. Where its bounds have no values, `[0:N]` and `[1:N]` are taken to. */
function ascends(range: Select, left: SpelledBound, scope: Scope | undefined): boolean {
  const known = scope && dimensionRange(range, scope);
  return known && known.left !== known.right ? isAscending(known) : (plainNumber(left) ?? Infinity) <= 1;
}

/** The `W` of a bound `W-1`. */
function sizeIn({ expression }: SpelledBound): string | undefined {
  if (expression.kind !== 'binary' || expression.rest.length !== 1) return undefined;
  const [{ first }, step] = [expression, expression.rest[0]];
  const isName =
    first.kind === 'reference' && !first.package && first.steps.length === 0 && /^[A-Za-z_]/.test(first.name);
  return isName && step?.operator === '-' && step.operand.kind === 'number' && step.operand.text === '1'
    ? first.name
    : undefined;
}

/**
 * The number of bits in a range whose names belong to `scope`, spelled as Emacs does: `8`, `W` or `(1+(A)-(B))`.
 * No range has one bit. Undefined for a dimension such as `[4]`.
 */
export function widthText(range: Select | undefined, scope?: Scope): string | undefined {
  if (!range) return '1';
  const bounds = range.operator === ':' ? spelledBounds(range) : undefined;
  if (!bounds) return undefined;
  const [left, right] = bounds;
  const [first, last] = bounds.map(plainNumber);
  if (first !== undefined && last !== undefined) return String(Math.abs(first - last) + 1);
  const [high, low] = ascends(range, left, scope) ? [right, left] : [left, right];
  return low.text === '0' ? (sizeIn(high) ?? `(1+(${high.text}))`) : `(1+(${high.text})-(${low.text}))`;
}

/** The width of a range that the module declares. Emacs drops its blanks and comments. */
export const declaredWidthText = (range: Select | undefined, scope?: Scope): string | undefined =>
  widthText(range && parseSelect(packedText(range.text)), scope);

/** The product of all packed dimensions, and the bits of `int` and its like. */
function widthOf(net: Net | undefined): string | undefined {
  const types = net?.declarations.map(({ type }) => type) ?? [];
  const type = types.find(
    ({ packed, name }) => packed.length > 0 || (name !== undefined && name !== 'reg' && name !== 'logic'),
  );
  if (!net || !type) return '1';
  const element = type.isUserType || type.body ? typeOfNet(net)?.width : undefined;
  if (element !== undefined) return String(element);
  const factors = [
    ...type.packed.map((range) => declaredWidthText(range, net.scope)),
    String(integerWidthOf(type) ?? 1),
  ];
  if (!factors.every((factor) => factor !== undefined)) return undefined;
  if (factors.every((factor) => /^\d+$/.test(factor)))
    return String(factors.reduce((bits, factor) => bits * Number(factor), 1));
  return factors.filter((factor) => factor !== '1').join('*');
}

/** The constant that resets or ties off a name. */
export function zeroFor(name: string, net: Net | undefined, site: Site): string {
  const { settings } = site;
  const sign = matcher(site, settings['active-low-regexp'], false)(name) ? '~' : '';
  const style = settings['auto-reset-widths'];
  if (style !== true) return sign + (style ? "'0" : '0');
  const width = widthOf(net);
  if (width === undefined) return `${sign}'0/*NOWIDTH*/`;
  const isSigned = net?.declarations[0]?.type.signing !== undefined;
  return sign + (/^\d+$/.test(width) ? `${width}'${isSigned ? 's' : ''}h0` : `{${width}{1'b0}}`);
}
