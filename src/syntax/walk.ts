import type { Expression, Item, Reference, Select } from './tree.js';

export function boundsOf({ left, right }: Select): Expression[] {
  return left ? (right ? [left, right] : [left]) : [];
}

/** The expressions directly inside one. */
export function partsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'reference':
      return expression.steps.flatMap((step) => (step.kind === 'select' ? boundsOf(step) : []));
    case 'number':
    case 'string':
      return [];
    case 'unary':
      return [expression.operand];
    case 'binary':
      return [expression.first, ...expression.rest.map(({ operand }) => operand)];
    case 'conditional':
      return [...expression.arms.flatMap(({ condition, value }) => [condition, value]), expression.otherwise];
    case 'parenthesized':
      return [expression.inner];
    case 'concatenation':
    case 'pattern':
    case 'stream':
      return expression.count ? [expression.count, ...expression.items] : expression.items;
    case 'call':
      return [...partsOf(expression.callee), ...expression.arguments.flatMap((argument) => argument.expression ?? [])];
    case 'cast':
      return [expression.target, expression.operand];
    case 'type':
      return expression.type.packed.flatMap(boundsOf);
    case 'assignment':
      return expression.value ? [expression.target, expression.value] : [expression.target];
    case 'other':
      return expression.parts;
  }
}

/** Every name in an expression but those that it calls. */
export function referencesIn(expression: Expression): Reference[] {
  const inner = partsOf(expression).flatMap(referencesIn);
  return expression.kind === 'reference' ? [expression, ...inner] : inner;
}

/** The lists of items directly inside one. */
function bodiesOf(item: Item): (readonly Item[])[] {
  switch (item.kind) {
    case 'process':
    case 'timed':
    case 'block':
    case 'subroutine':
      return [item.body];
    case 'loop':
      return [item.setup, item.body];
    case 'if':
      return [...item.arms.map(({ body }) => body), item.otherwise];
    case 'case':
      return item.arms.map(({ body }) => body);
    default:
      return [];
  }
}

/** Calls `visit` for each item at any depth, outer ones first, with the items round it. */
export function visitItems(
  items: readonly Item[],
  visit: (item: Item, outer: readonly Item[]) => void,
  outer: Item[] = [],
): void {
  for (const item of items) {
    visit(item, outer);
    outer.push(item);
    for (const body of bodiesOf(item)) visitItems(body, visit, outer);
    outer.pop();
  }
}

/** `\name ` and `name` are the same identifier; an escaped one is written with the space that ends it. */
export function spelled(name: string): string {
  return name[0] === '\\' ? `${name} ` : name;
}

export function selectsText(steps: Reference['steps']): string {
  return steps.map((step) => (step.kind === 'select' ? step.text : `.${step.name}`)).join('');
}

const isMember = ({ kind }: Reference['steps'][number]): boolean => kind === 'member';

/** Whether a name goes on with a `.`, and not with selects alone. */
export const hasMember = ({ steps }: Reference): boolean => steps.some(isMember);
