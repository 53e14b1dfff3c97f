import { membersOf, modportOf, pathInto } from '../../design/evaluation/interfaces.js';
import type { Entity, InterfaceMembers, Scope } from '../../design/evaluation/scope.js';
import { partOf } from '../../design/evaluation/types.js';
import { typeOfEntity, typeOfExpression } from '../../design/evaluation/widths.js';
import type { Transfer, Use } from '../../design/netlist/connectivity.js';
import { didYouMean } from '../../source/search.js';
import type { Reference } from '../../syntax/tree.js';
import { hasMember, selectsText } from '../../syntax/walk.js';
import { extentOfUse, type LintedModule, type Rule } from '../rule.js';

/** `undeclared`: a member that a struct, an interface or a modport lacks. */
export const undeclaredMembers: Rule = (module) => {
  for (const use of module.database.uses) {
    const { entity, reference, guard } = use;
    if (!entity || use.maker === 'opaque' || !hasMember(reference)) continue;
    const members = membersOf(entity);
    const message = members ? faultInInterface(use, members) : faultInStruct(entity, reference.steps, use);
    if (message && module.mayRun(guard))
      module.report({ code: 'undeclared', signal: reference.name, message, ...extentOfUse(use) });
  }
  for (const transfer of module.database.transfers) checkPattern(transfer, module);
};

/** `steps` are the last of the use's steps, which start at the entity. */
function faultInStruct(entity: Entity, steps: Reference['steps'], { reference, scope }: Use): string | undefined {
  let type = typeOfEntity(entity);
  for (const [index, step] of steps.entries()) {
    if (!type) break;
    if (step.kind === 'member' && type.kind === 'struct' && !type.members.has(step.name) && step.name[0] !== '`') {
      const struct = reference.name + selectsText(reference.steps.slice(0, index - steps.length));
      return `struct \`${struct}\` has no member \`${step.name}\`${didYouMean(step.name, type.members.keys())}`;
    }
    type = partOf(type, [step], scope).type;
  }
  return undefined;
}

function faultInInterface(use: Use, members: InterfaceMembers): string | undefined {
  const { definition, scope } = members;
  const { modport: named, member, steps } = pathInto(members, use.reference);
  if (member === undefined || member[0] === '`' || mayHideMembers(scope)) return undefined;
  const entity = scope.entities.get(member);
  if (!entity) {
    // A name that goes on may be that of a generate block.
    if (steps.some(({ kind }) => kind === 'member')) return undefined;
    return `interface \`${definition.name}\` has no member \`${member}\`${didYouMean(member, scope.entities.keys())}`;
  }
  const declared = use.entity?.kind === 'net' ? use.entity.declarations[0]?.type.modport : undefined;
  const modport = named ?? modportOf(members, declared);
  if (entity.kind === 'net' && modport && !modport.entries.some(({ name }) => name === member))
    return `modport \`${modport.name}\` of \`${definition.name}\` does not list \`${member}\``;
  return faultInStruct(entity, steps, use);
}

/** Text that could not be read may declare anything, and so may a modport's expression. */
function mayHideMembers(scope: Scope): boolean {
  const hasExpression = scope.items.some(
    (item) => item.kind === 'modport' && item.entries.some(({ name }) => !scope.entities.has(name)),
  );
  return hasExpression || scope.isIncomplete || scope.environment.tree.problems.length > 0;
}

/** The keys of `'{key: value}`. */
function checkPattern({ target, value, scope, guard }: Transfer, module: LintedModule): void {
  if (value.kind !== 'pattern' || target.kind !== 'reference') return;
  const type = typeOfExpression(target, scope);
  if (type?.kind !== 'struct') return;
  for (const key of value.keys) {
    if (key?.kind !== 'reference' || key.name === 'default' || key.name[0] === '`' || type.members.has(key.name))
      continue;
    if (key.package || scope.find(key)?.kind === 'type' || !module.mayRun(guard)) continue;
    const struct = target.name + selectsText(target.steps);
    const message = `struct \`${struct}\` has no member \`${key.name}\`${didYouMean(key.name, type.members.keys())}`;
    module.report({ code: 'undeclared', signal: target.name, message, position: key.start, end: key.end });
  }
}
