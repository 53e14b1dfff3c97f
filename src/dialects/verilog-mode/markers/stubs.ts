/** The markers that close off what a module leaves open: AUTOTIEOFF, AUTOUNUSED and AUTOUNDEF. */
import type { Net } from '../../../design/evaluation/scope.js';
import { isMade } from '../../../design/netlist/connectivity.js';
import { byCharacterCode, sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { declaredType, type Shape, withKeywords } from '../../../wiring/shape.js';
import { guardedLines } from '../../guarded-lines.js';
import { guardedPorts } from '../../shared-settings.js';
import { filtered, type MarkerContext, matcher } from '../context.js';
import { writeBlock } from '../layout/blocks.js';
import { commentColumn, declarationText, prefixOf, record, type Signal, signalOf, typeText } from '../layout/signal.js';
import { pinNetsOf } from '../pin-nets.js';
import { byConfiguration } from './configurations.js';
import { isAnsi, portsOf } from './declarations.js';
import { isAssignment } from './sensitivity.js';
import { zeroFor } from './zero.js';

/** The statement that ties off an output: `wire [3:0] y = 4'h0;` if it has a shape, and else `assign y = 4'h0;`. */
interface Tie {
  readonly signal: Signal;
  readonly word: string;
  readonly shape: Shape | undefined;
  readonly zero: string;
}

/** Undefined unless the net is an output that has no second declaration and no driver. */
function tieOf(net: Net, context: MarkerContext): Tie | undefined {
  const { settings } = context;
  const [declaration, second] = net.declarations;
  if (declaration?.direction !== 'output' || second) return undefined;
  // Emacs counts a generated `output wire y` as declared in full, so it does not tie it off.
  if (settings['auto-declare-nettype'] !== undefined && isMade(declaration)) return undefined;
  if (net.uses.some(({ role }) => role === 'driver' || role === 'bidirectional')) return undefined;
  const signal = signalOf(declaration);
  // A port with a type, or in the header, is declared in full already.
  const isComplete = typeText(signal.shape) !== '' || isAnsi(declaration, context);
  const word = !isComplete
    ? settings['auto-tieoff-declaration']
    : typeText(signal.shape) === 'reg'
      ? 'initial'
      : 'assign';
  const shape = word === 'assign' || word === 'initial' ? undefined : withKeywords(signal.shape, word);
  return {
    signal,
    word,
    shape,
    zero: signal.shape.unpacked.length > 0 ? "'{default: '0}" : zeroFor(net.name, net, context),
  };
}

export function expandTieOffs(context: MarkerContext): void {
  const { database, module, settings, layout, marker } = context;
  // AUTOREG declares its registers for all configurations, so a process in any branch rules out a tie.
  const hasAutoReg = module.markers.some(({ name }) => name === 'AUTOREG');
  const outputs = database
    .nets()
    .filter(({ declarations }) => declarations.some(({ direction }) => direction === 'output'));
  const ties = sortedByName(filtered(context, outputs, undefined, settings['auto-tieoff-ignore-regexp'])).flatMap(
    (net) => {
      const drivers = net.uses.filter(({ role }) => role !== 'load');
      return byConfiguration(context, [...net.declarations, ...drivers], (exists) => {
        const uses = drivers.filter((use) => exists(use) || (hasAutoReg && isAssignment(use)));
        return tieOf({ ...net, type: undefined, declarations: net.declarations.filter(exists), uses }, context);
      });
    },
  );
  for (const { signal, shape, when } of ties) {
    if (shape) record({ kind: 'wire', signal: { ...signal, when } }, declaredType(shape), context);
    database.use(signal.name, 'driver', 'assign', marker.start);
  }
  writeBlock(context, (indent) => {
    const passages = ties.map(({ signal, word, shape, zero, when }) => {
      const left = shape
        ? declarationText(prefixOf('wire', shape), signal, indent, layout)
        : `${layout.indent(indent)}${word} ${spelled(signal.name)}`;
      return { when, lines: [`${layout.pad(left, commentColumn(indent))}= ${zero};`] };
    });
    return guardedLines(passages, layout.indent(indent));
  });
}

export function expandUnused(context: MarkerContext): void {
  const { database, settings, layout, marker, file } = context;
  const unconnected = (): { name: string }[] => {
    const nets = pinNetsOf(context, (name) => database.declares(name));
    const read = new Set(nets.flatMap(({ name, input, inout }) => (input || inout ? name : [])));
    return [...portsOf(database, 'input'), ...portsOf(database, 'inout')].filter(({ name }) => !read.has(name));
  };
  const ports = guardedPorts(database, file.wiring, unconnected);
  const unused = sortedByName(filtered(context, ports, undefined, settings['auto-unused-ignore-regexp']));
  for (const { name } of unused) database.use(name, 'load', 'expression', marker.start);
  writeBlock(context, (indent) => {
    const margin = layout.indent(indent);
    return guardedLines(
      unused.map(({ name, when }) => ({ when, lines: [`${margin}${spelled(name)},`] })),
      margin,
    );
  });
}

export function expandUndefs(context: MarkerContext): void {
  const { tree, marker, markers, layout } = context;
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
      for (const name of line ? [line.name] : [...defined].filter(matcher(context, earlier?.arguments[0], true)))
        defined.delete(name);
  }
  const names = [...defined].filter(matcher(context, marker.arguments[0], true)).sort(byCharacterCode);
  writeBlock(context, (indent) => names.map((name) => `${layout.indent(indent)}\`undef ${name}`));
}
