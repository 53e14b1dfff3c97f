import type { Use } from '../../design/netlist/connectivity.js';
import { isInterfacePort } from '../elaboration/configuration.js';
import type { Rule } from '../rule.js';

/** Only these declare a net implicitly. */
const declaresNet = ({ pin, role, maker }: Use): boolean =>
  pin !== undefined || (maker === 'assign' && role !== 'load');

/**
 * `implicit`, and `undeclared` where no implicit net is allowed. A name that lacks a driver or a load is `undriven` or
 * `unloaded` instead.
 */
export const implicitNets: Rule = (module) => {
  let isForbidden: boolean | undefined;
  for (const net of module.nets.filter(({ declarations }) => declarations.length === 0)) {
    const { name, uses } = net;
    if (module.blindSpots.hidesDeclaration(net)) continue;
    if (uses.every(({ role }) => role === 'load') || uses.every(({ role }) => role === 'driver')) continue;
    if (uses.some(({ pin }) => pin?.port && isInterfacePort(pin.port, module.findInterface))) continue;
    const about = { signal: name, mayBeDeclaredElsewhere: true, ...module.extentOf(net) };
    if (!uses.some(declaresNet)) {
      // A name that is only an argument or a statement may be a task, a class or an event of another scope.
      if (uses.every(({ role }) => role !== 'unknown'))
        module.report({ code: 'undeclared', message: `variable \`${name}\` is not declared`, ...about });
    } else if ((isForbidden ??= module.forbidsImplicitNets())) {
      const message = `net \`${name}\` is not declared, and \`default_nettype is none`;
      module.report({ code: 'undeclared', message, ...about });
    } else {
      module.report({
        code: 'implicit',
        message: `net \`${name}\` is not declared, so it is a wire of 1 bit`,
        ...about,
      });
    }
  }
};
