/** Under `conditional-ports=guarded`, what a marker writes for a name depends on the `` `ifdef`` branches round its uses. */
import { branchAt, type Conditional } from '../../../design/netlist/conditions.js';
import { isMade, type Use } from '../../../design/netlist/connectivity.js';
import { checkLimit } from '../../../source/limits.js';
import type { Condition } from '../../../syntax/preprocessing/preprocessor.js';
import type { Declaration } from '../../../syntax/tree.js';
import type { MarkerContext } from '../context.js';

/** What may exist in some configurations only: a use, a declaration, or a line that a marker writes. */
type Fact = Use | Declaration | Conditional;

function conditionsOf(fact: Fact, { tree }: MarkerContext): readonly Condition[] {
  const guardAt = (position: number): readonly Condition[] => branchAt(tree, position)?.guard ?? [];
  if ('reference' in fact) return [...guardAt(fact.position), ...(fact.pin?.port?.when ?? [])];
  if ('kind' in fact) return [...guardAt(fact.start), ...((isMade(fact) && fact.when) || [])];
  return fact.when ?? [];
}

/**
 * Calls `choose` for each combination of the macros that guard these facts, and gives each row with the condition under
 * which it was chosen. Without `conditional-ports=guarded`, it calls `choose` once, with every fact present.
 */
export function byConfiguration<Row extends object>(
  context: MarkerContext,
  facts: readonly Fact[],
  choose: (exists: (fact: Fact) => boolean) => Row | undefined,
): (Row & Conditional)[] {
  const isGuarded = context.file.wiring['conditional-ports'] === 'guarded';
  const conditions = new Map(isGuarded ? facts.map((fact) => [fact, conditionsOf(fact, context)]) : []);
  const given = new Map(
    (isGuarded ? branchAt(context.tree, context.marker.start)?.guard : undefined)?.map(({ name, defined }) => [
      name,
      defined,
    ]),
  );
  const macros = [...new Set([...conditions.values()].flat().map(({ name }) => name))].filter(
    (name) => !given.has(name),
  );
  checkLimit('conditions', macros.length, context.marker.at);

  const decide = ([name, ...others]: readonly string[], known: ReadonlyMap<string, boolean>): (Row & Conditional)[] => {
    if (name === undefined) {
      const row = choose(
        (fact) => conditions.get(fact)?.every((each) => known.get(each.name) === each.defined) ?? true,
      );
      return row ? [row] : [];
    }
    const assuming = (defined: boolean): (Row & Conditional)[] => decide(others, new Map(known).set(name, defined));
    const under = (rows: (Row & Conditional)[], defined: boolean): (Row & Conditional)[] =>
      rows.map((row) => ({ ...row, when: [{ name, defined }, ...(row.when ?? [])] }));
    const [withIt, without] = [assuming(true), assuming(false)];
    return JSON.stringify(withIt) === JSON.stringify(without)
      ? withIt
      : [...under(withIt, true), ...under(without, false)];
  };
  return decide(macros, given);
}
