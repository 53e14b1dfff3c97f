import {
  Alternation,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IProduction,
  type IToken,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  type Rule,
  Terminal,
} from 'chevrotain';

type Cursor = BaseParser & { LA_FAST(ahead: number): IToken };
type Composite = IProduction & { readonly definition: IProduction[]; readonly idx?: number };

type Decision<Result> = (this: BaseParser, alternatives?: IOrAlt<unknown>[]) => Result;

const tokenKinds = 128;

const productionKinds = {
  Alternation,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionWithSeparator,
  RepetitionMandatoryWithSeparator,
};

function findProduction(parent: Composite, kind: keyof typeof productionKinds, index: number): Composite | undefined {
  for (const child of parent.definition) {
    if (child instanceof Terminal || child instanceof NonTerminal) continue;
    const composite = child as Composite;
    const isMatch = child instanceof productionKinds[kind] && composite.idx === index;
    const found = isMatch ? composite : findProduction(composite, kind, index);
    if (found) return found;
  }
  return undefined;
}

/**
 * Decides each choice by a table of first tokens, made when it first comes up. chevrotain's own analysis serves any
 * lookahead, and costs a third of a short run; a test checks that both give the same trees.
 */
export class SingleTokenLookahead implements ILookaheadStrategy {
  private readonly ruleStarts = new Map<Rule, { tokens: number[]; mayBeEmpty: boolean }>();

  validate(): [] {
    return [];
  }

  buildLookaheadForAlternation(options: { rule: Rule; prodOccurrence: number }): Decision<number | undefined> {
    const build = (): number[][] => {
      const table: number[][] = [];
      findProduction(options.rule, 'Alternation', options.prodOccurrence)?.definition.forEach((alternative, index) => {
        const tokens: number[] = [];
        const mayBeEmpty = this.addStarts(alternative, tokens);
        for (const token of mayBeEmpty ? Array(tokenKinds).keys() : new Set(tokens)) (table[token] ??= []).push(index);
      });
      return table;
    };
    let candidates: number[][] | undefined;
    return function (alternatives) {
      const fitting = (candidates ??= build())[(this as Cursor).LA_FAST(1).tokenTypeIdx];
      return fitting?.find((index) => alternatives?.[index]?.GATE?.() !== false);
    };
  }

  buildLookaheadForOptional(options: {
    rule: Rule;
    prodOccurrence: number;
    prodType: keyof typeof productionKinds;
  }): Decision<boolean> {
    const build = (): Uint8Array => {
      const tokens: number[] = [];
      this.addSequence(
        findProduction(options.rule, options.prodType, options.prodOccurrence)?.definition ?? [],
        tokens,
      );
      const table = new Uint8Array(tokenKinds);
      for (const token of tokens) table[token] = 1;
      return table;
    };
    let starts: Uint8Array | undefined;
    return function () {
      return (starts ??= build())[(this as Cursor).LA_FAST(1).tokenTypeIdx] === 1;
    };
  }

  /** Adds the tokens that can start the sequence, and says whether it may be empty. */
  private addSequence(sequence: readonly IProduction[], tokens: number[]): boolean {
    return sequence.every((production) => this.addStarts(production, tokens));
  }

  private addStarts(production: IProduction, tokens: number[]): boolean {
    if (production instanceof Terminal) {
      tokens.push(production.terminalType.tokenTypeIdx ?? 0);
      return false;
    }
    if (production instanceof NonTerminal) {
      let starts = this.ruleStarts.get(production.referencedRule);
      if (!starts) {
        const found: number[] = [];
        starts = { tokens: found, mayBeEmpty: this.addSequence(production.referencedRule.definition, found) };
        this.ruleStarts.set(production.referencedRule, starts);
      }
      tokens.push(...starts.tokens);
      return starts.mayBeEmpty;
    }
    const { definition } = production as Composite;
    if (production instanceof Alternation) return definition.filter((one) => this.addStarts(one, tokens)).length > 0;
    const isOptional = [Option, Repetition, RepetitionWithSeparator].some((kind) => production instanceof kind);
    return this.addSequence(definition, tokens) || isOptional;
  }
}
