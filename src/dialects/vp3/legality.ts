import { isMade } from '../../design/netlist/connectivity.js';
import type { Database } from '../../design/netlist/database.js';
import { didYouMean } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import { scalar } from '../../wiring/shape.js';
import type { FileContext } from '../notation.js';
import { lacksReg } from './declarations.js';
import { shapeFinder, signalsOf } from './inference.js';
import type { DirectiveContext } from './context.js';

/** A template's ports are inferred from its hand-written instances too, so these must be known and right. */
export function checkInstances(database: Database, file: FileContext): void {
  const { directories, files } = file.resolver.search;
  for (const { node, module, target, pins, position } of database.instances) {
    if (!node || node.isGate || node.isBound) continue;
    const at = database.locate(position);
    if (target ?? directories.length + files.length > 0) file.requireModule({ name: module, at });
    for (const { name, port, position: pinPosition } of pins) {
      if (!target || port || !name || target.mayHavePort(name)) continue;
      const hint = didYouMean(
        name,
        target.ports.map((each) => each.name),
      );
      file.report({
        code: 'unknown-port',
        severity: 'error',
        location: database.locate(pinPosition),
        message: `\`${module}\` has no port \`${name}\`${hint}`,
        signal: name,
        notes: [{ message: `\`${module}\` is defined here`, location: target.location }],
      });
    }
  }
}

/**
 * Reports what the directives of a module have left illegal. Templates in use rely on VP3 writing a header that does
 * not match its ports, or an undeclared reg. Any compiler points those out, so they are warnings.
 */
export function checkModule(context: DirectiveContext): void {
  const { database, notes, file } = context;
  if (notes.header?.style === 'none') return;
  const complain = (isError: boolean, location: Location, signal: string, message: string): void =>
    file.report({ code: isError ? 'directive' : 'generated-code', location, signal, message });
  const { ports, definition } = database.toInterface();
  const listed = new Set(definition.portNames.map(({ name }) => name));
  for (const { name, declaration } of ports) {
    if (listed.has(name)) continue;
    const cure = notes.header ? 'drop the declaration, or drop -v2k' : 'list it there, or let @Module write the header';
    const message = `the port \`${name}\` is missing from the header: ${cure}`;
    complain(!isMade(declaration), database.locate(declaration.start), name, message);
  }
  for (const [name, { direction, at }] of notes.forced) {
    if (!database.net(name)?.declarations.some(({ role }) => role === 'port')) {
      complain(true, at, name, `\`${name}\` cannot become an ${direction} without @Ports or @Module -v2k`);
    }
  }
  for (const {
    name,
    declarations: [port],
  } of database.nets().filter(lacksReg)) {
    const message = `procedural code assigns the output \`${name}\`: declare it as a reg, or add @Regs`;
    if (port) complain(!isMade(port), database.locate(port.start), name, message);
  }
  // This is about the whole module, wherever its first directive stands.
  const whole = { ...context, position: database.scope.environment.tree.origins.offsetOf(database.definition.end) };
  const shapeOf = shapeFinder(whole);
  for (const signal of signalsOf(whole, (name) => !database.declares(name))) {
    const { name, isReg, uses, role } = signal;
    const { packed, unpacked, type } = role === 'net' ? shapeOf(signal) : scalar;
    if (!uses[0] || (!isReg && !type && packed.length + unpacked.length === 0)) continue;
    const message = `nothing declares \`${name}\`: add ${isReg ? '@Regs' : '@Wires'}`;
    complain(!isReg && !listed.has(name), database.locate(uses[0].position), name, message);
  }
}
