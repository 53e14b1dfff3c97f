/** With incomplete facts, a run removes nothing. This holds for all notations, whatever the gap in the facts. */
import type { Database } from '../../design/netlist/database.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import type { Directive } from '../../dialects/notation.js';
import { type Finding, SourceError } from '../../source/diagnostics.js';
import { lastAtOrBefore } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';
import { lex } from '../../syntax/lexer.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Problem } from '../../syntax/preprocessing/preprocessor.js';
import { T } from '../../syntax/tokens.js';
import type { Span } from '../../syntax/tree.js';
import { visitItems } from '../../syntax/walk.js';
import { withoutSpaceAndCommas } from './text-checks.js';

/** Something that a directive needed and could not read: a missing module, or code with a syntax error. */
export interface MissingFact extends Pick<Finding, 'code' | 'message' | 'notes'> {
  readonly location: Location;
  /** The only names whose loss it can explain; without this, it can explain the loss of any. */
  readonly names?: ReadonlySet<string>;
}

const namesIn = (text: string): Set<string> =>
  new Set(lex(text).tokens.flatMap(({ tokenType, image }) => (tokenType === T.Name ? image : [])));

function syntaxErrorsIn({ problems, origins }: SyntaxTree, { start, end }: Span): Problem[] {
  const isInside = (offset: number): boolean => start <= offset && offset <= end;
  return problems.filter(
    ({ code, isExpectedGap, position }) => code === 'syntax' && !isExpectedGap && isInside(origins.offsetOf(position)),
  );
}

/**
 * The code that a directive reads. An error can end a block or a module early, so the code runs on to the start of
 * the next one.
 */
function codeReadBy({ offset, reads }: Directive, { definition, scope }: Database): Span {
  const { definitions, origins, source } = scope.environment.tree;
  const firstAfter = (starts: readonly number[], limit: number): number =>
    starts.reduce((first, start) => (start > offset ? Math.min(first, start) : first), limit);
  const moduleEnd = firstAfter(
    definitions.map(({ start }) => origins.offsetOf(start)),
    source.text.length,
  );
  if (reads !== 'statement') return { start: origins.offsetOf(definition.start), end: moduleEnd };
  const processStarts: number[] = [];
  let own: (Span & { readonly kind: string }) | undefined;
  visitItems(definition.items, (item) => {
    if (item.kind !== 'process' && item.kind !== 'instance') return;
    const span = { kind: item.kind, start: origins.offsetOf(item.start), end: origins.offsetOf(item.end) };
    if (item.kind === 'process') processStarts.push(span.start);
    if (span.start <= offset && offset < span.end) own = span;
  });
  if (own?.kind === 'process') return { start: own.start, end: firstAfter(processStarts, moduleEnd) };
  return own ?? { start: offset, end: offset };
}

/** An error among a child's ports may cost any name. One elsewhere in it can cost only the names on its line. */
function faultsOfChild(child: ModuleInterface): MissingFact[] {
  const { tree } = child.environment;
  if (tree.problems.length === 0) return [];
  const { origins } = tree;
  const { start, end } = child.definition;
  const whole = { start: origins.offsetOf(start), end: origins.offsetOf(end) };
  const missingIncludes = tree.problems.filter(
    ({ code, position }) => code === 'include' && child.isAmongPorts(position),
  );
  return [...missingIncludes, ...syntaxErrorsIn(tree, whole)].map(({ code, message, position }) => {
    const location = origins.locate(position);
    const { source, offset } = location;
    const line = source.text.slice(source.lineStart(offset), source.lineEnd(offset));
    return { code, message, location, names: child.isAmongPorts(position) ? undefined : namesIn(line) };
  });
}

/**
 * What each directive of an expanded module has had to do without. `children` has the modules whose ports each one
 * asked for, and `notFound` describes a missing module.
 */
export function missingFacts(
  database: Database,
  children: ReadonlyMap<Directive, readonly ModuleInterface[]>,
  notFound: (module: string, at: Location) => Finding,
): Map<Directive, MissingFact[]> {
  const { tree } = database.scope.environment;
  const { origins } = tree;
  const childFaults = new Map(Array.from(children, ([directive, used]) => [directive, used.flatMap(faultsOfChild)]));
  const allChildFaults = [...childFaults.values()].flat();
  const unknown = database.instances.filter(
    ({ node, target, module }) => node && !node.isGate && !target && module[0] !== '`',
  );
  const facts = new Map<Directive, MissingFact[]>();
  for (const directive of children.keys()) {
    const { reads, offset } = directive;
    const own = tree.problems.some(({ isExpectedGap }) => !isExpectedGap)
      ? syntaxErrorsIn(tree, codeReadBy(directive, database))
      : [];
    const modules = unknown.flatMap(({ node, module, position, pins }): MissingFact[] => {
      const hasWildcard = node?.pins.connections.some(({ style }) => style === 'wildcard');
      const isOwn = node !== undefined && origins.offsetOf(node.start) <= offset && offset < origins.offsetOf(node.end);
      if (reads === 'statement' ? !isOwn : !hasWildcard && reads !== 'all-pins') return [];
      const location = database.locate(position);
      const names = hasWildcard ? undefined : namesIn(pins.map(({ text }) => text).join('\n'));
      return [{ ...notFound(module, location), location, names }];
    });
    const all = [
      ...own.map(({ code, message, position }) => ({ code, message, location: origins.locate(position) })),
      ...modules,
      ...(reads === 'statement' ? (childFaults.get(directive) ?? []) : allChildFaults),
    ];
    if (all.length > 0) facts.set(directive, all);
  }
  return facts;
}

interface Region {
  readonly start: number;
  readonly names: Set<string>;
}

/** The generated regions of a text, by how much hand-written text stands before each. `stripped` lacks them. */
function regionsOf(text: Source, stripped: Source): Map<number, Region> {
  const regions = new Map<number, Region>();
  const placeOf = (offset: number): number => stripped.follow(text.at(offset)) ?? 0;
  let [done, handWritten] = [0, 0];
  for (const token of lex(text.text).tokens) {
    const { startOffset: start, image } = token;
    const place = placeOf(start);
    if (token.tokenType !== T.Name || placeOf(start + image.length) !== place) continue;
    handWritten += withoutSpaceAndCommas(stripped.text.slice(done, place)).length;
    done = place;
    const region = regions.get(handWritten) ?? { start, names: new Set<string>() };
    regions.set(handWritten, region);
    region.names.add(image);
  }
  return regions;
}

/** The directives that a region can belong to: those that end on the last line before it that has any. */
function ownersOf(region: Location, tree: SyntaxTree, directives: readonly Directive[]): Directive[] {
  const { source, comments } = tree;
  const place = source.follow(region) ?? 0;
  const lastLineOf = ({ offset }: Directive): number =>
    source.lineAt(Math.max(comments[lastAtOrBefore(comments, offset, ({ start }) => start)]?.end ?? 0, offset));
  return directives.filter((each) => each.offset < place && lastLineOf(each) >= source.lineAt(place) - 1);
}

/** Throws SourceError if a directive that lacks a fact would drop a name from its old text. */
export function requireNoLostName(
  { before, after, tree }: { readonly before: Source; readonly after: Source; readonly tree: SyntaxTree },
  strip: (text: Source) => Source,
  facts: ReadonlyMap<Directive, readonly MissingFact[]>,
): void {
  if (facts.size === 0) return;
  const newRegions = regionsOf(after, strip(after));
  for (const [key, { start, names }] of regionsOf(before, strip(before))) {
    const lost = [...names].filter((name) => !newRegions.get(key)?.names.has(name));
    for (const directive of lost.length > 0 ? ownersOf(before.at(start), tree, [...facts.keys()]) : []) {
      for (const { code, message, location, notes = [], names: explained } of facts.get(directive) ?? []) {
        const name = lost.find((each) => explained?.has(each) ?? true);
        if (name === undefined) continue;
        const loss = { message: `this directive would lose \`${name}\``, location: tree.source.at(directive.offset) };
        throw new SourceError(code, location, `${message}; the file is left as it was`, [loss, ...notes]);
      }
    }
  }
}
