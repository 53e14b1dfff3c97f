import { noOverrides, type Scope } from '../design/evaluation/scope.js';
import type { DesignFile } from '../design/library/library-file.js';
import type { Child, Resolver } from '../design/library/resolver.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import { Database } from '../design/netlist/database.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import { memoized } from '../source/search.js';
import { configurationOf, type Defined, type FindInterface, withInterfacePorts } from './elaboration/configuration.js';
import type { Elaborated } from './rule.js';

/** A module as compiled with these parameters. No rule needs the uses of constants, but an editor does. */
export function elaborate(
  defined: Defined,
  file: DesignFile,
  resolver: Resolver,
  overrides = noOverrides,
  omitsConstants = false,
): Elaborated {
  const { definition, environment } = defined;
  const childNamed = memoized((name: string): Child => resolver.childOf(file, name));
  const findModule = (name: string): ModuleInterface | undefined => childNamed(name).target;
  const findInterface: FindInterface = (name) => {
    const target = name === undefined ? undefined : findModule(name);
    return target?.definition.keyword === 'interface' ? target : undefined;
  };
  const database = new Database({
    definition,
    environment,
    overrides: withInterfacePorts(defined, overrides, findInterface),
    elaborate: true,
    omitsConstants,
    findModule: ({ module, start }) => {
      const { target, warnAt } = childNamed(module);
      warnAt?.(environment.tree.origins.locate(start));
      return target;
    },
  });
  database.connectWildcards();
  const scopes = new Map<InstanceRecord, Scope | undefined>();
  const scopeOf = (instance: InstanceRecord): Scope | undefined => {
    if (!instance.target || instance.overrides.size === 0) return instance.target?.scope();
    if (!scopes.has(instance)) scopes.set(instance, instance.target.scope(instance.overrides));
    return scopes.get(instance);
  };
  const children = new Map<string, Elaborated | undefined>();
  const child = (instance: InstanceRecord): Elaborated | undefined => {
    const inner = scopeOf(instance);
    if (!inner) return undefined;
    const configuration = configurationOf(instance, inner);
    const key = `${instance.module} ${configuration.key}`;
    if (!children.has(key)) {
      const childFile = childNamed(instance.module).file;
      const body = childFile?.bodyOf(instance.module, resolver);
      children.set(key, childFile && body && elaborate(body, childFile, resolver, configuration.overrides, true));
    }
    return children.get(key);
  };
  return { database, scopeOf, child, childNamed, findModule, findInterface };
}
