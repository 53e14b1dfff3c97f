/** How verilogpp spells the shape of a net. */
import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { precedenceOf } from '../../../syntax/grammar/precedence.js';
import { parseExpression } from '../../../syntax/parse.js';
import { asOperand, withoutComments } from '../../../syntax/rename.js';
import type { Spelled } from '../../../wiring/symbolic/carrier.js';
import type { Place } from '../../../wiring/symbolic/place.js';
import { PortShapes } from '../../../wiring/port-shapes.js';
import { type Dimension, type Shape, dimensionsText, unfolded, withKeywords } from '../../../wiring/shape.js';

/**
 * Private characters that enclose a parameter's value until its neighbours are known: `A+1` needs parentheses in
 * `[W*2:0]`, but not in `[W-1:0]`.
 */
const [valueStart, valueEnd] = ['\u{e000}', '\u{e001}'];
const markedValue = new RegExp(`${valueStart}([^${valueEnd}]*)${valueEnd}`, 'gu');

function needsParentheses(value: string, before: string, after: string): boolean {
  const expression = asOperand(value) === value ? undefined : parseExpression(value);
  const [, operandEnd = '', left] = /([\w)\]}\u{e001}]?)\s*([-+*/%<>=!&|^~]+)\s*$/u.exec(before) ?? [];
  const right = /^\s*([-+](?!:)|[*/%<>=!&|^?]+)/.exec(after)?.[1];
  if (expression?.kind !== 'binary')
    return expression?.kind === 'conditional'
      ? Boolean(left ?? right)
      : expression?.kind === 'unary' && left !== undefined;
  const own = precedenceOf(expression.rest[0]?.operator ?? '');
  const regroups = left === '+' || (left === '*' && expression.rest.every(({ operator }) => operator === '*'));
  const losesLeft =
    left !== undefined && (!operandEnd || precedenceOf(left) > own || (precedenceOf(left) === own && !regroups));
  return losesLeft || (right !== undefined && precedenceOf(right) > own);
}

function resolveValues(text: string): string {
  return text.replace(markedValue, (marked: string, value: string, offset: number) =>
    needsParentheses(value, text.slice(0, offset), text.slice(offset + marked.length)) ? `(${value})` : value,
  );
}

const tidyRange = (text: string): string =>
  withoutComments(text)
    .replace(/\s+/g, ' ')
    .replace(/ ?(:) ?|(\[) | (\])/g, '$1$2$3');

/** Parameters give way to their values as written, unevaluated. */
export function portShapes({ target, overrides, pins }: InstanceRecord, place: Place): PortShapes | undefined {
  const parameterValue = (name: string): Spelled | undefined => {
    const value = overrides.get(name);
    return value && { ...value, text: `${valueStart}${withoutComments(value.text).trim()}${valueEnd}` };
  };
  const respell = (dimension: Dimension): Dimension => ({ ...dimension, text: resolveValues(dimension.text) });
  const rules = { keepsNames: true, comparesDefaults: true, parameterValue, tidy: tidyRange, respell };
  return target && new PortShapes({ target, overrides, pins }, place, rules);
}

/** Whether a shape has a type that takes the place of `logic`, `wire` or `reg`. */
export function hasOwnType({ type }: Shape): boolean {
  return type !== undefined && (type.packed !== undefined || (type.name !== 'logic' && type.name !== 'reg'));
}

/** What stands between the keyword and the name: the type if it has its own, the sign and the packed dimensions. */
export function widthText(given: Shape): string {
  const { type, modport, signing, packed } = given.packed.length > 0 ? unfolded(given) : given;
  const name = type && hasOwnType(given) ? resolveValues(type.text) + (modport ? `.${modport}` : '') : '';
  const sign = signing === 'unsigned' && !name ? '' : signing;
  return [name, sign, ...packed.map(({ text }) => text)].filter(Boolean).join(' ');
}

export const unpackedText = ({ unpacked }: Shape): string => dimensionsText(unpacked);

/** A shape with the keyword that it is printed with, if it has no type of its own. */
export const declaredAs = (shape: Shape, keyword: string): Shape =>
  hasOwnType(shape) ? { ...shape, netType: undefined } : withKeywords(shape, keyword);
