import { codeAt } from '../../../script/code.js';
import type { JavaScriptTemplate } from '../../../script/javascript.js';
import type { PerlTemplate } from '../../../script/perl/template.js';
import type { Emitted } from '../../../script/template.js';
import { SourceError } from '../../../source/diagnostics.js';
import { checkLimit } from '../../../source/limits.js';
import { didYouMean } from '../../../source/search.js';
import { type Location, type Source, SourceBuilder } from '../../../source/source.js';
import { Conditionals } from './conditionals.js';
import { type Directive, readDirective } from './directive-line.js';
import { isEventControl } from './event-control.js';
import { countLineEnds, indentStart, protectedEnd, vp3Directives } from './lexical.js';
import { type Macro, Macros } from './macros.js';
import type { PreprocessorHost } from './preprocess.js';
import { callFunction } from './sections.js';

export interface DirectiveRule {
  readonly run?: (state: Preprocessor, directive: Directive) => void;
  /** In place of `run`, for a directive that takes the lines after it. Gives the offset at which to go on. */
  readonly enter?: (state: Preprocessor, directive: Directive) => number;
  /** Whether it is handled in a false branch too, as `@endif` must be. */
  readonly inFalseBranch?: boolean;
  /** Whether each of its lines leaves an empty one in the output. */
  readonly leavesLine?: boolean;
  /** Whether comments are part of its argument. */
  readonly takesRawText?: boolean;
}

export type DirectiveTable = ReadonlyMap<string, DirectiveRule>;

/**
 * Each repeated include counts as this many more characters, so that a huge tree of tiny files reaches the size limit.
 */
const repeatedIncludeOverhead = 256;

/** Walks through one template and its includes, and holds the state that the directives work on. */
export class Preprocessor {
  readonly output: SourceBuilder;
  readonly macros: Macros;
  readonly conditionals = new Conditionals();
  readonly perl: PerlTemplate;
  readonly javaScript: JavaScriptTemplate;
  /** EP3's `@comment`, `@protect` and `@debug`. */
  keepsComments = true;
  protectsComments = true;
  traces = false;

  /** Whether a VP3 directive has begun and its `;` is still to come. */
  private inVp3Directive = false;
  private readonly included = new Set<string>();
  private includeDepth = 0;
  private generatedSize = 0;

  constructor(
    private readonly template: Source,
    readonly host: PreprocessorHost,
    readonly rules: DirectiveTable,
  ) {
    this.output = new SourceBuilder(template.path);
    this.macros = new Macros((size, at) => this.countGenerated(size, at), host.flavour !== 'ep3');
    this.perl = host.scripts.perlTemplate(host, host.flavour, (line, at, printed) => {
      this.emit(printed);
      this.runFromPerl(line, at);
    });
    this.javaScript = host.scripts.javaScriptTemplate(host);
    for (const [name, value] of host.defines) this.macros.define(name, { body: [value] });
  }

  run(): Source {
    this.walk(this.template);
    this.conditionals.requireClosed();
    return this.output.build();
  }

  define(name: string, macro: Macro): void {
    const earlier = this.macros.get(name);
    if (earlier) {
      const note = { message: earlier.at ? 'first defined here' : 'first defined by --define', location: earlier.at };
      this.host.report({ code: 'redefined', message: `\`${name}\` is redefined`, location: macro.at, notes: [note] });
    }
    this.macros.define(name, macro);
  }

  include(file: Source, at: Location): void {
    checkLimit('includeDepth', ++this.includeDepth, at);
    if (this.included.has(file.path)) this.countGenerated(file.text.length + repeatedIncludeOverhead, at);
    this.included.add(file.path);
    this.walk(file);
    if (file.text !== '' && !file.text.endsWith('\n')) this.output.generate('\n', at);
    this.includeDepth--;
  }

  emit({ pieces }: Pick<Emitted, 'pieces'>): void {
    for (const { text, at } of pieces) {
      this.countGenerated(text.length, at);
      this.output.generate(text.replaceAll('\r\n', '\n'), at);
    }
  }

  leaveEmptyLines(source: Source, start: number, end: number): void {
    this.output.generate('\n'.repeat(countLineEnds(source.text.slice(start, end))), source.at(start));
  }

  /**
   * Carries out a directive that EP3's Perl code has reached. A sub can call itself this way, so the depth has a
   * limit.
   */
  private runFromPerl(line: string, at: Location): void {
    checkLimit('includeDepth', ++this.includeDepth, at);
    try {
      this.walk(codeAt(line.endsWith('\n') ? line : `${line}\n`, at));
    } finally {
      this.includeDepth--;
    }
  }

  private countGenerated(size: number, at: Location): void {
    checkLimit('expansionSize', (this.generatedSize += size), at);
  }

  private walk(source: Source): void {
    const { text } = source;
    const marks = /@[A-Za-z_]\w*|\/[/*]|["\\;]/g;
    let done = 0;
    /** Writes the text before `start`, and goes on at `end`. */
    const cut = (start: number, end: number): void => {
      this.write(source, done, start);
      done = marks.lastIndex = end;
    };
    for (let match = marks.exec(text); match; match = marks.exec(text)) {
      const { 0: mark, index } = match;
      if (mark === ';') {
        if (!this.conditionals.isActive) continue;
        if (this.inVp3Directive) cut(index + 1, index + 1);
        this.inVp3Directive = false;
      } else if (mark.startsWith('@')) {
        const start = indentStart(text, index);
        if (start < 0) continue;
        cut(start, start);
        ({ done, next: marks.lastIndex } = this.directive(mark.slice(1), source.at(index)));
      } else if (this.inVp3Directive && text.startsWith('\\\n', index)) {
        cut(index, index + 2);
      } else {
        const end = (marks.lastIndex = protectedEnd(text, index, this.inVp3Directive));
        if (!mark.startsWith('/') || (this.keepsComments && this.protectsComments)) continue;
        cut(index, end);
        this.writeComment(source, index, end);
      }
    }
    this.write(source, done, text.length);
  }

  /** Handles an `@name`. The text before `done` has then been written, and scanning resumes at `next`. */
  private directive(name: string, at: Location): { done: number; next: number } {
    const { source, offset } = at;
    const nameEnd = offset + 1 + name.length;
    if (vp3Directives.has(name)) {
      if (this.conditionals.isActive) this.output.copy(source, indentStart(source.text, offset), nameEnd);
      this.inVp3Directive ||= this.conditionals.isActive;
      return { done: nameEnd, next: nameEnd };
    }
    const rule = this.rules.get(name);
    const directive = readDirective(name, at, rule !== undefined && !rule.takesRawText);
    const end = this.execute(directive, rule);
    return end === undefined ? { done: directive.start, next: nameEnd } : { done: end, next: end };
  }

  /** Carries out a directive, and gives the offset after it; undefined if the line is ordinary text. */
  private execute(directive: Directive, rule: DirectiveRule | undefined): number | undefined {
    const { at, start, end } = directive;
    const { isActive } = this.conditionals;
    if (!isActive && !rule?.inFalseBranch) {
      if (!rule) return undefined;
      this.leaveEmptyLines(at.source, start, end);
      return end;
    }
    if (this.traces && isActive) this.trace(directive);
    if (rule?.enter) return rule.enter(this, directive);
    if (!rule && !callFunction(this, directive)) return this.unknown(directive);
    rule?.run?.(this, directive);
    if (rule?.leavesLine) this.leaveEmptyLines(at.source, start, end);
    return end;
  }

  private unknown(directive: Directive): undefined {
    const { name, at } = directive;
    if (this.macros.get(name) || isEventControl(directive)) return;
    const message = `unknown directive @${name}${didYouMean(name, [...this.rules.keys(), ...vp3Directives])}`;
    if (this.host.flavour !== 'ep3') throw new SourceError('directive', at, message);
    this.host.report({ code: 'directive', severity: 'warning', message, location: at });
  }

  private trace({ name, rest, at }: Directive): void {
    const { source, offset } = at.source.origin(at.offset);
    const place = `${this.host.files.display(source.path)}:${source.lineAt(offset)}`;
    this.output.generate(`${`// ep3: ${place}: @${name}${rest}`.replaceAll('\n', ' ')}\n`, at);
  }

  private write(source: Source, start: number, end: number): void {
    if (start >= end) return;
    if (!this.conditionals.isActive) this.leaveEmptyLines(source, start, end);
    else this.macros.substitute(source, start, end, this.inVp3Directive ? 'directive' : 'verilog', this.output);
  }

  private writeComment(source: Source, start: number, end: number): void {
    if (this.conditionals.isActive && this.keepsComments) {
      this.macros.substitute(source, start, end, 'code', this.output);
      return;
    }
    // A blank keeps the words on both sides apart.
    if (this.conditionals.isActive && source.text.startsWith('/*', start)) this.output.generate(' ', source.at(start));
    this.leaveEmptyLines(source, start, end);
  }
}
