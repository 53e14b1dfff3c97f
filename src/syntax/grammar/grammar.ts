import { EOF } from 'chevrotain';
import { trimmed } from '../../source/search.js';
import type { Origins } from '../origins.js';
import type { SharedInclude } from '../preprocessing/includes.js';
import type { Problem } from '../preprocessing/preprocessor.js';
import { withoutComments } from '../rename.js';
import type { TokenList } from '../token-list.js';
import { retag, T } from '../tokens.js';
import type { Declaration, Definition, Expression, Item, PortName, Span } from '../tree.js';
import type { Prefix } from './declarations.js';
import { ItemGrammar } from './items.js';
import { implicitType } from './shared-types.js';

export interface Parsed {
  readonly definitions: readonly Definition[];
  /** What stands outside every definition. */
  readonly items: readonly Item[];
  readonly problems: readonly Problem[];
}

const noIncludes = new Map<number, SharedInclude>();

let grammar: Grammar | undefined;

/** The one parser of a process, which takes some time to set up. */
export const theGrammar = (): Grammar => (grammar ??= new Grammar());

/** The top of the grammar: files, and the modules and packages in them. */
export class Grammar extends ItemGrammar {
  private definitions: Definition[] = [];
  private shared = noIncludes;

  /** With `validate`, chevrotain checks the grammar, decides the lookahead and runs the rules by itself. */
  constructor(validate = false) {
    super(validate);
    this.performSelfAnalysis();
  }

  /**
   * `shared` has the includes that have been parsed alone, by the index of their token. Each that stands where its items
   * can is deleted from it. If one is left, the result is of no use.
   */
  parseFile(tokens: TokenList, origins: Origins, shared = noIncludes): Parsed {
    this.load(origins);
    this.shared = shared;
    this.definitions = [];
    this.isProcedural = false;
    this.root(this.file, tokens);
    const parsed = { definitions: this.definitions, items: this.sink, problems: this.problems };
    this.definitions = [];
    this.shared = noIncludes;
    this.load(origins);
    return parsed;
  }

  /** Undefined unless the tokens are one expression. */
  parseExpression(tokens: TokenList, origins: Origins): Expression | undefined {
    this.load(origins);
    const expression = this.root(this.expression, tokens);
    return this.problems.length > 0 ? undefined : expression;
  }

  protected takeSharedInclude(): boolean {
    const shared = this.shared.get(this.index);
    if (!shared || this.isProcedural || this.isRecovering) return false;
    const { items, definitions } = shared;
    const goesOn = this.at(T.Else, 2) || this.at(T.Colon, 2);
    if (goesOn || (definitions.length > 0 && (this.isInDefinition || this.depth > 0))) return false;
    for (const item of items) this.sink.push(item);
    for (const definition of definitions) this.definitions.push(definition);
    this.shared.delete(this.index);
    this.advance(1);
    return true;
  }

  private readonly file = this.RULE('file', (): void => {
    do this.SUBRULE(this.members);
    while (!this.at(EOF) && this.strayWord());
  });

  private strayWord(): true {
    this.complain('a declaration or a statement');
    this.skip();
    return true;
  }

  /** Items and definitions, up to the end of the definition or file that holds them. */
  private readonly members = this.RULE('members', (): void => {
    do {
      this.SUBRULE(this.items);
      // Modules seldom nest: without an end of its own ahead, the outer one has lost its `endmodule`.
      if (this.isInDefinition && this.at(T.Module) && !this.hasOuterEnd()) return;
      this.OPTION(() => this.CONSUME(T.Module) && this.nestedDefinition());
    } while (!this.at(EOF) && !this.at(T.EndModule) && (this.startsMember() || this.strayWord()));
  });

  private startsMember(): boolean {
    return !this.at(T.End) && !this.at(T.EndCase) && !this.at(T.EndFunction);
  }

  private hasOuterEnd(): boolean {
    let depth = 1;
    for (let ahead = 1; depth > 0 && depth < 4 && !this.at(EOF, ahead); ahead++) {
      if (this.at(T.Module, ahead)) depth++;
      else if (this.at(T.EndModule, ahead) && this.LA(ahead).image !== 'endinterface') depth--;
    }
    return depth === 0;
  }

  protected nestedDefinition(): void {
    const { isInDefinition, isProcedural } = this;
    this.isInDefinition = true;
    this.isProcedural = false;
    this.isRecovering = false;
    this.enter();
    try {
      this.SUBRULE8(this.definition);
    } finally {
      this.isInDefinition = isInDefinition;
      this.isProcedural = isProcedural;
    }
    this.leave();
  }

  /** All after the keyword. */
  private readonly definition = this.RULE('definition', (): void => {
    const { image: keyword, startOffset: start } = this.LA(0);
    this.OPTION(() => this.CONSUME(T.Qualifier));
    const name = this.anyWord();
    const portNames: PortName[] = [];
    const isChecker = keyword === 'checker';
    let parameterList: Span | undefined;
    let portList: Span | undefined;
    const items = this.collect(() => {
      this.recovering('item', () => {
        this.MANY(() => this.SUBRULE(this.imports));
        this.OPTION1(() => (parameterList = this.CONSUME(T.Hash) && this.SUBRULE(this.parameterList)));
        this.OPTION2(() => (portList = this.SUBRULE(this.portList, { ARGS: [portNames, isChecker] })));
        this.close(T.Semicolon);
      });
      if (isChecker) this.passCheckerBody();
      else this.SUBRULE(this.members);
    });
    if (!isChecker) this.close(T.EndModule, `\`end${keyword === 'macromodule' ? 'module' : keyword}\``);
    this.SUBRULE(this.endLabel);
    this.definitions.push({
      keyword,
      name,
      parameterList,
      portList,
      portNames: trimmed(portNames),
      items,
      start,
      end: this.previousEnd,
    });
  });

  private passCheckerBody(): void {
    const first = this.LA(1);
    let depth = 1;
    this.skipThrough('`endchecker`', ({ image }) => {
      if (image === 'checker') depth++;
      return image === 'endchecker' && --depth === 0;
    });
    this.emitOpaque('construct', first);
  }

  /** A checker's ports are inputs unless they say otherwise, and one without a type takes any expression. */
  private checkerPort(prefix: Prefix | undefined): Prefix {
    const type = prefix && prefix.type !== implicitType ? prefix.type : { ...implicitType, name: 'untyped' };
    const direction = prefix?.direction === 'output' ? 'output' : 'input';
    return { role: 'port', direction, netType: undefined, type, prefixStart: prefix?.prefixStart ?? this.here };
  }

  /**
   * Whether the next entry of a header is a macro without a definition that stands for more than a name. As in Emacs,
   * that holds for one that opens the branch of a conditional and has no direction or type of its own.
   */
  private isAtPortsMacro(): boolean {
    if (this.LA(1).image[0] !== '`') return false;
    if (!this.at(T.Comma, 2) && !this.at(T.Close, 2)) return true;
    const opensEntry = this.at(T.Comma, 0) || this.at(T.Open, 0);
    return (
      opensEntry && /`(?:ifn?def|elsif|else)\b/.test(withoutComments(this.origins.textOf(this.previousEnd, this.here)))
    );
  }

  private readonly parameterList = this.RULE('parameterList', (): Span => {
    const start = this.CONSUME(T.Open).startOffset;
    const first: Prefix = {
      role: 'parameter',
      direction: undefined,
      netType: undefined,
      type: implicitType,
      prefixStart: start,
    };
    this.declarationList(
      first,
      () => this.SUBRULE(this.prefix),
      (prefix = first) => this.SUBRULE(this.declarator, { ARGS: [prefix] }),
    );
    return { start, end: this.previousEnd };
  });

  private readonly portList = this.RULE('portList', (names: PortName[] = [], isChecker = false): Span => {
    const start = this.CONSUME(T.Open).startOffset;
    this.declarationList(
      undefined,
      () => {
        // As the type of a port, `sequence` and `property` say nothing about its width.
        const word = this.LA(this.at(T.Direction) ? 2 : 1);
        if (isChecker && word.tokenType === T.Region) retag(word, T.Qualifier);
        return this.SUBRULE(this.prefix);
      },
      (given) => {
        const prefix = isChecker ? this.checkerPort(given) : given;
        const first = this.LA(1);
        const { image: name, startOffset } = this.LA(this.at(T.Dot) ? 2 : 1);
        if (this.isAtPortsMacro()) {
          this.skip();
          if (this.at(T.Open)) this.skipBrackets();
          return this.emitOpaque('macro', first);
        }
        if (prefix && this.at(T.Name)) {
          this.SUBRULE(this.declarator, { ARGS: [prefix] });
          if (!this.RECORDING_PHASE) return void names.push(this.sink[this.sink.length - 1] as Declaration);
        }
        const { expression, style } = this.SUBRULE(this.connection);
        const isPlain = expression?.kind === 'reference' && expression.name === name;
        // A port that is an expression, as in `.a({b, c})`, ties its names to the outside in unknown ways.
        if (!isPlain) this.emitOpaque('error', first);
        const isExplicit = style === 'named' && (!isPlain || prefix || expression.steps.length > 0);
        names.push({
          name,
          start: startOffset,
          ...(isExplicit && { inner: expression, innerDirection: prefix?.direction }),
        });
      },
    );
    return { start, end: this.previousEnd };
  });
}
