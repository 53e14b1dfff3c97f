import type { Use } from '../../design/netlist/connectivity.js';
import type { Net } from '../../design/evaluation/scope.js';
import { typeOfNet } from '../../design/evaluation/types.js';
import { directionOf, nameOf, type Rule } from '../rule.js';

const mayRead = ({ role }: Use): boolean => role !== 'driver';

export const unloaded: Rule = (module) => {
  for (const net of module.nets) {
    const { name, uses } = net;
    const direction = directionOf(net);
    if ((direction ?? 'input') !== 'input' || uses.some(mayRead)) continue;
    if (/unused/i.test(name) || isHandle(net) || module.blindSpots.hidesUses(net)) continue;
    const position = module.positionOf(net);
    const notes = uses
      .slice(0, 1)
      .filter((driver) => driver.position !== position)
      .map((driver) => ({ message: 'driven here', location: module.database.locate(driver.position) }));
    const isIdle = !direction && uses.length === 0;
    const message = `nothing ${isIdle ? 'drives or reads' : 'reads'} ${nameOf(net)}`;
    module.report({ code: isIdle ? 'unused' : 'unloaded', signal: name, message, position, notes });
  }
};

/** An object or a virtual interface does its work without being read. */
function isHandle(net: Net): boolean {
  return net.declarations[0]?.type.isUserType === true && directionOf(net) === undefined && !typeOfNet(net);
}
