import type { Use } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import type { Entity, Scope } from '../design/evaluation/scope.js';
import type { Expression, Reference } from '../syntax/tree.js';
import { partsOf, referencesIn } from '../syntax/walk.js';
import { directionOf, type Elaborated } from './rule.js';

const releasingGates = /if[01]$|mos$|^pull/;

/** A search that passes this many nets and modules assumes that the driver can give `z`. */
const deepestSearch = 32;

const valuesByDatabase = new WeakMap<Database, Map<number, Expression>>();

/** The value that is assigned to a name. */
function valueAt(reference: Reference, database: Database): Expression | undefined {
  let values = valuesByDatabase.get(database);
  if (!values) {
    const pairs = database.transfers.flatMap(({ target, value }) =>
      referencesIn(target).map((name) => [name.start, value] as const),
    );
    valuesByDatabase.set(database, (values = new Map(pairs)));
  }
  return values.get(reference.start);
}

/** Tells the drivers that can give `z`, or are weak, and so may share a net. */
export class FloatSearch {
  private readonly known = new Map<Entity, boolean>();
  private depth = 0;

  driverMayFloat({ pin, owner, reference, scope }: Use, module: Elaborated): boolean {
    if (pin?.instance.node?.isGate) return releasingGates.test(pin.instance.module);
    if (pin) {
      const child = module.child(pin.instance);
      const port = child?.database.net(pin.name);
      return !child || !port || !port.uses.some(({ role }) => role === 'driver') || this.entityMayFloat(port, child);
    }
    if (owner?.kind === 'assign' && owner.hasStrength) return true;
    const value = valueAt(reference, module.database);
    return value !== undefined && this.valueMayFloat(value, scope, module);
  }

  private valueMayFloat(value: Expression, scope: Scope, module: Elaborated): boolean {
    const any = (parts: readonly Expression[]): boolean =>
      parts.some((part) => this.valueMayFloat(part, scope, module));
    switch (value.kind) {
      case 'number':
        return /[z?`]/i.test(value.text);
      case 'reference': {
        const entity = scope.find(value);
        return !entity || this.entityMayFloat(entity, module);
      }
      case 'conditional':
        return any([...value.arms.map((arm) => arm.value), value.otherwise]);
      case 'parenthesized':
      case 'concatenation':
      case 'pattern':
      case 'cast':
        return any(partsOf(value));
      default:
        return false;
    }
  }

  private entityMayFloat(entity: Entity, module: Elaborated): boolean {
    let floats = this.known.get(entity);
    if (floats === undefined) {
      // A loop of nets adds no `z` of its own.
      this.known.set(entity, false);
      floats = ++this.depth > deepestSearch || this.definitionMayFloat(entity, module);
      this.depth--;
      this.known.set(entity, floats);
    }
    return floats;
  }

  private definitionMayFloat(entity: Entity, module: Elaborated): boolean {
    if (entity.kind === 'constant' && !entity.label) {
      // A parameter that holds `z` has no value.
      if (entity.override?.evaluated) return !entity.override.evaluated.value;
      const value = entity.override?.expression ?? entity.declaration.value;
      return value !== undefined && this.valueMayFloat(value, entity.override?.scope ?? entity.scope, module);
    }
    if (entity.kind !== 'net') return false;
    const releases = (use: Use): boolean =>
      use.role === 'driver' ? this.driverMayFloat(use, module) : use.role !== 'load';
    return directionOf(entity) === 'inout' || entity.uses.some(releases);
  }
}
