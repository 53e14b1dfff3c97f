import {
  type AtLeastOneSepMethodOpts,
  type DSLMethodOpts,
  EmbeddedActionsParser,
  EOF,
  type GrammarAction,
  type IOrAlt,
  isRecognitionException,
  type ManySepMethodOpts,
  type OrMethodOpts,
  type ParserMethod,
  type SubruleMethodOpts,
  type TokenType,
} from 'chevrotain';
import { displayText } from '../../source/encoding.js';
import type { TokenList } from '../token-list.js';
import { endOf, type Token, vocabulary } from '../tokens.js';
import { type ProductionKind, SingleTokenLookahead } from './lookahead.js';

/** What the engine keeps for a rule. Each table is made when its choice first comes up, and is found by its number. */
interface RunningRule {
  readonly name: string;
  readonly run: (first?: unknown, second?: unknown) => unknown;
  readonly options: Uint8Array[];
  readonly alternations: (readonly (readonly number[])[])[];
  readonly repetitions: Partial<Record<ProductionKind, Uint8Array[]>>;
}

type Action = GrammarAction<unknown> | DSLMethodOpts<unknown>;
type Choice<Result> = IOrAlt<Result>[] | OrMethodOpts<Result>;

/** One way for `anyOf` to go on. */
export type Alternative<Result, Given = undefined> = (given: Given) => Result;

/** The input does not fit the rule. It is no `Error`, whose stack trace would cost more than the parse. */
class Mismatch {
  constructor(readonly message: string) {}
}

/** The message of an error that the input has caused; undefined for any other. */
export const mismatchIn = (error: unknown): string | undefined =>
  error instanceof Mismatch || (error instanceof Error && isRecognitionException(error)) ? error.message : undefined;

export function mismatch(expected: string, actual: Token): string {
  const found = actual.tokenType === EOF ? 'the end of the file' : `\`${displayText(actual.image.slice(0, 40))}\``;
  return `expected ${expected}, found ${found}`;
}

const blankToken = (tokenType: TokenType): Token => ({
  image: '',
  startOffset: 0,
  tokenTypeIdx: tokenType.tokenTypeIdx ?? 0,
  tokenType,
});

/** The methods of chevrotain that this class replaces, but for those that only look at tokens. */
const steps = `SUBRULE subruleInternal CONSUME consumeInternal optionInternal orInternal manyInternal atLeastOneInternal
  manySepFirstInternal atLeastOneSepFirstInternal preComputeLookaheadFunctions`.split(/\s+/);

/** The number that `anyOf` gives its choice. */
const anyOfOccurrence = 8;

/**
 * chevrotain's parser, with plainer forms of the steps that run for each token. Its own also serve concrete syntax
 * trees, backtracking and automatic recovery, which this grammar does not use. A test checks that both give the same.
 */
export abstract class Engine extends EmbeddedActionsParser {
  declare private tokVector: readonly Token[];
  declare private tokVectorLength: number;
  declare private currIdx: number;

  private readonly lookahead = new SingleTokenLookahead();
  private layOut: (() => unknown) | undefined;
  /** What lies before and after the input. */
  private readonly endMark = blankToken(EOF);
  /** The rule that is running. Code that catches an error from an inner rule must put it back. */
  protected rule: RunningRule = { name: '', run: () => 0, options: [], alternations: [], repetitions: {} };

  constructor(private readonly isChevrotainAlone: boolean) {
    super(vocabulary, {
      maxLookahead: 1,
      skipValidations: !isChevrotainAlone,
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected, actual }) => mismatch(expected.LABEL ?? expected.name, actual),
        buildNotAllInputParsedMessage: ({ firstRedundant }) => mismatch('nothing more', firstRedundant),
        buildNoViableAltMessage: ({ customUserDescription }) =>
          mismatch(customUserDescription ?? 'something else', this.LA(1)),
        buildEarlyExitMessage: () => mismatch('a name', this.LA(1)),
      },
    });
    if (!isChevrotainAlone) return;
    // chevrotain deletes an object's own `SUBRULE` and `CONSUME` once it has recorded the rules.
    const inherited = steps.map((step) => [step, Reflect.get(EmbeddedActionsParser.prototype, step)] as const);
    Object.setPrototypeOf(this, Object.assign(Object.create(new.target.prototype), Object.fromEntries(inherited)));
  }

  protected override RULE<Run extends (...given: never[]) => unknown>(
    name: string,
    run: Run,
  ): ParserMethod<Parameters<Run>, ReturnType<Run>> {
    const running = { name, run, options: [], alternations: [], repetitions: {} };
    return Object.assign(super.RULE(name, run), { running });
  }

  /**
   * These two give the rules their tokens while chevrotain records the grammar. Its own have positions such as NaN, and
   * once one node of the tree has held one, V8 boxes the positions of all such nodes.
   */
  protected LA_RECORD(): Token {
    return this.endMark;
  }

  protected consumeInternalRecord(...given: unknown[]): Token {
    const inherited = Reflect.get(EmbeddedActionsParser.prototype, 'consumeInternalRecord') as () => Token;
    return blankToken((Reflect.apply(inherited, this, given) as Token).tokenType);
  }

  /**
   * chevrotain makes V8 lay the parser out for quick access, and then adds and deletes 80 methods to record the rules.
   * In the other order, that takes half the time.
   */
  protected TRACE_INIT<Result>(phase: string, run: () => Result): Result | undefined {
    if (phase === 'toFastProps') return void (this.layOut = run);
    const result = run();
    if (phase === 'performSelfAnalysis') this.layOut?.();
    return result;
  }

  /** The tables of `lookahead` take the place of these functions. */
  protected preComputeLookaheadFunctions(): void {}

  /** Runs a rule on all of the tokens. The result is undefined if they do not fit it. */
  protected root<Result>(method: ParserMethod<[], Result>, tokens: TokenList): Result | undefined {
    const last = tokens.last();
    this.endMark.startOffset = last ? endOf(last) : 0;
    if (this.isChevrotainAlone) {
      this.input = tokens.slice();
      const result = method.call(this);
      return this.errors.length > 0 ? undefined : result;
    }
    this.tokVector = tokens.items;
    this.tokVectorLength = tokens.length;
    this.currIdx = -1;
    try {
      const result = this.SUBRULE(method);
      return this.at(EOF) ? result : undefined;
    } catch (error) {
      if (error instanceof Mismatch) return undefined;
      throw error;
    }
  }

  protected override LA(ahead: number): Token {
    const index = this.currIdx + ahead;
    return index >= 0 && index < this.tokVectorLength ? (this.tokVector[index] as Token) : this.endMark;
  }

  protected override LA_FAST(ahead: number): Token {
    return this.LA(ahead);
  }

  protected at(type: TokenType, ahead = 1): boolean {
    const index = this.currIdx + ahead;
    return (index >= 0 && index < this.tokVectorLength ? (this.tokVector[index] as Token).tokenType : EOF) === type;
  }

  /** That of the next token. */
  protected get index(): number {
    return this.currIdx + 1;
  }

  /** Passes over tokens, but not over the end of the input. */
  protected advance(count: number): void {
    this.currIdx = Math.min(this.currIdx + count, this.tokVectorLength - 1);
  }

  protected override SUBRULE<Given extends unknown[], Result>(
    method: ParserMethod<Given, Result>,
    options?: SubruleMethodOpts<Given>,
  ): Result {
    const outer = this.rule;
    const { run } = (this.rule = (method as typeof method & { running: RunningRule }).running);
    const result = options?.ARGS ? run(options.ARGS[0], options.ARGS[1]) : run();
    this.rule = outer;
    return result as Result;
  }

  protected subruleInternal(method: ParserMethod<unknown[], unknown>, _: number, options?: { ARGS: [] }): unknown {
    return this.SUBRULE(method, options);
  }

  protected override CONSUME(type: TokenType): Token {
    const index = this.currIdx + 1;
    const token = index < this.tokVectorLength ? (this.tokVector[index] as Token) : this.endMark;
    if (token.tokenType !== type) this.fail(type.LABEL ?? type.name);
    this.currIdx = index;
    return token;
  }

  protected consumeInternal(type: TokenType): Token {
    return this.CONSUME(type);
  }

  private fail(expected: string): never {
    throw new Mismatch(mismatch(expected, this.LA(1)));
  }

  private startsOf(kind: ProductionKind, occurrence: number): Uint8Array {
    return this.lookahead.startsOf(this.getGAstProductions()[this.rule.name], kind, occurrence);
  }

  private candidatesOf(occurrence: number): (readonly number[])[] {
    return this.lookahead.candidatesOf(this.getGAstProductions()[this.rule.name], occurrence);
  }

  protected optionInternal(action: Action, occurrence: number): unknown {
    const starts = (this.rule.options[occurrence] ??= this.startsOf('Option', occurrence));
    if (starts[this.LA(1).tokenTypeIdx] !== 1) return undefined;
    return typeof action === 'function' ? action() : action.GATE?.() === false ? undefined : action.DEF();
  }

  protected orInternal(choice: Choice<unknown>, occurrence: number): unknown {
    const alternatives = Array.isArray(choice) ? choice : choice.DEF;
    const table = (this.rule.alternations[occurrence] ??= this.candidatesOf(occurrence));
    const candidates = table[this.LA(1).tokenTypeIdx] as readonly number[];
    for (let index = 0; index < candidates.length; index++) {
      const alternative = alternatives[candidates[index] as number] as IOrAlt<unknown>;
      if (alternative.GATE?.() !== false) return alternative.ALT();
    }
    return this.fail((Array.isArray(choice) ? undefined : choice.ERR_MSG) ?? 'something else');
  }

  /**
   * An `OR` inside an `OPTION`, for alternatives without gates, which each get `given`. It gives undefined while the
   * grammar is recorded, so a rule can call it in a loop, which unlike `MANY` needs no new closure each time. A rule can
   * have only one.
   */
  protected anyOf<Result, Given = undefined>(
    alternatives: readonly Alternative<Result, Given>[],
    given?: Given,
  ): Result | undefined {
    if (this.RECORDING_PHASE || this.isChevrotainAlone) return this.anyOfByChevrotain(alternatives, given as Given);
    const table = (this.rule.alternations[anyOfOccurrence] ??= this.candidatesOf(anyOfOccurrence));
    const candidates = table[this.LA(1).tokenTypeIdx] as readonly number[];
    if (candidates.length === 0) return undefined;
    return (alternatives[candidates[0] as number] as Alternative<Result, Given>)(given as Given);
  }

  private anyOfByChevrotain<Result, Given>(
    alternatives: readonly Alternative<Result, Given>[],
    given: Given,
  ): Result | undefined {
    const choice = alternatives.map((alternative) => ({ ALT: () => alternative(given) }));
    const result = this.option(anyOfOccurrence, (): Result => this.or(anyOfOccurrence, choice));
    return this.RECORDING_PHASE ? undefined : result;
  }

  private startsRepetition(kind: ProductionKind, occurrence: number): boolean {
    const starts = ((this.rule.repetitions[kind] ??= [])[occurrence] ??= this.startsOf(kind, occurrence));
    return starts[this.LA(1).tokenTypeIdx] === 1;
  }

  /** Says whether the action has run. */
  private repeat(kind: ProductionKind, occurrence: number, action: () => unknown): boolean {
    let before = -2;
    while (before < this.currIdx && this.startsRepetition(kind, occurrence)) {
      before = this.currIdx;
      action();
    }
    return before > -2;
  }

  private repeatWithSeparator(kind: ProductionKind, occurrence: number, list: ManySepMethodOpts<unknown>): boolean {
    if (!this.startsRepetition(kind, occurrence)) return false;
    do list.DEF();
    while (this.at(list.SEP) && this.CONSUME(list.SEP));
    return true;
  }

  protected manyInternal(occurrence: number, action: () => unknown): void {
    this.repeat('Repetition', occurrence, action);
  }

  protected atLeastOneInternal(occurrence: number, action: () => unknown): void {
    if (!this.repeat('RepetitionMandatory', occurrence, action)) this.fail('a name');
  }

  protected manySepFirstInternal(occurrence: number, list: ManySepMethodOpts<unknown>): void {
    this.repeatWithSeparator('RepetitionWithSeparator', occurrence, list);
  }

  protected atLeastOneSepFirstInternal(occurrence: number, list: AtLeastOneSepMethodOpts<unknown>): void {
    if (!this.repeatWithSeparator('RepetitionMandatoryWithSeparator', occurrence, list)) this.fail('a name');
  }
}
