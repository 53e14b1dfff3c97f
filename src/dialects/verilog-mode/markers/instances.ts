import { dimensionRange, lengthOf, typeOfNet } from '../../../design/evaluation/types.js';
import type { InstanceRecord } from '../../../design/netlist/connectivity.js';
import { type ModuleInterface, typeOfPort } from '../../../design/netlist/module-interface.js';
import { SourceError } from '../../../source/diagnostics.js';
import { groupBy, lastAtOrBefore, sortedByName } from '../../../source/search.js';
import { closingParenthesis } from '../../../syntax/lexer.js';
import { firstCodeFrom } from '../../../syntax/neighbours.js';
import { parseSelect } from '../../../syntax/parse.js';
import { asOperand } from '../../../syntax/rename.js';
import type { ConnectionList, Expression } from '../../../syntax/tree.js';
import { spelled } from '../../../syntax/walk.js';
import { Cell, type CellPort, type Section } from '../cell.js';
import { type PinLine, pinListEdits } from '../layout/pin-list.js';
import { noDimensions, packedText } from '../layout/signal.js';
import { simplifyRange } from '../layout/simplify.js';
import { filtered, type Site, type Written } from '../site.js';
import type { Template, TemplateEntry } from '../templates/templates.js';
import { declaredWidthText, widthText } from './zero.js';

const sectionOrder: readonly Section[] = ['interfaced', 'interface', 'output', 'inout', 'input', 'parameter'];

function bySection(ports: readonly CellPort[]): CellPort[] {
  const groups = groupBy(ports, ({ section }) => section);
  return sectionOrder.reduce((all: CellPort[], section) => all.concat(groups.get(section) ?? []), []);
}

/** The instance in whose pins, or parameters, the marker stands. */
function instanceAt(
  { database, module, marker, tree }: Site,
  part: 'pins' | 'parameters',
): { instance: Written; list: ConnectionList } {
  const isWritten = (each: InstanceRecord): each is Written =>
    each.node !== undefined && tree.origins.isWritten(each.node.end);
  const written = (module.writtenInstances ??= database.instances.filter(isWritten));
  const instance = written[lastAtOrBefore(written, marker.start, ({ node }) => node.end) + 1];
  const list = instance?.node[part];
  if (!instance || !list || marker.start < list.start || list.end <= marker.start) {
    throw new SourceError('directive', marker.at, `${marker.name} must stand among the ${part} of an instance`);
  }
  if (tree.source.text[list.end - 1] !== ')' || firstCodeFrom(tree, marker.end) !== list.end - 1) {
    throw new SourceError('end-marker', marker.at, `cannot find the \`)\` that ends this ${marker.name}`);
  }
  return { instance, list };
}

function targetOf({ module, position }: Written, { file, database, lisp, tree }: Site): ModuleInterface {
  return file.requireModule({ name: lisp.moduleName(module, tree), at: database.locate(position), isLenient: true });
}

/** The named overrides in the order that they are listed, those of AUTOINSTPARAM last. */
function namedOverrides(instance: Written, { module }: Site): [string, string][] {
  const listed = (instance.node.parameters?.connections ?? []).flatMap(({ name, text, style }): [string, string][] =>
    style === 'named' && name !== undefined && text.trim() ? [[name, text]] : [],
  );
  return [...listed, ...(module.overridden.get(instance) ?? [])];
}

/** AUTOINSTPARAM. */
export function expandParameters(site: Site): void {
  const { instance, list } = instanceAt(site, 'parameters');
  const target = targetOf(instance, site);
  const cell = new Cell({ target, overrides: instance.overrides, scope: instance.scope }, site);
  const parameters = target.parameters.map((each) => cell.memberOf(each, 'parameter'));
  const pins = choosePins(parameters, instance, list, site);
  for (const { name, text } of pins) site.database.override(instance, name, text);
  site.module.overridden.set(
    instance,
    pins.flatMap(({ name, text }) => (text.trim() ? [[name, text]] : [])),
  );
  site.output.later(site.marker, () => pinListEdits(pins, list, site));
}

/** AUTOINST and `.*`. */
export function expandPins(site: Site): void {
  const { database, module, settings, marker } = site;
  const { instance, list } = instanceAt(site, 'pins');
  if (instance.node.isGate) return void module.cells.set(instance, 'gate');
  const name = site.lisp.moduleName(instance.module, site.tree);
  const hasTemplate = (): boolean => site.templates.find(instance.module, marker.start) !== undefined;
  // A plain `.*` is legal as it stands, so a missing module is the lint's to report.
  if (marker.name === '.*' && !site.file.locate({ name, at: marker.at }) && !hasTemplate()) return;
  const target = targetOf(instance, site);
  const values = settings['auto-inst-param-value'] ? namedOverrides(instance, site) : [];
  const cell = new Cell({ target, overrides: instance.overrides, scope: instance.scope }, site, values);
  module.cells.set(instance, cell);
  const hasVariables = settings['auto-inst-interfaced-ports'] && target.definition.keyword === 'interface';
  const variables = hasVariables ? cell.variables.map((each) => cell.memberOf(each, 'interfaced')) : [];
  const pins = choosePins([...variables, ...cell.ports], instance, list, site, cell);
  pins.forEach(({ port, text, range, entry }) => {
    if (!port) return;
    const rule = entry && site.tree.source.at(entry.offset);
    const isPassive = entry?.noHookup;
    database.connect(instance, port, { text, range, position: marker.start, directive: marker.name, rule, isPassive });
  });
  site.output.later(marker, () => pinListEdits(pins, list, site));
}

function choosePins(
  ports: readonly CellPort[],
  instance: Written,
  list: ConnectionList,
  site: Site,
  cell?: Cell,
): PinLine[] {
  const { settings, marker, templates } = site;
  const given = new Set(list.connections.map(({ name }) => name));
  const isOrdered = list.connections.some(
    ({ style, expression }) => style === 'ordered' && expression && !isMacro(expression),
  );
  const open = isOrdered ? [] : given.size > 0 ? ports.filter(({ name }) => !given.has(name)) : ports;
  const wanted = filtered(site, open, marker.arguments[0]);
  const isGrouped = site.file.wiring['pin-order'] === 'default';
  const sorted = isGrouped ? bySection(settings['auto-inst-sort'] ? sortedByName(wanted) : wanted) : wanted;
  // A module that a macro names takes the template of the macro, not that of its value.
  const template = templates.find(instance.module, marker.start);
  return sorted.map((port) => connectionOf(port, instance, template, site, cell)).filter((pin) => pin !== undefined);
}

const isMacro = (expression: Expression): boolean => expression.kind === 'reference' && expression.name[0] === '`';

function connectionOf(
  port: CellPort,
  instance: Written,
  template: Template | undefined,
  site: Site,
  cell?: Cell,
): PinLine | undefined {
  const { name, section, when } = port;
  const suffix = suffixOf(port, site);
  const templated = template?.connect(templateRequest(port, instance, suffix, site));
  if (templated) {
    requireClosed(templated.text, templated.entry, site);
    return { name, section, when, port: port.port, text: templated.text, entry: templated.entry };
  }
  if (site.settings['auto-inst-template-required']) return undefined;
  const tail =
    (cell && instance.node.array.length > 0 ? suffixInArray(port, instance, cell, site) : undefined) ?? suffix;
  const range = tail === '' || tail[0] === '[' ? tail : undefined;
  return { name, section, when, port: port.port, text: spelled(name) + tail, range };
}

/** A connection that runs out of its parentheses would leave the next run no way to find the end of the list. */
function requireClosed(text: string, { offset }: TemplateEntry, { tree }: Site): void {
  const rest = `(${text}))`;
  if (closingParenthesis(rest, 0) === rest.length - 1) return;
  const message = `this template entry gives \`${text}\`, which does not end within its pin: check its \`;\` and parentheses`;
  throw new SourceError('directive', tree.source.at(offset), message);
}

function templateRequest(
  { name, shape, section, port, hasUnknownType, hasSplitRange }: CellPort,
  instance: Written,
  allBits: string,
  { lisp }: Site,
): Parameters<Template['connect']>[0] {
  const range = hasUnknownType ? '' : (shape.packed.at(-1) ?? '');
  const bits = hasSplitRange ? '' : range;
  return {
    port: name,
    instance: instance.name,
    bits,
    allBits,
    evaluate: (form, location) =>
      lisp.evaluateWith(form, location, {
        'vl-name': name,
        'vl-cell-name': instance.name,
        'vl-cell-type': instance.module,
        'vl-width': widthText(range ? parseSelect(range) : undefined) ?? null,
        'vl-bits': bits,
        'vl-mbits': shape.packed.slice(0, -1).join(''),
        'vl-memory': shape.unpacked.join('') || null,
        'vl-modport': shape.modport ?? null,
        'vl-dir': section === 'interface' ? (hasUnknownType && port?.direction) || section : section,
      }),
  };
}

/** What follows the port's name in a pin without a template. */
function suffixOf({ name, shape, hasUnknownType, hasSplitRange }: CellPort, { settings, database }: Site): string {
  const { modport, packed, unpacked, signing } = shape;
  const vector = settings['auto-inst-vector'];
  const showsRange = vector !== false && (vector !== 'unsigned' || signing === undefined);
  const own = modport || !showsRange ? database.net(name)?.declarations[0] : undefined;
  const lead = modport && !(own?.role === 'port' && own.type.modport) ? `.${modport}` : '';
  const shown = hasUnknownType || hasSplitRange ? noDimensions : packed;
  if (shown.length > 1 || unpacked.length > 0)
    return `${lead}/*${shown.join('')}${unpacked.length > 0 ? '.' : ''}${unpacked.join('')}*/`;
  const range = shown[0] ?? '';
  if (showsRange) return lead + range;
  const entity = database.scope.entities.get(name);
  const declared = entity?.kind === 'constant' ? entity.declaration : own;
  return packedText(declared?.type.packed.at(-1)?.text ?? '') === range ? lead : lead + range;
}

/** In an instance array, a net that has bits for each instance goes whole, and a new output gets such bits. */
function suffixInArray(
  { name, shape, port, hasUnknownType }: CellPort,
  { node, scope }: Written,
  cell: Cell,
  site: Site,
): string | undefined {
  const ranges = node.array.map((select) => dimensionRange(select, scope));
  const width = port && typeOfPort(port, cell.text.inner)?.width;
  const isVector = shape.packed.length <= 1 && shape.unpacked.length === 0 && !hasUnknownType;
  if (!width || !isVector || !ranges.every((range) => range !== undefined)) return undefined;
  const copies = ranges.reduce((count, range) => count * lengthOf(range), 1);
  const net = scope.find({ name, package: undefined });
  if (copies === 1) return undefined;
  if (net?.kind === 'net' && net.declarations.length > 0)
    return typeOfNet(net)?.width === copies * width ? '' : undefined;
  if (port.direction !== 'output' || site.marker.name === '.*') return undefined;
  const counts = [
    ...node.array.map((select) => (select.right ? declaredWidthText(select) : select.text.slice(1, -1))),
    widthText(shape.packed.map(parseSelect)[0]),
  ];
  return simplifyRange(
    `[${counts
      .filter((count) => count !== '1')
      .map((count) => asOperand(count ?? '1'))
      .join('*')}-1:0]`,
  );
}
