import type { Net, Scope } from '../../design/evaluation/scope.js';
import { typeOfNet } from '../../design/evaluation/types.js';
import type { Pin, Use } from '../../design/netlist/connectivity.js';
import type { Note } from '../../source/diagnostics.js';
import type { Expression } from '../../syntax/tree.js';
import { FloatSearch } from '../floating.js';
import { directionOf, extentOfPin, extentOfUse, type LintedModule, nameOf, quoted, type Rule } from '../rule.js';
import { isKeywordAlone } from './keyword.js';

/** `direction`: something is driven that cannot be, or not in that way. */
export const direction: Rule = (module) => {
  checkOutputPins(module);
  module.nets.forEach((net) => {
    if (net.scope.opener?.kind === 'subroutine') return;
    if (directionOf(net) !== 'input') checkProcesses(net, module);
    else if (net.uses.some(drivesOrForces)) checkInput(net, module);
  });
  for (const { name, members } of module.interfaces) {
    for (const net of members.filter((member) => directionOf(member) === 'input')) {
      const use = net.uses.find(drivesOrForces);
      const message = `\`${net.name}\` is an input of the modport, so this module cannot drive it`;
      if (use) module.report({ code: 'direction', signal: name, message, ...extentOfUse(use) });
    }
  }
};

function checkOutputPins({ database, report }: LintedModule): void {
  for (const { name: instance, pins, scope } of database.instances) {
    for (let index = 0; index < pins.length; index++) {
      const pin = pins[index] as Pin;
      const { port, role, expression, text } = pin;
      if (!port || role !== 'driver' || !expression || canBeDriven(expression, scope) || isKeywordAlone(text)) continue;
      const message = `output \`${port.name}\` of \`${instance}\` is tied to ${quoted(text)}, which cannot be driven`;
      report({ code: 'direction', signal: port.name, message, ...extentOfPin(pin) });
    }
  }
}

const drivesOrForces = ({ role }: Use): boolean => role === 'driver';

const isProceduralAssignment = ({ role, maker }: Use): boolean =>
  role === 'driver' && (maker === 'blocking' || maker === 'nonblocking');

export const isAssignment = (use: Use): boolean =>
  isProceduralAssignment(use) || (use.role === 'driver' && use.maker === 'assign');

/** An input that is assigned a value which can be `z` is in truth an inout, and tools take it as one. */
function checkInput(net: Net, module: LintedModule): void {
  // Where the type is known, `multi-driven` reports an output pin on an input.
  const isUnknownType = net.declarations[0]?.type.isUserType === true && !typeOfNet(net);
  const drives = (use: Use): boolean =>
    isAssignment(use) || (isUnknownType && use.role === 'driver' && use.maker === 'pin');
  const use = net.uses.find(
    (each) => drives(each) && !new FloatSearch().driverMayFloat(each, module) && module.mayRun(each.guard),
  );
  if (!use) return;
  const message = `${nameOf(net)} is ${use.pin ? 'on an output pin' : 'assigned'}, but only the parent module may drive it`;
  const notes = declaredHere(net, module);
  module.report({
    code: 'direction',
    signal: net.name,
    message,
    notes,
    alsoWaivedAs: 'multi-driven',
    ...extentOfUse(use),
  });
}

function checkProcesses(net: Net, module: LintedModule): void {
  const use = net.declarations.length > 0 ? net.uses.find(isProceduralAssignment) : undefined;
  if (!use || isVariable(net, module) || module.blindSpots.hidesUses(net)) return;
  const message = `a process assigns ${nameOf(net)}, which is a wire; declare it as \`reg\` or \`logic\``;
  module.report({
    code: 'direction',
    signal: net.name,
    message,
    notes: declaredHere(net, module),
    ...extentOfUse(use),
  });
}

function isVariable({ declarations }: Net, { database }: LintedModule): boolean {
  const { origins } = database.scope.environment.tree;
  return declarations.some(
    ({ role, direction: way, netType, type, prefixStart, start }) =>
      (!netType && (role === 'signal' || type.name !== undefined || way === 'ref')) ||
      // The tree does not keep the word `var`.
      /\bvar\b|`/.test(origins.textOf(prefixStart, start)),
  );
}

const declaredHere = ({ declarations }: Net, { database }: LintedModule): Note[] =>
  declarations.slice(0, 1).map(({ start }) => ({ message: 'declared here', location: database.locate(start) }));

/** True also where that cannot be known, as for a macro without a definition. */
export function canBeDriven(expression: Expression, scope: Scope): boolean {
  switch (expression.kind) {
    case 'reference':
      return scope.find(expression)?.kind !== 'constant';
    case 'parenthesized':
      return canBeDriven(expression.inner, scope);
    case 'concatenation':
      return !expression.count && expression.items.every((item) => canBeDriven(item, scope));
    case 'call':
      return expression.callee.name[0] === '`';
    case 'number':
    case 'string':
    case 'unary':
    case 'binary':
    case 'conditional':
      return false;
    default:
      return true;
  }
}
