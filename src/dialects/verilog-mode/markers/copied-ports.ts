import { noOverrides } from '../../../design/evaluation/scope.js';
import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { emacsRegexp } from '../../../script/emacs-regexp.js';
import { SourceError } from '../../../source/diagnostics.js';
import { sortedByName } from '../../../source/search.js';
import type { Declaration, Modport } from '../../../syntax/tree.js';
import { dimensionsText } from '../../../wiring/shape.js';
import { Cell, type CellPort } from '../cell.js';
import { declareBlock, writeBlock } from '../layout/blocks.js';
import { withCarriedType, withoutType, type Declared, type Signal } from '../layout/signal.js';
import { filtered, matcher, type MarkerContext } from '../context.js';
import { portDeclarationOf } from './declarations.js';

type Direction = 'input' | 'output' | 'inout';

/** The module or interface that a marker's first argument names. */
function namedCell(context: MarkerContext): Cell {
  const { marker, file, lisp, tree } = context;
  const name = lisp.moduleName(marker.arguments[0] ?? '', tree);
  const target = file.requireModule({ name, at: marker.at, isLenient: true });
  return new Cell({ target, overrides: instanceOf(name, context)?.overrides ?? noOverrides }, context);
}

/** The instance of an interface that a marker's ports are meant for: the one that they are assigned to, or the only one. */
function instanceOf(name: string, { marker, module, database }: MarkerContext): InstanceRecord | undefined {
  if (marker.name !== 'AUTOINOUTMODPORT') return undefined;
  const instances = database.instances.filter((instance) => instance.module === name);
  const [given, , , prefix = ''] = marker.arguments;
  const assigned = module.markers.find(
    (other) =>
      other.name === 'AUTOASSIGNMODPORT' && other.arguments[0] === given && (other.arguments[4] ?? '') === prefix,
  );
  if (assigned) return instances.find((instance) => instance.name === assigned.arguments[2]);
  return instances.length === 1 ? instances[0] : undefined;
}

/** Pairs of a direction in the other module and the direction of the copy, in the order that Emacs copies them. */
export type Mapping = readonly (readonly [from: Direction, to: Direction])[];

/** AUTOINOUTMODULE, AUTOINOUTCOMP and AUTOINOUTIN. */
export function copyPorts(mapping: Mapping, context: MarkerContext): void {
  const { marker, database } = context;
  const cell = namedCell(context);
  const { ports } = cell;
  const [, names, directions, unwanted] = marker.arguments;
  const entryOf = (kind: Declared['kind'], port: CellPort): Declared & { name: string } => {
    const { name, when } = port;
    return { kind, name, signal: { name, when, shape: withCarriedType(cell.shapeOf(port)) } };
  };
  const entries = [
    ...mapping.flatMap(([from, to]) =>
      ports.filter(({ section }) => section === from).map((each) => entryOf(to, each)),
    ),
    ...ports
      .filter(({ section }) => section === 'interface')
      .map((each) => entryOf(mapping.find(([from]) => from === each.port?.direction)?.[1] ?? 'interface', each)),
  ];
  const hasDirection = matcher(context, directions, true);
  const isWanted = ({ kind, signal: { name, shape } }: Declared): boolean =>
    !portDeclarationOf(database.net(name)) &&
    hasDirection(`${kind} ${shape.signing ?? ''} ${dimensionsText(shape.packed)}`);
  declareBlock(context, filtered(context, entries, names, unwanted).filter(isWanted));
}

export function copyParameters(context: MarkerContext): void {
  const cell = namedCell(context);
  const signals = cell.target.definition.items.flatMap((item) =>
    item.kind === 'declaration' && item.role === 'parameter' && !context.database.declares(item.name)
      ? [{ name: item.name, shape: cell.shapes.of(item) }]
      : [],
  );
  declareBlock(
    context,
    filtered(context, signals, context.marker.arguments[1]).map((signal) => ({ kind: 'parameter', signal })),
  );
}

/** The variables of an interface that the modports named by a marker's second argument give each direction. */
function modportSignals(context: MarkerContext, filter: string | undefined): (direction: Direction) => Signal[] {
  const { marker, settings } = context;
  const cell = namedCell(context);
  const all = cell.target.definition.items.filter(
    (item): item is Modport => item.kind === 'modport' || item.kind === 'clocking',
  );
  const pattern = emacsRegexp(`^${marker.arguments[1]}$`, settings['case-fold'], marker.at);
  const chosen = new Set(all.filter(({ name }) => pattern.test(name)));
  if (chosen.size === 0) {
    throw new SourceError(
      'directive',
      marker.at,
      `\`${cell.target.name}\` has no modport that matches "${marker.arguments[1]}"`,
    );
  }
  for (const { entries } of chosen) {
    for (const { group, name } of entries)
      for (const each of all) if (group === 'clocking' && each.name === name) chosen.add(each);
  }
  const entries = [...chosen].flatMap((modport) => modport.entries);
  return (direction) => {
    const names = new Set(entries.filter(({ group }) => group === direction).map(({ name }) => name));
    const signalOf = (variable: Declaration): Signal => {
      const shape = cell.shapes.of(variable);
      return { name: variable.name, shape: variable.type.isUserType ? shape : withoutType(shape) };
    };
    return filtered(
      context,
      cell.variables.filter(({ name }) => names.has(name)),
      filter,
    ).map(signalOf);
  };
}

export function copyModportPorts(context: MarkerContext): void {
  const [, , filter, prefix = ''] = context.marker.arguments;
  const signals = modportSignals(context, filter);
  const entries = (['output', 'inout', 'input'] as const).flatMap((kind) =>
    signals(kind).map((signal) => ({ kind, signal: { ...signal, name: prefix + signal.name } })),
  );
  declareBlock(
    context,
    entries.filter(({ signal }) => !portDeclarationOf(context.database.net(signal.name))),
  );
}

export function assignModport(context: MarkerContext): void {
  const { marker, database, layout } = context;
  const [, , instance, filter, prefix = ''] = marker.arguments;
  const signals = modportSignals(context, filter);
  const [outputs, inputs] = [sortedByName(signals('output')), sortedByName(signals('input'))];
  for (const { name } of outputs) database.use(prefix + name, 'driver', 'assign', marker.start);
  for (const { name } of inputs) database.use(prefix + name, 'load', 'expression', marker.start);
  const lines = [
    ...outputs.map(({ name }) => `assign ${prefix}${name} = ${instance}.${name};`),
    ...inputs.map(({ name }) => `assign ${instance}.${name} = ${prefix}${name};`),
  ];
  writeBlock(context, (indent) => lines.map((line) => layout.indent(indent) + line));
}
