/** Expressions that vp-ts has built, as text without optional blanks. The user's own text is never printed back. */
import type { Braces, Connection, DataType, Expression, Reference, Select } from './tree.js';
import { spelled } from './walk.js';

/** Two operators in a row need a blank, or `a - -b` would be a decrement. */
const after = (operator: string, operand: string): string =>
  /^[-+&|^~!]/.test(operand) ? `${operator} ${operand}` : operator + operand;

/** What has no spelling, such as `null`, prints as `?`. */
export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
    case 'string':
      return expression.text;
    case 'reference':
      return printReference(expression);
    case 'unary':
      return after(expression.operator, printExpression(expression.operand));
    case 'binary':
      return expression.rest.reduce(
        (text, { operator, operand }) =>
          text + after(/\w/.test(operator) ? ` ${operator} ` : operator, printExpression(operand)),
        printExpression(expression.first),
      );
    case 'conditional': {
      // The blanks keep `?` out of a number such as `2'b1?`.
      const arms = expression.arms.map((arm) => `${printExpression(arm.condition)} ? ${printExpression(arm.value)} : `);
      return arms.join('') + printExpression(expression.otherwise);
    }
    case 'parenthesized':
      return `(${printExpression(expression.inner)})`;
    case 'concatenation':
    case 'pattern':
      return printBraces(expression);
    case 'call':
      return `${printReference(expression.callee)}(${expression.arguments.map(printArgument).join(',')})`;
    case 'cast': {
      const operand = printExpression(expression.operand);
      return printExpression(expression.target) + (expression.operand.kind === 'pattern' ? operand : `'(${operand})`);
    }
    case 'type':
      return printType(expression.type);
    default:
      return '?';
  }
}

export function printSelect({ left, operator, right }: Pick<Select, 'left' | 'operator' | 'right'>): string {
  return `[${left ? printExpression(left) : ''}${operator ?? ''}${right ? printExpression(right) : ''}]`;
}

function printReference({ name, package: from, steps }: Reference): string {
  const tail = steps.map((step) => (step.kind === 'member' ? `.${spelled(step.name)}` : printSelect(step)));
  return `${from === undefined ? '' : `${from}::`}${spelled(name)}${tail.join('')}`;
}

function printArgument({ name, expression }: Connection): string {
  const value = expression ? printExpression(expression) : '';
  return name === undefined ? value : `.${name}(${value})`;
}

function printBraces({ kind, items, keys, count }: Braces): string {
  const list = items.map((item, index) => {
    const key = keys[index];
    return (key ? `${printExpression(key)}:` : '') + printExpression(item);
  });
  return `${kind === 'pattern' ? "'" : ''}{${count ? printExpression(count) : ''}${list.join(',')}}`;
}

function printType({ text, signing, packed }: DataType): string {
  return [text, signing, packed.map(printSelect).join('')].filter(Boolean).join(' ');
}
