import type { InstanceRecord, Pin, Transfer, Use } from '../../design/netlist/connectivity.js';
import { valueOfConstant } from '../../design/evaluation/constants.js';
import { type Port, typeOfPort } from '../../design/netlist/module-interface.js';
import type { Scope } from '../../design/evaluation/scope.js';
import { dimensionRange, isPacked, lengthOf, type Type } from '../../design/evaluation/types.js';
import { typeOfExpression } from '../../design/evaluation/widths.js';
import { counted } from '../../source/diagnostics.js';
import type { Declaration, Expression } from '../../syntax/tree.js';
import { boundsOf, referencesIn, selectsText } from '../../syntax/walk.js';
import { overflows } from '../bits.js';
import { type NeededWidth, neededWidth } from '../needed-width.js';
import { extentOfPin, extentOfUse, type LintedModule, quoted, type Rule } from '../rule.js';

export const width: Rule = (module) => {
  for (const instance of module.database.instances) checkPins(instance, module);
  module.database.transfers.forEach((transfer) => checkTransfer(transfer, module));
  checkTargetsExist(module);
};

/** Whether the width depends on a name whose declaration may be in text that was not read. */
function restsOnGuess(expressions: readonly Expression[], scope: Scope, { blindSpots }: LintedModule): boolean {
  return expressions.flatMap(referencesIn).some((reference) => {
    const entity = scope.find(reference);
    if (entity?.kind !== 'net' || entity.declarations.length > 0) return false;
    // Only a pin or a driver makes an implicit net of one bit. A name that is only read may be anything.
    return blindSpots.hidesDeclaration(entity) || entity.uses.every(({ role, pin }) => role === 'load' && !pin);
  });
}

const suits = ({ least, most }: NeededWidth, bits: number): boolean => least <= bits && bits <= most;

/** Such as "4 elements of 8 bits"; undefined unless the type is an unpacked array. */
function unpackedShape(type: Type | undefined): string | undefined {
  if (!type || isPacked(type)) return undefined;
  const lengths: number[] = [];
  let element: Type | undefined = type;
  for (; element?.kind === 'array' && !element.isPacked; element = element.element)
    lengths.push(lengthOf(element.range));
  return element && lengths.length > 0
    ? `${lengths.join(' by ')} elements of ${counted(element.width, 'bit')}`
    : undefined;
}

const sizesIn = ({ type, unpacked }: Declaration): Expression[] => [...type.packed, ...unpacked].flatMap(boundsOf);

/** The overrides that a port's size comes from, such as " with `W` = 8". Local parameters are followed to them. */
function settingsOf({ declaration }: Port, inner: Scope): string {
  const names = new Set<string>();
  const addNames = (parts: readonly Expression[]): void =>
    parts.flatMap(referencesIn).forEach(({ name, steps }) => steps.length === 0 && names.add(name));
  addNames(sizesIn(declaration));
  names.add(declaration.type.name ?? '');
  const settings: string[] = [];
  for (const name of names) {
    const entity = inner.entities.get(name);
    if (entity?.kind !== 'constant' && entity?.kind !== 'type') continue;
    const { override, declaration: own } = entity;
    const value = override && entity.kind === 'constant' ? valueOfConstant(entity) : undefined;
    if (value && value.number < 2 ** 32) settings.push(`\`${name}\` = ${value.number}`);
    if (!override) addNames(own.value ? [own.value] : sizesIn(own));
  }
  return settings.length > 0 ? ` with ${settings.join(' and ')}` : '';
}

/** The sizes of a port and its connection, if they do not fit. `copies` is the length of an array of instances. */
function misfit(type: Type, expression: Expression, scope: Scope, copies: number): [string, string] | undefined {
  const shape = copies === 1 ? unpackedShape(type) : undefined;
  const givenShape = shape && unpackedShape(typeOfExpression(expression, scope));
  if (shape && givenShape) return shape === givenShape ? undefined : [shape, givenShape];
  const given = type.width > 0 ? neededWidth(expression, scope) : undefined;
  if (!given || suits(given, type.width) || suits(given, type.width * copies)) return undefined;
  const each = copies > 1 ? ` in each of ${copies} instances` : '';
  return [`${counted(type.width, 'bit')}${each}`, counted(given.least, 'bit')];
}

/** The length of an array of instances; 0 if that is not known. */
function copiesOf({ node, scope }: InstanceRecord): number {
  let copies = 1;
  for (const select of node?.array ?? []) {
    const range = dimensionRange(select, scope);
    copies *= range ? lengthOf(range) : 0;
  }
  return copies;
}

function checkPins(instance: InstanceRecord, module: LintedModule): void {
  const { target, node, scope, pins, guard } = instance;
  const inner = module.scopeOf(instance);
  const copies = inner && copiesOf(instance);
  if (!target || !inner || node?.isBound || !copies) return;
  for (let index = 0; index < pins.length; index++) {
    const pin = pins[index] as Pin;
    const { port, expression, text } = pin;
    const type = port && expression && typeOfPort(port, inner);
    const sizes = type && misfit(type, expression, scope, copies);
    if (!port || !sizes || restsOnGuess([expression], scope, module) || !module.mayRun(guard)) continue;
    module.report({
      code: 'width',
      signal: port.name,
      message: `port \`${port.name}\` of \`${target.name}\` has ${sizes[0]}${settingsOf(port, inner)}, but ${quoted(text)} has ${sizes[1]}`,
      notes: [{ message: 'the port is declared here', location: target.locate(port.declaration.start) }],
      ...extentOfPin(pin),
    });
  }
}

/** Each `member: value` of a pattern is an assignment of its own. */
function memberTransfers(transfer: Transfer): Transfer[] {
  const { target, value } = transfer;
  if (value.kind !== 'pattern' || target.kind !== 'reference') return [];
  return value.items.flatMap((item, index) => {
    const key = value.keys[index];
    if (key?.kind !== 'reference') return [];
    const steps = [...target.steps, { kind: 'member', name: key.name } as const];
    return { ...transfer, target: { ...target, steps, start: key.start, end: key.end }, value: item };
  });
}

function checkTransfer(transfer: Transfer, module: LintedModule): void {
  const { target, value, scope, guard } = transfer;
  if (value.kind === 'pattern') for (const member of memberTransfers(transfer)) checkTransfer(member, module);
  const needed = neededWidth(value, scope)?.least ?? 0;
  const type = needed > 1 ? typeOfExpression(target, scope) : undefined;
  const fault = type && (isPacked(type) ? truncation(needed, type) : otherShape(type, typeOfExpression(value, scope)));
  const first = fault && referencesIn(target)[0];
  if (!first || restsOnGuess([target, value], scope, module) || !module.mayRun(guard)) return;
  const { origins } = scope.environment.tree;
  const text =
    target.kind === 'reference' && target.steps.length === 0 ? target.name : origins.textOf(target.start, target.end);
  const message = `assignment to ${quoted(text)} ${fault}`;
  module.report({ code: 'width', signal: first.name, message, position: target.start, end: target.end });
}

const truncation = (needed: number, { width: bits }: Type): string | undefined =>
  needed > bits ? `truncates ${needed} bits to ${bits}` : undefined;

function otherShape(target: Type, value: Type | undefined): string | undefined {
  const [wanted, given] = [unpackedShape(target), unpackedShape(value)];
  return wanted && given && wanted !== given ? `puts ${given} into ${wanted}` : undefined;
}

/** What goes to a constant select past the end of a net is dropped too. */
function checkTargetsExist({ nets, blindSpots, mayRun, report }: LintedModule): void {
  nets.forEach((net) => {
    for (let index = 0; index < net.uses.length; index++) {
      const use = net.uses[index] as Use;
      if (use.role !== 'driver' || !overflows(use, net) || !mayRun(use.guard) || blindSpots.hidesDeclaration(net))
        continue;
      const message = `\`${net.name}${selectsText(use.reference.steps)}\` drives bits outside the range of \`${net.name}\``;
      report({ code: 'width', signal: net.name, message, ...extentOfUse(use) });
    }
  });
}
