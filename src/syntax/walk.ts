import type { Expression, Item, Reference, Select } from './tree.js';

export function boundsOf({ left, right }: Select): Expression[] {
  return left ? (right ? [left, right] : [left]) : [];
}

export const isLiteralRange = ({ left, right }: Select): boolean => left?.kind === 'number' && right?.kind === 'number';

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
  const found: Reference[] = [];
  addReferences(expression, found);
  return found;
}

function addReferences(expression: Expression, found: Reference[]): void {
  if (expression.kind === 'number') return;
  if (expression.kind === 'binary') {
    addReferences(expression.first, found);
    for (const { operand } of expression.rest) addReferences(operand, found);
    return;
  }
  if (expression.kind !== 'reference') {
    for (const part of partsOf(expression)) addReferences(part, found);
    return;
  }
  found.push(expression);
  for (const step of expression.steps) {
    if (step.kind === 'select' && step.left) addReferences(step.left, found);
    if (step.kind === 'select' && step.left && step.right) addReferences(step.right, found);
  }
}

/** Calls `visit` for each item at any depth, outer ones first, with the items round it. */
export function visitItems(
  items: readonly Item[],
  visit: (item: Item, outer: readonly Item[]) => void,
  outer: Item[] = [],
): void {
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Item;
    visit(item, outer);
    const { kind } = item;
    if (kind === 'declaration' || kind === 'expression' || kind === 'assign' || kind === 'instance') continue;
    outer.push(item);
    if (kind === 'loop') visitItems(item.setup, visit, outer);
    if (kind === 'if' || kind === 'case') for (const { body } of item.arms) visitItems(body, visit, outer);
    else if ('body' in item) visitItems(item.body, visit, outer);
    if (kind === 'if') visitItems(item.otherwise, visit, outer);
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

/** Whether a name goes on with a `.`, and not with selects alone. */
export function hasMember({ steps }: Reference): boolean {
  for (let index = 0; index < steps.length; index++) if (steps[index]?.kind === 'member') return true;
  return false;
}
