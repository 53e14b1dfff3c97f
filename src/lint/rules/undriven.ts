import type { Use } from '../../design/connectivity.js';
import { isLive } from '../../design/guards.js';
import type { Net } from '../../design/scope.js';
import { isPacked, partOf, typeOfNet } from '../../design/types.js';
import { selectsText } from '../../syntax/walk.js';
import { describeBits, gapsIn, stretchOf } from '../bits.js';
import { directionOf, type LintedModule, nameOf, type Rule } from '../rule.js';

const selfDriving = /^(?:supply|tri)[01]$/;
const drives = ({ role }: Use): boolean => role === 'driver' || role === 'bidirectional';

export const undriven: Rule = (module) => {
  for (const net of module.nets) {
    const message = describeGaps(net);
    if (message && !module.blindSpots.hidesUses(net)) {
      const read = net.uses.find(({ role }) => role === 'load');
      const position = module.positionOf(net);
      const notes =
        read && read.position !== position
          ? [{ message: 'read here', location: module.database.locate(read.position) }]
          : [];
      module.report({ code: 'undriven', signal: net.name, message, position, notes });
    } else {
      checkReadsExist(net, module);
    }
  }
};

function takesAll(use: Use, net: Net): boolean {
  const type = use.reference.steps.length > 0 && typeOfNet(net);
  if (!type) return type === false;
  const { start, end } = stretchOf(use, type);
  return start === 0 && end === type.width;
}

function describeGaps(net: Net): string | undefined {
  const { name, uses, declarations } = net;
  const direction = directionOf(net);
  if (direction ? direction !== 'output' : !uses.some(({ role }) => role === 'load')) return undefined;
  if (uses.some((use) => drives(use) && takesAll(use, net))) return undefined;
  if (declarations.some(({ netType = '' }) => selfDriving.test(netType))) return undefined;
  const drivers = uses.filter(drives);
  if (drivers.length === 0)
    return `nothing drives ${nameOf(net)}${declarations.length > 0 ? '' : ', which is not declared'}`;
  const type = typeOfNet(net);
  if (!type) return undefined;
  // An array often has elements to spare, which matter only if they are read.
  const reads = direction || isPacked(type) ? undefined : uses.filter(({ role }) => role === 'load');
  const spare = reads
    ? gapsIn(
        reads.map((use) => stretchOf(use, type)),
        type.width,
      )
    : [];
  const gaps = gapsIn([...spare, ...drivers.map((use) => stretchOf(use, type))], type.width);
  return gaps.length > 0 ? `nothing drives ${describeBits(name, type, gaps)}` : undefined;
}

/** A constant select past the end of a net reads bits that cannot have a driver. */
function checkReadsExist(net: Net, { blindSpots, database, report }: LintedModule): void {
  for (const { role, maker, reference, scope, guard, position } of net.uses) {
    const type = role === 'load' && reference.steps.length > 0 && maker !== 'opaque' ? typeOfNet(net) : undefined;
    if (!type || !partOf(type, reference.steps, scope).overflows) continue;
    if (!isLive(guard) || blindSpots.hidesDeclaration(net)) continue;
    const message = `nothing drives all of \`${net.name}${selectsText(reference.steps)}\`: it reaches past the end of \`${net.name}\``;
    const notes = net.declarations
      .slice(0, 1)
      .map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));
    return report({ code: 'undriven', signal: net.name, message, position, notes });
  }
}
