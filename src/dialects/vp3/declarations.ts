import type { Net } from '../../design/evaluation/scope.js';
import { type Conditional, inEachConfiguration } from '../../design/netlist/conditions.js';
import { SourceError } from '../../source/diagnostics.js';
import { sortedByName } from '../../source/search.js';
import type { Direction, Span } from '../../syntax/tree.js';
import { spelled } from '../../syntax/walk.js';
import { isProcedural } from '../../wiring/nets.js';
import { declare, declaredShape, dimensionsText, type Shape, withKeywords } from '../../wiring/shape.js';
import { alignColumns } from '../columns.js';
import { guardedLines, listLines } from '../guarded-lines.js';
import { HeaderLists } from '../header-lists.js';
import { portConditions } from '../shared-settings.js';
import { shapeFinder, type Signal, signalsOf } from './inference.js';
import { indentedList, type DirectiveContext } from './context.js';

/** One declaration. */
interface Row extends Conditional {
  readonly name: string;
  readonly role: 'port' | 'signal';
  readonly direction: Direction | undefined;
  /** The keyword of a shape without a type. */
  readonly keyword: '' | 'wire' | 'reg' | 'logic';
  readonly shape: Shape;
}

/** The columns that a row is printed in. */
function columnsOf({ name, direction, keyword, shape }: Row): string[] {
  const { type, modport, signing, packed, unpacked } = shape;
  const words = [
    type && type.text + (modport ? `.${modport}` : ''),
    signing === 'signed' && signing,
    dimensionsText(packed),
  ];
  return [
    direction ?? '',
    type ? '' : keyword,
    words.filter(Boolean).join(' '),
    spelled(name) + dimensionsText(unpacked),
  ];
}

/** Adds rows to the database, and returns their lines. */
function declareRows(
  rows: readonly Row[],
  { database, position, statement }: DirectiveContext,
  inHeader = false,
): string[] {
  for (const { name, role, direction, keyword, shape, when } of rows) {
    const whole = shape.type ? shape : withKeywords(shape, keyword);
    declare(database, whole, { name, role, direction, position, directive: `@${statement.name}`, inHeader, when });
  }
  return alignColumns(rows.map(columnsOf));
}

function writeStatements(rows: readonly Row[], context: DirectiveContext): void {
  const lines = declareRows(rows, context);
  context.write(guardedLines(lines.map((line, index) => ({ when: rows[index]?.when, lines: [`${line};`] }))));
}

const sortedRows = ({ database }: DirectiveContext, compute: () => Row[]): Row[] =>
  sortedByName(inEachConfiguration(database, compute, (row) => JSON.stringify([columnsOf(row), row.when])));

/** A port in a header declares its net too, so it has a keyword. */
function portRows(context: DirectiveContext, inHeader: boolean): Row[] {
  const { database, file, statement } = context;
  const shapeOf = shapeFinder(context);
  const keywordOf = ({ isReg, direction }: Signal): Row['keyword'] =>
    direction === 'ref' ? 'logic' : !inHeader ? '' : isReg && direction === 'output' ? 'reg' : 'wire';
  return sortedRows(context, () => {
    const ports = signalsOf(context, (name) => !database.declares(name)).filter(
      ({ direction, role }) => direction !== undefined || role === 'interface-port',
    );
    if (database.scope.isIncomplete && ports.some(({ hasSource }) => !hasSource)) {
      const message = 'an imported package was not found, so its constants may be taken for inputs';
      file.report({ code: 'generated-code', location: statement.at, message });
    }
    return ports.map((port) => {
      const { name, direction } = port;
      return { name, role: 'port', direction, keyword: keywordOf(port), shape: shapeOf(port) };
    });
  });
}

/** `@Module -v2k`. */
export function expandAnsiHeader(context: DirectiveContext): void {
  const rows = portRows(context, true);
  context.write(indentedList(rows, declareRows(rows, context, true)));
}

/** `@Module` in the style of Verilog-1995. */
export function expandPortNames(context: DirectiveContext): void {
  const { database, position } = context;
  const ports = sortedByName(database.toInterface().ports);
  for (const { name } of ports) database.listPort(name, position);
  const conditions = portConditions(database, context.file.wiring);
  const entries = ports.flatMap(({ name }) => (conditions?.get(name) ?? [[]]).map((when) => ({ name, when })));
  context.write(
    indentedList(
      entries,
      entries.map(({ name }) => spelled(name)),
    ),
  );
}

export function expandPorts(context: DirectiveContext): void {
  const { notes, database, position } = context;
  if (notes.header?.style === 'v2k') return;
  const { portList } = database.definition;
  if (portList && portList.start < position && position < portList.end) return expandHeaderEntries(portList, context);
  const rows = portRows(context, false);
  // A port with a type of its own is declared in full already.
  for (const { name, keyword, shape } of rows) if (!shape.type && !keyword) notes.inferredPorts.add(name);
  writeStatements(rows, context);
}

/** `@Ports` inside the parentheses of a hand-written header. */
function expandHeaderEntries(list: Span, context: DirectiveContext): void {
  const { database, position, statement } = context;
  const { tree } = database.scope.environment;
  const isDeclaredThere = ({ name }: { readonly name: string }): boolean =>
    database.net(name)?.declarations.some(({ start }) => tree.origins.offsetOf(start) < list.end) ?? false;
  if (!database.definition.portNames.every(isDeclaredThere)) {
    const message = 'in a header, @Ports writes declarations, so the other ports there need directions too';
    throw new SourceError('directive', statement.at, message);
  }
  const rows = portRows(context, true);
  const lines = declareRows(rows, context, true);
  const insertion = { offset: position, entries: rows };
  const lists = HeaderLists.of(tree);
  lists.add(list, insertion);
  context.writeLast(() =>
    listLines(rows, lists.placeOf(insertion), '', (_, comma, index) => `${lines[index]}${comma}`),
  );
}

/** Whether a net is a port without a type, which procedural code assigns. */
export function lacksReg({ declarations: [port, second], uses }: Net): boolean {
  const isUntyped =
    port?.direction === 'output' && !second && port.type.name === undefined && port.netType === undefined;
  return isUntyped && uses.some(isProcedural);
}

/** `@Regs` and `@Wires`. */
export function expandNets(keyword: 'reg' | 'wire', context: DirectiveContext): void {
  const { database, notes, position } = context;
  const shapeOf = shapeFinder(context);
  const isInBlock = database.scopeAt(position) !== database.scope;
  const isWanted = (name: string): boolean => !database.declares(name) || (!isInBlock && notes.inferredPorts.has(name));
  const signal = { role: 'signal', direction: undefined, keyword } as const;
  const rows = sortedRows(context, () =>
    signalsOf(context, isWanted, notes.declaringScopes[keyword])
      .filter(({ role, isReg }) => role === 'net' && isReg === (keyword === 'reg'))
      .map((net) => ({ ...signal, name: net.name, shape: shapeOf(net) })),
  );
  const headerEnd = database.definition.portList?.end ?? 0;
  for (const net of keyword === 'reg' && !isInBlock ? database.nets() : []) {
    const [port] = net.declarations;
    if (!port || !lacksReg(net) || notes.inferredPorts.has(net.name) || port.start < headerEnd) continue;
    rows.push({ ...signal, name: net.name, shape: declaredShape(port) });
  }
  for (const { name } of rows) notes.inferredPorts.delete(name);
  writeStatements(sortedByName(rows), context);
}

export function requireUndeclared(name: string, direction: Direction, { database, statement }: DirectiveContext): void {
  if (!database.declares(name)) return;
  const declarations = database.net(name)?.declarations ?? [];
  if (declarations.some((declaration) => declaration.direction === direction)) return;
  const message = `\`${name}\` is declared by hand, so it cannot become an ${direction}: declare it as one, or not at all`;
  const notes = declarations
    .slice(0, 1)
    .map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));
  throw new SourceError('directive', statement.at, message, notes);
}
