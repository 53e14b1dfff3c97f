/** The settings that all notations share. */
import { type Conditional, exclusiveUnion, inEachConfiguration } from '../design/netlist/conditions.js';
import type { Database } from '../design/netlist/database.js';
import type { ModuleInterface, Port } from '../design/netlist/module-interface.js';
import { SourceError } from '../source/diagnostics.js';
import { groupBy } from '../source/search.js';
import type { Location } from '../source/source.js';
import type { Condition } from '../syntax/preprocessing/preprocessor.js';
import { commentOfPort } from '../wiring/port-comments.js';
import { beyond } from './guarded-lines.js';

/** The values of each setting, its default first. */
const choices = {
  'conditional-ports': ['default', 'guarded', 'active'],
  'pin-order': ['default', 'declaration'],
  'pin-comments': ['default', 'port'],
} as const;

export type Wiring = { readonly [Name in keyof typeof choices]: (typeof choices)[Name][number] };

export const wiringSettingNames: readonly string[] = Object.keys(choices);

/** Throws SourceError for a bad value. */
export function readWiring(settings: ReadonlyMap<string, string>, at?: Location): Wiring {
  const choose = <Value extends string>(name: keyof Wiring, values: readonly Value[]): Value => {
    const given = settings.get(name) ?? 'default';
    const value = values.find((each) => each === given);
    if (!value) throw new SourceError('setting', at, `${name} takes ${values.join(', ')}; not \`${given}\``);
    return value;
  };
  return {
    'conditional-ports': choose('conditional-ports', choices['conditional-ports']),
    'pin-order': choose('pin-order', choices['pin-order']),
    'pin-comments': choose('pin-comments', choices['pin-comments']),
  };
}

/** The ports that a directive connects or copies, in the order of their declarations. */
export function portsToConnect(target: ModuleInterface, wiring: Wiring): readonly Port[] {
  const mode = wiring['conditional-ports'];
  if (mode === 'default') return target.ports;
  const variants = target.portVariants;
  return mode === 'guarded'
    ? variants
    : variants.flatMap(({ isActive, ...port }) => (isActive ? { ...port, when: undefined } : []));
}

/** The comment that a generated pin takes from its port, if the settings ask for that. */
export function pinComment(port: Port, target: ModuleInterface, wiring: Wiring): string | undefined {
  return wiring['pin-comments'] === 'port' ? commentOfPort(port, target) : undefined;
}

/** For a header that only names its ports: when each is to be listed. Undefined if all always are. */
export function portConditions(database: Database, wiring: Wiring): Map<string, (readonly Condition[])[]> | undefined {
  if (wiring['conditional-ports'] !== 'guarded') return undefined;
  const variants = groupBy(database.toInterface().portVariants, ({ name }) => name);
  return new Map(Array.from(variants, ([name, ports]) => [name, exclusiveUnion(ports.map(({ when = [] }) => when))]));
}

/** The ports that `choose` picks for a statement, each with the condition under which it exists and is picked. */
export function guardedPorts<Row extends { readonly name: string }>(
  database: Database,
  wiring: Wiring,
  choose: () => readonly Row[],
): readonly (Row & Conditional)[] {
  const conditions = portConditions(database, wiring);
  if (!conditions) return choose();
  return inEachConfiguration(database, choose, ({ name }) => name).flatMap((row) => {
    const { name, when = [] } = row;
    const remaining = conditions.get(name)?.flatMap((exists) => beyond(exists, when)) ?? [[]];
    return remaining.map((more) => ({ ...row, when: [...when, ...more] }));
  });
}
