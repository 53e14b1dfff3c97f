import { lastAtOrBefore } from '../source/search.js';
import { Source } from '../source/source.js';
import { type Parsed, theGrammar } from './grammar/grammar.js';
import { lexInto, type Trivia } from './lexer.js';
import { Origins } from './origins.js';
import type { MacroTable } from './preprocessing/macro-table.js';
import { type Branch, Preprocessor, type PreprocessorOptions } from './preprocessing/preprocessor.js';
import { shareInclude } from './shared-includes.js';
import { type TokenList, type TokenStore, withTokenStore } from './token-list.js';
import { isSystemVerilogKeyword, retag, T, type Token } from './tokens.js';
import type { Expression, Select, Span } from './tree.js';

export interface ParseOptions extends PreprocessorOptions {
  /** Text that is not to be parsed, in order. */
  readonly hidden?: readonly Span[];
  /** The file that the text will be saved as, whose extension tells the language. By default it is the source's own. */
  readonly savedAs?: string;
}

export interface SyntaxTree extends Parsed, Pick<Preprocessor, 'includes' | 'macroLines' | 'undefinedTests'> {
  readonly source: Source;
  readonly origins: Origins;
  readonly comments: readonly Span[];
  readonly attributes: readonly Span[];
  /** The macros at the end of the text. */
  readonly macros: Pick<MacroTable, 'get' | 'isDefined' | 'allDefined'>;
  /** The branches of conditionals, inner ones first. */
  readonly branches: readonly Branch[];
  /** The names in hidden text. */
  readonly hiddenNames: ReadonlySet<string>;
  /** Without directives, both views of a text are the same, whatever the defines. */
  readonly hasDirectives: boolean;
  /** The file's name says that SystemVerilog's keywords are reserved in it. */
  readonly isSystemVerilog: boolean;
}

export function parse(source: Source, options: ParseOptions): SyntaxTree {
  return parseLexed(source, (tokens) => lexInto(tokens, source.text), options);
}

type Reader = (tokens: TokenList) => Trivia;

/** Parses the tokens of `source` that `read` adds to a list. */
export function parseLexed(source: Source, read: Reader, options: ParseOptions): SyntaxTree {
  const tree = parseOnce(source, read, options);
  if (countFaults(tree) === 0 || tree.isSystemVerilog) return tree;
  // Plain Verilog may use words such as `do` and `bit` as names.
  const reservedIn = (tokens: TokenList): Token[] =>
    tokens.slice().filter(({ image }) => isSystemVerilogKeyword(image));
  if (withTokenStore(({ lexed }) => read(lexed) && reservedIn(lexed).length === 0)) return tree;
  const readAsVerilog: Reader = (tokens) => {
    const trivia = read(tokens);
    for (const token of reservedIn(tokens)) retag(token, T.Name);
    return trivia;
  };
  const verilogTree = parseOnce(source, readAsVerilog, options);
  return countFaults(verilogTree) === 0 ? verilogTree : tree;
}

/** Carries out the directives of a text, and parses nothing. */
export function preprocess(
  source: Source,
  options: PreprocessorOptions,
): Pick<SyntaxTree, 'macros' | 'undefinedTests'> {
  return withTokenStore((store) => {
    lexInto(store.lexed, source.text);
    const { macros, undefinedTests } = new Preprocessor(store, new Origins(source), options, shareInclude).run();
    return { macros: macros.close(), undefinedTests };
  });
}

function countFaults({ problems }: SyntaxTree): number {
  return problems.filter(({ code, isExpectedGap }) => code === 'syntax' && !isExpectedGap).length;
}

/** An include that stands inside some construct cannot be shared, which shows only in the parse. */
function parseOnce(source: Source, read: Reader, options: ParseOptions): SyntaxTree {
  const attempt = (share?: typeof shareInclude): ReturnType<typeof parseStore> =>
    withTokenStore((store) => parseStore(source, store, read(store.lexed), options, share));
  const { tree, isValid } = attempt(shareInclude);
  return isValid ? tree : attempt().tree;
}

function parseStore(
  source: Source,
  store: TokenStore,
  trivia: Trivia,
  options: ParseOptions,
  share: typeof shareInclude | undefined,
): { tree: SyntaxTree; isValid: boolean } {
  const { comments, attributes, hasDirectives } = trivia;
  const origins = new Origins(source);
  const hiddenNames = new Set<string>();
  if (options.hidden?.length) dropHidden(store.lexed, options.hidden, hiddenNames);
  const preprocessor = new Preprocessor(store, origins, options, share);
  const parsed = theGrammar().parseFile(
    hasDirectives ? preprocessor.run().output : store.lexed,
    origins,
    preprocessor.shared,
  );
  const problems = [...preprocessor.problems, ...parsed.problems];
  const noteUnclosed = (last: Span | undefined, end: string): void => {
    const text = last ? source.text.slice(last.start, last.end) : '';
    if (last && text[1] === '*' && (text.length < 4 || !text.endsWith(end))) {
      problems.unshift({ code: 'syntax', message: `expected \`${end}\` to end this`, position: last.start });
    }
  };
  noteUnclosed(comments.at(-1), '*/');
  noteUnclosed(attributes.at(-1), '*)');
  const { macros, branches, includes, macroLines, undefinedTests } = preprocessor;
  const tree = {
    items: parsed.items,
    definitions: parsed.definitions,
    problems,
    source,
    origins,
    comments,
    attributes,
    macros: macros.close(),
    undefinedTests,
    branches,
    includes,
    macroLines,
    hiddenNames,
    hasDirectives,
    isSystemVerilog: /\.svh?(pp)?$/i.test(options.savedAs ?? source.path),
  };
  return { tree, isValid: preprocessor.shared.size === 0 };
}

function dropHidden(tokens: TokenList, hidden: readonly Span[], names: Set<string>): void {
  const all = tokens.slice();
  tokens.length = 0;
  for (const { image, startOffset, tokenType } of all) {
    if (spanAt(hidden, startOffset)) names.add(image);
    else tokens.add(image, startOffset, tokenType);
  }
}

/** The span that holds an offset, among spans that are in order and do not overlap. */
export function spanAt<Found extends Span>(spans: readonly Found[], offset: number): Found | undefined {
  const span = spans[lastAtOrBefore(spans, offset, ({ start }) => start)];
  return span && offset < span.end ? span : undefined;
}

/** An expression that a directive made. Macros stay as names; undefined if the text is no expression. */
export function parseExpression(text: string): Expression | undefined {
  return withTokenStore(({ lexed }) => {
    if (lexInto(lexed, text).hasDirectives)
      for (const token of lexed.slice()) if (token.tokenType === T.Directive) retag(token, T.Name);
    return theGrammar().parseExpression(lexed, new Origins(new Source('', text)));
  });
}

const stepsByText = new Map<string, readonly [Select]>();
const mostKeptSteps = 50_000;

/** One pair of brackets, as the steps of a name. The few ranges of a design come back all the time, so they are kept. */
export function parseSteps(text: string): readonly [Select] {
  let steps = stepsByText.get(text);
  if (!steps) {
    const expression = parseExpression(`x${text}`);
    const step = expression?.kind === 'reference' ? expression.steps[0] : undefined;
    steps = [
      step?.kind === 'select' ? step : { kind: 'select', left: undefined, operator: undefined, right: undefined, text },
    ];
    if (stepsByText.size >= mostKeptSteps) stepsByText.clear();
    stepsByText.set(text, steps);
  }
  return steps;
}

/** Several pairs of brackets; undefined if the text is anything else. */
export function parseDimensions(text: string): readonly Select[] | undefined {
  const expression = parseExpression(`x${text}`);
  const steps = expression?.kind === 'reference' ? expression.steps : undefined;
  return steps?.every((step) => step.kind === 'select') ? steps : undefined;
}

export const parseSelect = (text: string): Select => parseSteps(text)[0];
