import { valueOfConstant } from '../design/evaluation/constants.js';
import { unitScope, type Bound, type Environment, type Overrides, type Scope } from '../design/evaluation/scope.js';
import { namedType } from '../design/evaluation/types.js';
import type { DesignFile } from '../design/library/library-file.js';
import type { Resolver } from '../design/library/resolver.js';
import type { InstanceRecord } from '../design/netlist/connectivity.js';
import { Database } from '../design/netlist/database.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import type { Definition } from '../syntax/tree.js';
import type { Elaborated } from './rule.js';

type Defined = Pick<ModuleInterface, 'definition' | 'environment'>;

/** A module as compiled with these parameters. */
export function elaborate(defined: Defined, file: DesignFile, resolver: Resolver, overrides?: Overrides): Elaborated {
  const { definition, environment } = defined;
  const database = new Database({
    definition,
    environment,
    overrides,
    elaborate: true,
    findModule: ({ module, start }) => resolver.find(module, file, environment.tree.origins.locate(start)),
  });
  database.connectWildcards();
  const children = new Map<string, Elaborated | undefined>();
  const child = (instance: InstanceRecord): Elaborated | undefined => {
    const key = `${instance.module} ${configurationOf(instance)}`;
    if (!children.has(key)) {
      const childFile = resolver.locate(instance.module, file);
      const body = childFile?.bodyOf(instance.module, resolver);
      children.set(key, childFile && body && elaborate(body, childFile, resolver, instance.overrides));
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

/** Overrides that leave each parameter without a value, so that what can still be evaluated holds for any values. */
export function openParameters(definition: Definition, environment: Environment): Overrides {
  const scope = unitScope(environment);
  const unknown: Bound = { expression: { kind: 'other', parts: [], start: 0, end: 0 }, scope, text: '' };
  const declarations = definition.items.filter((item) => item.kind === 'declaration');
  return new Map(declarations.filter(({ role }) => role === 'parameter').map(({ name }) => [name, unknown]));
}
