import { endOf, T, type Token } from '../tokens.js';
import type { Connection, DataType, Declaration, Direction, Expression, Select } from '../tree.js';
import { GrammarBase, none, referenceTo } from './base.js';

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

const suffixStarts = [T.OpenBracket, T.Dot, T.Scope, T.Open, T.Apostrophe, T.OpenPattern, T.Increment, T.With, T.Hash];

const endsEntry = ({ tokenType: type }: Token): boolean => type === T.Close || type === T.Comma || type === T.Semicolon;

/** A range of two numbers, and the types that have just that range. */
interface PlainRange {
  readonly select: Select;
  readonly steps: readonly Select[];
  readonly types: Map<string | undefined, DataType>;
}

const rangeLength = 5;
const mostKeptRanges = 50_000;

/**
 * Most of a design is `.a(b[7:0])`, `input [7:0] a` and bare names. Each method reads one such phrase straight from the
 * tokens, or takes nothing and leaves it to the rules. That halves the time of a parse; a test checks that both ways
 * give the same trees.
 */
export abstract class PlainPhrases extends GrammarBase {
  /** Shared by all places that spell them alike, so their numbers have no positions. */
  private readonly ranges = new Map<string, Map<string, PlainRange>>();
  private rangeCount = 0;
  private readonly scalarTypes = new Map<string | undefined, DataType>([[undefined, implicitType]]);

  constructor(private readonly usesRulesAlone: boolean) {
    super(usesRulesAlone);
  }

  private rangeAt(ahead: number): PlainRange | undefined {
    const open = this.LA(ahead);
    if (open.tokenType !== T.OpenBracket || !this.at(T.Colon, ahead + 2)) return undefined;
    const left = this.LA(ahead + 1);
    const right = this.LA(ahead + 3);
    const close = this.LA(ahead + 4);
    if (left.tokenType !== T.Number || right.tokenType !== T.Number || close.tokenType !== T.CloseBracket)
      return undefined;
    // Blanks, comments and macros are part of a range's text.
    const isBare = left.startOffset === endOf(open) && right.startOffset === endOf(left) + 1;
    if (!isBare || close.startOffset !== endOf(right)) return undefined;
    return this.ranges.get(right.image)?.get(left.image) ?? this.addRange(left.image, right.image);
  }

  private addRange(left: string, right: string): PlainRange {
    const number = (text: string): Expression => ({ kind: 'number', text, start: 0, end: 0 });
    const text = `[${left}:${right}]`;
    const select: Select = { kind: 'select', left: number(left), operator: ':', right: number(right), text };
    const range = { select, steps: [select], types: new Map() };
    if (++this.rangeCount % mostKeptRanges === 0) this.ranges.clear();
    this.ranges.set(right, (this.ranges.get(right) ?? new Map<string, PlainRange>()).set(left, range));
    return range;
  }

  /** A number, or a name with at most a range, that lies `ahead` and whose next token `isEnd` accepts. */
  private takeOperand(ahead: number, isEnd: (token: Token) => boolean): Expression | undefined {
    const token = this.LA(ahead);
    const isName = token.tokenType === T.Name;
    if (this.usesRulesAlone || (!isName && token.tokenType !== T.Number)) return undefined;
    const range = isName ? this.rangeAt(ahead + 1) : undefined;
    const length = range ? ahead + rangeLength : ahead;
    if (!isEnd(this.LA(length + 1))) return undefined;
    this.advance(length);
    if (!range) return isName ? referenceTo(token) : literal('number', token);
    const { image: name, startOffset: start } = token;
    return { kind: 'reference', name, package: undefined, steps: range.steps, start, end: this.previousEnd };
  }

  protected plainOperand(): Expression | undefined {
    return this.takeOperand(1, startsNoSuffix);
  }

  protected plainExpression(): Expression | undefined {
    return this.takeOperand(1, endsEntry);
  }

  protected plainConnection(): Connection | undefined {
    const dot = this.LA(1);
    const port = this.LA(2);
    const open = this.LA(3);
    const isNamed = dot.tokenType === T.Dot && port.tokenType === T.Name && open.tokenType === T.Open;
    const expression = isNamed ? this.takeOperand(4, isClose) : undefined;
    if (!expression) return undefined;
    const close = this.skip();
    const text = this.origins.textOf(endOf(open), close.startOffset);
    return { style: 'named', name: port.image, expression, text, start: dot.startOffset, end: endOf(close) };
  }

  /** A port or a net up to its first name, if that has no dimensions and no value. */
  protected plainDeclaration(): Declaration | undefined {
    const first = this.LA(1);
    const direction = first.tokenType === T.Direction ? (first.image as Direction) : undefined;
    if (this.usesRulesAlone || (!direction && first.tokenType !== T.NetType)) return undefined;
    let ahead = direction ? 2 : 1;
    const netType = this.at(T.NetType, ahead) ? this.LA(ahead++).image : undefined;
    const typeName = this.at(T.BuiltinType, ahead) ? this.LA(ahead++).image : undefined;
    const range = this.rangeAt(ahead);
    if (range) ahead += rangeLength;
    const token = this.LA(ahead);
    if (token.tokenType !== T.Name || token.image[0] === '`' || !endsEntry(this.LA(ahead + 1))) return undefined;
    this.advance(ahead);
    const types = range?.types ?? this.scalarTypes;
    let type = types.get(typeName);
    if (!type)
      types.set(
        typeName,
        (type = { ...implicitType, name: typeName, text: typeName ?? '', packed: range?.steps ?? none }),
      );
    return {
      kind: 'declaration',
      role: direction ? 'port' : 'signal',
      name: token.image,
      direction,
      netType,
      type,
      unpacked: none,
      value: undefined,
      valueText: undefined,
      prefixStart: first.startOffset,
      start: token.startOffset,
      end: endOf(token),
    };
  }
}

const isClose = ({ tokenType }: Token): boolean => tokenType === T.Close;
const startsNoSuffix = ({ tokenType }: Token): boolean => !suffixStarts.includes(tokenType);
