import { type Directive, phases } from '../../dialects/notation.js';
import { lastAtOrBefore } from '../../source/search.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Definition } from '../../syntax/tree.js';
import { visitItems } from '../../syntax/walk.js';
import type { ChildRequest, ModulePlan } from './step-results.js';

/** One module with its directives, in the order that they run. */
export interface ModuleDirectives {
  readonly definition: Definition;
  readonly directives: readonly Directive[];
}

/** Gives each definition its directives. Those outside all definitions go to a nameless module of the loose items. */
export function directivesByModule(
  tree: SyntaxTree,
  byNotation: readonly (readonly Directive[])[],
): ModuleDirectives[] {
  const { origins, items, source } = tree;
  const spans = tree.definitions
    .map((definition) => ({
      definition,
      start: origins.offsetOf(definition.start),
      end: origins.offsetOf(definition.end),
    }))
    .sort((a, b) => a.start - b.start);
  const outside: Definition = {
    keyword: 'module',
    name: '',
    parameterList: undefined,
    portList: undefined,
    portNames: [],
    items,
    start: 0,
    end: source.text.length,
  };
  const ownerAt = (offset: number): Definition => {
    // The nearest definition before the offset may be a nested one that has ended, so look further back.
    for (let index = lastAtOrBefore(spans, offset, ({ start }) => start); index >= 0; index--) {
      const span = spans[index];
      if (span && offset < span.end) return span.definition;
    }
    return outside;
  };
  const queues = new Map<Definition, Directive[][]>(spans.map(({ definition }) => [definition, []]));
  byNotation.forEach((directives, notation) => {
    for (const directive of directives) {
      const owner = ownerAt(directive.offset);
      const lists = queues.get(owner) ?? [];
      queues.set(owner, lists);
      (lists[notation] ??= []).push(directive);
    }
  });
  return Array.from(queues, ([definition, lists]) => ({
    definition,
    directives: inRunningOrder(lists),
  }));
}

/** Within a phase, each notation keeps its own order, and the one whose next directive stands first goes first. */
function inRunningOrder(byNotation: readonly (readonly Directive[])[]): Directive[] {
  const ordered: Directive[] = [];
  for (const phase of phases) {
    const stacks = byNotation.flatMap((directives) => [
      directives
        .filter((directive) => directive.phase === phase)
        .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0) || a.offset - b.offset)
        .reverse(),
    ]);
    const nextOffset = (stack: Directive[]): number => stack.at(-1)?.offset ?? Number.MAX_SAFE_INTEGER;
    const takeFirst = (): Directive | undefined => stacks.sort((a, b) => nextOffset(a) - nextOffset(b))[0]?.pop();
    for (let next = takeFirst(); next; next = takeFirst()) ordered.push(next);
  }
  return ordered;
}

export function planOf({ definition, directives }: ModuleDirectives, { origins }: SyntaxTree): ModulePlan {
  const children: ChildRequest[] = directives.flatMap(({ needs = [] }) => needs);
  visitItems(definition.items, (item, outer) => {
    if (item.kind !== 'instance' || item.isGate) return;
    const isConditional = outer.some(({ kind }) => kind !== 'block');
    children.push({ name: item.module, at: origins.locate(item.start), isConditional });
  });
  return { definition, children, makesPorts: directives.some(({ makesPorts }) => makesPorts) };
}
