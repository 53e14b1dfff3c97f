import type { Net } from '../../design/evaluation/scope.js';
import { typeOfNet } from '../../design/evaluation/types.js';
import type { Use } from '../../design/netlist/connectivity.js';
import { describeBits, gapsIn, stretchOf } from '../bits.js';
import type { InterfaceNets } from '../interface-nets.js';
import { directionOf, likelyName, type LintedModule, listed, nameOf, type Rule } from '../rule.js';

const mayRead = ({ role }: Use): boolean => role !== 'driver';

const needsLoad = (net: Net): boolean => (directionOf(net) ?? 'input') === 'input';

const isExempt = (name: string): boolean => /unused/i.test(name);

/** `unloaded`, `unused` and `unloaded-bits`. */
export const unloaded: Rule = (module) => {
  const wantsBits = module.isOn('unloaded-bits');
  module.nets.forEach((net) => {
    if (!needsLoad(net)) return;
    if (!net.uses.some(mayRead)) reportWhole(net, module);
    else if (wantsBits) checkBits(net, module);
  });
  for (const each of module.interfaces) checkInterface(each, module);
};

function reportWhole(net: Net, module: LintedModule): void {
  const { name, uses, declarations } = net;
  if (isExempt(name) || isHandle(net) || module.blindSpots.hidesUses(net)) return;
  const extent = module.extentOf(net);
  const notes = uses
    .slice(0, 1)
    .filter((driver) => driver.position !== extent.position)
    .map((driver) => ({ message: 'driven here', location: module.database.locate(driver.position) }));
  const isIdle = !directionOf(net) && uses.length === 0;
  const hint = declarations.length === 0 ? `, which is not declared${likelyName(net, module)}` : '';
  const message = `nothing ${isIdle ? 'drives or reads' : 'reads'} ${nameOf(net)}${hint}`;
  module.report({ code: isIdle ? 'unused' : 'unloaded', signal: name, message, notes, ...extent });
}

/** An object or a virtual interface does its work without being read. */
function isHandle(net: Net): boolean {
  return net.declarations[0]?.type.isUserType === true && directionOf(net) === undefined && !typeOfNet(net);
}

function unreadBits(net: Net): string | undefined {
  const type = typeOfNet(net);
  const gaps =
    type &&
    gapsIn(
      net.uses.filter(mayRead).map((use) => stretchOf(use, type)),
      type.width,
    );
  return type && gaps?.length ? describeBits(net.name, type, gaps) : undefined;
}

function checkBits(net: Net, module: LintedModule): void {
  const bits = unreadBits(net);
  if (!bits || isExempt(net.name) || module.blindSpots.hidesUses(net)) return;
  module.report({ code: 'unloaded-bits', signal: net.name, message: `nothing reads ${bits}`, ...module.extentOf(net) });
}

/** As for a struct, members that nothing reads are only bits of the whole. */
function checkInterface({ name, start, end, isPort, isWhole, members }: InterfaceNets, module: LintedModule): void {
  const driven = members.filter((net) => needsLoad(net) && (isPort || net.uses.length > 0));
  if (driven.length === 0 || isExempt(name) || module.blindSpots.hidesUsesOf(name)) return;
  const place = { signal: name, position: start, end };
  if (!isPort && isWhole && !members.some(({ uses }) => uses.some(mayRead)))
    return module.report({ code: 'unloaded', message: `nothing reads interface \`${name}\``, ...place });
  if (!module.isOn('unloaded-bits')) return;
  const parts = driven.flatMap((net) => (net.uses.some(mayRead) ? (unreadBits(net) ?? []) : `\`${net.name}\``));
  if (parts.length > 0) module.report({ code: 'unloaded-bits', message: `nothing reads ${listed(parts)}`, ...place });
}
