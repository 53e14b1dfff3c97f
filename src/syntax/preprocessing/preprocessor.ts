import type { Code } from '../../source/codes.js';
import type { Files } from '../../source/files.js';
import { checkLimit } from '../../source/limits.js';
import type { Source } from '../../source/source.js';
import type { Origins } from '../origins.js';
import { endsWithItem, type TokenList, type TokenStore } from '../token-list.js';
import { closes, endOf, isSystemVerilogKeyword, opens, retag, T, type Token } from '../tokens.js';
import type { Span } from '../tree.js';
import { type Branch, type Chain, nestingChange } from './conditionals.js';
import { findInclude, readFileName, type SharedInclude } from './includes.js';
import { type MacroSources, MacroTable } from './macro-table.js';
import {
  isStructural,
  joinTokens,
  type Macro,
  type MacroContext,
  parseDefine,
  readList,
  substitute,
} from './macros.js';
import { TokenStream } from './token-stream.js';

export type { Branch, Condition } from './conditionals.js';

/**
 * `compiled` expands macros and takes one branch of each conditional. `written` takes every branch, and keeps the
 * macros that stand for values as names.
 */
export type View = 'compiled' | 'written';

export interface PreprocessorOptions extends MacroSources {
  readonly view: View;
  readonly files: Files;
  /** Searched before the including file's own directory and the working directory. */
  readonly includeDirectories: readonly string[];
  /** Searched for an include that is nowhere else, as Verilator searches its `-y` directories. */
  readonly libraryDirectories?: readonly string[];
}

export interface Problem {
  readonly code: Code;
  readonly message: string;
  readonly position: number;
  /** Only a comma, or a branch's statement, is missing or left over. That is normal without the generated text. */
  readonly isExpectedGap?: true;
}

/** Each expansion counts as at least this much text, so that a flood of tiny ones meets the limit soon. */
const leastExpansionCost = 64;

const conditionalDirectives = new Set(['ifdef', 'ifndef', 'elsif', 'else', 'endif']);
/** The lexer drops these directives, unless a macro gives an operand. */
const settingDirectives = new Set([
  'timescale',
  'default_nettype',
  'unconnected_drive',
  'default_decay_time',
  'default_trireg_strength',
]);
const otherDirectives = new Set(['include', 'undef', 'undefineall', 'begin_keywords']);

function isMacroUse({ tokenType, image }: Token): boolean {
  const name = image.slice(1);
  return (
    tokenType === T.Directive &&
    !(conditionalDirectives.has(name) || settingDirectives.has(name) || otherDirectives.has(name))
  );
}

/** Carries out the backtick directives on a stream of tokens. */
export class Preprocessor {
  readonly output: TokenList;
  readonly macros: MacroTable;
  /** The names that a conditional tested while they had no definition, so that one would have changed the text. */
  readonly undefinedTests = new Set<string>();
  readonly problems: Problem[] = [];
  readonly branches: Branch[] = [];
  /** Each `` `include`` with the path that it led to, if any. */
  readonly includes: { readonly name: string; readonly path: string | undefined; readonly position: number }[] = [];
  /** Each `` `define`` and `` `undef`` of the text itself. */
  readonly macroLines: { readonly name: string; readonly position: number; readonly defines: boolean }[] = [];
  /** The shared includes, by the index of the token that stands for each in the output. */
  readonly shared = new Map<number, SharedInclude>();
  /** False once a directive has acted on more than the macros that it names. */
  isSelfContained = true;
  expandedSize = 0;
  /** Set by `` `begin_keywords`` for a Verilog standard. */
  private isVerilog = false;

  private readonly stream: TokenStream;
  private readonly chains: Chain[] = [];
  private readonly includeGuards = new Set<string>();
  private state: Chain['outer'] = { guard: [], active: true };
  /** Whether tokens go to the output here. In the written view, those of a branch that is not active do too. */
  private kept = true;

  /** The store has the tokens of the text. */
  constructor(
    store: TokenStore,
    private readonly origins: Origins,
    private readonly options: PreprocessorOptions,
    private readonly share?: (
      source: Source,
      macros: MacroTable,
      options: PreprocessorOptions,
    ) => SharedInclude | undefined,
  ) {
    this.macros = new MacroTable(options);
    this.stream = new TokenStream(origins, store);
    this.output = this.stream.output;
  }

  run(): this {
    for (let token = this.stream.next(); token; token = this.stream.next()) {
      if (token.tokenType === T.Directive) this.directive(token);
      else if (!this.kept) this.stream.skipToDirective();
      else if (token.tokenType === T.Define) this.define(token);
      else this.emit(token);
    }
    for (const { start } of this.chains) this.problem('syntax', start, 'expected an `endif for this conditional');
    return this;
  }

  /** Runs on an included file alone. */
  runInclude(source: Source): void {
    this.stream.include(source, { start: 0, end: 0 });
    this.run();
  }

  private problem(code: Code, position: number, message: string): void {
    this.problems.push({ code, message, position });
  }

  private emit(token: Token): void {
    if (this.isVerilog && isSystemVerilogKeyword(token.image)) retag(token, T.Name);
    this.stream.emit(token);
    if (!this.isVerilog) this.stream.emitPlainTokens();
  }

  private directive(token: Token): void {
    const name = token.image.slice(1);
    if (conditionalDirectives.has(name)) return this.conditional(name, token);
    if (!this.kept) return;
    if (name === 'undefineall' || name === 'begin_keywords') this.isSelfContained = false;
    if (name === 'include') this.include(token);
    else if (name === 'undef') this.undefine(this.operand()?.image ?? '', token);
    else if (name === 'undefineall') for (const macro of this.macros.names()) this.undefine(macro, token);
    else if (name === 'begin_keywords') this.isVerilog = this.operand()?.image.includes('1364') ?? false;
    else if (settingDirectives.has(name)) this.skipSetting(token);
    else this.use(name, token);
  }

  /** The next token, after the macros that stand there have been expanded. */
  private operand(): Token | undefined {
    let token = this.stream.next();
    for (; token && isMacroUse(token); token = this.stream.next()) {
      const macro = this.macroFor(token.image.slice(1), token.startOffset);
      if (!macro) break;
      this.expand(macro, token);
    }
    return token;
  }

  /** Passes over operands such as `` `UNIT / 1ps``. We do not use their values, so the macros are not expanded. */
  private skipSetting(directive: Token): void {
    let depth = 0;
    this.stream.skipOnLine(directive.startOffset, (token) => {
      if (opens(token)) depth++;
      if (depth === 0) return isMacroUse(token) || /^(?:\d|\/$|[munpf]?s$)/.test(token.image);
      if (closes(token)) depth--;
      return true;
    });
  }

  private define(token: Token): void {
    const run = this.stream.takeDefines();
    if (run) return this.state.active ? this.macros.defineAll(run) : this.macros.addFallbacks(run);
    // The name may itself come from a macro.
    const line = token.image.replace(
      /^`define\s+`([\w$]+)/,
      (head, name: string) => `\`define ${this.macros.resolve(name)?.body ?? head}`,
    );
    const definition = parseDefine(line);
    if (!definition) return this.problem('syntax', token.startOffset, 'expected a name and a text after `define');
    const { name, macro } = definition;
    if (this.state.active) this.macros.define(name, macro);
    else this.macros.addFallbacks([[name, macro]]);
    if (this.origins.isWritten(token.startOffset))
      this.macroLines.push({ name, position: token.startOffset, defines: true });
  }

  private undefine(name: string, { startOffset: position }: Token): void {
    if (this.state.active) this.macros.undefine(name, this.options.view === 'written');
    if (this.origins.isWritten(position)) this.macroLines.push({ name, position, defines: false });
  }

  private conditional(keyword: string, token: Token): void {
    const position = token.startOffset;
    if (keyword.startsWith('if')) {
      const { state: outer, kept: outerKept } = this;
      this.chains.push({ start: position, outer, outerKept, failed: [], taken: false, branchStart: 0, outputStart: 0 });
      checkLimit('nesting', this.chains.length, this.origins.locate(position));
    }
    const chain = this.chains.at(-1);
    if (!chain) return this.problem('syntax', position, `expected an \`ifdef before this \`${keyword}`);
    if (!keyword.startsWith('if')) this.closeBranch(chain, position, keyword === 'endif');
    if (keyword === 'endif') return;

    const name =
      keyword === 'else' ? undefined : ((chain.outerKept ? this.operand() : this.stream.next())?.image ?? '');
    const { macros } = this;
    if (name && chain.outer.active && !chain.taken && !macros.isDefined(name)) this.undefinedTests.add(name);
    const test = name === undefined ? [] : [{ name, defined: keyword !== 'ifndef' }];
    const holds = !chain.taken && test.every((condition) => macros.isDefined(condition.name) === condition.defined);
    const isGuard = keyword === 'ifndef' && name !== undefined && this.isIncludeGuard(name);
    const guard = isGuard ? chain.outer.guard : [...chain.outer.guard, ...chain.failed, ...test];
    this.state = { guard, active: chain.outer.active && holds };
    const isRepeat = isGuard && this.includeGuards.has(name) && !this.origins.isWritten(position);
    this.kept = this.options.view === 'compiled' ? this.state.active : chain.outerKept && !isRepeat;
    if (isGuard && this.kept) this.includeGuards.add(name);
    chain.taken ||= holds;
    chain.failed = [...chain.failed, ...test.map((condition) => ({ ...condition, defined: !condition.defined }))];
    chain.branchStart = position;
    chain.outputStart = this.output.length;
  }

  private isIncludeGuard(name: string): boolean {
    const token = this.stream.peek();
    return token?.tokenType === T.Define && token.image.split(/\s+/, 2)[1] === name;
  }

  private closeBranch(chain: Chain, end: number, isLast: boolean): void {
    this.branches.push({ start: chain.branchStart, end, ...this.state });
    if (isLast) {
      this.chains.pop();
      this.state = chain.outer;
      this.kept = chain.outerKept;
    } else if (this.options.view === 'written' && nestingChange(this.output, chain.outputStart) !== 0) {
      // Branches that each open the same bracket or block cannot both be parsed: the last one stands for all.
      this.output.length = chain.outputStart;
    }
  }

  private include(directive: Token): void {
    const { name, last } = readFileName(this.operand(), this.stream);
    const { files, view } = this.options;
    const location = this.origins.locate(directive.startOffset);
    const { path, directories } = findInclude(name, location.source.path, this.options);
    this.includes.push({ name, path, position: directive.startOffset });
    if (!path) {
      const searched = [...new Set(directories.map((directory) => files.display(directory)))].join(', ');
      return this.problem(
        'include',
        directive.startOffset,
        `cannot find the include file ${name}; searched ${searched}`,
      );
    }
    // With every branch taken, nothing would stop a file that includes itself under a condition.
    if (view === 'written' && this.origins.liesInFile(directive.startOffset, path)) return;
    checkLimit('includeDepth', this.origins.depthAt(directive.startOffset) + 1, location);
    const source = files.read(path, location);
    this.countExpansion(source.text, directive.startOffset);
    const use = { start: directive.startOffset, end: endOf(last ?? directive) };
    const mayShare = view === 'compiled' && !this.isVerilog && this.origins.isWritten(use.start);
    const shared = mayShare ? this.share?.(source, this.macros, this.options) : undefined;
    // A second copy needs positions of its own.
    const fits = shared && !this.origins.hasAdopted(shared.origins) && (!shared.hasTokens || endsWithItem(this.output));
    if (fits) this.takeShared(shared, use);
    else this.stream.include(source, use);
  }

  private takeShared(shared: SharedInclude, use: Span): void {
    const { guard } = this.state;
    this.origins.adopt(shared.origins, use);
    this.macros.defineAll(shared.macros);
    for (const problem of shared.problems) this.problems.push(problem);
    for (const include of shared.includes) this.includes.push(include);
    for (const name of shared.undefinedTests) this.undefinedTests.add(name);
    for (const branch of shared.branches)
      this.branches.push(guard.length > 0 ? { ...branch, guard: [...guard, ...branch.guard] } : branch);
    checkLimit('expansionSize', (this.expandedSize += shared.expandedSize), this.origins.locate(use.start));
    if (!shared.hasTokens) return;
    this.shared.set(this.output.length, shared);
    this.stream.emitShared(use);
  }

  private macroFor(name: string, position: number): Macro | undefined {
    if (name !== '__FILE__' && name !== '__LINE__') return this.macros.resolve(name);
    const { source, offset } = this.origins.locate(position, 'end');
    const isFile = name === '__FILE__';
    return { body: isFile ? JSON.stringify(this.options.files.display(source.path)) : String(source.lineAt(offset)) };
  }

  private use(name: string, token: Token): void {
    const macro = this.macroFor(name, token.startOffset);
    const isCompiled = this.options.view === 'compiled';
    if (!macro && isCompiled) this.problem('unknown-macro', token.startOffset, `the macro \`${name} is not defined`);
    const previous = this.output.last()?.tokenType;
    // After `input` or `wire`, a macro with arguments builds a type or a name, and could not be parsed as a call.
    const buildsName =
      previous === T.Module || (macro?.parameters && (previous === T.Direction || previous === T.NetType));
    const isAlwaysExpanded = isCompiled || name === '__FILE__' || name === '__LINE__' || buildsName;
    if (macro && (isAlwaysExpanded || this.expandsToStructure(macro))) this.expand(macro, token);
    else this.stream.emitUnexpanded(token);
  }

  private expandsToStructure(macro: Macro): boolean {
    const inner = this.macros.get(/^`([\w$]+)/.exec(macro.body)?.[1] ?? '');
    return isStructural(macro) || (inner !== undefined && isStructural(inner));
  }

  private expand(macro: Macro, token: Token): void {
    const start = token.startOffset;
    const hasList = macro.parameters && this.stream.peek()?.tokenType === T.Open && this.stream.next();
    const list = hasList ? readList(() => this.stream.next()) : undefined;
    const outerDepth = this.origins.depthAt(start);
    const context: MacroContext = {
      resolve: (name) => this.macroFor(name, start),
      checkLimits: (text, depth) => {
        checkLimit('macroDepth', outerDepth + depth + 1, this.origins.locate(start));
        this.countExpansion(text, start);
      },
    };
    const values = list?.items.map(joinTokens) ?? [];
    const text = macro.parameters && !list ? undefined : substitute(macro, values, context);
    if (text === undefined) {
      return this.problem('macro', start, `the macro ${token.image} takes ${macro.parameters?.length} arguments`);
    }
    context.checkLimits(text, 0);
    this.stream.insert(text, { start, end: endOf(list?.close ?? token) });
  }

  private countExpansion(text: string, position: number): void {
    this.expandedSize += Math.max(text.length, leastExpansionCost);
    checkLimit('expansionSize', this.expandedSize, this.origins.locate(position));
  }
}
