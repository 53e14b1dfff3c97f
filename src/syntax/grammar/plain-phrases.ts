import { none } from '../../source/search.js';
import { endOf, T, type Token } from '../tokens.js';
import type { Connection, DataType, Declaration, Direction, Expression, Select } from '../tree.js';
import { GrammarBase } from './base.js';
import { type SharedSelect, SharedSelects } from './shared-selects.js';

export const keywordDataType = (name: string | undefined, packed: readonly Select[]): DataType => ({
  name,
  isUserType: false,
  package: undefined,
  modport: undefined,
  body: undefined,
  text: name ?? '',
  signing: undefined,
  packed,
});

export const implicitType = keywordDataType(undefined, none);

export function literal(kind: 'number' | 'string', token: Token): Expression {
  return { kind, text: token.image, start: token.startOffset, end: endOf(token) };
}

const endsEntry = ({ tokenType: type }: Token): boolean => type === T.Close || type === T.Comma || type === T.Semicolon;

/**
 * A netlist is nearly all `.a(b[7:0])` and `wire [7:0] a`. Each method reads one such phrase straight from the tokens,
 * or takes nothing and leaves it to the rules. A test checks that both ways give the same trees.
 */
export abstract class PlainPhrases extends GrammarBase {
  protected readonly sharedSelects = new SharedSelects();
  private readonly scalarTypes = new Map<string | undefined, DataType>([[undefined, implicitType]]);

  /** The `[3]` or `[7:0]` that lies `ahead`, if it has no blanks and the rules have read it before. */
  private selectAt(ahead: number): SharedSelect | undefined {
    const open = this.LA(ahead);
    if (open.tokenType !== T.OpenBracket || !this.at(T.Number, ahead + 1)) return undefined;
    const left = this.LA(ahead + 1).image;
    const right = this.at(T.Colon, ahead + 2) && this.at(T.Number, ahead + 3) ? this.LA(ahead + 3).image : '';
    const close = this.LA(ahead + (right ? 4 : 2));
    const shared = close.tokenType === T.CloseBracket ? this.sharedSelects.withBounds(left, right) : undefined;
    if (shared?.select.text.length !== close.startOffset + 1 - open.startOffset) return undefined;
    // The name of a macro may be just as long as its number.
    const isWritten = this.LA(ahead + 1).startOffset === open.startOffset + 1;
    return isWritten && endOf(this.LA(ahead + shared.tokenCount - 2)) === close.startOffset ? shared : undefined;
  }

  protected plainSelect(): Select | undefined {
    const shared = this.usesRulesAlone ? undefined : this.selectAt(1);
    if (shared) this.advance(shared.tokenCount);
    return shared?.select;
  }

  /** A type that is at most a keyword and one shared select is shared too. */
  protected plainType(name: string | undefined, shared: SharedSelect | undefined): DataType {
    const types = shared?.types ?? this.scalarTypes;
    let type = types.get(name);
    if (!type) types.set(name, (type = keywordDataType(name, shared?.steps ?? none)));
    return type;
  }

  protected plainConnection(): Connection | undefined {
    if (this.usesRulesAlone || !this.at(T.Dot) || !this.at(T.Name, 2) || !this.at(T.Open, 3)) return undefined;
    const token = this.LA(4);
    const isName = token.tokenType === T.Name;
    const shared = isName ? this.selectAt(5) : undefined;
    const length = shared?.tokenCount ?? 0;
    const close = this.LA(5 + length);
    if ((!isName && token.tokenType !== T.Number) || close.tokenType !== T.Close) return undefined;
    const steps = shared?.steps ?? none;
    const { image, startOffset: start } = token;
    const expression: Expression = isName
      ? { kind: 'reference', name: image, package: undefined, steps, start, end: endOf(this.LA(4 + length)) }
      : literal('number', token);
    const inside = this.LA(3).startOffset + 1;
    const isBare = start === inside && start + image.length === close.startOffset;
    const text = isBare ? image : this.origins.textOf(inside, close.startOffset);
    const name = this.LA(2).image;
    const first = this.LA(1).startOffset;
    this.advance(5 + length);
    return { style: 'named', name, expression, text, start: first, end: endOf(close) };
  }

  /** A port or a net up to its first name, if that has no dimensions and no value. */
  protected plainDeclaration(): Declaration | undefined {
    const first = this.LA(1);
    const direction = first.tokenType === T.Direction ? (first.image as Direction) : undefined;
    if (this.usesRulesAlone || (!direction && first.tokenType !== T.NetType)) return undefined;
    let ahead = direction ? 2 : 1;
    const netType = this.at(T.NetType, ahead) ? this.LA(ahead++).image : undefined;
    const typeName = this.at(T.BuiltinType, ahead) ? this.LA(ahead++).image : undefined;
    const shared = this.selectAt(ahead);
    if (shared) ahead += shared.tokenCount;
    const token = this.LA(ahead);
    if (token.tokenType !== T.Name || token.image[0] === '`' || !endsEntry(this.LA(ahead + 1))) return undefined;
    this.advance(ahead);
    return {
      kind: 'declaration',
      role: direction ? 'port' : 'signal',
      name: token.image,
      direction,
      netType,
      type: this.plainType(typeName, shared),
      unpacked: none,
      value: undefined,
      valueText: undefined,
      prefixStart: first.startOffset,
      start: token.startOffset,
      end: endOf(token),
    };
  }
}
