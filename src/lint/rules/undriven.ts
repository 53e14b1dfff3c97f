import type { Use } from '../../design/netlist/connectivity.js';
import { isLive } from '../../design/netlist/guards.js';
import type { Net } from '../../design/evaluation/scope.js';
import { isPacked, takeWhole, typeOfNet } from '../../design/evaluation/types.js';
import { selectsText } from '../../syntax/walk.js';
import { describeBits, gapsIn, overflows, stretchOf } from '../bits.js';
import { directionOf, type LintedModule, nameOf, type Rule } from '../rule.js';

const selfDriving = /^(?:supply|tri)[01]$/;
const drives = ({ role }: Use): boolean => role === 'driver' || role === 'bidirectional';

const reads = ({ role }: Use): boolean => role === 'load';

export const undriven: Rule = (module) => {
  module.nets.forEach((net) => {
    const message = needsDriver(net) && !net.uses.some(drivesAll) ? describeGaps(net) : undefined;
    if (!message || module.blindSpots.hidesUses(net)) return checkReadsExist(net, module);
    const read = net.uses.find(reads);
    const position = module.positionOf(net);
    const notes =
      read && read.position !== position
        ? [{ message: 'read here', location: module.database.locate(read.position) }]
        : [];
    module.report({ code: 'undriven', signal: net.name, message, position, notes });
  });
};

function needsDriver(net: Net): boolean {
  const direction = directionOf(net);
  return direction ? direction === 'output' : net.uses.some(reads);
}

function drivesAll(use: Use): boolean {
  const { entity, reference } = use;
  if (!drives(use)) return false;
  if (reference.steps.length === 0) return true;
  const type = entity?.kind === 'net' ? typeOfNet(entity) : undefined;
  if (!type) return false;
  if (takeWhole(type, reference.steps)) return true;
  const { start, end } = stretchOf(use, type);
  return start === 0 && end === type.width;
}

function describeGaps(net: Net): string | undefined {
  const { name, uses, declarations } = net;
  if (declarations.some(({ netType = '' }) => selfDriving.test(netType))) return undefined;
  const drivers = uses.filter(drives);
  if (drivers.length === 0)
    return `nothing drives ${nameOf(net)}${declarations.length > 0 ? '' : ', which is not declared'}`;
  const type = typeOfNet(net);
  if (!type) return undefined;
  // An array often has elements to spare, which matter only if they are read.
  const mayHaveSpare = !directionOf(net) && !isPacked(type);
  const spare = mayHaveSpare
    ? gapsIn(
        uses.filter(reads).map((use) => stretchOf(use, type)),
        type.width,
      )
    : [];
  const gaps = gapsIn([...spare, ...drivers.map((use) => stretchOf(use, type))], type.width);
  return gaps.length > 0 ? `nothing drives ${describeBits(name, type, gaps)}` : undefined;
}

/** A constant select past the end of a net reads bits that cannot have a driver. */
function checkReadsExist(net: Net, { blindSpots, database, report }: LintedModule): void {
  for (const use of net.uses) {
    if (use.role !== 'load' || use.maker === 'opaque' || !overflows(use, net)) continue;
    const { reference, guard, position } = use;
    if (!isLive(guard) || blindSpots.hidesDeclaration(net)) continue;
    const message = `nothing drives all of \`${net.name}${selectsText(reference.steps)}\`: it reaches past the end of \`${net.name}\``;
    const notes = net.declarations
      .slice(0, 1)
      .map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));
    return report({ code: 'undriven', signal: net.name, message, position, notes });
  }
}
