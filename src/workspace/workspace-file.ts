import { dirname } from 'node:path';
import { type DesignFile, LibraryFile } from '../design/library/library-file.js';
import type { SearchPaths } from '../design/library/library-flags.js';
import { type Resolver, viewpointOf } from '../design/library/resolver.js';
import { ModuleInterface } from '../design/netlist/module-interface.js';
import type { Action, FileContext, ModuleRequest } from '../dialects/notation.js';
import type { Finding, Report } from '../source/diagnostics.js';
import type { SourceFile } from '../source/source-file.js';
import type { Location, Source } from '../source/source.js';
import type { View } from '../syntax/preprocessing/preprocessor.js';
import type { Input } from './design-setup.js';
import type { Design } from './design.js';
import { ExpansionSteps } from './expansion/expansion-steps.js';
import type { FilePlan, Provenance } from './expansion/step-results.js';
import { builtPath, templateKind } from './templates.js';

const isModule = (keyword: string): boolean => keyword.endsWith('module');

/** A file that may have directives, as the rest of a snapshot sees it. It offers its modules once they are expanded. */
export class WorkspaceFile implements DesignFile {
  readonly path: string;
  readonly template: FileContext['template'];
  readonly outputPath: string;
  readonly expansion: ExpansionSteps;
  private readonly resolvers = new Map<View, Resolver>();
  private text: LibraryFile | undefined;
  private readonly interfaces = new Map<string, ModuleInterface>();

  constructor(
    private readonly design: Design,
    readonly input: Input,
    readonly original: SourceFile,
    readonly action: Action,
  ) {
    this.path = original.path;
    this.template = templateKind(this.path);
    this.outputPath = input.output ?? builtPath(this.path);
    this.expansion = new ExpansionSteps(design, this);
  }

  /** The text that the file should have. Undefined before the stage `expanded`. */
  get result(): Source | undefined {
    return this.expansion.text?.result;
  }

  /** It has an error, or needs a file that has one. Its result must not be written. */
  get hasFailed(): boolean {
    return this.expansion.hasFailed;
  }

  /** Reads its directives, unless that is done. This may run a template's code. */
  ensurePlanned(): FilePlan {
    return this.expansion.ensurePlanned();
  }

  findings(): Finding[] {
    return this.expansion.findings();
  }

  /** The expandable files whose ports its directives have needed, each with the place that first did. */
  dependencies(): Map<WorkspaceFile, Location> {
    const found = new Map<WorkspaceFile, Location>();
    for (const [path, location] of this.expansion.steps.flatMap(({ result }) => [...result.effects.dependencies])) {
      const file = this.design.catalog.at(path);
      if (file instanceof WorkspaceFile && !found.has(file)) found.set(file, location);
    }
    return found;
  }

  /** Which directives made the pins and nets of a module. It is known only under `keepsProvenance`. */
  provenanceOf(name: string): Provenance | undefined {
    return this.expansion.modules.get(this.expansion.plan?.indexByName.get(name) ?? -1)?.provenance;
  }

  /** By default in the view that its directives have: a template is compiled, and other files are read as written. */
  resolverWith(ownPaths: SearchPaths, view: View = this.ownView): Resolver {
    return this.design.library.resolver(viewpointOf(ownPaths, dirname(this.path), view));
  }

  resolverFor(view: View = this.ownView): Resolver {
    const resolver = this.resolvers.get(view) ?? this.resolverWith(this.ensurePlanned().ownPaths, view);
    if (this.expansion.stage !== 'planning') this.resolvers.set(view, resolver);
    return resolver;
  }

  private get ownView(): View {
    return this.template === 'vp3' ? 'compiled' : 'written';
  }

  /** The file of a module that a directive or an instance of this file asks for, and the module's name. */
  locate(request: ModuleRequest, resolver: Resolver, report: Report): { file: DesignFile; name: string } | undefined {
    const { name, path, at } = request;
    if (name !== undefined && (path === undefined || this.has(name))) {
      const file = resolver.locate(name, this, at, report);
      return file && { file, name };
    }
    if (path === undefined) return undefined;
    const { catalog, log } = this.design;
    return log.observe({ kind: 'definitions', path }, () => {
      const file = catalog.named(path, at);
      const [first] = name === undefined ? file.names(isModule) : [name];
      return first !== undefined && file.has(first) ? { file, name: first } : undefined;
    });
  }

  fileNamedFor(module: string): DesignFile | undefined {
    if (!this.result) return undefined;
    const step = this.expansion.steps.findLast(({ result }) => result.effects.namedFiles.has(module));
    const path = step?.result.effects.namedFiles.get(module);
    return path === undefined ? undefined : this.design.catalog.at(path);
  }

  names(isWanted?: (keyword: string) => boolean): Iterable<string> {
    const { modules, indexByName } = this.ensurePlanned();
    if (modules.length > 0) {
      const isKept = (index: number): boolean => isWanted?.(modules[index]?.definition.keyword ?? '') ?? true;
      return [...indexByName].flatMap(([name, index]) => (isKept(index) ? name : []));
    }
    if (this.template !== 'vp3') return this.asLibraryFile().names(isWanted);
    // A template that failed early most likely holds the module that it is named after.
    return this.hasFailed ? [this.path.replace(/^.*[\\/]|\..*$/g, '')] : [];
  }

  has(name: string): boolean {
    const { modules, indexByName } = this.ensurePlanned();
    if (modules.length > 0) return indexByName.has(name);
    return this.template === 'vp3' ? [...this.names()].includes(name) : this.asLibraryFile().has(name);
  }

  isFinal(name: string): boolean {
    const { stage, plan } = this.expansion;
    return stage === 'expanded' || (stage === 'planned' && !plan?.indexByName.has(name));
  }

  bodyOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    this.expandNamed(name);
    return this.asLibraryFile().bodyOf(name, resolver);
  }

  interfaceOf(name: string, resolver: Resolver): ModuleInterface | undefined {
    const index = this.expandNamed(name);
    const { plan, modules } = this.expansion;
    const definition = modules.get(index)?.definition ?? plan?.modules[index]?.definition;
    if (!definition || !plan?.tree) return this.asLibraryFile().interfaceOf(name, resolver);
    // With backtick directives, what the text means depends on the view and the defines of whoever asks.
    const { result } = this;
    const own = this.resolverFor();
    if (result && resolver !== own && (plan.tree.hasDirectives || result.text.includes('`')))
      return this.asLibraryFile().interfaceOf(name, resolver);
    const sharesOwnScope = resolver.seesCompilationUnit === own.seesCompilationUnit;
    const key = `${sharesOwnScope} ${name}`;
    const known = this.interfaces.get(key);
    if (known?.definition === definition) return known;
    const environment =
      (sharesOwnScope ? this.expansion.openEnvironment() : undefined) ??
      this.resolverFor(resolver.view).environmentOf(plan.tree, this);
    const found = new ModuleInterface(definition, environment);
    this.interfaces.set(key, found);
    return found;
  }

  /** Expands a module, unless that is done or under way. Gives its index in the plan, or -1 if it is not there. */
  private expandNamed(name: string): number {
    const index = this.ensurePlanned().indexByName.get(name) ?? -1;
    if (index >= 0) this.design.scheduler.expand(this, index);
    return index;
  }

  /** The text as it stands so far, to be read without running any directive. */
  private asLibraryFile(): LibraryFile {
    const source = this.result ?? this.original;
    return this.text?.source === source ? this.text : (this.text = new LibraryFile(source));
  }
}
