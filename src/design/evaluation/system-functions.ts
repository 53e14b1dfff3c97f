import type { Call } from '../../syntax/tree.js';
import { evaluate, evaluateInteger } from './constants.js';
import type { Scope } from './scope.js';
import { lengthOf, typeNamedBy } from './types.js';
import { bitLength, countOnes, fit, integerSize, type Value } from './values.js';
import { typeOfExpression } from './widths.js';

/** The value of a call such as `$clog2(N)` or `$bits(word)`. */
export function systemValue({ callee: { name }, arguments: [first, second] }: Call, scope: Scope): Value | undefined {
  const argument = first?.expression;
  if (!argument) return undefined;
  const integer = (number: number | undefined): Value | undefined =>
    number === undefined ? undefined : fit(BigInt(number), integerSize);
  if (/^\$(?:bits|size|left|right|low|high)$/.test(name)) {
    let type = typeNamedBy(argument, scope) ?? typeOfExpression(argument, scope);
    if (name === '$bits') return integer(type?.width);
    const dimension = second?.expression ? (evaluateInteger(second.expression, scope) ?? Infinity) : 1;
    for (let level = 1; level < dimension && type; level++) type = type.kind === 'array' ? type.element : undefined;
    if (type?.kind !== 'array') return undefined;
    const { left, right } = type.range;
    return integer(
      {
        $size: lengthOf(type.range),
        $left: left,
        $right: right,
        $low: Math.min(left, right),
        $high: Math.max(left, right),
      }[name],
    );
  }
  const value = evaluate(argument, scope);
  if (!value) return undefined;
  if (name === '$signed' || name === '$unsigned')
    return fit(value.number, { width: value.width, signed: name === '$signed' });
  const ones = countOnes(value);
  const clog2 = bitLength(BigInt.asUintN(value.width, value.number) - 1n);
  return integer(
    { $clog2: clog2, $countones: ones, $onehot: Number(ones === 1), $onehot0: Number(ones <= 1), $isunknown: 0 }[name],
  );
}
