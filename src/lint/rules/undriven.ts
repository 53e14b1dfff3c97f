import { takeWhole } from '../../design/evaluation/parts.js';
import type { Net } from '../../design/evaluation/scope.js';
import { isPacked, typeOfNet } from '../../design/evaluation/types.js';
import type { Use } from '../../design/netlist/connectivity.js';
import { isInUndecidedBranch, isLive } from '../../design/netlist/guards.js';
import { selectsText } from '../../syntax/walk.js';
import { describeBits, gapsIn, overflows, stretchOf } from '../bits.js';
import type { InterfaceNets } from '../interface-nets.js';
import { directionOf, extentOfUse, likelyName, type LintedModule, listed, nameOf, type Rule } from '../rule.js';
import { canBeDriven } from './direction.js';

const selfDriving = /^(?:supply|tri)[01]$/;
const drives = ({ role }: Use): boolean => role === 'driver' || role === 'bidirectional';

const reads = ({ role }: Use): boolean => role === 'load';

export const undriven: Rule = (module) => {
  module.nets.forEach((net) => checkNet(net, module));
  for (const each of module.interfaces) checkInterface(each, module);
};

function checkNet(net: Net, module: LintedModule): void {
  const part = undrivenPart(net);
  if (!part || module.blindSpots.hidesUses(net) || net.uses.some(isOnTiedOutput)) checkReadsExist(net, module);
  else reportUndriven(net, part, module);
}

function reportUndriven(net: Net, part: string, module: LintedModule): void {
  // With some parameters unknown, the branch that reads it may exist only beside one that drives it.
  const mayNotExist = ({ guard }: Use): boolean => isInUndecidedBranch(guard) && !module.mayRun(guard);
  if (!directionOf(net) && net.uses.filter(reads).every(mayNotExist)) return;
  const isUndeclared = net.declarations.length === 0;
  const extent = module.extentOf(net);
  const read = net.uses.find(reads);
  module.report({
    code: 'undriven',
    signal: net.name,
    message: `nothing drives ${part}${isUndeclared ? `, which is not declared${likelyName(net, module)}` : ''}`,
    notes:
      read && read.position !== extent.position
        ? [{ message: 'read here', location: module.database.locate(read.position) }]
        : [],
    mayBeDeclaredElsewhere: isUndeclared,
    ...extent,
  });
}

/** The `y` of `.q(~y)`, which has a `direction` finding. */
const isOnTiedOutput = ({ pin, scope }: Use): boolean =>
  pin?.role === 'driver' &&
  pin.port !== undefined &&
  pin.expression !== undefined &&
  !canBeDriven(pin.expression, scope);

function checkInterface({ name, start, end, members }: InterfaceNets, module: LintedModule): void {
  const parts = members.flatMap((net) => undrivenPart(net, `\`${net.name}\``) ?? []);
  if (parts.length === 0 || module.blindSpots.hidesUsesOf(name)) return;
  module.report({ code: 'undriven', signal: name, message: `nothing drives ${listed(parts)}`, position: start, end });
}

/** The net, or the bits of it, that need a driver and have none, as a message names them. */
const undrivenPart = (net: Net, whole?: string): string | undefined =>
  needsDriver(net) && !net.uses.some(drivesAll) ? describeGaps(net, whole) : undefined;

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

function describeGaps(net: Net, whole: string | undefined): string | undefined {
  const { name, uses, declarations } = net;
  if (declarations.some(({ netType = '' }) => selfDriving.test(netType))) return undefined;
  const drivers = uses.filter(drives);
  if (drivers.length === 0) return whole ?? nameOf(net);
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
  return gaps.length > 0 ? describeBits(name, type, gaps) : undefined;
}

/** A constant select past the end of a net reads bits that cannot have a driver. */
function checkReadsExist(net: Net, module: LintedModule): void {
  for (let index = 0; index < net.uses.length; index++) {
    const use = net.uses[index] as Use;
    if (use.role !== 'load' || use.maker === 'opaque' || !overflows(use, net)) continue;
    if (isLive(use.guard) && !module.blindSpots.hidesDeclaration(net)) return reportMissingBits(net, use, module);
  }
}

function reportMissingBits(net: Net, use: Use, { database, report }: LintedModule): void {
  const message = `\`${net.name}${selectsText(use.reference.steps)}\` reads bits outside the range of \`${net.name}\`, which nothing drives`;
  const notes = net.declarations
    .slice(0, 1)
    .map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));
  report({ code: 'undriven', signal: net.name, message, notes, ...extentOfUse(use) });
}
