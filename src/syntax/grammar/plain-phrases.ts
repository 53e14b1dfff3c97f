import { endOf, T, type Token } from '../tokens.js';
import type { Connection, DataType, Declaration, Direction, Expression } from '../tree.js';
import { GrammarBase, none } from './base.js';
import { type SharedSelect, SharedSelects } from './shared-selects.js';

export const implicitType: DataType = {
  name: undefined,
  isUserType: false,
  package: undefined,
  modport: undefined,
  body: undefined,
  text: '',
  signing: undefined,
  packed: none,
};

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

  constructor(private readonly usesRulesAlone: boolean) {
    super(usesRulesAlone);
  }

  /** The number of tokens of a `[3]` or a `[7:0]` that lies `ahead`; 0 if there is none. */
  private selectLength(ahead: number): number {
    if (!this.at(T.OpenBracket, ahead) || !this.at(T.Number, ahead + 1)) return 0;
    if (this.at(T.CloseBracket, ahead + 2)) return 3;
    return this.at(T.Colon, ahead + 2) && this.at(T.Number, ahead + 3) && this.at(T.CloseBracket, ahead + 4) ? 5 : 0;
  }

  /** Undefined until the rules have read a select with this text. */
  private selectAt(ahead: number, length: number): SharedSelect | undefined {
    const text = this.origins.textOf(this.LA(ahead).startOffset, endOf(this.LA(ahead + length - 1)));
    return this.sharedSelects.withText(text);
  }

  /** A type that is at most a keyword and one shared select is shared too. */
  protected plainType(name: string | undefined, shared: SharedSelect | undefined): DataType {
    const types = shared?.types ?? this.scalarTypes;
    let type = types.get(name);
    if (!type) types.set(name, (type = { ...implicitType, name, text: name ?? '', packed: shared?.steps ?? none }));
    return type;
  }

  protected plainConnection(): Connection | undefined {
    if (this.usesRulesAlone || !this.at(T.Dot) || !this.at(T.Name, 2) || !this.at(T.Open, 3)) return undefined;
    const token = this.LA(4);
    const isName = token.tokenType === T.Name;
    const length = isName ? this.selectLength(5) : 0;
    const close = this.LA(5 + length);
    if ((!isName && token.tokenType !== T.Number) || close.tokenType !== T.Close) return undefined;
    const steps = length > 0 ? this.selectAt(5, length)?.steps : none;
    if (!steps) return undefined;
    const { image, startOffset: start } = token;
    const expression: Expression = isName
      ? { kind: 'reference', name: image, package: undefined, steps, start, end: endOf(this.LA(4 + length)) }
      : literal('number', token);
    const text = this.origins.textOf(endOf(this.LA(3)), close.startOffset);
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
    const length = this.selectLength(ahead);
    const shared = length > 0 ? this.selectAt(ahead, length) : undefined;
    if (shared) ahead += length;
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
