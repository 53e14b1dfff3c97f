import {
  Alternation,
  type IProduction,
  NonTerminal,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionMandatoryWithSeparator,
  RepetitionWithSeparator,
  type Rule,
  Terminal,
} from 'chevrotain';

type Composite = IProduction & { readonly definition: IProduction[]; readonly idx?: number };

const tokenKinds = 128;

const productionKinds = {
  Alternation,
  Option,
  Repetition,
  RepetitionMandatory,
  RepetitionWithSeparator,
  RepetitionMandatoryWithSeparator,
};

export type ProductionKind = keyof typeof productionKinds;

function findProduction(parent: Composite | undefined, kind: ProductionKind, index: number): Composite | undefined {
  for (const child of parent?.definition ?? []) {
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
export class SingleTokenLookahead {
  private readonly ruleStarts = new Map<Rule, { tokens: number[]; mayBeEmpty: boolean }>();

  /** For each kind of token, the alternatives that it can start. */
  candidatesOf(rule: Rule | undefined, occurrence: number): number[][] {
    const table = Array.from({ length: tokenKinds }, (): number[] => []);
    findProduction(rule, 'Alternation', occurrence)?.definition.forEach((alternative, index) => {
      const tokens: number[] = [];
      const mayBeEmpty = this.addStarts(alternative, tokens);
      for (const token of mayBeEmpty ? table.keys() : new Set(tokens)) table[token]?.push(index);
    });
    return table;
  }

  /** For each kind of token, 1 if it can start an optional or repeated part. */
  startsOf(rule: Rule | undefined, kind: ProductionKind, occurrence: number): Uint8Array {
    const tokens: number[] = [];
    this.addSequence(findProduction(rule, kind, occurrence)?.definition ?? [], tokens);
    const table = new Uint8Array(tokenKinds);
    for (const token of tokens) table[token] = 1;
    return table;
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
