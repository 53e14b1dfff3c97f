import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import type { ModuleInterface, Port } from '../../../design/netlist/module-interface.js';
import { parseExpression } from '../../../syntax/parse.js';
import { asOperand, withoutComments } from '../../../syntax/rename.js';
import type { Select } from '../../../syntax/tree.js';
import { precedenceOf } from '../../../syntax/grammar/precedence.js';
import { PortText } from '../../port-text.js';

/** What stands round the name in a declaration, as text that is valid in the parent. */
export interface Width {
  /** A type that takes the place of `logic`, `wire` or `reg`, with its sign and dimensions. */
  readonly type: string;
  /** Otherwise the sign and the packed dimensions. */
  readonly range: string;
  readonly unpacked: string;
}

/** These enclose a parameter's value until its neighbours show whether it needs parentheses. */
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

export const tidyRange = (text: string): string =>
  withoutComments(text)
    .replace(/\s+/g, ' ')
    .replace(/ ?(:) ?|(\[) | (\])/g, '$1$2$3');

/** The widths of the ports of one instance. Parameters give way to their values as written, unevaluated. */
export function portWidths({ overrides, scope }: InstanceRecord, target: ModuleInterface): (port: Port) => Width {
  const substitute = (name: string): string | undefined => {
    const value = overrides.get(name)?.text;
    return value && `${valueStart}${withoutComments(value).trim()}${valueEnd}`;
  };
  const text = new PortText({ target, overrides, scope }, { substitute, comparesDefaults: true });
  const dimensions = (selects: readonly Select[]): string[] =>
    selects.map((select) => {
      const written = /[\s/]/.test(select.text) ? { ...select, text: tidyRange(select.text) } : select;
      return resolveValues(text.dimension(written));
    });
  return ({ declaration, redeclaration }) => {
    const isBare = declaration.type.name === undefined && declaration.type.packed.length === 0;
    const { type, unpacked } = isBare && redeclaration ? redeclaration : declaration;
    const isKeyword = type.name === undefined || type.name === 'logic' || type.name === 'reg';
    const name = isKeyword ? '' : resolveValues(text.typeName(type)) + (type.modport ? `.${type.modport}` : '');
    const sign = type.signing ?? declaration.type.signing;
    const words = [name, sign === 'unsigned' && isKeyword ? '' : sign, ...dimensions(type.packed)]
      .filter(Boolean)
      .join(' ');
    return { type: name && words, range: name ? '' : words, unpacked: dimensions(unpacked).join('') };
  };
}
