import type { IOrAlt, ParserMethod, TokenType } from 'chevrotain';
import { appended, none, trimmed } from '../../source/search.js';
import { endOf, T, type Token } from '../tokens.js';
import type { Braces, Connection, ConnectionList, DataType, Expression, Member, Reference, Select } from '../tree.js';
import { GrammarBase, referenceTo } from './base.js';
import type { Alternative } from './engine.js';
import { groupByPrecedence, type Link } from './precedence.js';
import { SharedSelects } from './shared-selects.js';

function literal(kind: 'number' | 'string', token: Token): Expression {
  return { kind, text: token.image, start: token.startOffset, end: endOf(token) };
}

export abstract class ExpressionGrammar extends GrammarBase {
  protected readonly sharedSelects = new SharedSelects();
  protected abstract readonly dataType: ParserMethod<[], DataType>;

  protected other(start: number, ...parts: Expression[]): Expression {
    return { kind: 'other', parts, start, end: this.previousEnd };
  }

  private readonly links: Alternative<Link>[] = [
    ...[T.Infix, T.PrefixOrInfix, T.Star, T.Shift, T.LessEquals, T.Arrow, T.Inside].map((type, index) => () => ({
      operator: this.CONSUME(type).image,
      operand: this.subrule(index + 3, this.operand),
    })),
    () => {
      this.CONSUME(T.Question);
      const middle = this.SUBRULE(this.expression);
      this.CONSUME(T.Colon);
      return { operator: '?', middle, operand: this.SUBRULE2(this.operand) };
    },
  ];

  protected readonly expression = this.RULE('expression', (): Expression => {
    this.enter();
    const first = this.SUBRULE(this.operand);
    let links: Link[] | undefined;
    for (let link; (link = this.anyOf(this.links));) links = appended(links, link);
    this.leave();
    return links ? groupByPrecedence(first, links) : first;
  });

  /** `occurrence` tells chevrotain the calls of one rule apart. */
  private prefixed(type: TokenType, occurrence: number): Expression {
    const { image: operator, startOffset: start } = this.CONSUME(type);
    this.enter();
    const operand = this.subrule(occurrence, this.operand);
    this.leave();
    return type === T.Increment
      ? { kind: 'assignment', operator, target: operand, value: undefined, start, end: operand.end }
      : { kind: 'unary', operator, operand, start, end: operand.end };
  }

  private readonly primaries: IOrAlt<Expression>[] = [
    { ALT: () => referenceTo(this.CONSUME(T.Name)) },
    { ALT: () => literal('number', this.CONSUME(T.Number)) },
    { ALT: () => literal('string', this.CONSUME(T.String)) },
    { ALT: () => referenceTo(this.CONSUME(T.SystemName)) },
    { ALT: () => this.prefixed(T.Prefix, 1) },
    { ALT: () => this.prefixed(T.PrefixOrInfix, 2) },
    { ALT: () => this.prefixed(T.Increment, 3) },
    { ALT: () => this.SUBRULE(this.parenthesized) },
    { ALT: () => this.SUBRULE(this.braces) },
    { ALT: () => this.SUBRULE(this.rarePrimary) },
  ];
  private readonly primaryChoice = { DEF: this.primaries, ERR_MSG: 'an expression' };

  private readonly suffixes: Alternative<Expression, Expression>[] = [
    (subject) => this.withStep(subject, this.SUBRULE(this.select)),
    (subject) => this.withStep(subject, { kind: 'member', name: this.CONSUME(T.Dot) && this.anyWord() }),
    (subject) => this.inPackage(subject, this.CONSUME(T.Scope) && this.anyWord()),
    (subject) => this.called(subject, this.SUBRULE(this.connectionList)),
    (subject) => this.cast(subject, this.CONSUME(T.Apostrophe) && this.SUBRULE1(this.parenthesized)),
    (subject) => this.cast(subject, this.SUBRULE(this.pattern)),
    (target) => {
      const { image: operator } = this.CONSUME1(T.Increment);
      return { kind: 'assignment', operator, target, value: undefined, start: target.start, end: this.previousEnd };
    },
    (subject) => {
      // A `with` clause has names of its own, such as `item`, so only its extent matters.
      this.CONSUME(T.With);
      do this.skipBrackets();
      while (this.at(T.OpenBrace));
      return this.other(subject.start, subject);
    },
  ];

  protected readonly operand = this.RULE('operand', (): Expression => {
    let result = this.OR(this.primaryChoice);
    if (this.at(T.Hash) && this.at(T.Open, 2) && this.at(T.Scope, this.past(2))) this.skipClassParameters();
    for (let longer; (longer = this.anyOf(this.suffixes, result));) result = longer;
    return result;
  });

  protected skipClassParameters(): void {
    this.skip();
    this.skipBrackets();
  }

  /** After `.` or `::` a keyword is a name too, as in `queue.or()`. */
  protected anyWord(): string {
    if (/^[\w\\$`]/.test(this.LA(1).image)) return this.skip().image;
    this.complain('a name');
    return '';
  }

  private withStep(subject: Expression, step: Select | Member): Expression {
    if (subject.kind === 'reference') {
      const { name, start } = subject;
      const shared = subject.steps === none && step.kind === 'select' ? this.sharedSelects.of(step) : undefined;
      const steps = shared?.steps ?? appended(subject.steps as (Select | Member)[], step);
      return { kind: 'reference', name, package: subject.package, steps, start, end: this.previousEnd };
    }
    const bounds = step.kind === 'select' ? [step.left, step.right].filter((bound) => bound !== undefined) : [];
    return this.other(subject.start, ...(subject.kind === 'other' ? subject.parts : [subject]), ...bounds);
  }

  private inPackage(subject: Expression, name: string): Expression {
    if (subject.kind !== 'reference') return this.other(subject.start);
    const outer: Reference = subject;
    return {
      ...outer,
      name,
      package: outer.package ? `${outer.package}::${outer.name}` : outer.name,
      end: this.previousEnd,
    };
  }

  private called(callee: Expression, { connections = none, end }: ConnectionList): Expression {
    if (callee.kind === 'reference') return { kind: 'call', callee, arguments: connections, start: callee.start, end };
    const parts = callee.kind === 'other' ? callee.parts : [callee];
    return this.other(callee.start, ...parts, ...connections.flatMap(({ expression }) => expression ?? []));
  }

  private cast(target: Expression, operand: Expression): Expression {
    const inner = operand.kind === 'parenthesized' ? operand.inner : operand;
    return { kind: 'cast', target, operand: inner, start: target.start, end: operand.end };
  }

  private readonly rarePrimary = this.RULE('rarePrimary', (): Expression => {
    const start = this.here;
    return this.OR<Expression>([
      { ALT: () => this.SUBRULE(this.pattern) },
      { ALT: () => ({ kind: 'type', type: this.SUBRULE(this.dataType), start, end: this.previousEnd }) },
      { ALT: () => this.CONSUME(T.Qualifier) && this.other(start) },
      { ALT: () => this.CONSUME(T.Default) && referenceTo(this.LA(0)) },
      { ALT: () => this.CONSUME(T.DotStar) && this.other(start) },
      { ALT: () => this.CONSUME(T.Dot) && this.CONSUME(T.Name) && this.other(start) },
      {
        ALT: () => {
          const isNew = this.CONSUME(T.Builtin).image === 'new';
          return isNew && this.at(T.Name) ? this.other(start, referenceTo(this.skip())) : this.other(start);
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Tagged);
          this.CONSUME1(T.Name);
          const value = this.OPTION(() => this.SUBRULE(this.operand));
          return value ? this.other(start, value) : this.other(start);
        },
      },
    ]);
  });

  /** An expression, or a `[low:high]` in a set or a case label. */
  protected readonly valueOrRange = this.RULE('valueOrRange', (): Expression => this.OR(this.valuesOrRanges));
  private readonly valuesOrRanges: IOrAlt<Expression>[] = [
    { ALT: () => this.withStep(this.other(this.here), this.SUBRULE(this.select)) },
    { ALT: () => this.SUBRULE(this.expression) },
  ];

  protected readonly parenthesized = this.RULE('parenthesized', (): Expression => {
    const start = this.CONSUME(T.Open).startOffset;
    const inner = this.SUBRULE(this.innerExpression);
    this.CONSUME(T.Close);
    return { kind: 'parenthesized', inner, start, end: this.previousEnd };
  });

  /** What parentheses may hold: also an assignment, or `min:typ:max`, of which the typical value is kept. */
  protected readonly innerExpression = this.RULE('innerExpression', (): Expression => {
    const first = this.SUBRULE(this.expression);
    return this.anyOf(this.tail, first) ?? first;
  });
  private readonly tail = [(first: Expression) => this.SUBRULE(this.innerTail, { ARGS: [first] })];

  private readonly innerTail = this.RULE('innerTail', (target: Expression): Expression => {
    const { image: operator } = this.OR(
      [T.Equals, T.CompoundEquals, T.Colon].map((type) => ({ ALT: () => this.CONSUME(type) })),
    );
    const value = this.SUBRULE(this.expression);
    this.OPTION(() => this.CONSUME1(T.Colon) && this.SUBRULE1(this.expression));
    if (operator === ':' || this.RECORDING_PHASE) return value;
    return { kind: 'assignment', operator, target, value, start: target.start, end: value.end };
  });

  protected readonly select = this.RULE('select', (): Select => {
    const start = this.CONSUME(T.OpenBracket).startOffset;
    if (this.at(T.Star)) this.skip();
    // Bad bounds must not cost the name that they belong to.
    const { left, operator, right } = this.recovering('select', this.bounds) ?? {};
    this.CONSUME(T.CloseBracket);
    const select: Select = { kind: 'select', left, operator, right, text: this.textFrom(start) };
    return (!this.RECORDING_PHASE && this.sharedSelects.share(select)?.select) || select;
  });
  private readonly bounds = (): Pick<Select, 'left' | 'operator' | 'right'> => {
    const left = this.OPTION(this.bound);
    const operator = this.anyOf(this.rangeOperators)?.image as Select['operator'];
    return { left, operator, right: operator && this.SUBRULE1(this.expression) };
  };
  private readonly bound = (): Expression => this.SUBRULE(this.expression);
  private readonly rangeOperators = [T.Colon, T.IndexedColon].map((type) => () => this.CONSUME(type));

  private readonly braces = this.RULE('braces', (): Braces => {
    const start = this.CONSUME(T.OpenBrace).startOffset;
    const isStream = this.OPTION(() => this.CONSUME(T.Shift));
    return this.SUBRULE(this.bracedItems, { ARGS: [isStream ? 'stream' : 'concatenation', start] });
  });

  private readonly pattern = this.RULE('pattern', (): Braces => {
    const start = this.CONSUME(T.OpenPattern).startOffset;
    return this.SUBRULE(this.bracedItems, { ARGS: ['pattern', start] });
  });

  private readonly bracedItems = this.RULE('bracedItems', (kind: Braces['kind'], start: number): Braces => {
    const items: Expression[] = [];
    const keys: (Expression | undefined)[] = [];
    let count: Expression | undefined;
    this.MANY(() => {
      const first = this.SUBRULE(this.valueOrRange);
      const value = this.OPTION(() => this.CONSUME(T.Colon) && this.SUBRULE(this.expression));
      const repeated = this.OPTION1(() => this.SUBRULE(this.braces));
      if (repeated) count = first;
      items.push(repeated ?? value ?? first);
      keys.push(value && first);
      if (!this.OPTION2(() => this.CONSUME(T.Comma)) && !this.at(T.CloseBrace)) this.looseComma(this.LA(1));
    });
    this.CONSUME(T.CloseBrace);
    return { kind, items: trimmed(items), keys: trimmed(keys), count, start, end: this.previousEnd };
  });

  protected readonly connectionList = this.RULE('connectionList', (): ConnectionList => {
    const start = this.CONSUME(T.Open).startOffset;
    const connections: Connection[] = [];
    const parseEntry = (): number => connections.push(this.SUBRULE(this.connection));
    const leaveOpen = (): void => {
      if (this.at(T.Dot, 2) || this.at(T.DotStar, 2) || (connections[0] && connections[0].style !== 'ordered')) {
        return this.looseComma(this.at(T.Comma) ? this.LA(1) : this.LA(0));
      }
      connections.push({ style: 'ordered', name: undefined, expression: undefined, text: '', start, end: start });
    };
    this.entries(parseEntry, leaveOpen);
    return { connections: trimmed(connections), start, end: this.previousEnd };
  });

  protected readonly connection = this.RULE('connection', (): Connection => this.OR(this.connectionChoice));

  private readonly connections: IOrAlt<Connection>[] = [
    {
      ALT: () => {
        const start = this.CONSUME(T.Dot).startOffset;
        const port = this.CONSUME(T.Name);
        const { image: name } = port;
        const open = this.OPTION(this.opening);
        if (!open)
          return { style: 'implicit', name, expression: referenceTo(port), text: name, start, end: endOf(port) };
        const expression = this.OPTION1(this.connected);
        const inside = open.startOffset + 1;
        const close = this.here;
        // Most pins of a netlist are one name, whose string serves as their text.
        const { image, startOffset } = this.LA(0);
        const isOneToken = startOffset === inside && inside + image.length === close;
        const text = isOneToken ? image : this.origins.textOf(inside, close);
        this.CONSUME(T.Close);
        return { style: 'named', name, expression, text, start, end: this.previousEnd };
      },
    },
    {
      ALT: () => {
        const start = this.CONSUME(T.DotStar).startOffset;
        return { style: 'wildcard', name: undefined, expression: undefined, text: '', start, end: this.previousEnd };
      },
    },
    {
      ALT: () => {
        const start = this.here;
        const expression = this.SUBRULE1(this.innerExpression);
        return {
          style: 'ordered',
          name: undefined,
          expression,
          text: this.textFrom(start),
          start,
          end: expression.end,
        };
      },
      IGNORE_AMBIGUITIES: true,
    },
    {
      ALT: () => {
        // The clocking argument of `$past` and its like.
        const start = this.CONSUME(T.At).startOffset;
        this.skipBrackets();
        return { style: 'ordered', name: undefined, expression: undefined, text: '', start, end: this.previousEnd };
      },
    },
  ];
  private readonly connectionChoice = { DEF: this.connections, ERR_MSG: 'a connection' };
  private readonly opening = (): Token => this.CONSUME(T.Open);
  private readonly connected = (): Expression => this.SUBRULE(this.innerExpression);
}
