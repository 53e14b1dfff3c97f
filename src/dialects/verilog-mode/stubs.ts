/** The markers that close off what a module leaves open: AUTOTIEOFF, AUTOUNUSED and AUTOUNDEF. */
import { isMade } from '../../design/connectivity.js';
import { byCharacterCode, sortedByName } from '../../source/search.js';
import { spelled } from '../../syntax/walk.js';
import { writeBlock } from './blocks.js';
import { isAnsi, portsOf } from './declarations.js';
import { pinNetsOf } from './pin-nets.js';
import { commentColumn, declarationText, leadOf, signalOf } from './signal.js';
import { filtered, matcher, type Site } from './site.js';
import { zeroFor } from './zero.js';

export function expandTieOffs(site: Site): void {
  const { database, settings, layout, marker } = site;
  const open = portsOf(database, 'output').filter(({ net, declaration }) => {
    const countsAsVariable = settings['auto-declare-nettype'] !== undefined && isMade(declaration);
    return (
      net.declarations.length === 1 &&
      !countsAsVariable &&
      !net.uses.some(({ role }) => role === 'driver' || role === 'bidirectional')
    );
  });
  const ties = sortedByName(filtered(site, open, undefined, settings['auto-tieoff-ignore-regexp'])).map(
    ({ name, net, declaration }) => {
      const signal = signalOf(declaration);
      // A port with a type, or in the header, is declared in full already.
      const isComplete = signal.type !== '' || isAnsi(declaration, site);
      const word = !isComplete ? settings['auto-tieoff-declaration'] : signal.type === 'reg' ? 'initial' : 'assign';
      const lead =
        word === 'assign' || word === 'initial' ? undefined : leadOf({ kind: 'wire', signal }, settings, word);
      const zero = signal.unpacked.length > 0 ? "'{default: '0}" : zeroFor(name, net, site);
      if (lead)
        database.declare({ name, lead, unpacked: signal.unpacked, position: marker.start, directive: marker.name });
      database.use(name, 'driver', 'assign', marker.start);
      return { signal, word, lead, zero };
    },
  );
  writeBlock(site, (indent) =>
    ties.map(({ signal, word, lead, zero }) => {
      const left = lead
        ? declarationText(lead, signal, indent, layout)
        : `${layout.indent(indent)}${word} ${spelled(signal.name)}`;
      return `${layout.pad(left, commentColumn(indent))}= ${zero};`;
    }),
  );
}

export function expandUnused(site: Site): void {
  const { database, settings, layout, marker } = site;
  const nets = pinNetsOf(site);
  const ports = [...portsOf(database, 'input'), ...portsOf(database, 'inout')].filter(
    ({ name }) => !nets.get(name)?.input && !nets.get(name)?.inout,
  );
  const unused = sortedByName(filtered(site, ports, undefined, settings['auto-unused-ignore-regexp']));
  for (const { name } of unused) database.use(name, 'load', 'expression', marker.start);
  writeBlock(site, (indent) => unused.map(({ name }) => `${layout.indent(indent)}${spelled(name)},`));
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
