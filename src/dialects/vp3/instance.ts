import { isAscending, lowOf } from '../../design/evaluation/ranges.js';
import type { Scope } from '../../design/evaluation/scope.js';
import { dimensionRange, lengthOf, typeOfNet } from '../../design/evaluation/types.js';
import type { InstanceRecord } from '../../design/netlist/connectivity.js';
import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import { parseDimensions, parseExpression } from '../../syntax/parse.js';
import type { Select } from '../../syntax/tree.js';
import { spelled } from '../../syntax/walk.js';
import { isConstant } from '../../wiring/cover.js';
import { type Connection, planPins, shapeInArray, wholeArrayOn } from '../../wiring/pins.js';
import { placeAt } from '../../wiring/symbolic/place.js';
import { PortShapes } from '../../wiring/port-shapes.js';
import { type Dimension, faultOf, literalRange, range } from '../../wiring/shape.js';
import { ascends } from '../../wiring/widths.js';
import { alignColumns } from '../columns.js';
import { pinComment, portsToConnect } from '../shared-settings.js';
import { templateRules, templateShape } from './inference.js';
import type { InstanceCall, Rule } from './instance-call.js';
import { indentedList, type DirectiveContext } from './context.js';
import { isIdentifier } from './statements.js';

export function expandInstance(call: InstanceCall, context: DirectiveContext): void {
  const { database, file, position } = context;
  const target = file.requireModule(call.request);
  const place = placeAt(database, position);
  const unused = new Set(call.rules);
  const overrides = overridesOf(call, target, place.scope, unused);
  const array = arrayOf(call, place.scope, context);
  const instance = database.addInstance({ name: call.name, array }, target, overrides, position);
  const shapes = new PortShapes({ ...instance, target }, place, templateRules);
  const plans = planPins(database, instance, {
    directive: '@Instance',
    position,
    ports: portsToConnect(target, file.wiring),
    connect: (port) => tieOff(port, call.rules, unused) ?? renamed(port, { call, unused, instance, shapes }, context),
  });
  for (const { pin, connection } of plans) if (connection.hasPortRange) context.notes.pinsWithPortRange.add(pin);
  for (const { option, pattern } of unused) {
    const message = `-${option} ${pattern.text} matches no ${subjects[option]} of \`${target.name}\``;
    file.report({ code: 'unused-rule', location: pattern.at, message });
  }

  const opening = `${spelled(call.name)}${call.array} (`;
  const settings = alignColumns(Array.from(overrides, ([name, value]) => [`.${name}`, `(${value})`]));
  const settingLines = indentedList(
    settings.map(() => ({})),
    settings,
  );
  const head =
    settings.length > 0 ? [`${target.name} #(`, ...settingLines, `) ${opening}`] : [`${target.name} ${opening}`];
  const comments = plans.map(({ port }) => pinComment(port, target, file.wiring));
  context.writeLast(() => {
    const rows = plans.map(({ port, pin, connection: { text, hasPortRange } }) => [
      `.${port.name}`,
      `(${(hasPortRange ? wholeArrayOn(pin, shapes) : undefined) ?? text})`,
    ]);
    const ports = plans.map(({ port }) => port);
    return [...head, ...indentedList(ports, alignColumns(rows), comments), ');'];
  });
}

const subjects: Record<string, string> = { connect: 'port', tie: 'input', open: 'output', inherit: 'shared parameter' };

/** The first rule of an option that matches a name, which then counts as used. */
function firstMatch(option: string, name: string, rules: readonly Rule[], unused: Set<Rule>): Rule | undefined {
  const rule = rules.find((each) => each.option === option && each.substitution.apply(name) !== undefined);
  if (rule) unused.delete(rule);
  return rule;
}

function overridesOf(
  call: InstanceCall,
  target: ModuleInterface,
  scope: Scope,
  unused: Set<Rule>,
): Map<string, string> {
  const { parameters, rules } = call;
  const known = target.parameters.map(({ name }) => name);
  const unknown = parameters.find(([name]) => !known.includes(name.text))?.[0];
  if (unknown) {
    const message = `\`${target.name}\` has no parameter \`${unknown.text}\`${didYouMean(unknown.text, known)}`;
    throw new SourceError('directive', unknown.at, message, [
      { message: 'it is defined here', location: target.location },
    ]);
  }
  const inherited = known.filter((name) => {
    const own = scope.find({ name, package: undefined });
    const role = own?.kind === 'type' || (own?.kind === 'constant' && !own.label) ? own.declaration.role : undefined;
    const isShared = (role === 'parameter' || role === 'localparam') && scope.packageOf(name) === undefined;
    return isShared && firstMatch('inherit', name, rules, unused);
  });
  return new Map([
    ...inherited.map((name) => [name, spelled(name)] as const),
    ...parameters.map(([name, value]) => [name.text, value.text] as const),
  ]);
}

function arrayOf({ array }: InstanceCall, scope: Scope, { statement }: DirectiveContext): readonly Select[] {
  const selects = array ? parseDimensions(array) : [];
  if (!selects?.every((select) => isConstant({ dimension: select, scope })))
    throw new SourceError('directive', statement.at, `cannot evaluate the range ${array} of this instance array`);
  return selects;
}

interface TemplateConnection extends Connection {
  readonly hasPortRange?: boolean;
}

/** `-tie` and `-open` go by the port's own name, and no `-connect` touches their pins. */
function tieOff({ name, direction }: Port, rules: readonly Rule[], unused: Set<Rule>): TemplateConnection | undefined {
  const option = direction === 'input' ? 'tie' : direction === 'output' ? 'open' : undefined;
  const rule = option && firstMatch(option, name, rules, unused);
  return rule && { text: rule.value, rule: rule.pattern.at };
}

interface Wiring {
  readonly call: InstanceCall;
  readonly unused: Set<Rule>;
  readonly instance: InstanceRecord;
  readonly shapes: PortShapes;
}

/** The connection that the `-connect` rules give: a plain name gets the port's range. */
function renamed(
  port: Port,
  { call, unused, instance, shapes }: Wiring,
  context: DirectiveContext,
): TemplateConnection {
  let text = port.name;
  let last: Rule | undefined;
  let earlierRules: Connection['earlierRules'];
  for (const rule of call.rules) {
    const result = rule.option === 'connect' ? rule.substitution.apply(text) : undefined;
    if (result === undefined) continue;
    if (last) earlierRules = [...(earlierRules ?? []), last.pattern.at];
    [text, last] = [result, rule];
    unused.delete(rule);
  }
  const name = text.trim();
  const rule = last?.pattern.at;
  const isName = isIdentifier(name);
  if (name && !isName && !parseExpression(name)) {
    const message = `this connects \`${port.name}\` to \`${name}\`, which is no expression`;
    throw new SourceError('syntax', rule ?? context.statement.at, message);
  }
  const shape = isName && port.direction && shapeInArray(templateShape(port, shapes), port, instance, shapes.carrier);
  const isVector = shape && !shape.type && shape.packed.length === 1 && shape.unpacked.length === 0 && !faultOf(shape);
  const [own] = isVector ? shape.packed : [];
  const select = own && legalSelect(name, own, instance.scope, context);
  const ending = /\\\S*$/.test(name) ? ' ' : '';
  return {
    text: name + ending + (select?.text ?? ''),
    rule,
    earlierRules,
    hasPortRange: own !== undefined && select === own,
  };
}

/**
 * The select for a pin: the port's range, in the direction of the net's. A `[3:0]` port on `wire [0:7] x` gives
 * `x[0:3]`. Undefined if the net is to be connected whole.
 */
function legalSelect(name: string, own: Dimension, scope: Scope, { notes }: DirectiveContext): Dimension | undefined {
  const entity = scope.find({ name, package: undefined });
  if (entity && entity.kind !== 'net') return entity.kind === 'constant' && !entity.label ? own : undefined;
  const turned = (isAscending: boolean): Dimension =>
    isAscending === ascends(own, scope) || !own.left || !own.right ? own : range(own.right, own.left);
  if (entity?.declarations.length) {
    const [type, usual] = [typeOfNet(entity), dimensionRange(own, scope)];
    // If the range has parameters in it, the net is connected whole, unless it is plainly wider than the port.
    if (!type || !usual) return literalRange(own) && own;
    if (type.kind !== 'array' || !type.isPacked || type.element.kind !== 'bit') return undefined;
    const isElsewhere = !literalRange(own) || lowOf(usual) !== lowOf(type.range);
    return isElsewhere && lengthOf(usual) === type.width ? undefined : turned(isAscending(type.range));
  }
  const vector = notes.vectors.get(name)?.[0];
  if (vector && vector.ranges.length > 1) return undefined;
  const ranges = (entity?.uses ?? []).flatMap(
    ({
      reference: {
        steps: [select],
      },
      scope: where,
    }) => (select?.kind === 'select' && select.operator === ':' ? (dimensionRange(select, where) ?? []) : []),
  );
  const model = vector?.ranges[0] ? dimensionRange(vector.ranges[0], vector.scope) : ranges[0];
  return model && lengthOf(model) > 1 && model.left >= 0 ? turned(isAscending(model)) : own;
}
