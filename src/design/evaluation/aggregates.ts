/** The values of constant concatenations and assignment patterns. */
import { limits } from '../../source/limits.js';
import type { Braces } from '../../syntax/tree.js';
import { evaluate, evaluateAs, evaluateInteger } from './constants.js';
import type { Scope } from './scope.js';
import { lengthOf, type Type } from './types.js';
import { ConstantTooWide, fit, type Value } from './values.js';

function join(parts: readonly (Value | undefined)[]): Value | undefined {
  let width = 0;
  let number = 0n;
  for (const part of parts) {
    if (!part) return undefined;
    number = (number << BigInt(part.width)) | BigInt.asUintN(part.width, part.number);
    if ((width += part.width) > limits.constantWidth.most) throw new ConstantTooWide();
  }
  return { number, width, signed: false };
}

export function concatenationValue({ items, count }: Braces, scope: Scope): Value | undefined {
  const once = join(items.map((item) => evaluate(item, scope)));
  const times = count ? evaluateInteger(count, scope) : 1;
  if (!once || times === undefined || times < 0) return undefined;
  if (once.width * times > limits.constantWidth.most) throw new ConstantTooWide();
  const bits = once.width === 0 ? '' : once.number.toString(2).padStart(once.width, '0').repeat(times);
  return { number: BigInt(`0b0${bits}`), width: bits.length, signed: false };
}

export function patternValue({ items, keys, count }: Braces, scope: Scope, type: Type): Value | undefined {
  if (type.kind === 'bit' || type.width > limits.constantWidth.most) return undefined;
  const slots =
    type.kind === 'struct'
      ? [...type.members].reverse().map(([name, member]) => ({ name, type: member.type }))
      : Array.from({ length: lengthOf(type.range) }, () => ({ name: '', type: type.element }));
  const names = keys.map((key) => key && (key.kind === 'reference' ? key.name : '?'));
  const [repeated] = count && items[0]?.kind === 'concatenation' ? [items[0].items] : [];
  if (type.kind === 'array' && names.some((name) => name && name !== 'default')) return undefined;
  const whole = join(
    slots.map((slot, index) => {
      const keyed = items[names.indexOf(slot.name)] ?? items[names.indexOf('default')];
      const item = repeated ? repeated[index % repeated.length] : names[0] ? keyed : items[index];
      return item && evaluateAs(item, scope, slot.type);
    }),
  );
  return whole && fit(whole.number, type);
}
