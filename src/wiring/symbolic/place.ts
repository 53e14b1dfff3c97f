/** Where generated text goes, and which names it can use there. */
import { type Entity, type Overrides, Scope, unitScope } from '../../design/evaluation/scope.js';
import { roundScope } from '../../design/evaluation/generate.js';
import type { Database } from '../../design/netlist/database.js';
import type { Declaration, Select } from '../../syntax/tree.js';
import { boundsOf, referencesIn } from '../../syntax/walk.js';

export interface Place {
  readonly database: Database;
  readonly scope: Scope;
  /** In the parsed text. A declaration below it is not yet visible. */
  readonly offset: number;
}

export function placeAt(database: Database, offset: number): Place {
  return { database, scope: database.scopeAt(offset), offset };
}

export function isWithin(scope: Scope | undefined, outer: Scope): boolean {
  return scope !== undefined && (scope === outer || isWithin(scope.parent, outer));
}

const offsetOf = ({ scope }: Database, position: number): number => scope.environment.tree.origins.offsetOf(position);

/** Whether the module declares a constant or a type, but only below the place. */
export function isDeclaredBelow(entity: Entity, { database, offset }: Place): boolean {
  if ((entity.kind !== 'constant' && entity.kind !== 'type') || !isWithin(entity.scope, database.scope)) return false;
  return offsetOf(database, entity.declaration.start) > offset;
}

/** The package that gives a name at a place. An import in the body does not reach the header. */
export function packageAt(name: string, { database, scope, offset }: Place): string | undefined {
  const from = scope.packageOf(name);
  if (from === undefined || database.scope.packageOf(name) !== from) return from;
  const isAbove = database.definition.items.some(
    (item) => item.kind === 'import' && item.package === from && offsetOf(database, item.start) <= offset,
  );
  return isAbove ? from : database.scope.parent?.packageOf(name);
}

/** Whether an instance of the module can override a declaration. A header's list makes those of the body local. */
export function isOverridable({ role, start }: Declaration, database: Database): boolean {
  const { parameterList } = database.definition;
  return role === 'parameter' && (!parameterList || offsetOf(database, start) <= offsetOf(database, parameterList.end));
}

/** Whether some of these dimensions name a constant that the module declares. */
export function hasParameter(dimensions: readonly Select[], { database, scope }: Place): boolean {
  const entities = dimensions
    .flatMap(boundsOf)
    .flatMap(referencesIn)
    .map((name) => scope.find(name));
  return entities.some((entity) => entity?.kind === 'constant' && isWithin(entity.scope, database.scope));
}

const openScopes = new WeakMap<Scope, Scope>();

/** A scope of the module with no value for any parameter. What can be evaluated in it is the same in every instance. */
export function openScope(scope: Scope, database: Database): Scope {
  let open = openScopes.get(scope);
  if (open) return open;
  const { parent, opener } = scope;
  if (scope === database.scope) open = openModuleScope(database);
  else if (!parent || !opener) open = scope;
  else {
    const outer = openScope(parent, database);
    open =
      outer === parent ? scope : opener.kind === 'generate-loop' ? roundScope(opener.loop, outer) : scope.within(outer);
  }
  openScopes.set(scope, open);
  return open;
}

function openModuleScope(database: Database): Scope {
  const { scope, definition } = database;
  const unknown = { expression: { kind: 'other', parts: [], start: 0, end: 0 }, scope, text: '' } as const;
  const overrides: Overrides = new Map(
    definition.items.flatMap((item) =>
      item.kind === 'declaration' && isOverridable(item, database) ? [[item.name, unknown]] : [],
    ),
  );
  if (overrides.size === 0) return scope;
  return new Scope(scope.environment, definition.items, unitScope(scope.environment), undefined, overrides);
}
