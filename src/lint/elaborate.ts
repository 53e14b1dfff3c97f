import type { InstanceRecord } from '../design/connectivity.js';
import { valueOfConstant } from '../design/constants.js';
import { Database } from '../design/database.js';
import type { DatabaseOptions } from '../design/item-walker.js';
import type { Home } from '../design/library-file.js';
import type { Resolver } from '../design/library.js';
import type { ModuleInterface } from '../design/module-interface.js';
import type { Overrides, Scope } from '../design/scope.js';
import { namedType } from '../design/types.js';
import type { Elaborated } from './rule.js';

type Defined = Pick<ModuleInterface, 'definition' | 'environment'>;

/** The database of a module as compiled. Unless `options` says to elaborate, it has each generate body once. */
export function databaseOf(
  { definition, environment }: Defined,
  home: Home,
  resolver: Resolver,
  options?: Pick<DatabaseOptions, 'overrides' | 'elaborate'>,
): Database {
  const database = new Database({
    definition,
    environment,
    findModule: ({ module, start }) => resolver.find(module, home, environment.tree.origins.locate(start)),
    ...options,
  });
  database.connectWildcards();
  return database;
}

/** A module with these parameters. */
export function elaborate(defined: Defined, home: Home, resolver: Resolver, overrides?: Overrides): Elaborated {
  const database = databaseOf(defined, home, resolver, { overrides, elaborate: true });
  const children = new Map<string, Elaborated | undefined>();
  const child = (instance: InstanceRecord): Elaborated | undefined => {
    const key = `${instance.module} ${configurationOf(instance)}`;
    if (!children.has(key)) {
      const childHome = resolver.locate(instance.module, home);
      const body = childHome?.bodyOf(instance.module, resolver);
      children.set(key, childHome && body && elaborate(body, childHome, resolver, instance.overrides));
    }
    return children.get(key);
  };
  return { database, child };
}

/** The parameters in which an instance differs from its module's defaults, as text; empty if it does in none. */
export function configurationOf({ target, overrides }: InstanceRecord): string {
  if (!target || overrides.size === 0) return '';
  const describe = (name: string, scope: Scope): string => {
    const entity = scope.entities.get(name);
    if (entity?.kind === 'constant') return valueOfConstant(entity)?.number.toString(36) ?? '?';
    return String(namedType(name, undefined, scope)?.width);
  };
  const [own, usual] = [target.scope(overrides), target.scope()];
  return [...overrides.keys()]
    .filter((name) => describe(name, own) !== describe(name, usual))
    .map((name) => `${name}=${describe(name, own)}`)
    .sort()
    .join(' ');
}
