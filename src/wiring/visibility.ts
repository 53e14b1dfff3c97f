/** Whether a name means the same at a place in the parent as it does where it stands. */
import { valueOfConstant } from '../design/evaluation/constants.js';
import type { Entity, Scope } from '../design/evaluation/scope.js';
import { namedType } from '../design/evaluation/types.js';
import { isDeclaredBelow, isWithin, packageAt, type Place } from './place.js';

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
  if (isShared || (rules.gainsParameters && imported === undefined)) return 'visible';
  if (!own || own.kind === 'net') {
    const mayCompile = own?.declarations.length ? entity.kind === 'net' : place.scope.isIncomplete;
    return mayCompile ? 'visible' : hidden;
  }
  const isLate = own.kind === 'type' && isDeclaredBelow(own, place);
  const isImportedLate = place.scope.packageOf(name) !== undefined && packageAt(name, place) === undefined;
  return isLate || isImportedLate || differs(name, entity, own, imported !== undefined, rules) ? hidden : 'visible';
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
