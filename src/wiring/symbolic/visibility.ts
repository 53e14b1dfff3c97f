/** Whether a name means the same at a place in the parent as it does where it stands. */
import { evaluateInteger, valueOfConstant } from '../../design/evaluation/constants.js';
import type { Entity, Scope } from '../../design/evaluation/scope.js';
import { namedType } from '../../design/evaluation/types.js';
import type { Expression } from '../../syntax/tree.js';
import { referencesIn } from '../../syntax/walk.js';
import { constantValue } from './algebra.js';
import { withDefinitions } from './definitions.js';
import { apply, isName, mapParts, operand, reference } from './expressions.js';
import { isDeclaredBelow, isOverridable, isWithin, packageAt, type Place } from './place.js';

export interface VisibilityRules {
  /**
   * A child's text stays wherever it may compile in the parent, since teams have such text checked in. Without this,
   * each name gives way to what it stands for, and what depends on no parameter of the parent becomes a number.
   */
  readonly keepsNames: boolean;
  /** Directives will give the parent more parameters, so none of the child's can be proved missing. */
  readonly gainsParameters?: boolean;
  /** A parent's constant stands for a child's parameter of its name only if their values agree, overridden or not. */
  readonly comparesDefaults?: boolean;
}

/** A name that is `hidden` must give way to its definition, and one with a package must name it. */
export type Visibility = 'visible' | 'hidden' | { readonly package: string };

/** `entity` is what the name means in the scope `from`. */
export function visibility(
  name: string,
  entity: Entity,
  from: Scope,
  place: Place,
  rules: VisibilityRules,
): Visibility {
  const own = place.scope.find({ name, package: undefined });
  const imported = from.packageOf(name);
  const hidden = imported === undefined ? 'hidden' : { package: imported };
  if (imported !== undefined && packageAt(name, place) === imported) return 'visible';

  if (isWithin(from, place.database.scope)) {
    if (entity.kind === 'net' || (entity.kind === 'constant' && entity.declaration.role === 'genvar')) return 'visible';
    if (own !== entity || imported !== undefined) return hidden;
    // The tools in use take a constant before its declaration, but not a type.
    return isDeclaredBelow(entity, place) && (entity.kind === 'type' || !rules.keepsNames) ? hidden : 'visible';
  }

  // What the child's file declares outside its modules may reach the parent through the compilation unit.
  const isShared = imported === undefined && entity.scope === from.parent;
  if (!rules.keepsNames) return isShared && own?.kind === entity.kind && !own.scope.parent ? 'visible' : hidden;
  const isLocal = (entity.kind === 'constant' || entity.kind === 'type') && entity.declaration.role === 'localparam';
  if (isShared || (rules.gainsParameters && imported === undefined && !isLocal)) return 'visible';
  if (!own || own.kind === 'net') {
    const mayCompile = own?.declarations.length ? entity.kind === 'net' : place.scope.isIncomplete;
    return mayCompile ? 'visible' : hidden;
  }
  const isLate = own.kind === 'type' && isDeclaredBelow(own, place);
  const isImportedLate = place.scope.packageOf(name) !== undefined && packageAt(name, place) === undefined;
  const isAnother =
    differs(name, entity, own, imported !== undefined, rules) || followsAnother(name, entity, own, place);
  return isLate || isImportedLate || isAnother ? hidden : 'visible';
}

/**
 * Whether a child's constant follows the parent's parameters in another way than the parent's constant of its name.
 * Under `#(.W(N))`, the child's `W` is not the parent's `W`, even if that has the same default as `N`.
 */
function followsAnother(name: string, entity: Entity, own: Entity, { database, scope }: Place): boolean {
  if ((entity.kind !== 'constant' && entity.kind !== 'type') || (own.kind !== 'constant' && own.kind !== 'type'))
    return false;
  const { override } = entity;
  if (!own.declaration.value || (override && isName(override.expression, name))) return false;
  // A parameter with a default such as `2 * N` is not free: it follows `N`.
  const isFree = (each: Entity | undefined): boolean =>
    (each?.kind === 'constant' || each?.kind === 'type') &&
    each.scope === database.scope &&
    isOverridable(each.declaration, database) &&
    !(
      each.declaration.value &&
      referencesIn(each.declaration.value).some((used) => scope.find(used)?.scope === each.scope)
    );
  const given = withDefinitions(reference(name), entity.scope, (each) => !isFree(each));
  const held = withDefinitions(reference(name), scope, (each) => !isFree(each));
  if (!referencesIn(given).some((used) => isFree(scope.find(used)))) return false;
  const difference = apply(given, '-', held);
  if (override) return constantValue(difference) !== 0;
  // Two formulas may be spelled differently and still agree, so only their values can tell them apart.
  const atOtherValues = (part: Expression): Expression =>
    part.kind === 'reference' && isFree(scope.find(part))
      ? operand(apply(part, '*', 4))
      : mapParts(part, atOtherValues);
  const trials = isFree(own) ? [difference] : [difference, atOtherValues(difference)];
  return trials.some((trial) => (evaluateInteger(trial, scope) ?? 0) !== 0);
}

/** Whether the parent's constant or type of the same name is provably another. */
function differs(
  name: string,
  entity: Entity,
  own: Entity,
  isFromPackage: boolean,
  { comparesDefaults }: VisibilityRules,
): boolean {
  if (entity.kind === 'type' && own.kind === 'type') {
    const [given, held] = [entity, own].map(({ scope }) => namedType(name, undefined, scope)?.width);
    return (
      (isFromPackage || entity.override !== undefined) && given !== undefined && held !== undefined && given !== held
    );
  }
  if (entity.kind !== 'constant' || own.kind !== 'constant') return false;
  if (!entity.override && !comparesDefaults && !isFromPackage) return false;
  const [given, held] = [valueOfConstant(entity), valueOfConstant(own)];
  return given !== undefined && held !== undefined && given.number !== held.number;
}
