import { isAscending } from '../../../design/evaluation/ranges.js';
import type { Net, Scope } from '../../../design/evaluation/scope.js';
import { dimensionRange, integerWidthOf, typeOfNet } from '../../../design/evaluation/types.js';
import { parseSelect } from '../../../syntax/parse.js';
import { packedText } from '../layout/signal.js';
import { matcher, type Site } from '../site.js';

/** Whether a range counts upward. Without a value for its bounds, `[0:N]` and `[1:N]` do. */
function ascends(range: string, scope: Scope | undefined): boolean {
  const known = scope && dimensionRange(parseSelect(range), scope);
  return known && known.left !== known.right ? isAscending(known) : /^\[\s*[01]\s*:/.test(range);
}

/** The number of bits in a range, as text; undefined for a dimension such as `[4]`. Its names belong to `scope`. */
export function widthText(range: string, scope?: Scope): string | undefined {
  if (range === '') return '1';
  const [, left, right] = /^\[(.*):(.*)\]$/s.exec(range) ?? [];
  if (left === undefined || right === undefined) return undefined;
  if (/^\s*\d+\s*$/.test(left) && /^\s*\d+\s*$/.test(right)) return String(Math.abs(Number(left) - Number(right)) + 1);
  // In parentheses, such a bound would open or close an attribute.
  if ([left, right].some((bound) => /^\*|\*$/.test(bound))) return undefined;
  const [high, low] = ascends(range, scope) ? [right, left] : [left, right];
  const size = low.trim() === '0' ? /^\s*([A-Za-z_]\w*)\s*-\s*1\s*$/.exec(high)?.[1] : undefined;
  return size ?? (low === '0' ? `(1+(${high}))` : `(1+(${high})-(${low}))`);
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
  const factors = [
    ...type.packed.map(({ text }) => widthText(packedText(text), net.scope)),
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
