/** Ports that exist only under `` `ifdef``, and the pins and nets that follow from them. */
import { checkLimit } from '../../source/limits.js';
import { groupBy } from '../../source/search.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Branch, Condition } from '../../syntax/preprocessing/preprocessor.js';
import type { Net } from '../evaluation/scope.js';
import { isMade } from './connectivity.js';
import type { Database } from './database.js';

export interface Conditional {
  /** All that must hold for it to exist; absent or empty if it always does. */
  readonly when?: readonly Condition[];
}

/** For some macros, whether each is defined. */
type Configuration = ReadonlyMap<string, boolean>;

/** The innermost branch round a position, or round the include or macro that it came through. */
export function branchAt({ branches, origins }: SyntaxTree, position: number): Branch | undefined {
  return branches.length > 0 ? (around(branches, position) ?? around(branches, origins.offsetOf(position))) : undefined;
}

const around = (branches: readonly Branch[], at: number): Branch | undefined =>
  branches.find(({ start, end }) => start <= at && at < end);

const mayHold = ({ when = [] }: Conditional, configuration: Configuration): boolean =>
  when.every(({ name, defined }) => (configuration.get(name) ?? defined) === defined);

/** Conditions that exclude each other, and of which one holds whenever one of the given ones does. */
export function exclusiveUnion(cases: readonly (readonly Condition[])[]): (readonly Condition[])[] {
  const [test] = cases[0] ?? [];
  if (!test || cases.some(({ length }) => length === 0)) return cases.length > 0 ? [[]] : [];
  const assuming = (defined: boolean): (readonly Condition[])[] =>
    exclusiveUnion(
      cases
        .filter((when) => mayHold({ when }, new Map([[test.name, defined]])))
        .map((when) => when.filter(({ name }) => name !== test.name)),
    );
  return joinCases(test.name, assuming(true), assuming(false), JSON.stringify, (when, first) => [first, ...when]);
}

/** What holds with a macro and without it needs no test of that macro. */
function joinCases<Item>(
  name: string,
  withIt: readonly Item[],
  without: readonly Item[],
  keyOf: (item: Item) => string,
  under: (item: Item, condition: Condition) => Item,
): Item[] {
  const [ifKeys, elseKeys] = [new Set(withIt.map((item) => keyOf(item))), new Set(without.map((item) => keyOf(item)))];
  return [
    ...withIt.map((item) => (elseKeys.has(keyOf(item)) ? item : under(item, { name, defined: true }))),
    ...without.filter((item) => !ifKeys.has(keyOf(item))).map((item) => under(item, { name, defined: false })),
  ];
}

/** Runs `compute` on a database that holds, for that time, only what one configuration has. */
function assuming<Result>(database: Database, configuration: Configuration, compute: () => Result): Result {
  const restores: (() => void)[] = [];
  const narrow = <Item>(list: Item[], conditionOf: (item: Item) => Conditional | undefined): void => {
    const refill = (items: readonly Item[]): void => {
      list.length = 0;
      for (const item of items) list.push(item);
    };
    const all = [...list];
    refill(all.filter((item) => mayHold(conditionOf(item) ?? {}, configuration)));
    restores.push(() => refill(all));
  };
  for (const { pins } of database.instances) narrow(pins, ({ port }) => port);
  for (const { uses, declarations } of database.nets()) {
    narrow(uses, ({ pin }) => pin?.port);
    narrow(declarations, (declaration) => (isMade(declaration) ? declaration : undefined));
  }
  try {
    return compute();
  } finally {
    for (const restore of restores) restore();
  }
}

function macrosOf({ uses }: Net): string[] {
  return [...new Set(uses.flatMap(({ pin }) => pin?.port?.when?.map(({ name }) => name) ?? []))];
}

/**
 * The rows that `compute` gives for the nets of a module, each with the condition under which it gives them: a net
 * may be an input in one configuration and internal in another. Rows with the same `keyOf` count as the same.
 */
export function inEachConfiguration<Row extends { readonly name: string }>(
  database: Database,
  compute: () => readonly Row[],
  keyOf: (row: Row) => string = JSON.stringify,
): readonly (Row & Conditional)[] {
  if (!database.hasConditionalPins) return compute();
  const groups = groupBy(database.nets(), (net) => macrosOf(net).join(' '));
  groups.delete('');
  const conditional = new Set([...groups.values()].flat().map(({ name }) => name));
  const rows = [...groups].flatMap(([key, nets]) => {
    const [macros, names] = [key.split(' '), new Set(nets.map(({ name }) => name))];
    checkLimit('conditions', macros.length, database.locate(nets[0]?.uses[0]?.position ?? 0));
    const decide = (configuration: Configuration): (Row & Conditional)[] => {
      const name = macros[configuration.size];
      if (name === undefined) return assuming(database, configuration, compute).filter((row) => names.has(row.name));
      return joinCases(
        name,
        decide(new Map(configuration).set(name, true)),
        decide(new Map(configuration).set(name, false)),
        (row) => keyOf({ ...row, when: undefined }) + JSON.stringify(row.when ?? []),
        (row, condition) => ({ ...row, when: [condition, ...(row.when ?? [])] }),
      );
    };
    return decide(new Map());
  });
  return [...compute().filter(({ name }) => !conditional.has(name)), ...rows];
}
