import type { Net, Scope } from '../../design/evaluation/scope.js';
import { bitType, type Type, typeOfNet } from '../../design/evaluation/types.js';
import type { Use } from '../../design/netlist/connectivity.js';
import { isLive } from '../../design/netlist/guards.js';
import { describeBits, type Stretch, stretchOf } from '../bits.js';
import { FloatSearch } from '../floating.js';
import { directionOf, type LintedModule, type Rule } from '../rule.js';
import { isAssignment } from './direction.js';

/** Some bits of a net, and what drives them: a pin, an assignment, a process, or the outside of an input. */
interface Claim extends Stretch {
  readonly driver: readonly Use[];
  readonly use: Use | undefined;
  readonly position: number;
}

export const multiDriven: Rule = (module) => {
  const floats = new FloatSearch();
  module.nets.forEach((net) => hasRivals(net) && checkNet(net, net.name, floats, module));
  for (const { name, isArray, members } of module.interfaces) {
    for (const net of members)
      if (!isArray && directionOf(net) !== 'input' && hasRivals(net)) checkNet(net, name, floats, module);
  }
};

function checkNet(net: Net, signal: string, floats: FloatSearch, module: LintedModule): void {
  const isInput = directionOf(net) === 'input';
  if (mayBeShared(net, module)) return;
  const type = typeOfNet(net);
  const drivers = driversOf(net);
  // What it costs to rule a driver out is spent only on a net that seems to have a clash.
  if (!findClash(claimsOf(drivers, type, net, isInput))) return;
  const firm = drivers
    .map((uses) => uses.filter(({ guard }) => isLive(guard)))
    .filter((uses) => !uses.some((use) => floats.driverMayFloat(use, module)));
  const clash = findClash(claimsOf(firm, type, net, isInput));
  if (!clash) return;
  const { origins } = module.database.scope.environment.tree;
  const [first, second] = clash.sort((a, b) => origins.rankOf(a.position) - origins.rankOf(b.position));
  const shared = { start: Math.max(first.start, second.start), end: Math.min(first.end, second.end) };
  const locate = (position: number): ReturnType<typeof module.database.locate> => module.database.locate(position);
  const rival = first.driver.length === 0 ? 'it is an input' : 'also driven here';
  const notes = [
    {
      message: first.position === second.position ? 'in each round of a generate loop' : rival,
      location: locate(first.position),
    },
    ...net.declarations
      .slice(0, first.driver.length && 1)
      .map(({ start }) => ({ message: 'declared here', location: locate(start) })),
  ];
  const message = `${describeBits(net.name, type ?? bitType, [shared])} has more than one driver`;
  module.report({
    code: 'multi-driven',
    signal,
    message,
    position: second.position,
    end: second.use?.reference.end,
    notes,
  });
}

/** Whether a use holds the net for good, as an initial value, a `force` or a task that anyone may call does not. */
function isLasting(use: Use, net: Net): boolean {
  const { role, maker, owner } = use;
  if (role !== 'driver' || maker === 'force') return false;
  // An assigned input is a `direction` finding.
  if (isAssignment(use) && directionOf(net) === 'input') return false;
  if (!owner) return true;
  if (owner.kind === 'process') return owner.keyword.startsWith('always');
  if (owner.kind === 'declaration')
    return net.declarations.some(({ role: kind, netType }) => netType && kind === 'signal');
  return owner.kind === 'assign';
}

/** The rounds of a generate loop share their syntax, and differ in their scopes. */
function roundOf(scope: Scope): Scope {
  return scope.parent && scope.opener && scope.opener.kind !== 'generate-loop' ? roundOf(scope.parent) : scope;
}

function hasRivals(net: Net): boolean {
  let first: Use | undefined;
  for (let index = 0; index < net.uses.length; index++) {
    const use = net.uses[index] as Use;
    if (!isLasting(use, net)) continue;
    if (directionOf(net) === 'input' || (first && !isSameDriver(first, use))) return true;
    first = use;
  }
  return false;
}

function isSameDriver(a: Use, b: Use): boolean {
  return a.owner?.kind === 'process' && a.owner === b.owner && roundOf(a.scope) === roundOf(b.scope);
}

function mayBeShared(net: Net, { database, blindSpots }: LintedModule): boolean {
  return (
    net.scope.opener?.kind === 'subroutine' ||
    directionOf(net) === 'inout' ||
    database.counters.has(net) ||
    net.declarations.some(({ netType = 'wire', type }) => !netType.endsWith('wire') || type.name === 'event') ||
    (net.declarations[0]?.type.isUserType === true && !typeOfNet(net)) ||
    blindSpots.hidesDeclaration(net)
  );
}

/** The uses of each driver. Those of one process were recorded one after the other. */
function driversOf(net: Net): Use[][] {
  const drivers: Use[][] = [];
  for (const use of net.uses.filter((each) => isLasting(each, net))) {
    const last = drivers.at(-1);
    if (last?.[0] && isSameDriver(last[0], use)) last.push(use);
    else drivers.push([use]);
  }
  return drivers;
}

function claimsOf(drivers: readonly Use[][], type: Type | undefined, net: Net, isInput: boolean): Claim[] {
  const claims: Claim[] = [];
  const position = net.declarations[0]?.start ?? 0;
  if (isInput) claims.push({ start: 0, end: type?.width ?? 1, driver: [], use: undefined, position });
  for (const driver of drivers) {
    for (const use of driver) {
      const { start, end, isExact } = stretchOf(use, type ?? bitType);
      const isKnown = type ? isExact : use.reference.steps.length === 0;
      if (isKnown && start < end) claims.push({ start, end, driver, use, position: use.position });
    }
  }
  return claims;
}

function findClash(claims: Claim[]): [Claim, Claim] | undefined {
  let furthest: Claim | undefined;
  for (const claim of claims.sort((a, b) => a.start - b.start)) {
    if (furthest && claim.start < furthest.end && claim.driver !== furthest.driver) return [furthest, claim];
    if (!furthest || claim.end > furthest.end) furthest = claim;
  }
  return undefined;
}
