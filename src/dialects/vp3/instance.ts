import type { InstanceRecord } from '../../design/netlist/connectivity.js';
import type { ModuleInterface, Port } from '../../design/netlist/module-interface.js';
import { isAscending, oriented, rangeText } from '../../design/evaluation/ranges.js';
import type { Scope } from '../../design/evaluation/scope.js';
import { dimensionRange, lengthOf, type Range, selectedRange, typeOfNet } from '../../design/evaluation/types.js';
import { connectRule, type Substitution } from '../../script/perl/substitution.js';
import { SourceError } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import { didYouMean } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import { parseExpression, parseSelect } from '../../syntax/parse.js';
import { spelled } from '../../syntax/walk.js';
import { alignColumns } from '../columns.js';
import { type Shape, shapeOfPort } from '../net-shape.js';
import type { ModuleRequest } from '../notation.js';
import { portsToConnect } from '../shared-settings.js';
import { indentedList, type Site } from './site.js';
import { isIdentifier, malformed, readArguments, type Statement, type Word } from './statements.js';

interface Rule {
  readonly substitution: Substitution;
  readonly pattern: Word;
}

/** What an `@Instance` says. */
export interface InstanceCall {
  readonly request: ModuleRequest & { readonly name: string };
  /** The `-file`, as written. */
  readonly file: string | undefined;
  readonly name: string;
  /** The range of an instance array, or nothing. */
  readonly array: string;
  readonly parameters: readonly (readonly [name: Word, value: Word])[];
  readonly rules: readonly Rule[];
}

export function readInstance(statement: Statement, files: Files): InstanceCall {
  const { names, options } = readArguments(statement, { connect: 2, file: 1, param: 2 });
  const [module, ...rest] = names;
  const [, name = '', array = ''] = /^(\\\S+|[^[\s]+) ?(\[.*\])?$/s.exec(rest.map(({ text }) => text).join(' ')) ?? [];
  if (!module || !isIdentifier(name)) {
    throw malformed(statement, 'MODULE NAME [-file FILE] [-param NAME VALUE] [-connect PATTERN TEXT]');
  }
  const pairsOf = (option: string): [Word, Word][] =>
    options.flatMap(({ name: given, values: [a, b] }) => (given === option && a && b ? [[a, b]] : []));
  const file = options.findLast((option) => option.name === 'file')?.values[0]?.text;
  const beside = statement.at.source.path.replace(/[^\\/]*$/, '');
  const path = file === undefined ? undefined : (files.find(file, ['.', beside]) ?? files.resolve(file));
  const rules = pairsOf('connect').map(([pattern, text]) => ({
    pattern,
    substitution: connectRule(pattern.text, text.text, pattern.at),
  }));
  return {
    request: { name: module.text, path, at: module.at },
    file,
    name,
    array,
    parameters: pairsOf('param'),
    rules,
  };
}

export function expandInstance(call: InstanceCall, site: Site): void {
  const { database, file, position, statement } = site;
  const target = file.requireModule(call.request);
  const overrides = checkedOverrides(call, target);
  const instance = database.addInstance(call.name, target, overrides, position);
  const inner = target.scope(instance.overrides);
  const unused = new Set(call.rules);
  const copies = copiesOf(call, instance.scope, statement.at);
  const ports = portsToConnect(target, file.wiring);
  const pins = ports.map((port) => {
    let text = port.name;
    let lastRule: Rule | undefined;
    for (const rule of call.rules) {
      const renamed = rule.substitution.apply(text);
      if (renamed === undefined) continue;
      [text, lastRule] = [renamed, rule];
      unused.delete(rule);
    }
    return [`.${port.name}`, `(${connectPort({ instance, port, inner, copies, rule: lastRule }, text.trim(), site)})`];
  });
  for (const { pattern } of unused) {
    const message = `-connect ${pattern.text} matches no port of \`${target.name}\``;
    file.report({ code: 'unused-rule', location: pattern.at, message });
  }
  const opening = `${spelled(call.name)}${call.array} (`;
  const settings = alignColumns(Array.from(overrides, ([name, value]) => [`.${name}`, `(${value})`]));
  const head =
    settings.length > 0
      ? [
          `${target.name} #(`,
          ...indentedList(
            settings.map(() => ({})),
            settings,
          ),
          `) ${opening}`,
        ]
      : [`${target.name} ${opening}`];
  site.write([...head, ...indentedList(ports, alignColumns(pins)), ');']);
}

function checkedOverrides({ parameters }: InstanceCall, target: ModuleInterface): Map<string, string> {
  const known = parameters.length > 0 ? target.parameters.map(({ name }) => name) : [];
  for (const [name, value] of parameters) {
    if (!known.includes(name.text)) {
      const message = `\`${target.name}\` has no parameter \`${name.text}\`${didYouMean(name.text, known)}`;
      throw new SourceError('directive', name.at, message, [
        { message: 'it is defined here', location: target.location },
      ]);
    }
    if (!parseExpression(value.text)) throw new SourceError('syntax', value.at, `\`${value.text}\` is no expression`);
  }
  return new Map(parameters.map(([name, value]) => [name.text, value.text]));
}

function copiesOf({ array }: InstanceCall, scope: Scope, at: Location): number {
  const range = array ? dimensionRange(parseSelect(array), scope) : { left: 0, right: 0 };
  if (!range) throw new SourceError('directive', at, `cannot evaluate the range ${array} of this instance array`);
  return lengthOf(range);
}

interface PinPlan {
  readonly instance: InstanceRecord;
  readonly port: Port;
  /** The scope of the instantiated module. */
  readonly inner: Scope;
  readonly copies: number;
  readonly rule: Rule | undefined;
}

/** Records the pin, and returns its connection: a plain name gets the port's range. */
function connectPort(plan: PinPlan, renamed: string, site: Site): string {
  const { instance, port, rule } = plan;
  const { database, position, notes, statement } = site;
  const isName = isIdentifier(renamed);
  if (renamed && !isName && !parseExpression(renamed)) {
    const message = `this connects \`${port.name}\` to \`${renamed}\`, which is no expression`;
    throw new SourceError('syntax', rule?.pattern.at ?? statement.at, message);
  }
  const shape = isName && port.direction ? shapeOfPin(plan, site) : undefined;
  const [only] =
    shape && !shape.typeName && shape.packed.length === 1 && shape.unpacked.length === 0 ? shape.packed : [];
  const range = only && legalSelect(renamed, only, instance.scope, site);
  const text = (/\\\S*$/.test(renamed) ? `${renamed} ` : renamed) + (range ? rangeText(range) : '');
  const pin = database.connect(instance, port, { text, position, directive: '@Instance', rule: rule?.pattern.at });
  if (shape && !only && (shape.typeName || shape.packed.length + shape.unpacked.length > 0))
    notes.shapes.set(pin, shape);
  return text;
}

function shapeOfPin({ instance, port, inner, copies }: PinPlan, { file, statement }: Site): Shape | undefined {
  const shape = shapeOfPort(port, inner);
  if (!shape) {
    const message = `cannot evaluate the width of port \`${port.name}\` of \`${instance.module}\``;
    const notes = [{ message: 'it is declared here', location: instance.target?.locate(port.declaration.start) }];
    file.report({ code: 'inferred-width', location: statement.at, message, signal: port.name, notes });
  }
  // The instances of an array share an input, but each needs its own bits of an output.
  if (!shape || copies === 1 || port.direction !== 'output' || shape.typeName) return shape;
  const width = shape.packed.reduce((bits, range) => bits * lengthOf(range), copies);
  return { ...shape, packed: [{ left: width - 1, right: 0 }] };
}

/** The port's range, turned the way that the net runs; undefined if the name cannot take a part-select. */
function legalSelect(name: string, range: Range, scope: Scope, { notes }: Site): Range | undefined {
  const entity = scope.find({ name, package: undefined });
  if (entity && entity.kind !== 'net') return entity.kind === 'constant' && !entity.label ? range : undefined;
  if (entity?.declarations.length) {
    const type = typeOfNet(entity);
    const isVector = type?.kind === 'array' && type.isPacked && type.element.kind === 'bit';
    return isVector ? oriented(range, isAscending(type.range)) : type ? undefined : range;
  }
  let model = notes.vectors.get(name)?.[0]?.range;
  for (const { reference, scope: where } of entity?.uses ?? []) {
    const [select] = reference.steps;
    model ??= select?.kind === 'select' && select.operator === ':' ? selectedRange(select, where) : undefined;
    if (model) break;
  }
  return model && lengthOf(model) > 1 ? oriented(range, isAscending(model)) : range;
}
