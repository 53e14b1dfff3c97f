import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import { counted } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Connection } from '../../syntax/tree.js';
import type { Rule } from '../rule.js';
import { isMacro } from './pins.js';

/** `unknown-parameter`: an override of a parameter that the module lacks, or that is local. */
export const parameters: Rule = ({ writtenInstances, findModule, report }) => {
  for (const { module, isGate, parameters: list } of writtenInstances) {
    const target = list && !isGate ? findModule(module) : undefined;
    // What follows the `#` of a primitive is a delay.
    if (!list || !target || target.definition.keyword === 'primitive' || mayHideParameters(target)) continue;
    for (let index = 0; index < list.connections.length; index++) {
      const connection = list.connections[index] as Connection;
      const message = faultOf(connection, index, target);
      if (!message) continue;
      const { name = `#${index + 1}`, start: position, end } = connection;
      const notes = [{ message: `\`${target.name}\` is defined here`, location: target.location }];
      report({ code: 'unknown-parameter', signal: name, message, position, end, notes });
    }
  }
};

function faultOf(connection: Connection, index: number, target: ModuleInterface): string | undefined {
  const { name, expression } = connection;
  if (target.parameters.some((each) => each.name === name) || isMacro(connection)) return undefined;
  const names = target.parameters.map((each) => each.name);
  if (name === undefined) {
    const message = `\`${target.name}\` has ${counted(names.length, 'parameter')}, and this is override ${index + 1}`;
    const all = target.definition.items.filter((item) => item.kind === 'declaration' && item.role === 'parameter');
    return expression && index >= all.length ? message : undefined;
  }
  const entity = target.scope().entities.get(name);
  const role = entity?.kind === 'constant' || entity?.kind === 'type' ? entity.declaration.role : undefined;
  if (role === 'localparam') return `parameter \`${name}\` of \`${target.name}\` is local, so no instance can set it`;
  // The standard makes a `parameter` in the body local if the header has a list, but tools let an instance set it.
  if (role === 'parameter') return undefined;
  return `\`${target.name}\` has no parameter \`${name}\`${didYouMean(name, names)}`;
}

/** Text that could not be read may declare any parameter. */
function mayHideParameters({ definition, environment }: ModuleInterface): boolean {
  const { problems, origins } = environment.tree;
  const end = origins.offsetOf((definition.parameterList ?? definition).end);
  return problems.some(({ position }) => {
    const offset = origins.offsetOf(position);
    return origins.offsetOf(definition.start) <= offset && offset <= end;
  });
}
