import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { SourceError } from '../../../source/diagnostics.js';
import { sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { alignColumns } from '../../columns.js';
import { guardedLines, listLines } from '../../guarded-lines.js';
import { HeaderLists } from '../../header-lists.js';

import { lastCodeBefore } from '../../../syntax/neighbours.js';
import { guardedPorts } from '../../shared-settings.js';
import { linesText, type ModuleSite, warn, warnOfSystemVerilog } from '../site.js';
import { dimensionsIn } from './autonet.js';
import { isDriver, isMacroPin, type PinNet, pinNets } from './nets.js';

interface Row {
  readonly name: string;
  /** The direction, the keyword and the width. */
  readonly lead: readonly string[];
  readonly unpacked: string;
}

/** AUTOINTERFACE. Its commas are known only once all directives of the header have run. */
export function expandInterface(site: ModuleSite): () => string {
  const { macro, database, tree } = site;
  const { portList } = database.definition;
  if (!portList || macro.start < portList.start || portList.end <= macro.start) {
    throw new SourceError('directive', macro.at, 'AUTOINTERFACE must stand in the port list of a module’s header');
  }
  const wired = new Set(database.instances.filter(({ pins }) => pins.some(({ directive }) => directive)));
  const rows = sortedByName(
    inEachConfiguration(database, () => pinNets(site).flatMap((net) => rowOf(net, wired, site) ?? [])),
  );
  for (const { name, lead, unpacked, when } of rows) {
    const position = macro.start;
    database.declare({
      name,
      lead: lead.join(' '),
      unpacked: dimensionsIn(unpacked),
      position,
      directive: macro.name,
      inHeader: true,
      when,
    });
  }
  const insertion = { offset: macro.start, entries: rows };
  const lists = HeaderLists.of(tree);
  lists.add(portList, insertion);
  const { text } = tree.source;
  const isLast = (): boolean => !lists.placeOf(insertion).isFollowed && text[lastCodeBefore(tree, macro.start)] === ',';
  const lines = alignColumns(
    rows.map(({ name, lead, unpacked }) => [...lead, spelled(name), unpacked]),
    false,
  );
  return () => {
    if (rows.length === 0 && isLast())
      warn(site, 'AUTOINTERFACE has no port to add, so the comma before it is removed');
    return linesText(listLines(rows, lists.placeOf(insertion), '  ', (_, comma, index) => `  ${lines[index]}${comma}`));
  };
}

/** As in verilogpp, only the instances that directives wire ask for a port, or keep an output inside. */
function rowOf(net: PinNet, wired: ReadonlySet<InstanceRecord>, { settings }: ModuleSite): Row | undefined {
  const { name, width, uses, isInout } = net;
  const all = net.hookups.filter(({ pin }) => wired.has(pin.instance));
  const whole = all.filter((hookup) => hookup.reference.steps.length === 0 || !isMacroPin(hookup));
  if (all.length === 0) return undefined;
  if (net.isInterface) return { name, lead: [width.type, '', ''], unpacked: width.unpacked };
  const isLoaded = (whole.length > 0 ? whole : all).some(({ role }) => role === 'load');
  const direction = isInout ? 'inout' : !uses.some(isDriver) ? 'input' : isLoaded ? undefined : 'output';
  const keyword = width.type ? '' : !settings.systemverilog ? 'wire' : isInout ? 'tri' : 'logic';
  return direction && { name, lead: [direction, keyword, width.type || width.range], unpacked: width.unpacked };
}

/** TIEOUTPUTSTOZERO. */
export function expandTies(site: ModuleSite): string {
  const { database, macro, settings, file } = site;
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
  // Where verilogpp's text would compile, it stays.
  const zero = outputs.some(({ isReg }) => isReg) ? '0' : "'0";
  if (outputs.length > 0 && zero !== '0') warnOfSystemVerilog(site, zero);
  for (const { name } of outputs) database.use(name, 'driver', 'assign', macro.start);
  const passages = outputs.map(({ name, isArray, isReg, when }) => ({
    when,
    lines: [`  ${isReg ? 'initial' : 'assign'} ${spelled(name)} = ${isArray ? "'{default: '0}" : zero};`],
  }));
  return linesText(guardedLines(passages, '  '));
}
