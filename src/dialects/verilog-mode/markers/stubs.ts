/** The markers that close off what a module leaves open: AUTOTIEOFF, AUTOUNUSED and AUTOUNDEF. */
import { isMade } from '../../../design/netlist/connectivity.js';
import { byCharacterCode, sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { guardedLines } from '../../guarded-lines.js';
import { guardedPorts } from '../../shared-settings.js';
import { writeBlock } from '../layout/blocks.js';
import { isAnsi, portsOf } from './declarations.js';
import { pinNetsOf, withFreshPinNets } from '../pin-nets.js';
import { commentColumn, declarationText, leadOf, signalOf } from '../layout/signal.js';
import { filtered, matcher, type Site } from '../site.js';
import { zeroFor } from './zero.js';

export function expandTieOffs(site: Site): void {
  const { database, settings, layout, marker, file } = site;
  const open = guardedPorts(database, file.wiring, () =>
    portsOf(database, 'output').filter(({ net, declaration }) => {
      const countsAsVariable = settings['auto-declare-nettype'] !== undefined && isMade(declaration);
      return (
        net.declarations.length === 1 &&
        !countsAsVariable &&
        !net.uses.some(({ role }) => role === 'driver' || role === 'bidirectional')
      );
    }),
  );
  const ties = sortedByName(filtered(site, open, undefined, settings['auto-tieoff-ignore-regexp'])).map(
    ({ name, net, declaration, when }) => {
      const signal = signalOf(declaration);
      // A port with a type, or in the header, is declared in full already.
      const isComplete = signal.type !== '' || isAnsi(declaration, site);
      const word = !isComplete ? settings['auto-tieoff-declaration'] : signal.type === 'reg' ? 'initial' : 'assign';
      const lead =
        word === 'assign' || word === 'initial' ? undefined : leadOf({ kind: 'wire', signal }, settings, word);
      const zero = signal.unpacked.length > 0 ? "'{default: '0}" : zeroFor(name, net, site);
      if (lead)
        database.declare({
          name,
          lead,
          unpacked: signal.unpacked,
          position: marker.start,
          directive: marker.name,
          when,
        });
      database.use(name, 'driver', 'assign', marker.start);
      return { signal, word, lead, zero, when };
    },
  );
  writeBlock(site, (indent) => {
    const passages = ties.map(({ signal, word, lead, zero, when }) => {
      const left = lead
        ? declarationText(lead, signal, indent, layout)
        : `${layout.indent(indent)}${word} ${spelled(signal.name)}`;
      return { when, lines: [`${layout.pad(left, commentColumn(indent))}= ${zero};`] };
    });
    return guardedLines(passages, layout.indent(indent));
  });
}

export function expandUnused(site: Site): void {
  const { database, settings, layout, marker, file } = site;
  const unconnected = withFreshPinNets(site, () => {
    const nets = pinNetsOf(site);
    return [...portsOf(database, 'input'), ...portsOf(database, 'inout')].filter(
      ({ name }) => !nets.get(name)?.input && !nets.get(name)?.inout,
    );
  });
  const ports = guardedPorts(database, file.wiring, unconnected);
  const unused = sortedByName(filtered(site, ports, undefined, settings['auto-unused-ignore-regexp']));
  for (const { name } of unused) database.use(name, 'load', 'expression', marker.start);
  writeBlock(site, (indent) => {
    const margin = layout.indent(indent);
    return guardedLines(
      unused.map(({ name, when }) => ({ when, lines: [`${margin}${spelled(name)},`] })),
      margin,
    );
  });
}

export function expandUndefs(site: Site): void {
  const { tree, marker, markers, layout } = site;
  const events = [
    ...tree.macroLines.map((line) => ({ offset: line.position, line, earlier: undefined })),
    ...markers
      .filter(({ name }) => name === 'AUTOUNDEF')
      .map((earlier) => ({ offset: earlier.start, line: undefined, earlier })),
  ];
  const defined = new Set<string>();
  for (const { line, earlier } of events
    .filter(({ offset }) => offset < marker.start)
    .sort((a, b) => a.offset - b.offset)) {
    if (line?.defines) defined.add(line.name);
    else
      for (const name of line ? [line.name] : [...defined].filter(matcher(site, earlier?.arguments[0], true)))
        defined.delete(name);
  }
  const names = [...defined].filter(matcher(site, marker.arguments[0], true)).sort(byCharacterCode);
  writeBlock(site, (indent) => names.map((name) => `${layout.indent(indent)}\`undef ${name}`));
}
