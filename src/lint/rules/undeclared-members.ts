import { membersOf, modportOf, pathInto } from '../../design/evaluation/interfaces.js';
import { partOf } from '../../design/evaluation/parts.js';
import type { Entity, InterfaceMembers, Scope } from '../../design/evaluation/scope.js';
import { typeOfEntity, typeOfExpression } from '../../design/evaluation/widths.js';
import type { Transfer, Use } from '../../design/netlist/connectivity.js';
import { didYouMean } from '../../source/search.js';
import type { Reference } from '../../syntax/tree.js';
import { hasMember, selectsText } from '../../syntax/walk.js';
import { extentOfUse, type LintedModule, type Rule } from '../rule.js';

/** `undeclared`: a member that a struct, an interface or a modport lacks. */
export const undeclaredMembers: Rule = (module) => {
  for (const use of module.database.unusualUses) {
    const { entity, reference, guard } = use;
    if (use.maker === 'opaque' || !hasMember(reference)) continue;
    const members = entity && membersOf(entity);
    const message = !entity
      ? misspeltStruct(use, module)
      : members
        ? faultInInterface(use, members)
        : faultInStruct(entity, reference.steps, use);
    if (message && module.mayRun(guard))
      module.report({ code: 'undeclared', signal: reference.name, message, ...extentOfUse(use) });
  }
  module.database.transfers.forEach((transfer) => checkPattern(transfer, module));
};

/**
 * `reqq.valid` could be a hierarchical name that starts above the module. It is taken for a slip only if the module has
 * a struct or an interface whose name differs by one letter, and no module of that name is known.
 */
function misspeltStruct({ reference, scope }: Use, module: LintedModule): string | undefined {
  const { name } = reference;
  if (reference.package || !/^\w/.test(name) || scope.isIncomplete || scope.find(reference)) return undefined;
  const near = module.database
    .nets()
    .find((net) => differsByOneLetter(name, net.name) && net.declarations[0]?.type.isUserType);
  const isExplained = name === module.database.definition.name || module.blindSpots.hidesUsesOf(name);
  if (!near || isExplained || module.findModule(name)) return undefined;
  return `\`${name}\` is not declared; did you mean \`${near.name}\`?`;
}

/** A digit does not count, since `bus0` and `bus1` are more likely two things. */
function differsByOneLetter(a: string, b: string): boolean {
  const [longer, shorter] = a.length >= b.length ? [a, b] : [b, a];
  if (longer.length - shorter.length > 1 || shorter.length < 3) return false;
  const at = [...longer].findIndex((character, index) => character !== shorter[index]);
  const rest = shorter.slice(longer.length === shorter.length ? at + 1 : at);
  return /\D/.test(longer.charAt(at)) && longer.slice(at + 1) === rest;
}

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
