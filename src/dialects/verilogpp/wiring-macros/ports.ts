import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { SourceError } from '../../../source/diagnostics.js';
import { sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { alignColumns } from '../../columns.js';
import { guardedLines, listLines } from '../../guarded-lines.js';
import { HeaderLists } from '../../header-lists.js';

import { lastCodeBefore } from '../../../syntax/neighbours.js';
import type { Direction } from '../../../syntax/tree.js';
import { interfacePins, isDriver, isInterfacePort, portDirection } from '../../../wiring/nets.js';
import { declare, type Shape } from '../../../wiring/shape.js';
import { guardedPorts } from '../../shared-settings.js';
import { linesText, type ModuleMacroContext, warn, warnOfSystemVerilog } from '../context.js';
import { isMacroPin, type PinNet, pinNets } from './nets.js';
import { declaredAs, hasOwnType, unpackedText, widthText } from './spelling.js';

interface Row {
  readonly name: string;
  /** Absent for an interface. */
  readonly direction: Direction | undefined;
  readonly keyword: string;
  readonly shape: Shape;
}

function columnsOf({ name, direction, keyword, shape }: Row): string[] {
  const words = direction ? [direction, keyword, widthText(shape)] : [widthText(shape), '', ''];
  return [...words, spelled(name), unpackedText(shape)];
}

/** AUTOINTERFACE. Its commas are known only once all directives of the header have run. */
export function expandInterface(context: ModuleMacroContext): () => string {
  const { macro, database, tree } = context;
  const { portList } = database.definition;
  if (!portList || macro.start < portList.start || portList.end <= macro.start) {
    throw new SourceError('directive', macro.at, 'AUTOINTERFACE must stand in the port list of a module’s header');
  }
  const wired = new Set(database.instances.filter(({ pins }) => pins.some(({ directive }) => directive)));
  const compute = (): Row[] => pinNets(context).flatMap((net) => rowOf(net, wired, context) ?? []);
  const rows = sortedByName(inEachConfiguration(database, compute, (row) => columnsOf(row).join(' ')));
  for (const { name, direction, keyword, shape, when } of rows) {
    const port = { name, role: 'port', direction, inHeader: true, when } as const;
    declare(database, declaredAs(shape, keyword), { ...port, position: macro.start, directive: macro.name });
  }
  const insertion = { offset: macro.start, entries: rows };
  const lists = HeaderLists.of(tree);
  lists.add(portList, insertion);
  const { text } = tree.source;
  const isLast = (): boolean => !lists.placeOf(insertion).isFollowed && text[lastCodeBefore(tree, macro.start)] === ',';
  const lines = alignColumns(rows.map(columnsOf), false);
  return () => {
    if (rows.length === 0 && isLast())
      warn(context, 'AUTOINTERFACE has no port to add, so the comma before it is removed');
    return linesText(listLines(rows, lists.placeOf(insertion), '  ', (_, comma, index) => `  ${lines[index]}${comma}`));
  };
}

/**
 * The port for a net, if it needs one. As in verilogpp, hand-written instances neither ask for a port nor keep an
 * output inside.
 */
function rowOf(net: PinNet, wired: ReadonlySet<InstanceRecord>, { settings }: ModuleMacroContext): Row | undefined {
  const { name, allUses, isInout, isInterface } = net;
  const all = net.uses.filter(({ pin }) => wired.has(pin.instance));
  const whole = all.filter((use) => use.reference.steps.length === 0 || !isMacroPin(use));
  if (all.length === 0) return undefined;
  const isLoaded = (whole.length > 0 ? whole : all).some(({ role }) => role === 'load');
  const usual = isInout ? 'inout' : !allUses.some(isDriver) ? 'input' : isLoaded ? undefined : 'output';
  const direction = isInterface ? undefined : portDirection(net, usual);
  const isPort =
    interfacePins(net.uses).length > 0 ? isInterfacePort(net) : (direction ?? (isInterface && net.mark !== 'local'));
  const shape = isPort ? net.shape() : undefined;
  if (!shape) return undefined;
  const keyword = hasOwnType(shape) ? '' : !settings.systemverilog ? 'wire' : direction === 'inout' ? 'tri' : 'logic';
  return { name, direction, keyword, shape };
}

/** TIEOUTPUTSTOZERO. */
export function expandTies(context: ModuleMacroContext): string {
  const { database, macro, settings, file } = context;
  const own = database.toInterface();
  const ports = [...new Set([...own.headerPorts, ...own.ports])].flatMap((port) =>
    port?.direction === 'output' ? port : [],
  );
  const outputs = guardedPorts(database, file.wiring, () =>
    ports.filter(({ name }) => !database.net(name)?.uses.some(isDriver)),
  ).map(({ name, declaration, redeclaration, when }) => ({
    name,
    when,
    isArray: declaration.unpacked.length > 0,
    isReg: !settings.systemverilog && /^(?:reg|integer|time)$/.test((redeclaration ?? declaration).type.name ?? ''),
  }));
  // verilogpp writes `assign y = '0;`. That stays unless a Verilog `reg` is among the outputs, where it cannot compile.
  const zero = outputs.some(({ isReg }) => isReg) ? '0' : "'0";
  if (outputs.length > 0 && zero !== '0') warnOfSystemVerilog(context, zero);
  for (const { name } of outputs) database.use(name, 'driver', 'assign', macro.start);
  const passages = outputs.map(({ name, isArray, isReg, when }) => ({
    when,
    lines: [`  ${isReg ? 'initial' : 'assign'} ${spelled(name)} = ${isArray ? "'{default: '0}" : zero};`],
  }));
  return linesText(guardedLines(passages, '  '));
}
