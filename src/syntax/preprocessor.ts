import { dirname } from 'node:path';
import type { Code } from '../source/codes.js';
import type { Files } from '../source/files.js';
import { checkLimit } from '../source/limits.js';
import type { Source } from '../source/source.js';
import { lex } from './lexer.js';
import { isStructural, joinTokens, type Macro, parseDefine, readList, substitute } from './macros.js';
import type { Origins } from './origins.js';
import { closes, endOf, isSystemVerilogKeyword, opens, retag, T, type Token } from './tokens.js';
import type { Span } from './tree.js';

/**
 * `compiled` expands macros and takes one branch of each conditional. `written` takes every branch, and keeps the
 * macros that stand for values as names.
 */
export type View = 'compiled' | 'written';

export interface PreprocessorOptions {
  readonly view: View;
  readonly files: Files;
  readonly defines: ReadonlyMap<string, string>;
  /** Searched before the including file's own directory and the working directory. */
  readonly includeDirectories: readonly string[];
}

export interface Problem {
  readonly code: Code;
  readonly message: string;
  readonly position: number;
  /** Only a comma is missing or left over, which is normal in a text without its generated parts. */
  readonly isComma?: true;
}

/** One test of a `` `ifdef`` chain. */
export interface Condition {
  readonly name: string;
  readonly defined: boolean;
}

/** The text of one branch of a conditional. */
export interface Branch extends Span {
  /** All that must hold for it, with the branches round it. */
  readonly guard: readonly Condition[];
  /** Whether the current defines select it. */
  readonly active: boolean;
}

interface Chain {
  readonly start: number;
  readonly outer: Pick<Branch, 'guard' | 'active'>;
  readonly outerKept: boolean;
  /** The tests of the earlier branches, negated. */
  failed: Condition[];
  taken: boolean;
  branchStart: number;
  /** The number of tokens that came before the branch. */
  outputStart: number;
}

/** Each expansion counts as at least this much text, so that a flood of tiny ones meets the limit soon. */
const leastExpansionCost = 64;

function nestingChange(tokens: readonly Token[]): number {
  let depth = 0;
  for (const token of tokens) {
    const type = token.tokenType;
    if (opens(token) || type === T.Begin || type === T.Case || type === T.Module) depth++;
    else if (closes(token) || type === T.End || type === T.EndCase || type === T.EndModule) depth--;
  }
  return depth;
}

/** Carries out the backtick directives on a stream of tokens. */
export class Preprocessor {
  readonly output: Token[] = [];
  readonly macros = new Map<string, Macro>();
  readonly problems: Problem[] = [];
  readonly branches: Branch[] = [];
  /** Each `` `include`` with the path that it led to, if any. */
  readonly includes: { readonly name: string; readonly path: string | undefined; readonly position: number }[] = [];
  /** Each `` `define`` and `` `undef`` of the text itself. */
  readonly macroLines: { readonly name: string; readonly position: number; readonly defines: boolean }[] = [];
  /** Set by `` `begin_keywords`` for a Verilog standard. */
  private isVerilog = false;

  private readonly streams: { tokens: readonly Token[]; index: number }[] = [];
  private readonly chains: Chain[] = [];
  /** The names that the compiler would have defined here. `macros` has more in the written view. */
  private readonly defined = new Set<string>();
  private readonly includeGuards = new Set<string>();
  private state: Chain['outer'] = { guard: [], active: true };
  private kept = true;
  private expanded = 0;

  constructor(
    private readonly origins: Origins,
    private readonly options: PreprocessorOptions,
  ) {
    for (const [name, body] of options.defines) {
      this.macros.set(name, { body });
      this.defined.add(name);
    }
  }

  run(tokens: readonly Token[]): this {
    this.streams.push({ tokens, index: 0 });
    for (let token = this.next(); token; token = this.next()) {
      if (token.tokenType === T.Directive) this.directive(token);
      else if (!this.kept) continue;
      else if (token.tokenType === T.Define) this.define(token);
      else this.emit(token);
    }
    for (const { start } of this.chains) this.problem('syntax', start, 'expected an `endif for this conditional');
    return this;
  }

  private peek(): Token | undefined {
    for (let stream = this.streams.at(-1); stream; stream = this.streams.at(-1)) {
      if (stream.index < stream.tokens.length) return stream.tokens[stream.index];
      this.streams.pop();
    }
    return undefined;
  }

  private next(): Token | undefined {
    const token = this.peek();
    const stream = this.streams.at(-1);
    if (stream) stream.index++;
    return token;
  }

  private problem(code: Code, position: number, message: string): void {
    this.problems.push({ code, message, position });
  }

  private emit(token: Token): void {
    const previous = this.output.at(-1);
    const isSize = previous && token.image[0] === "'" && /^(?:[\d_]+|`.*)$/.test(previous.image);
    if (isSize && token.tokenType === T.Number) return this.extendNumber(previous, token.image, endOf(token));
    if (this.isVerilog && isSystemVerilogKeyword(token.image)) retag(token, T.Name);
    this.output.push(token);
  }

  /** Joins a number whose size or digits come from a macro. */
  private extendNumber(head: Token, tail: string, end: number): void {
    const image = head.image + tail;
    const start = this.origins.offsetOf(head.startOffset);
    const isWritten = this.origins.isWritten(end);
    const joined = {
      ...head,
      image,
      startOffset: this.origins.add(image, isWritten ? { start, end } : { start: end, end }),
    };
    retag(joined, T.Number);
    this.output[this.output.length - 1] = joined;
  }

  private directive(token: Token): void {
    const name = token.image.slice(1);
    if (['ifdef', 'ifndef', 'elsif', 'else', 'endif'].includes(name)) return this.conditional(name, token);
    if (!this.kept) return;
    if (name === 'include') this.include(token);
    else if (name === 'undef') this.undefine(this.next()?.image ?? '', token);
    else if (name === 'undefineall') for (const macro of [...this.macros.keys()]) this.undefine(macro, token);
    else if (name === 'begin_keywords') this.isVerilog = this.next()?.image.includes('1364') ?? false;
    else if (name === '__FILE__' || name === '__LINE__') this.predefined(token);
    else this.use(name, token);
  }

  private predefined(token: Token): void {
    const { source, offset } = this.origins.locate(token.startOffset);
    const isFile = token.image === '`__FILE__';
    const text = isFile ? JSON.stringify(this.options.files.display(source.path)) : String(source.lineAt(offset));
    this.insert(text, { start: token.startOffset, end: endOf(token) });
  }

  private define(token: Token): void {
    const definition = parseDefine(token.image);
    if (!definition) return this.problem('syntax', token.startOffset, 'expected a name and a text after `define');
    const { name, macro } = definition;
    if (this.state.active || !this.macros.has(name)) this.macros.set(name, macro);
    if (this.state.active) this.defined.add(name);
    if (this.origins.isWritten(token.startOffset))
      this.macroLines.push({ name, position: token.startOffset, defines: true });
  }

  private undefine(name: string, { startOffset: position }: Token): void {
    if (this.options.view === 'compiled') this.macros.delete(name);
    if (this.state.active) this.defined.delete(name);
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

    const name = keyword === 'else' ? undefined : (this.next()?.image ?? '');
    const test = name === undefined ? [] : [{ name, defined: keyword !== 'ifndef' }];
    const holds = !chain.taken && test.every((condition) => this.defined.has(condition.name) === condition.defined);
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
    const token = this.peek();
    return token?.tokenType === T.Define && token.image.split(/\s+/, 2)[1] === name;
  }

  private closeBranch(chain: Chain, end: number, isLast: boolean): void {
    this.branches.push({ start: chain.branchStart, end, ...this.state });
    if (isLast) {
      this.chains.pop();
      this.state = chain.outer;
      this.kept = chain.outerKept;
    } else if (this.options.view === 'written' && nestingChange(this.output.slice(chain.outputStart)) !== 0) {
      // Branches that each open the same bracket or block cannot both be parsed: the last one stands for all.
      this.output.length = chain.outputStart;
    }
  }

  private include(directive: Token): void {
    let token = this.next();
    while (token?.tokenType === T.Directive && this.macros.has(token.image.slice(1))) {
      this.expand(token.image.slice(1), token);
      token = this.next();
    }
    let name = token?.tokenType === T.String ? token.image.slice(1, -1) : (token?.image ?? '');
    // A name without quotes runs to the next space.
    for (
      let next = this.peek();
      token && token.tokenType === T.Name && next?.startOffset === token.startOffset + name.length;
      next = this.peek()
    ) {
      name += this.next()?.image;
    }
    if (name === '<') {
      name = '';
      for (token = this.next(); token && token.image !== '>'; token = this.next()) name += token.image;
    }
    const { files, includeDirectories, view } = this.options;
    const location = this.origins.locate(directive.startOffset);
    const directories = [...includeDirectories, dirname(location.source.path), files.cwd];
    const path = files.find(name, directories);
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
    this.insert(source.text, { start: directive.startOffset, end: endOf(token ?? directive) }, source);
  }

  private use(name: string, token: Token): void {
    const macro = this.macros.get(name);
    const previous = this.output.at(-1);
    const isCompiled = this.options.view === 'compiled';
    if (!macro && isCompiled) this.problem('unknown-macro', token.startOffset, `the macro \`${name} is not defined`);
    if (previous?.tokenType === T.Number && /'s?[bodh]\s*$/i.test(previous.image)) {
      this.extendNumber(previous, macro && isCompiled ? macro.body : token.image, endOf(token));
    } else if (macro && (isCompiled || previous?.tokenType === T.Module || this.leadsToStructure(macro))) {
      this.expand(name, token);
    } else {
      retag(token, T.Name);
      this.output.push(token);
    }
  }

  private leadsToStructure(macro: Macro): boolean {
    const inner = this.macros.get(/^`([\w$]+)/.exec(macro.body)?.[1] ?? '');
    return isStructural(macro) || (inner !== undefined && isStructural(inner));
  }

  private expand(name: string, token: Token): void {
    const macro = this.macros.get(name) ?? { body: '' };
    const start = token.startOffset;
    const hasList = macro.parameters && this.peek()?.tokenType === T.Open && this.next();
    const list = hasList ? readList(() => this.next()) : undefined;
    const text = macro.parameters && !list ? undefined : substitute(macro, list?.items.map(joinTokens) ?? []);
    if (text === undefined) {
      return this.problem('macro', start, `the macro \`${name} takes ${macro.parameters?.length} arguments`);
    }
    checkLimit('macroDepth', this.origins.depthAt(start) + 1, this.origins.locate(start));
    this.insert(text, { start, end: endOf(list?.close ?? token) });
  }

  private insert(text: string, use: Span, source?: Source): void {
    this.expanded += Math.max(text.length, leastExpansionCost);
    checkLimit('expansionSize', this.expanded, this.origins.locate(use.start));
    this.streams.push({ tokens: lex(text, this.origins.add(text, use, source)).tokens, index: 0 });
  }
}
