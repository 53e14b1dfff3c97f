/** The text between the parentheses of each pin that AUTOINST, AUTOINSTPARAM and `.*` write. */
import { SourceError } from '../../../source/diagnostics.js';
import { none } from '../../../source/search.js';
import { closingParenthesis } from '../../../syntax/lexer.js';
import { parseExpression, parseSelect } from '../../../syntax/parse.js';
import { referencesIn, spelled } from '../../../syntax/walk.js';
import { reportFault } from '../../../wiring/net-shape.js';
import { type Connection, hasCopies, hasPartForEachCopy, shapeInArray } from '../../../wiring/pins.js';
import { dimensionsText, faultOf, isBitType, type Shape } from '../../../wiring/shape.js';
import { pinComment } from '../../shared-settings.js';
import type { Cell, CellPort } from '../cell.js';
import type { MarkerContext, Written } from '../context.js';
import type { PinLine } from '../layout/pin-list.js';
import { packedText } from '../layout/signal.js';
import { simplifyRange } from '../layout/simplify.js';
import type { PinRequest, TemplateEntry } from '../templates/templates.js';
import { widthText } from './zero.js';

export interface AutoPin extends PinLine, Connection {
  /** The text without the `.modport` that Emacs puts after an interface's name. */
  readonly withoutModport?: string;
  /** The text is a name and the port's range. */
  readonly hasPortRange: boolean;
}

/** Gives the pin of a port; undefined if the settings leave it out. */
export function pinConnector(
  instance: Written,
  cell: Cell,
  context: MarkerContext,
): (port: CellPort) => AutoPin | undefined {
  const { templates, marker, settings, tree, file } = context;
  // A module that a macro names takes the template of the macro, not that of its value.
  const template = templates.find(instance.module, marker.start);
  const connect = (port: CellPort): AutoPin | undefined => {
    const { name, section, when } = port;
    const shape = cell.shapeOf(port);
    const modport = modportAfter(name, shape, context);
    const dimensions = dimensionsAfter(port, shape, context);
    const comment = port.port && pinComment(port.port, cell.target, file.wiring);
    const templated = template?.connect(templateRequest(port, shape, instance, modport + dimensions, context));
    if (!templated && settings['auto-inst-template-required']) return undefined;
    // The net of a pin that takes the whole port, as `.q (sum[])` does.
    const net = templated ? netBefore(dimensions, templated.text) : name;
    const range =
      net !== undefined && instance.array.length > 0
        ? rangeInArray(net, port, shape, instance, cell, context)
        : undefined;
    const text =
      net === undefined ? (templated?.text ?? '') : spelled(net) + (templated ? '' : modport) + (range ?? dimensions);
    const hasPortRange = net !== undefined && dimensions[0] === '[';
    if (faultOf(shape) && isCutToDefault(text, shape)) reportFault(name, shape, marker.at, file.report);
    const entry = templated?.entry;
    if (entry) requireClosed(text, entry, context);
    const withoutModport = modport && !entry ? spelled(name) + dimensions : undefined;
    const rule = entry && tree.source.at(entry.offset);
    return {
      name,
      section,
      when,
      comment,
      text,
      hasPortRange,
      withoutModport,
      entry,
      rule,
      isPassive: entry?.noHookup,
    };
  };
  // Emacs overlooks the range of `input a; wire [3:0] a;`. That does no harm only if the user declares the net.
  return (port) => {
    const pin = connect(port);
    const needsRange = pin && port.hasSplitRange && hasUndeclaredNet(pin.text, instance);
    return needsRange ? connect({ ...port, hasSplitRange: false }) : pin;
  };
}

const isCutToDefault = (text: string, { packed }: Shape): boolean =>
  packed.some((range) => range.fault === 'default-only' && text.includes(range.text));

function hasUndeclaredNet(text: string, { scope }: Written): boolean {
  const expression = parseExpression(text);
  const entities = (expression ? referencesIn(expression) : []).map((name) => scope.find(name));
  return entities.some((entity) => !entity || (entity.kind === 'net' && entity.declarations.length === 0));
}

/** The name in a connection that is only a name and these dimensions. */
function netBefore(dimensions: string, text: string): string | undefined {
  const name = text.slice(0, text.length - dimensions.length);
  return text.endsWith(dimensions) && /^[A-Za-z_][\w$]*$/.test(name) ? name : undefined;
}

/** A connection that runs out of its parentheses would leave the next run no way to find the end of the list. */
function requireClosed(text: string, { offset }: TemplateEntry, { tree }: MarkerContext): void {
  const rest = `(${text}))`;
  if (closingParenthesis(rest, 0) === rest.length - 1) return;
  const message = `this template entry gives \`${text}\`, which does not end within its pin: check its \`;\` and parentheses`;
  throw new SourceError('directive', tree.source.at(offset), message);
}

function templateRequest(
  { name, section, port, hasUnknownType, hasSplitRange }: CellPort,
  shape: Shape,
  instance: Written,
  allBits: string,
  { lisp }: MarkerContext,
): PinRequest {
  const range = hasUnknownType ? undefined : shape.packed.at(-1);
  const bits = hasSplitRange ? '' : (range?.text ?? '');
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
        // Lisp sees the range as it is spelled, with its constants folded.
        'vl-width': widthText(range && parseSelect(range.text)) ?? null,
        'vl-bits': bits,
        'vl-mbits': dimensionsText(shape.packed.slice(0, -1)),
        'vl-memory': dimensionsText(shape.unpacked) || null,
        'vl-modport': shape.modport ?? null,
        'vl-dir': section === 'interface' ? (hasUnknownType && port?.direction) || section : section,
      }),
  };
}

/** Emacs names the port's modport, unless the parent has a port of that name with a modport of its own. */
function modportAfter(name: string, { modport }: Shape, { database }: MarkerContext): string {
  const own = modport ? database.net(name)?.declarations[0] : undefined;
  return modport && !(own?.role === 'port' && own.type.modport) ? `.${modport}` : '';
}

/** The range of a vector, or a comment with the dimensions of an array. */
function dimensionsAfter(
  { name, hasUnknownType, hasSplitRange }: CellPort,
  shape: Shape,
  context: MarkerContext,
): string {
  const { packed, unpacked, signing } = shape;
  const shown = hasUnknownType || hasSplitRange ? none : packed;
  if (shown.length > 1 || unpacked.length > 0)
    return `/*${dimensionsText(shown)}${unpacked.length > 0 ? '.' : ''}${dimensionsText(unpacked)}*/`;
  const range = shown.length > 0 ? (shown[0]?.text ?? '') : '';
  const vector = context.settings['auto-inst-vector'];
  if (vector !== false && (vector !== 'unsigned' || signing === undefined)) return range;
  const entity = context.database.scope.entities.get(name);
  const own =
    entity?.kind === 'constant' ? entity.declaration : entity?.kind === 'net' ? entity.declarations[0] : undefined;
  return packedText(own?.type.packed.at(-1)?.text ?? '') === range ? '' : range;
}

/** In an instance array, a vector that has bits for each instance goes whole, and a new output gets such bits. */
function rangeInArray(
  name: string,
  { port }: CellPort,
  shape: Shape,
  instance: Written,
  { shapes }: Cell,
  context: MarkerContext,
): string | undefined {
  const isVector =
    isBitType(shape.type) && !shape.type?.packed && shape.packed.length <= 1 && shape.unpacked.length === 0;
  if (!port || !isVector || !hasCopies(instance, shapes.carrier)) return undefined;
  const net = instance.scope.find({ name, package: undefined });
  if (net?.kind === 'net' && net.declarations.length > 0)
    return hasPartForEachCopy(net, port, instance, shapes.scope) ? '' : undefined;
  if (port.direction !== 'output' || context.marker.name === '.*') return undefined;
  return simplifyRange(dimensionsText(shapeInArray(shape, port, instance, shapes.carrier).packed));
}
