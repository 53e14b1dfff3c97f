/** Many modules have defaults, such as a width of 0, that only stand in for what every instance must set. */
import { evaluateInteger, valueOfConstant } from '../../design/evaluation/constants.js';
import type { Scope } from '../../design/evaluation/scope.js';
import { typeOfNet } from '../../design/evaluation/types.js';
import type { Use } from '../../design/netlist/connectivity.js';
import type { Database } from '../../design/netlist/database.js';
import { isCertain } from '../../design/netlist/guards.js';
import type { Declaration, Expression, Select } from '../../syntax/tree.js';
import { hasMember, referencesIn } from '../../syntax/walk.js';

/** A struct that configures a whole design is real even if it gives a feature that is switched off the size 0. */
function readsRealStruct(expression: Expression, scope: Scope): boolean {
  return referencesIn(expression).some((reference) => {
    const entity = hasMember(reference) ? scope.find(reference) : undefined;
    return entity?.kind === 'constant' && Boolean(valueOfConstant(entity)?.number);
  });
}

/** `[N]` or `[N-1:0]` with an N of 0. A range that is written negative, as fixed-point numbers have it, is meant. */
function isEmpty({ left, right }: Select, scope: Scope): boolean {
  return left !== undefined && (right ? isBelow(left, 0, scope) || isBelow(right, 0, scope) : isBelow(left, 1, scope));
}

const isBelow = (bound: Expression, least: number, scope: Scope): boolean =>
  bound.kind !== 'number' &&
  bound.kind !== 'unary' &&
  (evaluateInteger(bound, scope) ?? least) < least &&
  !readsRealStruct(bound, scope);

function hasEmptyDimension({ type, unpacked, value }: Declaration, scope: Scope): boolean {
  const isEmptyHere = (select: Select): boolean => isEmpty(select, scope);
  if (type.packed.some(isEmptyHere) || unpacked.some(isEmptyHere)) return true;
  if (value?.kind === 'type' && value.type.packed.some(isEmptyHere)) return true;
  return (
    type.body !== undefined &&
    'members' in type.body &&
    type.body.members.some((each) => hasEmptyDimension(each, scope))
  );
}

export const declaresEmptyDimension = (scope: Scope): boolean =>
  scope.items.some((item) => item.kind === 'declaration' && hasEmptyDimension(item, scope));

/** An `$error` or `$fatal` that elaboration reaches, or that constants lead to at the start of a simulation. */
function rejectsParameters({ reference: { name }, owner, guard, scope }: Use): boolean {
  if (name !== '$error' && name !== '$fatal') return false;
  const isAtStart = owner?.kind === 'process' && owner.keyword === 'initial' && guard !== undefined;
  // One outside every generate block, as under an `ifndef, says nothing of the parameters.
  return (owner ? isAtStart : scope.opener !== undefined) && isCertain(guard);
}

/** `request.valid`, where the type of `request` is a parameter that defaults to `logic`. */
function takesMemberOfBit({ entity, reference }: Use): boolean {
  if (entity?.kind !== 'net' || !entity.declarations[0]?.type.isUserType || !hasMember(reference)) return false;
  let type = typeOfNet(entity);
  while (type?.kind === 'array' && !type.labels) type = type.element;
  return type?.kind === 'bit' && !type.labels;
}

/** Whether an elaborated module shows that its parameters cannot be real. Its own scope has been looked at before. */
export const showsPlaceholders = ({ scopes, unusualUses }: Database): boolean =>
  scopes.slice(1).some(declaresEmptyDimension) ||
  unusualUses.some((use) => rejectsParameters(use) || takesMemberOfBit(use));
