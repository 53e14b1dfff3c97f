import type { IOrAlt, OrMethodOpts } from 'chevrotain';
import { none, trimmed } from '../../source/search.js';
import { T } from '../tokens.js';
import type { Assignment, Expression, Timed } from '../tree.js';
import { DeclarationGrammar } from './declarations.js';

/** Tokens that start an operand and are no infix operator. */
const operandStarts = new Set([T.Name, T.SystemName, T.Number, T.String, T.Prefix, T.Open, T.OpenBrace, T.OpenPattern]);

export type Events = Pick<Timed, 'events' | 'list'>;

/** The parts of statements that say when something happens: conditions, event controls, and assignments with their delays. */
export abstract class TimingGrammar extends DeclarationGrammar {
  protected readonly condition = this.RULE('condition', (): Expression => {
    let condition = this.other(this.CONSUME(T.Open).startOffset);
    this.recovering('bracket', () => {
      condition = this.SUBRULE(this.innerExpression);
      if (!this.at(T.Close)) this.CONSUME(T.Close);
    });
    this.close(T.Close);
    return condition;
  });

  protected readonly eventControl = this.RULE('eventControl', (): Events => {
    this.CONSUME(T.At);
    return this.OR(this.eventChoice);
  });

  private readonly eventChoice: OrMethodOpts<Events> = {
    ERR_MSG: 'an event',
    DEF: [
      { ALT: () => this.CONSUME(T.Star) && { events: [], list: undefined } },
      { ALT: () => ({ events: [this.SUBRULE(this.plainName)], list: undefined }) },
      {
        ALT: () => {
          const start = this.here;
          return { events: this.SUBRULE(this.eventList), list: { start, end: this.previousEnd } };
        },
      },
    ],
  };

  private readonly eventParts: IOrAlt<Expression | undefined>[] = [
    ...[T.Or, T.Comma, T.Edge, T.Iff, T.Star].map((type) => ({ ALT: () => void this.CONSUME(type) })),
    { ALT: () => this.SUBRULE(this.expression) },
  ];

  private readonly eventList = this.RULE('eventList', (): Expression[] => {
    const events: Expression[] = [];
    this.CONSUME(T.Open);
    this.recovering('bracket', () =>
      this.MANY(() => {
        if (this.at(T.Open) && this.at(T.Edge, 2)) return void events.push(...this.SUBRULE(this.eventList));
        const event = this.OR(this.eventParts);
        if (event) events.push(event);
      }),
    );
    this.close(T.Close);
    return trimmed(events);
  });

  private readonly assignmentOperators = [T.Equals, T.LessEquals, T.CompoundEquals].map((type) => ({
    ALT: () => this.CONSUME(type),
  }));

  private readonly assignmentChoice = { DEF: this.assignmentOperators, ERR_MSG: '`=`' };
  private readonly timingInside = (): void => this.SUBRULE(this.innerTiming);

  /** The operator and the value of an assignment. What a delay inside it reads goes before it, as a statement. */
  protected readonly assignmentTo = this.RULE('assignmentTo', (target: Expression): Assignment => {
    const { image: operator } = this.OR(this.assignmentChoice);
    if (!this.skipDelayBeforeBasedNumber()) this.OPTION(this.timingInside);
    this.skipDelayMacro();
    const value = this.SUBRULE(this.expression);
    return { kind: 'assignment', operator, target, value, start: target?.start, end: value.end };
  });

  /** The lexer takes the delay of `q <= #1 'h0;` for the number's size. It is one only if another operand follows. */
  private skipDelayBeforeBasedNumber(): boolean {
    const number = this.LA(2);
    const base = this.at(T.Hash) && this.at(T.Number, 2) ? number.image.indexOf("'") : -1;
    if (base <= 0 || operandStarts.has(this.LA(3).tokenType)) return false;
    this.skip();
    number.image = number.image.slice(base);
    number.startOffset += base;
    return true;
  }

  /** A macro without a definition that stands right before an operand is a delay, as in ``q <= `DLY d;``. */
  protected skipDelayMacro(): void {
    const isMacro = this.LA(1).image[0] === '`' && this.at(T.Name);
    if (isMacro && !this.at(T.Open, 2) && !this.at(T.OpenPattern, 2) && operandStarts.has(this.LA(2).tokenType))
      this.skip();
  }

  private readonly innerTiming = this.RULE('innerTiming', (): void => {
    const start = this.here;
    const events = this.OR<Events['events']>([
      { ALT: () => this.SUBRULE(this.delay) },
      { ALT: () => this.SUBRULE(this.eventControl).events },
      {
        ALT: () =>
          [this.CONSUME(T.While) && this.SUBRULE(this.condition)].concat(this.SUBRULE1(this.eventControl).events),
      },
    ]);
    this.sink.push({ kind: 'timed', events, list: undefined, body: none, start, end: this.previousEnd });
  });
}
