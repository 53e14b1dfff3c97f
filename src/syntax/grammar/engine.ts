import {
  EmbeddedActionsParser,
  EOF,
  type IOrAlt,
  type IParserConfig,
  type ParserMethod,
  type TokenType,
} from 'chevrotain';
import { type Token, vocabulary } from '../tokens.js';
import { type ProductionKind, SingleTokenLookahead } from './lookahead.js';

/** What the engine keeps for a rule. Each table is made when its choice first comes up, and is found by its number. */
interface RunningRule {
  readonly name: string;
  /** chevrotain's number for the rule. */
  readonly key: number;
  readonly run: (first?: unknown, second?: unknown) => unknown;
  readonly options: Uint8Array[];
  readonly repetitions: Uint8Array[];
  readonly alternations: (readonly (readonly number[])[])[];
}

type Action = (() => unknown) | { readonly GATE?: () => boolean; readonly DEF: () => unknown };
type Choice = IOrAlt<unknown>[] | { readonly DEF: IOrAlt<unknown>[]; readonly ERR_MSG?: string };

const steps = ['subruleInternal', 'consumeInternal', 'optionInternal', 'manyInternal', 'orInternal'];

/**
 * chevrotain's parser, with plainer forms of the five steps that run for each token. Its own also serve concrete syntax
 * trees, backtracking and automatic recovery, which this grammar does not use. A test checks that both give the same.
 */
export abstract class Engine extends EmbeddedActionsParser {
  declare private readonly tokVector: readonly Token[];
  declare private currIdx: number;
  declare private currRuleShortName: number;
  declare private readonly fullRuleNameToShort: Record<string, number>;
  declare private readonly consumeInternalError: (expected: TokenType, actual: Token) => never;
  declare private readonly raiseNoAltException: (occurrence: number, expected: string | undefined) => never;

  private readonly lookahead: SingleTokenLookahead;
  /** The rule that is running. Code that catches an error from an inner rule must put it back. */
  protected rule: RunningRule = { name: '', key: 0, run: () => 0, options: [], repetitions: [], alternations: [] };

  /** With `validate`, chevrotain checks the grammar, decides the lookahead and runs the rules by itself. */
  constructor(validate: boolean, errorMessageProvider: IParserConfig['errorMessageProvider']) {
    const lookahead = new SingleTokenLookahead();
    const config = { maxLookahead: 1, skipValidations: !validate, errorMessageProvider };
    super(vocabulary, validate ? config : { ...config, lookaheadStrategy: lookahead });
    this.lookahead = lookahead;
    for (const step of validate ? steps : [])
      Reflect.set(this, step, Reflect.get(EmbeddedActionsParser.prototype, step));
  }

  protected override RULE<Run extends (...given: never[]) => unknown>(
    name: string,
    run: Run,
  ): ParserMethod<Parameters<Run>, ReturnType<Run>> {
    const method = super.RULE(name, run);
    const key = this.fullRuleNameToShort[name] ?? 0;
    return Object.assign(method, { running: { name, key, run, options: [], repetitions: [], alternations: [] } });
  }

  /** Runs a rule on all of the input. */
  protected root<Result>(method: ParserMethod<[], Result>): Result {
    this.rule = Reflect.get(method, 'running') as RunningRule;
    return method.call(this);
  }

  protected resume(rule: RunningRule): void {
    this.rule = rule;
    this.currRuleShortName = rule.key;
  }

  protected subruleInternal({ running }: { running: RunningRule }, _: number, options?: { ARGS: unknown[] }): unknown {
    const outer = this.rule;
    this.resume(running);
    const result = options ? running.run(options.ARGS[0], options.ARGS[1]) : running.run();
    this.resume(outer);
    return result;
  }

  protected at(type: TokenType, ahead = 1): boolean {
    const index = this.currIdx + ahead;
    return (index >= 0 && index < this.tokVector.length ? (this.tokVector[index] as Token).tokenType : EOF) === type;
  }

  /** chevrotain ends the tokens with an end mark while a rule runs. */
  private get nextToken(): Token {
    return this.tokVector[this.currIdx + 1] as Token;
  }

  protected consumeInternal(type: TokenType): Token {
    const token = this.nextToken;
    if (token.tokenType !== type) this.consumeInternalError(type, token);
    this.currIdx++;
    return token;
  }

  private startsOf(kind: ProductionKind, occurrence: number): Uint8Array {
    return this.lookahead.startsOf(this.getGAstProductions()[this.rule.name], kind, occurrence);
  }

  protected optionInternal(action: Action, occurrence: number): unknown {
    const starts = (this.rule.options[occurrence] ??= this.startsOf('Option', occurrence));
    if (starts[this.nextToken.tokenTypeIdx] !== 1) return undefined;
    return typeof action === 'function' ? action() : action.GATE?.() === false ? undefined : action.DEF();
  }

  protected manyInternal(occurrence: number, action: () => unknown): void {
    const starts = (this.rule.repetitions[occurrence] ??= this.startsOf('Repetition', occurrence));
    for (let before = -2; before < this.currIdx && starts[this.nextToken.tokenTypeIdx] === 1;) {
      before = this.currIdx;
      action();
    }
  }

  protected orInternal(choice: Choice, occurrence: number): unknown {
    const alternatives = Array.isArray(choice) ? choice : choice.DEF;
    const { name, alternations } = this.rule;
    const table = (alternations[occurrence] ??= this.lookahead.candidatesOf(
      this.getGAstProductions()[name],
      occurrence,
    ));
    const candidates = table[this.nextToken.tokenTypeIdx] ?? [];
    for (let index = 0; index < candidates.length; index++) {
      const alternative = alternatives[candidates[index] as number] as IOrAlt<unknown>;
      if (alternative.GATE?.() !== false) return alternative.ALT();
    }
    return this.raiseNoAltException(occurrence, Array.isArray(choice) ? undefined : choice.ERR_MSG);
  }
}
