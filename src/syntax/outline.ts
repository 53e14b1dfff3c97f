import { appended } from '../source/search.js';
import type { Source } from '../source/source.js';
import { lex, lexInto, type Trivia } from './lexer.js';
import { parseLexed, type ParseOptions, type SyntaxTree } from './parse.js';
import type { TokenList } from './token-list.js';
import { T, type Token } from './tokens.js';
import type { Span } from './tree.js';

interface Entry extends Span {
  readonly keyword: string;
}

const gap = String.raw`(?:\s|\/\/[^\n]*\n|\/\*[^]*?\*\/)`;
const hiders = [T.Comment, T.String, T.Define].map(({ PATTERN }) => (PATTERN as RegExp).source).join('|');
const keywords = '(?:macro|connect)?module|interface|program|package|primitive|checker';
/** A run of line comments or escaped names, with what can hold no keyword between them. A netlist is full of them. */
const passedOver = String.raw`(?:(?:\/\/[^\n]*|\\[!-~]+)(?:[^a-z/"\x60\\]|wire\b){0,256}){1,256}`;
const landmark = new RegExp(
  String.raw`${passedOver}|${hiders}|\b(?:end(?:${keywords})\b(?:\s*:\s*[\w$]+)?|(?:(?:extern|virtual)\s+(?:${keywords})\b)|(${keywords})${gap}+(?:(?:automatic|static)\s+)?([\w$\x60]+|\\[!-~]+))`,
  'g',
);

function endsDefinition(landmark: string, keyword: string): boolean {
  const nested = /^end(interface|checker)/.exec(landmark)?.[1];
  return nested ? nested === keyword : landmark.startsWith('end');
}

/**
 * Where the definitions of a file lie, found without lexing it, so that a module of a large library costs no more
 * than its own text and the directives round it.
 */
export class Outline {
  private readonly entries = new Map<string, Entry[]>();
  /** All outside the definitions, and the `` `define`` lines inside them. */
  private readonly context: Span[] = [];
  private contextTokens: readonly Token[] | undefined;

  constructor(private readonly source: Source) {
    const { text } = source;
    let open: { name: string; keyword: string; start: number } | undefined;
    let done = 0;
    const close = (end: number): void => {
      if (!open) return;
      const entry = { keyword: open.keyword, start: open.start, end };
      this.entries.set(open.name, appended(this.entries.get(open.name), entry));
      open = undefined;
      done = end;
    };
    for (const { 0: image, 1: keyword, 2: name, index } of text.matchAll(landmark)) {
      // An interface or a checker inside a definition is a part of it, and Verilog may use these words as names.
      const isNested = open && (keyword === 'interface' || keyword === 'checker');
      if (keyword && name && name !== 'class' && !isNested) {
        // Two headers of one name are the branches of a conditional.
        if (open?.name === name) continue;
        close(index);
        this.context.push({ start: done, end: index });
        open = { name, keyword, start: index };
      } else if (open && endsDefinition(image, open.keyword)) {
        close(index + image.length);
      } else if (image[0] === '`' && open) {
        this.context.push({ start: index, end: index + image.length });
      }
    }
    close(text.length);
    this.context.push({ start: done, end: text.length });
  }

  /** The names of the definitions in text order, or of those whose keyword passes a test. */
  names(isWanted?: (keyword: string) => boolean): string[] {
    return [...this.entries].flatMap(([name, [first]]) => (first && isWanted?.(first.keyword) === false ? [] : name));
  }

  has(name: string): boolean {
    return this.entries.has(name);
  }

  hasOnly(name: string): boolean {
    return this.entries.size === 1 && this.has(name);
  }

  /** The definition that holds an offset. */
  nameAt(offset: number): string | undefined {
    return [...this.entries].find(([, entries]) =>
      entries.some(({ start, end }) => start <= offset && offset < end),
    )?.[0];
  }

  /** The extent of each definition, in order. */
  get spans(): Span[] {
    return [...this.entries.values()].flat().sort((a, b) => a.start - b.start);
  }

  /** A tree that holds the definitions of this name. */
  parse(name: string, options: ParseOptions): SyntaxTree {
    const entries = this.entries.get(name) ?? [];
    return parseLexed(this.source, (tokens) => this.lexEntries(entries, tokens), options);
  }

  private lexEntries(entries: readonly Entry[], tokens: TokenList): Trivia {
    const { text } = this.source;
    this.contextTokens ??= this.context.flatMap(({ start, end }) => {
      const between = text.slice(start, end);
      return /^[ \t]*(?:[^\s/]|\/\*)/m.test(between) ? lex(between, start).tokens : [];
    });
    const context = this.contextTokens;
    let [next, hasDirectives] = [0, false];
    const passContext = (end: number, isWanted: boolean): void => {
      for (let token = context[next]; token && token.startOffset < end; token = context[++next]) {
        if (!isWanted) continue;
        tokens.add(token.image, token.startOffset, token.tokenType);
        hasDirectives ||= token.tokenType === T.Directive || token.tokenType === T.Define;
      }
    };
    const parts = entries.map(({ start, end }) => {
      passContext(start, true);
      passContext(end, false);
      return lexInto(tokens, text.slice(start, end), start);
    });
    passContext(Infinity, true);
    return {
      comments: parts.flatMap((part) => part.comments),
      attributes: parts.flatMap((part) => part.attributes),
      hasDirectives: hasDirectives || parts.some((part) => part.hasDirectives),
    };
  }
}
