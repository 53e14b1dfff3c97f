/** Ports whose outer name is not that of a net, as in `module m (.knob(pad), .pair({high, low}));`. */
import { plainNumber, spelledBounds } from '../../syntax/bounds.js';
import { parseSelect } from '../../syntax/parse.js';
import type { Declaration, Definition, Expression, Item, PortName, Reference, Select } from '../../syntax/tree.js';

/** The number of bits in a select, as text. A range of parameters is taken to descend. */
function bitsOf(select: Select): string {
  const bounds = spelledBounds(select);
  if (!bounds) return '1';
  const [left, right] = bounds;
  const [first, last] = bounds.map(plainNumber);
  if (select.operator !== ':') return last === undefined ? `(${right.text})` : String(last);
  return first === undefined || last === undefined
    ? `((${left.text})-(${right.text})+1)`
    : String(Math.abs(first - last) + 1);
}

/** The range of a vector that holds all of these parts, each given by its dimensions. */
function rangeOver(parts: readonly (readonly Select[])[]): Select {
  const terms = parts.map((selects) => selects.map(bitsOf).join('*') || '1');
  const sum = terms.reduce((bits, term) => bits + Number(term), 0);
  return parseSelect(`[${Number.isInteger(sum) ? sum - 1 : `${terms.join('+')}-1`}:0]`);
}

function netsIn(expression: Expression): Reference[] {
  if (expression.kind === 'reference') return [expression];
  return expression.kind === 'concatenation' ? expression.items.flatMap(netsIn) : [];
}

/** A declaration under the outer name, with the direction and the width of the nets behind it. */
function outerDeclaration(
  port: PortName,
  declared: ReadonlyMap<string, readonly Declaration[]>,
): Declaration | undefined {
  const { name, inner, innerDirection } = port;
  const nets = inner ? netsIn(inner) : [];
  const declarations = nets.map((net) => declared.get(net.name) ?? []);
  const widest = declarations.map((all) => all.find(({ type }) => type.packed.length > 0) ?? all[0]);
  const direction = innerDirection ?? declarations.flat().find((each) => each.direction)?.direction;
  const [first] = widest;
  if (!first) return undefined;
  const outer: Declaration = { ...first, role: 'port', name, direction };
  if (inner?.kind === 'reference' && inner.steps.length === 0) return outer;
  const parts = nets.map(({ steps }, index) => {
    const selects = steps.filter((step) => step.kind === 'select');
    return [...selects, ...(widest[index]?.type.packed.slice(selects.length) ?? [])];
  });
  const range = rangeOver(parts);
  return { ...outer, type: { ...first.type, signing: undefined, packed: range.text === '[0:0]' ? [] : [range] } };
}

/** A definition's declarations as its instances see them: an explicit port stands in place of the nets behind it. */
export function declarationsSeenOutside({ items, portNames }: Definition): readonly Item[] {
  const explicit = portNames.filter(({ inner }) => inner);
  if (explicit.length === 0) return items;
  const declared = new Map<string, Declaration[]>();
  for (const item of items)
    if (item.kind === 'declaration') declared.set(item.name, [...(declared.get(item.name) ?? []), item]);
  const hidden = new Set(
    explicit.flatMap(({ name, inner }) => [name, ...(inner ? netsIn(inner) : []).map((net) => net.name)]),
  );
  for (const { name, inner } of portNames) if (!inner) hidden.delete(name);
  const outer = explicit.flatMap((port) => outerDeclaration(port, declared) ?? []);
  return [...items.filter((item) => item.kind !== 'declaration' || !hidden.has(item.name)), ...outer];
}
