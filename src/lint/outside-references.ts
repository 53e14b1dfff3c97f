import type { Database } from '../design/netlist/database.js';
import type { ModuleInterface } from '../design/netlist/module-interface.js';
import type { Instance, Item } from '../syntax/tree.js';
import { hasMember, referencesIn, visitItems } from '../syntax/walk.js';

const anyModule = '';

/** The nets that hierarchical names and `bind` reach from outside their scopes, anywhere in a run. */
export class OutsideReferences {
  private readonly reached = new Set<string>();

  reaches(module: string, net: string): boolean {
    return this.reached.has(`${module} ${net}`) || this.reached.has(`${anyModule} ${net}`);
  }

  private add(module: string, net: string): void {
    this.reached.add(`${module} ${net}`);
  }

  read(database: Database): void {
    const { definition } = database;
    let locals: Map<string, ModuleInterface | 'block' | undefined> | undefined;
    for (const { reference, entity } of database.unusualUses) {
      if (entity && entity.kind !== 'other' && entity.kind !== 'subroutine') continue;
      if (!hasMember(reference)) continue;
      const members = reference.steps.flatMap((step) => (step.kind === 'member' ? step.name : []));
      locals ??= localNames(database);
      // Each name of the path lies in the module that the one before it leads to, as far as that is known.
      let [module, previous] = [definition.name, reference.name];
      for (const member of members) {
        const local = module === definition.name ? locals.get(previous) : undefined;
        if (local !== 'block' && local?.definition.keyword === 'interface') break;
        module = local === 'block' ? module : (local?.name ?? anyModule);
        this.add(module, (previous = member));
      }
    }
  }

  /** The connections of a `bind` name the nets of the module that it goes into. */
  readBinds(items: readonly Item[], find: (instance: Instance) => ModuleInterface | undefined): void {
    for (const item of items) {
      if (item.kind !== 'instance' || !item.isBound) continue;
      for (const { style, expression } of item.pins.connections) {
        const names = style === 'wildcard' ? (find(item)?.ports ?? []) : expression ? referencesIn(expression) : [];
        for (const { name } of names) this.add(anyModule, name);
      }
    }
  }
}

function localNames({ definition, instances }: Database): Map<string, ModuleInterface | 'block' | undefined> {
  const names = new Map<string, ModuleInterface | 'block' | undefined>();
  visitItems(definition.items, (item) => {
    const name = item.kind === 'block' ? item.label : item.kind === 'subroutine' ? item.name : undefined;
    if (name !== undefined) names.set(name, 'block');
  });
  for (const { name, target } of instances) names.set(name, target);
  return names;
}
