import type { IOrAlt, OrMethodOpts } from 'chevrotain';
import { appended, none } from '../../source/search.js';
import { endOf, retag, T, type Token } from '../tokens.js';
import type { DataType, Declaration, Direction, EnumLabel, Expression, Select, TypeBody } from '../tree.js';
import { ExpressionGrammar } from './expressions.js';
import { implicitType, keywordDataType, sharedType } from './shared-types.js';

/**
 * The words before a declaration's first name, which all its names share: `input wire [7:0]` in `input wire [7:0] a,
 * b`.
 */
export type Prefix = Pick<Declaration, 'role' | 'direction' | 'netType' | 'type' | 'prefixStart'>;

type TypeHead = Partial<Pick<DataType, 'name' | 'isUserType' | 'package' | 'modport' | 'body' | 'text' | 'signing'>>;

const roles = new Map<string, Declaration['role']>([
  ['parameter', 'parameter'],
  ['localparam', 'localparam'],
  ['specparam', 'localparam'],
  ['genvar', 'genvar'],
  ['typedef', 'typedef'],
]);

export abstract class DeclarationGrammar extends ExpressionGrammar {
  /** How far ahead the token after a user's type or a module's name lies, with its parameters. */
  protected pastTypeName(): number {
    let ahead = 2;
    for (;;) {
      if (this.at(T.Scope, ahead)) ahead += 2;
      else if (this.at(T.Hash, ahead)) ahead = this.past(ahead + 1);
      else return ahead;
    }
  }

  protected pastSelects(ahead: number): number {
    while (this.at(T.OpenBracket, ahead)) ahead = this.past(ahead);
    return ahead;
  }

  /** A name is a type if another name follows it. Returns how far ahead that one lies, or 0. */
  protected nameAfterType(): number {
    if (!this.at(T.Name)) return 0;
    let ahead = this.pastTypeName();
    if (this.at(T.Dot, ahead)) ahead += 2;
    if (this.at(T.Signing, ahead)) ahead++;
    ahead = this.pastSelects(ahead);
    return this.at(T.Name, ahead) ? ahead : 0;
  }

  protected markType(): void {
    if (this.nameAfterType()) retag(this.LA(1), T.TypeName);
  }

  /** Passes over a macro without a definition that decorates a declaration. */
  private skipDecoration(): void {
    if (this.LA(1).image[0] === '`' && [T.BuiltinType, T.NetType, T.Direction].includes(this.LA(2).tokenType))
      this.skip();
  }

  private readonly typeHeads: IOrAlt<TypeHead>[] = [
    { ALT: () => ({ name: this.CONSUME(T.BuiltinType).image }) },
    { ALT: () => this.SUBRULE(this.userType) },
    { ALT: () => this.SUBRULE(this.compositeType) },
    { ALT: () => ({ signing: this.CONSUME(T.Signing).image as DataType['signing'] }) },
  ];
  private readonly sign = (): Token => this.CONSUME1(T.Signing);

  protected readonly dataType = this.RULE('dataType', (): DataType => {
    const head = this.OR(this.typeHeads);
    const signing = (this.OPTION(this.sign)?.image ?? head.signing) as DataType['signing'];
    const packed = this.SUBRULE(this.selects);
    const isKeyword = !this.RECORDING_PHASE && head.text === undefined && !signing;
    const shared = this.sharedSelects.holding(packed);
    if (isKeyword && (shared || packed === none)) return sharedType(head.name, shared);
    return {
      name: head.name,
      isUserType: head.isUserType ?? false,
      package: head.package,
      modport: head.modport,
      body: head.body,
      text: head.text ?? head.name ?? '',
      signing,
      packed,
    };
  });

  private readonly userType = this.RULE('userType', (): TypeHead => {
    const first = this.CONSUME(T.TypeName);
    const path = [first.image];
    while (this.at(T.Hash) || this.at(T.Scope)) {
      if (this.at(T.Hash)) this.skipClassParameters();
      else path.push(this.skip() && this.anyWord());
    }
    const text = this.textFrom(first.startOffset);
    const modport = this.OPTION(() => this.CONSUME(T.Dot) && this.anyWord());
    return { name: path.pop(), isUserType: true, package: path.join('::') || undefined, modport, text };
  });

  private readonly compositeType = this.RULE('compositeType', (): TypeHead => {
    const { image: name, startOffset: start } = this.LA(1);
    this.enter();
    const body = this.OR<TypeBody | undefined>([
      { ALT: () => this.SUBRULE(this.enumBody) },
      { ALT: () => this.SUBRULE(this.structBody) },
      {
        ALT: () => {
          this.CONSUME(T.Type);
          const of = this.OPTION(() => this.SUBRULE(this.parenthesized));
          return of && { kind: 'typeof', of };
        },
      },
    ]);
    this.leave();
    return { name, body, text: this.RECORDING_PHASE ? '' : this.textFrom(start) };
  });

  private readonly enumBody = this.RULE('enumBody', (): TypeBody => {
    this.CONSUME(T.Enum);
    if (this.at(T.Name)) retag(this.LA(1), T.TypeName);
    const base = this.SUBRULE(this.optionalType);
    const labels: EnumLabel[] = [];
    this.CONSUME(T.OpenBrace);
    this.MANY(() => {
      const { image: name, startOffset: start } = this.CONSUME(T.Name);
      const range = this.OPTION(() => this.SUBRULE(this.select));
      const value = this.OPTION1(() => this.CONSUME(T.Equals) && this.SUBRULE(this.expression));
      labels.push({ name, start, range, value });
      if (!this.OPTION2(() => this.CONSUME(T.Comma)) && !this.at(T.CloseBrace)) this.looseComma(this.LA(1));
    });
    this.CONSUME(T.CloseBrace);
    return { kind: 'enum', base, labels };
  });

  private readonly structBody = this.RULE('structBody', (): TypeBody => {
    const kind = this.CONSUME(T.Struct).image === 'union' ? 'union' : 'struct';
    this.OPTION(() => this.CONSUME(T.Tagged));
    const isPacked = this.OPTION1(() => this.CONSUME(T.Packed)) !== undefined;
    this.OPTION2(() => this.CONSUME(T.Signing));
    this.CONSUME(T.OpenBrace);
    const items = this.collect(() => {
      this.markType();
      this.MANY(() => {
        this.SUBRULE(this.declaration);
        this.markType();
      });
    });
    this.CONSUME(T.CloseBrace);
    return { kind, isPacked, members: items.filter((item) => item.kind === 'declaration') };
  });

  protected readonly selects = this.RULE('selects', (): readonly Select[] => {
    let selects: Select[] | undefined;
    for (let select; (select = this.anyOf(this.oneSelect));) selects = appended(selects, select);
    return selects ?? none;
  });
  private readonly oneSelect = [() => this.SUBRULE(this.select)];

  private readonly explicitType = (): DataType => this.SUBRULE(this.dataType);

  /** A type, only a range, or nothing. */
  protected readonly optionalType = this.RULE('optionalType', (): DataType => {
    const type = this.OPTION(this.explicitType);
    const packed = this.SUBRULE(this.selects);
    if (type || packed === none) return type ?? implicitType;
    const shared = this.sharedSelects.holding(packed);
    return shared ? sharedType(undefined, shared) : keywordDataType(undefined, packed);
  });

  private readonly prefixWords = [T.Direction, T.NetType, T.Parameter, T.Qualifier].map(
    (type) => () => this.CONSUME(type),
  );

  /** All that comes before the first name of a declaration. Any part of it may be missing. */
  protected readonly prefix = this.RULE('prefix', (): Prefix => {
    const prefixStart = this.here;
    let role: Declaration['role'] = 'signal';
    let direction: Direction | undefined;
    let netType: string | undefined;
    for (let word; (word = this.anyOf(this.prefixWords));) {
      const { tokenType, image } = word;
      if (tokenType === T.Direction ? direction : tokenType === T.NetType && netType)
        this.complain('a name', this.LA(0));
      if (tokenType === T.Direction) direction = image as Direction;
      if (tokenType === T.NetType) netType = image;
      else role = tokenType === T.Direction ? 'port' : (roles.get(image) ?? role);
      this.skipStrength();
      this.skipDecoration();
    }
    // A generic or virtual interface is a user's type like any other.
    if (this.at(T.Interface) && this.LA(0).image === 'virtual') this.skip();
    else if (this.at(T.Interface)) retag(this.LA(1), T.TypeName);
    this.markType();
    let type = this.SUBRULE(this.optionalType);
    this.OPTION(this.parseDelay);
    if (this.LA(1).image[0] === '`' && this.at(T.Name, 2)) {
      // Probably a range, which cannot be known.
      type = { ...type, name: this.skip().image, isUserType: true, text: `${type.text} ${this.LA(0).image}`.trim() };
    }
    return { role, direction, netType, type, prefixStart };
  });

  protected readonly parseDelay = (): Expression[] => this.SUBRULE(this.delay);

  /** Says whether there was one. */
  protected skipStrength(): boolean {
    const isStrength = this.at(T.Open) && (this.at(T.Strength, 2) || /^supply[01]$/.test(this.LA(2).image));
    if (isStrength) this.skipBrackets();
    return isStrength;
  }

  /** Returns what it reads. */
  protected readonly delay = this.RULE('delay', (): Expression[] => {
    this.CONSUME(T.Hash);
    return this.OR(this.delayChoice);
  });

  private readonly delayChoice: OrMethodOpts<Expression[]> = {
    ERR_MSG: 'a delay',
    DEF: [
      { ALT: () => this.CONSUME(T.Number) && [] },
      { ALT: () => [this.SUBRULE(this.plainName)] },
      {
        ALT: () => (this.SUBRULE(this.connectionList).connections ?? []).flatMap(({ expression }) => expression ?? []),
      },
    ],
  };

  /** A name with its package or members, and no other suffix. */
  protected readonly plainName = this.RULE('plainName', (): Expression => {
    const { image, startOffset: start } = this.CONSUME(T.Name);
    const inner = this.OPTION(() => this.CONSUME(T.Scope) && this.anyWord());
    const steps: { kind: 'member'; name: string }[] = [];
    this.MANY(() => steps.push({ kind: 'member', name: this.CONSUME(T.Dot) && this.anyWord() }));
    return { kind: 'reference', name: inner ?? image, package: inner && image, steps, start, end: this.previousEnd };
  });

  private readonly equals = (): Token => this.CONSUME(T.Equals);
  protected readonly comma = [() => this.CONSUME(T.Comma)];

  /** One name of a declaration, with its dimensions and value. */
  protected readonly declarator = this.RULE('declarator', (prefix: Prefix): void => {
    const token = this.CONSUME(T.Name);
    const unpacked = this.SUBRULE(this.selects);
    const valueStart = this.OPTION(this.equals) && this.here;
    const value = valueStart === undefined ? undefined : this.SUBRULE(this.innerExpression);
    if (this.RECORDING_PHASE) return;
    const valueText = valueStart === undefined ? undefined : this.textFrom(valueStart);
    const { role, direction, netType, type, prefixStart } = prefix;
    const { image: name, startOffset: start } = token;
    const end = endOf(token);
    this.sink.push({
      kind: 'declaration',
      role,
      name,
      direction,
      netType,
      type,
      unpacked,
      value,
      valueText,
      prefixStart,
      start,
      end,
    });
  });

  protected readonly declaration = this.RULE('declaration', (): void => {
    const prefix = this.SUBRULE(this.prefix);
    this.SUBRULE(this.declarator, { ARGS: [prefix] });
    while (this.anyOf(this.comma)) {
      if (this.at(T.Name)) this.SUBRULE(this.declarator, { ARGS: [prefix] });
      else this.portsAsInHeader(prefix);
    }
    this.close(T.Semicolon);
  });

  /** After a comma with no name. Ports that were moved from a header with their commas are still ports. */
  private portsAsInHeader(first: Prefix): void {
    this.complain('a name');
    if (!this.at(T.Direction) || first.role !== 'port') return;
    for (let previous = first; this.at(T.Direction) || this.at(T.Name);) {
      const before = this.LA(1);
      const prefix = this.SUBRULE(this.prefix);
      if (this.LA(1) !== before)
        previous = { ...prefix, role: 'port', direction: prefix.direction ?? previous.direction };
      this.SUBRULE(this.declarator, { ARGS: [previous] });
      if (this.at(T.Comma)) this.skip();
    }
  }

  /**
   * The entries of a parenthesised list of ports or parameters. Each takes from the one before what it leaves out.
   * Where `first` is absent, a list may start with bare names, as a Verilog-1995 header does.
   */
  protected declarationList(
    first: Prefix | undefined,
    parsePrefix: () => Prefix,
    parseDeclarator: (prefix: Prefix | undefined) => void,
  ): void {
    let previous = first;
    this.entries(() => {
      const before = this.LA(1);
      this.skipDecoration();
      const prefix = parsePrefix();
      if (this.LA(1) !== before) previous = inherit(prefix, previous);
      parseDeclarator(previous);
    });
  }
}

function inherit(prefix: Prefix, previous: Prefix | undefined): Prefix {
  if (prefix.role !== 'signal') return prefix;
  if (previous && previous.role !== 'port') return { ...prefix, role: previous.role };
  // A user's type without a direction may be an interface: only the design can tell.
  const direction = prefix.type.isUserType && !prefix.netType ? undefined : (previous?.direction ?? 'inout');
  return { ...prefix, role: 'port', direction };
}
