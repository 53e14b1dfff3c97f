import { EOF, type IOrAlt, type ParserMethod } from 'chevrotain';
import { appended, none, trimmed } from '../../source/search.js';
import { T, type Token } from '../tokens.js';
import type { Case, Expression, If, Item } from '../tree.js';
import type { Prefix } from './declarations.js';
import { implicitType } from './shared-types.js';
import { type Events, TimingGrammar } from './timing.js';

const listEnds = new Set([EOF, T.EndModule, T.Module, T.End, T.EndCase, T.EndFunction]);
const bodyEnds = new Set([...listEnds, T.Else, T.Default, T.Process]);

/** Control flow is written alike in procedural and generate code, so one set of rules serves both. */
export abstract class StatementGrammar extends TimingGrammar {
  protected abstract readonly item: ParserMethod<[], void>;
  /** Tells the leading name of an item by what follows it. */
  protected abstract classify(): void;

  /** Takes the items of an include that starts here, if a parse of it alone has given what this one would. */
  protected abstract takeSharedInclude(): boolean;

  protected isProcedural = false;

  protected readonly parseItem = (): void => {
    this.enter();
    this.classify();
    this.SUBRULE9(this.item);
    this.leave();
  };

  private readonly parseOneItem = (): void => this.recovering('item', this.parseItem);
  private readonly parseItems = (): void => this.SUBRULE(this.items);
  private readonly parseLabel = (): string => this.CONSUME(T.Colon) && this.anyWord();
  private readonly parseElse = (): Token => this.CONSUME(T.Else);

  /** The one item that a control statement governs. */
  protected readonly body = this.RULE('body', (): Item[] => {
    if (this.RECORDING_PHASE || !this.lacksStatement()) return this.collect(this.parseOneItem);
    this.noteGap('a statement');
    return [];
  });

  /** The only statement of a branch may be generated, as by an AUTORESET between `if (rst)` and `else`. */
  private lacksStatement(): boolean {
    const { tokenType } = this.LA(1);
    return this.isProcedural && bodyEnds.has(tokenType);
  }

  /** Items up to a word that ends their list. */
  protected readonly items = this.RULE('items', (): void => {
    if (this.RECORDING_PHASE) return this.MANY(this.parseItem);
    for (;;) {
      const first = this.LA(1);
      if (first.tokenType === T.SharedInclude && this.takeSharedInclude()) continue;
      if (listEnds.has(first.tokenType) || (this.isProcedural && first.tokenType === T.Process)) return;
      const problems = this.problems.length;
      const wasRecovering = this.isRecovering;
      this.recovering('item', this.parseItem);
      if (this.LA(1) === first) this.skip();
      if (wasRecovering && this.problems.length === problems && this.sink.at(-1)?.kind !== 'opaque') {
        this.isRecovering = false;
      }
    }
  });

  protected procedural<Result>(parse: () => Result): Result {
    const outer = this.isProcedural;
    this.isProcedural = true;
    try {
      return parse();
    } finally {
      this.isProcedural = outer;
    }
  }

  protected readonly endLabel = this.RULE('endLabel', (): string | undefined => this.OPTION(this.parseLabel));

  protected readonly block = this.RULE('block', (): void => {
    const name = this.at(T.Label, -1) ? this.LA(-1).image : undefined;
    const { image, startOffset: start } = this.CONSUME(T.Begin);
    const label = this.SUBRULE(this.endLabel) ?? name;
    const body = this.collect(this.parseItems);
    this.close(T.End, image === 'fork' ? '`join`' : '`end`');
    this.SUBRULE1(this.endLabel);
    this.sink.push({ kind: 'block', label, body, start, end: this.previousEnd });
  });

  protected readonly ifChain = this.RULE('ifChain', (): void => {
    const start = this.here;
    let arms: If['arms'][number][] = [];
    let hasElse: boolean;
    do {
      this.CONSUME(T.If);
      arms = appended(arms, { condition: this.SUBRULE(this.condition), body: this.SUBRULE(this.body) });
      hasElse = this.OPTION(this.parseElse) !== undefined;
    } while (hasElse && this.at(T.If));
    const otherwise = hasElse ? this.SUBRULE1(this.body) : none;
    this.sink.push({
      kind: 'if',
      arms: arms.length > 2 ? trimmed(arms) : arms,
      otherwise,
      start,
      end: this.previousEnd,
    });
  });

  protected readonly caseChain = this.RULE('caseChain', (): void => {
    const { image: keyword, startOffset: start } = this.CONSUME(T.Case);
    const subject = keyword === 'randcase' ? undefined : this.SUBRULE(this.condition);
    this.OPTION(() => this.CONSUME(T.Inside));
    const arms: Case['arms'][number][] = [];
    this.MANY(() => this.recovering('item', () => arms.push(this.SUBRULE(this.caseArm))));
    this.close(T.EndCase);
    this.sink.push({ kind: 'case', keyword, subject, arms: trimmed(arms), start, end: this.previousEnd });
  });

  private readonly caseArm = this.RULE('caseArm', (): Case['arms'][number] => {
    const labels: Expression[] = [];
    if (this.at(T.Default)) {
      this.skip();
      if (this.at(T.Colon)) this.skip();
    } else {
      this.AT_LEAST_ONE_SEP({ SEP: T.Comma, DEF: () => labels.push(this.SUBRULE(this.valueOrRange)) });
      this.CONSUME(T.Colon);
    }
    return { labels: trimmed(labels), body: this.SUBRULE(this.body) };
  });

  protected readonly loop = this.RULE('loop', (): void => {
    const { image: keyword, startOffset: start } = this.LA(1);
    const steps: Expression[] = [];
    let setup: readonly Item[] = none;
    let condition: Expression | undefined;
    this.OR([
      { ALT: () => this.CONSUME(T.Forever) },
      { ALT: () => this.CONSUME(T.Do) },
      { ALT: () => (condition = this.CONSUME(T.While) && this.SUBRULE(this.condition)) },
      {
        ALT: () =>
          (setup = this.collect(() => (condition = this.CONSUME(T.Foreach) && this.SUBRULE(this.foreachHead)))),
      },
      {
        ALT: () => {
          this.CONSUME(T.For);
          setup = this.collect(() => this.SUBRULE(this.loopSetup));
          condition = this.OPTION(() => this.SUBRULE(this.expression));
          this.CONSUME(T.Semicolon);
          this.MANY_SEP({ SEP: T.Comma, DEF: () => steps.push(this.SUBRULE(this.innerExpression)) });
          this.CONSUME(T.Close);
        },
      },
    ]);
    const body = this.SUBRULE(this.body);
    this.OPTION1({
      GATE: () => keyword === 'do',
      DEF: () => {
        condition = this.CONSUME1(T.While) && this.SUBRULE1(this.condition);
        this.close(T.Semicolon);
      },
    });
    this.sink.push({
      kind: 'loop',
      keyword,
      setup,
      condition,
      steps: trimmed(steps),
      body,
      start,
      end: this.previousEnd,
    });
  });

  private readonly loopSetup = this.RULE('loopSetup', (): void => {
    this.CONSUME(T.Open);
    let declared: Prefix | undefined;
    this.MANY_SEP({
      SEP: T.Comma,
      DEF: () => {
        const before = this.LA(1);
        const prefix = this.SUBRULE(this.prefix);
        if (this.LA(1) !== before) declared = prefix;
        if (declared || this.RECORDING_PHASE) return this.SUBRULE(this.declarator, { ARGS: [declared ?? prefix] });
        const expression = this.SUBRULE(this.innerExpression);
        this.sink.push({ kind: 'expression', expression, start: expression.start, end: expression.end });
      },
    });
    this.CONSUME(T.Semicolon);
  });

  /** Emits the loop's indexes as declarations, and returns the array. */
  private readonly foreachHead = this.RULE('foreachHead', (): Expression => {
    this.CONSUME(T.Open);
    const array = this.OR([
      { ALT: () => this.SUBRULE(this.plainName) },
      { ALT: () => this.other(this.CONSUME(T.Builtin).startOffset) },
    ]);
    // Only the last brackets hold indexes.
    while (!this.at(EOF) && !(this.at(T.OpenBracket) && this.at(T.Close, this.pastSelects(1)))) this.skip();
    const prefix: Prefix = {
      role: 'signal',
      direction: undefined,
      netType: undefined,
      type: implicitType,
      prefixStart: this.here,
    };
    this.AT_LEAST_ONE(() => {
      this.CONSUME(T.OpenBracket);
      this.MANY(() =>
        this.OR1([
          { ALT: () => this.CONSUME(T.Comma) },
          { ALT: () => this.SUBRULE(this.declarator, { ARGS: [{ ...prefix, role: 'genvar' }] }) },
        ]),
      );
      this.CONSUME(T.CloseBracket);
    });
    this.CONSUME(T.Close);
    return array;
  });

  private readonly timingControls: IOrAlt<Events>[] = [
    { ALT: () => this.SUBRULE(this.eventControl) },
    { ALT: () => ({ events: this.SUBRULE(this.delay), list: undefined }) },
    {
      ALT: () => {
        this.CONSUME(T.Wait);
        return { events: this.at(T.Begin) && this.skip() ? [] : [this.SUBRULE(this.condition)], list: undefined };
      },
    },
  ];

  protected readonly timed = this.RULE('timed', (): void => {
    const start = this.here;
    const { events, list } = this.OR(this.timingControls);
    this.sink.push({ kind: 'timed', events, list, body: this.SUBRULE(this.body), start, end: this.previousEnd });
  });

  protected readonly jump = this.RULE('jump', (): void => {
    const { image: keyword, startOffset: start } = this.OR(
      [T.Jump, T.Arrow].map((type) => ({ ALT: () => this.CONSUME(type) })),
    );
    if (this.LA(1).image === 'fork') this.skip();
    this.OPTION(() => this.SUBRULE(this.delay));
    const value = this.OPTION1(() => this.SUBRULE(this.expression));
    this.close(T.Semicolon);
    this.sink.push({ kind: 'jump', keyword, value, start, end: this.previousEnd });
  });

  private readonly assignment = [(target: Expression) => this.SUBRULE(this.assignmentTo, { ARGS: [target] })];

  protected readonly expressionStatement = this.RULE('expressionStatement', (): void => {
    if (!this.isProcedural && !this.at(T.SystemName)) this.complain('a declaration, an instance or a process');
    const target = this.SUBRULE(this.operand);
    const expression = this.anyOf(this.assignment, target) ?? target;
    if (expression === target) this.CONSUME(T.Semicolon);
    else this.close(T.Semicolon);
    this.sink.push({ kind: 'expression', expression, start: expression.start, end: this.previousEnd });
  });
}
