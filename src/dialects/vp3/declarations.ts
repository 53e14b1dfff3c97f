import { type Conditional, inEachConfiguration } from '../../design/netlist/conditions.js';
import { rangeText } from '../../design/evaluation/ranges.js';
import type { Net } from '../../design/evaluation/scope.js';
import { SourceError } from '../../source/diagnostics.js';
import { sortedByName } from '../../source/search.js';
import { spelled } from '../../syntax/walk.js';
import { alignColumns } from '../columns.js';
import { guardedLines } from '../guarded-lines.js';
import { portConditions } from '../shared-settings.js';
import { isProcedural, shapeOf, type Signal, signalsOf } from './inference.js';
import { indentedList, type Site } from './site.js';

/** A declaration, by the columns that it is printed in. */
interface Row extends Conditional {
  readonly name: string;
  readonly direction: string;
  readonly kind: string;
  readonly type: string;
  readonly hasTypeName?: boolean;
  readonly unpacked: readonly string[];
}

function rowOf(signal: Signal, direction: string, kind: '' | 'wire' | 'reg', site: Site): Row {
  const { typeName, isSigned, packed, unpacked } = shapeOf(signal, site);
  const type = [typeName, isSigned && 'signed', packed.map(rangeText).join('')].filter(Boolean).join(' ');
  return {
    name: signal.name,
    direction,
    kind: typeName ? '' : kind,
    type,
    hasTypeName: typeName !== undefined,
    unpacked: unpacked.map(rangeText),
  };
}

const kindOf = ({ isReg, direction }: Signal): 'reg' | 'wire' => (isReg && direction !== 'input' ? 'reg' : 'wire');

/** Adds rows to the database, and returns their lines. */
function declare(rows: readonly Row[], { database, position, statement }: Site, inHeader = false): string[] {
  for (const { name, direction, kind, type, unpacked, when } of rows) {
    const lead = [direction, kind, type].join(' ');
    database.declare({ name, lead, unpacked, position, directive: `@${statement.name}`, inHeader, when });
  }
  return alignColumns(
    rows.map(({ name, direction, kind, type, unpacked }) => [direction, kind, type, spelled(name) + unpacked.join('')]),
  );
}

function writeStatements(rows: readonly Row[], site: Site): void {
  site.write(
    guardedLines(declare(rows, site).map((line, index) => ({ when: rows[index]?.when, lines: [`${line};`] }))),
  );
}

const sortedRows = ({ database }: Site, compute: () => Row[]): Row[] =>
  sortedByName(inEachConfiguration(database, compute));

function inferPorts(site: Site): (Signal & { readonly direction: string })[] {
  const { database, file, statement } = site;
  const ports = signalsOf(site, (name) => !database.declares(name)).flatMap(({ direction, ...signal }) =>
    direction ? [{ direction, ...signal }] : [],
  );
  if (database.scope.isIncomplete && ports.some(({ hasSource }) => !hasSource)) {
    const message = 'an imported package was not found, so its constants may be taken for inputs';
    file.report({ code: 'generated-code', location: statement.at, message });
  }
  return ports;
}

/** `@Module -v2k`. */
export function expandAnsiHeader(site: Site): void {
  const rows = sortedRows(site, () => inferPorts(site).map((port) => rowOf(port, port.direction, kindOf(port), site)));
  site.write(indentedList(rows, declare(rows, site, true)));
}

/** `@Module` in the style of Verilog-1995. */
export function expandPortNames(site: Site): void {
  const { database, position } = site;
  const ports = sortedByName(database.toInterface().ports);
  for (const { name } of ports) database.listPort(name, position);
  const conditions = portConditions(database, site.file.wiring);
  const entries = ports.flatMap(({ name }) => (conditions?.get(name) ?? [[]]).map((when) => ({ name, when })));
  site.write(
    indentedList(
      entries,
      entries.map(({ name }) => spelled(name)),
    ),
  );
}

export function expandPorts(site: Site): void {
  if (site.notes.header?.style === 'v2k') return;
  const rows = sortedRows(site, () => inferPorts(site).map((port) => rowOf(port, port.direction, '', site)));
  // A port with a type of its own is declared in full already.
  for (const { name, hasTypeName } of rows) if (!hasTypeName) site.notes.inferredPorts.add(name);
  writeStatements(rows, site);
}

/** Whether a net is a port without a type, which procedural code assigns. */
export function lacksReg({ declarations: [port, second], uses }: Net): boolean {
  const isUntyped =
    port?.direction === 'output' && !second && port.type.name === undefined && port.netType === undefined;
  return isUntyped && uses.some(isProcedural);
}

/** `@Regs` and `@Wires`. */
export function expandNets(kind: 'reg' | 'wire', site: Site): void {
  const { database, notes } = site;
  const rows = sortedRows(site, () =>
    signalsOf(site, (name) => !database.declares(name) || notes.inferredPorts.has(name))
      .filter((signal) => (signal.isReg ? 'reg' : 'wire') === kind)
      .map((signal) => rowOf(signal, '', kind, site)),
  );
  const headerEnd = database.definition.portList?.end ?? 0;
  for (const net of kind === 'reg' ? database.nets() : []) {
    const [port] = net.declarations;
    if (!port || !lacksReg(net) || notes.inferredPorts.has(net.name) || port.start < headerEnd) continue;
    const type = [port.type.signing, port.type.packed.map(({ text }) => text).join('')].filter(Boolean).join(' ');
    rows.push({ name: net.name, direction: '', kind, type, unpacked: port.unpacked.map(({ text }) => text) });
  }
  for (const { name } of rows) notes.inferredPorts.delete(name);
  writeStatements(sortedByName(rows), site);
}

export function requireUndeclared(name: string, direction: 'input' | 'output', { database, statement }: Site): void {
  if (!database.declares(name)) return;
  const declarations = database.net(name)?.declarations ?? [];
  if (declarations.some((declaration) => declaration.direction === direction)) return;
  const message = `\`${name}\` is declared by hand, so it cannot become an ${direction}: declare it as one, or not at all`;
  const notes = declarations
    .slice(0, 1)
    .map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));
  throw new SourceError('directive', statement.at, message, notes);
}
