import { dirname } from 'node:path';
import type { Environment } from '../design/evaluation/scope.js';
import { type DesignFile, LibraryFile } from '../design/library/library-file.js';
import { noSearchPaths, type SearchPaths } from '../design/library/library-flags.js';
import type { Resolver } from '../design/library/library.js';
import { Database } from '../design/netlist/database.js';
import { ModuleInterface } from '../design/netlist/module-interface.js';
import { isBuiltFile } from '../dialects/built-file.js';
import type { Action, Directive, Expansion, FileContext, ModuleRequest } from '../dialects/notation.js';
import { readWiring, type Wiring } from '../dialects/shared-settings.js';
import type { ExecPolicy } from '../script/permission.js';
import { type Finding, SourceError } from '../source/diagnostics.js';
import { applyEdits, type Edit } from '../source/edits.js';
import type { SourceFile } from '../source/source-file.js';
import type { Location, Source } from '../source/source.js';
import { parse, type SyntaxTree } from '../syntax/parse.js';
import type { View } from '../syntax/preprocessor.js';
import { mayHaveConflict, requireNoConflict, withoutGeneratedConflicts } from './conflicts.js';
import { findingFrom, isError } from './findings.js';
import type { Input } from './inputs.js';
import { type MissingFact, missingFacts, requireNoLostName } from './lost-names.js';
import { type ModuleJob, moduleJobs } from './module-job.js';
import { builtPath, templateKind } from './paths.js';
import type { Project } from './project.js';
import { withOwnSettings } from './settings.js';
import { differsOnlyInLayout, offsetAfterLayout, requireIntact } from './text-checks.js';

const isModule = (keyword: string): boolean => keyword.endsWith('module');

const stripped = (text: Source, expansions: readonly Expansion[]): Source =>
  expansions.reduce((rest, each) => each.strip?.(rest) ?? rest, text);

/** One file on its way from the text that was read to its result. */
export class Unit implements DesignFile, FileContext {
  readonly path: string;
  readonly template: FileContext['template'];
  /** The files whose modules it uses, with where it first does. */
  readonly dependencies = new Map<Unit, Location>();
  readonly expansions: Expansion[] = [];
  settings: ReadonlyMap<string, string>;
  wiring: Wiring;
  hasFailed = false;
  /** Set once all of its modules are expanded. */
  result: Source | undefined;

  private stage: 'new' | 'preparing' | 'prepared' = 'new';
  private jobList: readonly ModuleJob[] = [];
  private readonly jobsByName = new Map<string, ModuleJob>();
  private jobsLeft = 0;
  private environment: Environment | undefined;
  /** The text that was read, without its merge conflicts. */
  private merged: Source | undefined;
  private readonly edits: Edit[] = [];
  /** The result with its layout, which knows the directive behind each piece. */
  private expanded: Source | undefined;
  /** The modules whose ports the running directive has asked for. */
  private requested: ModuleInterface[] = [];
  private readonly missingFacts = new Map<Directive, readonly MissingFact[]>();
  private readonly namedFiles = new Map<string, DesignFile>();
  /** What a library file has to say waits here until a directive needs its ports. */
  private withheld: Finding[] | undefined = [];
  /** The nets about which a directive has said itself that its text may not compile. */
  readonly doubtedNets = new Set<string>();
  private ownPlaces = noSearchPaths();
  private readonly resolvers = new Map<View, Resolver>();
  private readonly libraryFiles = new Map<Source, LibraryFile>();

  constructor(
    private readonly project: Project,
    readonly input: Input,
    readonly original: SourceFile,
    readonly action: Action,
  ) {
    this.path = original.path;
    this.template = templateKind(this.path);
    this.settings = project.settings;
    this.wiring = readWiring(this.settings);
  }

  get outputPath(): string {
    return this.input.output ?? builtPath(this.path);
  }

  get policy(): ExecPolicy {
    return this.project.policyFor(this.template !== undefined && this.input.isNamed);
  }

  get resolver(): Resolver {
    return this.resolverFor(this.template === 'vp3' ? 'compiled' : 'written');
  }

  resolverFor(view: View): Resolver {
    const resolver = this.resolvers.get(view) ?? this.project.resolverFor(this.ownPlaces, dirname(this.path), view);
    this.resolvers.set(view, resolver);
    return resolver;
  }

  extendSearch(places: SearchPaths): void {
    this.ownPlaces = places;
    this.resolvers.clear();
  }

  readonly report = (finding: Finding): void => {
    this.hasFailed ||= isError(finding);
    if (finding.code === 'generated-code' && finding.signal) this.doubtedNets.add(finding.signal);
    if (this.withheld) this.withheld.push(finding);
    else this.project.findings.report(finding);
  };

  /** The run needs this file, so its findings count. */
  require(): void {
    const { withheld } = this;
    if (!withheld) return;
    this.withheld = undefined;
    withheld.forEach(this.project.findings.report);
    for (const child of this.dependencies.keys()) child.require();
  }

  edit(edit: Edit): void {
    this.edits.push(edit);
  }

  /** Runs a step whose failure costs this file alone. */
  attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.report(findingFrom(error, this.original.at(0), this.project.options.debug));
    }
  }

  /** The modules that have to be expanded; none if the file has no directive. */
  get jobs(): readonly ModuleJob[] {
    if (this.stage === 'new') {
      this.stage = 'preparing';
      this.attempt(() => this.prepare());
      this.stage = 'prepared';
    }
    return this.jobList;
  }

  get isPreparing(): boolean {
    return this.stage === 'preparing';
  }

  /** The last definition of a name counts. */
  jobFor(name: string): ModuleJob | undefined {
    return this.jobs.length > 0 ? this.jobsByName.get(name) : undefined;
  }

  get tree(): SyntaxTree | undefined {
    return this.environment?.tree;
  }

  /** A `.vp` has no generated text to trim, and without its expansions it is no Verilog. */
  private get expands(): boolean {
    return this.action !== 'trim' || this.template === 'vp3';
  }

  private prepare(): void {
    const { notations, options } = this.project;
    let source: Source = this.original;
    this.settings = withOwnSettings(this.settings, source, notations);
    this.wiring = readWiring(this.settings);
    if (mayHaveConflict(source) && !this.template && this.action !== 'lint') {
      const opened = notations.flatMap((notation) => notation.open(this, source) ?? []);
      source = this.merged = withoutGeneratedConflicts(source, (text) => stripped(text, opened));
    }
    for (const notation of notations) {
      const expansion = notation.open(this, source);
      if (!expansion || (!this.template && (this.action === 'lint' || isBuiltFile(source.text)))) continue;
      this.expansions.push(expansion);
      source = expansion.strip?.(source) ?? source;
      if (this.expands) source = expansion.generate?.(source) ?? source;
    }
    requireNoConflict(source);
    const needsTree = this.expands && this.expansions.length > 0;
    if (!needsTree && !options.recursive) return this.settle(source);
    const hidden = this.project.hiddenSpans(source);
    const tree = parse(source, { hidden, ...this.resolver.parseOptions });
    if (this.template === 'vp3') this.reportProblems(tree);
    this.environment = this.resolver.environmentOf(tree, this);
    this.jobList = moduleJobs(tree, needsTree ? this.expansions.map((expansion) => expansion.directives(tree)) : []);
    for (const job of this.jobList) if (job.definition.name) this.jobsByName.set(job.definition.name, job);
    this.jobsLeft = this.jobList.length;
    if (this.jobsLeft === 0) this.complete(tree);
  }

  /** A template is a program, which must be right; other files are often expanded in the middle of an edit. */
  private reportProblems({ problems, origins }: SyntaxTree): void {
    for (const { code, message, position, isComma } of problems) {
      const awaitsGeneratedText = isComma && this.expansions.length > 1;
      if (!awaitsGeneratedText) this.report({ code, message, location: origins.locate(position), severity: 'error' });
    }
  }

  /** Expands one module, whose children are done. */
  expand(job: ModuleJob): void {
    const { environment } = this;
    job.isDone = true;
    if (!environment || this.hasFailed) return;
    const { definition, directives } = job;
    const { origins } = environment.tree;
    this.attempt(() => {
      if (directives.length === 0) return;
      const readsAllPins = directives.some(({ reads }) => reads === 'all-pins');
      const database = (job.database = new Database({
        definition,
        environment,
        findModule: ({ module, start }) => this.findModule({ name: module, at: origins.locate(start) }, readsAllPins),
      }));
      const instanceCount = directives.filter(({ phase }) => phase === 'instances').length;
      const children = new Map<Directive, readonly ModuleInterface[]>();
      const run = (directive: Directive): void => {
        children.set(directive, (this.requested = []));
        directive.expand(database);
      };
      for (const directive of directives.slice(0, instanceCount)) this.attempt(() => run(directive));
      database.connectWildcards();
      if (this.hasFailed) return;
      directives.slice(instanceCount).forEach(run);
      const facts = this.template
        ? []
        : missingFacts(database, children, (name, at) => this.resolver.notFound(name, at));
      for (const [directive, missing] of facts) this.missingFacts.set(directive, missing);
    });
    if (--this.jobsLeft === 0 && !this.hasFailed) this.attempt(() => this.complete(environment.tree));
    this.project.options.onExpanded?.();
  }

  private complete(tree: SyntaxTree): void {
    const expansions = this.expands ? this.expansions : [];
    for (const expansion of expansions) expansion.complete?.(tree);
    const edited = applyEdits(tree.source, this.edits);
    this.settle(expansions.reduceRight((text, expansion) => expansion.finish?.(text) ?? text, edited));
    const { keepsDatabases } = this.project.options;
    this.missingFacts.clear();
    // V8 would keep the texts alive for a long time through an old array that is merely dropped.
    this.edits.length = 0;
    for (const job of this.jobList) {
      job.expanded = job.database?.toInterface();
      job.directives = [];
      if (!keepsDatabases) job.database = undefined;
    }
  }

  private settle(result: Source): void {
    const { original, expansions, tree } = this;
    if (this.expands && expansions.length > 0) this.expanded = result;
    const isLayoutOnly = !this.project.options.reformat && this.action !== 'trim' && !this.template;
    if (isLayoutOnly ? differsOnlyInLayout(result.text, original.text) : result.text === original.text) {
      this.result = original;
      return;
    }
    if (!this.template) {
      const handWritten = expansions.findLast((expansion) => expansion.handWritten)?.handWritten;
      const strip = (text: Source): Source => stripped(text, expansions);
      const before = handWritten ?? this.merged ?? original;
      requireIntact(before, result, strip);
      if (tree) requireNoLostName({ before, after: result, tree }, strip, this.missingFacts);
    }
    this.result = result;
  }

  get hasGeneratedText(): boolean {
    return this.expanded !== undefined;
  }

  /** The directive that wrote the text at an offset of the result; undefined if the user did. */
  directiveAt(offset: number): Location | undefined {
    const { expanded, result } = this;
    const origin = result && expanded?.origin(offsetAfterLayout(result.text, offset, expanded.text));
    return origin?.copied === false ? origin : undefined;
  }

  fileNamedFor(module: string): DesignFile | undefined {
    return this.result && this.namedFiles.get(module);
  }

  environmentOf(tree: SyntaxTree): Environment {
    return this.resolver.environmentOf(tree, this);
  }

  canRead(path: string): boolean {
    return (this.project.builderOf(path) ?? this.project.readablePath(path)) !== undefined;
  }

  locate(request: ModuleRequest): { file: DesignFile; name: string } | undefined {
    const { name, path, at } = request;
    if (name !== undefined && (path === undefined || this.has(name))) {
      const home = this.resolver.locate(name, this, at);
      return home && { file: home, name };
    }
    const home = path === undefined ? undefined : this.project.fileAt(path, at);
    if (home) this.project.noteUse(this, home);
    const [first] = name === undefined ? (home?.names(isModule) ?? []) : [name];
    return home && first !== undefined && home.has(first) ? { file: home, name: first } : undefined;
  }

  /** This file fails with the module's file only if the module `isNeeded`. */
  private findModule(request: ModuleRequest, isNeeded: boolean): ModuleInterface | undefined {
    const found = this.locate(request);
    if (!found) return undefined;
    if (isNeeded && found.file instanceof Unit && found.file !== this && !this.dependencies.has(found.file)) {
      this.dependencies.set(found.file, request.at);
      if (!this.withheld) found.file.require();
    }
    if (request.path !== undefined) this.namedFiles.set(found.name, found.file);
    const isGuarded = this.wiring['conditional-ports'] === 'guarded';
    return (isGuarded ? this.resolverFor('written') : this.resolver).interfaceIn(found.file, found.name);
  }

  requireModule(request: ModuleRequest): ModuleInterface {
    const { name, path, at, isLenient } = request;
    const found = this.findModule(request, true);
    if (!found && path !== undefined) {
      const what = name === undefined ? 'no module' : `no module \`${name}\``;
      throw new SourceError('unknown-module', at, `${this.project.files.display(path)} defines ${what}`);
    }
    if (!found) {
      const { code, message, notes } = this.resolver.notFound(name ?? '', at);
      throw new SourceError(code, at, message, notes);
    }
    this.requested.push(found);
    const problem = found.portProblem;
    if (problem) {
      const notes = [{ message: problem.message, location: found.locate(problem.position) }];
      const message = `the ports of \`${found.name}\` have a syntax error`;
      this.report({ code: 'syntax', location: at, message, notes, severity: isLenient ? 'warning' : 'error' });
    }
    return found;
  }

  private asLibraryFile(source: Source): LibraryFile {
    const file = this.libraryFiles.get(source) ?? new LibraryFile(source);
    this.libraryFiles.set(source, file);
    return file;
  }

  names(isWanted?: (keyword: string) => boolean): Iterable<string> {
    if (this.jobs.length > 0) {
      return [...this.jobsByName].flatMap(([name, job]) => (isWanted?.(job.definition.keyword) === false ? [] : name));
    }
    // A template that failed early most likely holds the module that it is named after.
    if (this.template === 'vp3' && this.hasFailed) return [this.path.replace(/^.*[\\/]|\..*$/g, '')];
    return this.template === 'vp3' ? [] : this.asLibraryFile(this.original).names(isWanted);
  }

  has(name: string): boolean {
    if (this.jobs.length > 0) return this.jobsByName.has(name);
    return this.template === 'vp3' ? [...this.names()].includes(name) : this.asLibraryFile(this.original).has(name);
  }

  isFinal(name: string): boolean {
    return !this.isPreparing && (this.result !== undefined || this.jobFor(name) === undefined);
  }

  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    return this.asLibraryFile(this.result ?? this.original).bodyOf(name, resolver);
  }

  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    const job = this.jobFor(name);
    const { environment } = this;
    if (!job || !environment) return this.asLibraryFile(this.result ?? this.original).interfaceOf(name, resolver);
    this.project.scheduler.expandModule(this, job);
    // With backtick directives, what the text means depends on the view and the defines of whoever asks.
    const isSameForAll = !environment.tree.hasDirectives && !this.result?.text.includes('`');
    if (this.result && !isSameForAll && resolver !== this.resolver) {
      return this.asLibraryFile(this.result).interfaceOf(name, resolver);
    }
    return (job.expanded ??= job.database?.toInterface()) ?? new ModuleInterface(job.definition, environment);
  }
}
