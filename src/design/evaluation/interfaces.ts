import type { Member, Modport, Reference, Select } from '../../syntax/tree.js';
import type { Entity, InterfaceMembers } from './scope.js';

/** Undefined unless the entity is an instance or a port of an interface, in an elaborated module. */
export function membersOf(entity: Entity | undefined): InterfaceMembers | undefined {
  if (entity?.kind === 'other') return entity.members;
  return entity?.kind === 'net' ? entity.scope.overrides.get(entity.name)?.evaluated?.members : undefined;
}

export function modportOf({ scope }: InterfaceMembers, name: string | undefined): Modport | undefined {
  const entity = name === undefined ? undefined : scope.entities.get(name);
  return entity?.kind === 'other' && entity.node.kind === 'modport' ? entity.node : undefined;
}

/** The parts of a name such as `bus[1].master.data[3:0]`. */
export interface InterfacePath {
  readonly modport: Modport | undefined;
  /** Absent if the name stands for the whole interface. */
  readonly member: string | undefined;
  /** What follows the member. */
  readonly steps: readonly (Select | Member)[];
}

export function pathInto(members: InterfaceMembers, { steps }: Reference): InterfacePath {
  let modport: Modport | undefined;
  for (const [index, step] of steps.entries()) {
    if (step.kind !== 'member') continue;
    const named = modportOf(members, step.name);
    if (!named) return { modport, member: step.name, steps: steps.slice(index + 1) };
    modport = named;
  }
  return { modport, member: undefined, steps: [] };
}

/** What a name leads to, and the steps that are left: for `bus.data[3]`, the member `data` and `[3]`. */
export function throughInterface(
  entity: Entity | undefined,
  reference: Reference,
): { readonly entity: Entity | undefined; readonly steps: Reference['steps'] } | undefined {
  const members = reference.steps.length > 0 ? membersOf(entity) : undefined;
  if (!members) return undefined;
  const { member, steps } = pathInto(members, reference);
  return { entity: member === undefined ? undefined : members.scope.entities.get(member), steps };
}
