import { detached } from '../spellings.js';
import type { DataType, Expression, Select } from '../tree.js';

/** A select of plain numbers, such as `[7:0]` or `[3]`, with the nodes that hold just that select. */
export interface SharedSelect {
  readonly select: Select;
  readonly steps: readonly Select[];
  /** By their keyword. */
  readonly types: Map<string | undefined, DataType>;
}

const mostKept = 50_000;

/** A text that is the same for equal bounds; undefined unless the bound is a number, or a sum of two. */
function keyOf(bound: Expression | undefined): string | undefined {
  if (!bound) return '';
  if (bound.kind === 'number') return bound.text.length < 8 && !bound.text.includes("'") ? bound.text : undefined;
  const link = bound.kind === 'binary' && bound.rest.length === 1 ? bound.rest[0] : undefined;
  if (bound.kind !== 'binary' || (link?.operator !== '-' && link?.operator !== '+')) return undefined;
  const first = keyOf(bound.first);
  const second = first && keyOf(link.operand);
  return second && `(${first}${link.operator}${second})`;
}

function withoutPositions(bound: Expression): Expression {
  if (bound.kind !== 'binary') return { ...bound, start: 0, end: 0 };
  const rest = bound.rest.map(({ operator, operand }) => ({ operator, operand: withoutPositions(operand) }));
  return { kind: 'binary', first: withoutPositions(bound.first), rest, start: 0, end: 0 };
}

/** Such selects would be a third of most trees. All places that spell one alike share it, so it has no positions. */
export class SharedSelects {
  private readonly byKey = new Map<string, SharedSelect>();
  private readonly bySelect = new WeakMap<Select, SharedSelect>();

  /** The shared select that equals this one, if it is of plain numbers. */
  share({ left, operator, right, text }: Select): SharedSelect | undefined {
    // Only a select of plain numbers is ever filed under its text.
    const common = left?.kind === 'number' ? this.byKey.get(text) : undefined;
    if (common) return common;
    const first = keyOf(left);
    const second = first ? keyOf(right) : undefined;
    if (!left || second === undefined) return undefined;
    // A text with macros may stand for other numbers elsewhere.
    const key = text.includes('`') ? `${first}${operator}${second}${text}` : text;
    const known = this.byKey.get(key);
    if (known) return known;
    if (this.byKey.size >= mostKept) this.byKey.clear();
    const copy = detached(text);
    const bounds = { left: withoutPositions(left), operator, right: right && withoutPositions(right) };
    const select: Select = { kind: 'select', ...bounds, text: copy };
    const shared = { select, steps: [select], types: new Map() };
    this.byKey.set(key === text ? copy : detached(key), shared);
    this.bySelect.set(select, shared);
    return shared;
  }

  /** Undefined unless `share` has given this select. */
  of(select: Select): SharedSelect | undefined {
    return select.left?.end === 0 ? this.bySelect.get(select) : undefined;
  }

  /** Undefined unless the list is one shared select. */
  holding(selects: readonly Select[]): SharedSelect | undefined {
    return selects.length === 1 ? this.of(selects[0] as Select) : undefined;
  }
}
