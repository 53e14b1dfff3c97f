import type { Environment } from '../../design/evaluation/scope.js';
import type { DesignFile } from '../../design/library/library-file.js';
import { noSearchPaths, type SearchPaths } from '../../design/library/library-flags.js';
import type { Resolver } from '../../design/library/resolver.js';
import type { ModuleInterface } from '../../design/netlist/module-interface.js';
import type { Action, FileContext, ModuleRequest } from '../../dialects/notation.js';
import { readWiring, type Wiring } from '../../dialects/shared-settings.js';
import type { ExecPolicy } from '../../script/permission.js';
import { type Finding, SourceError } from '../../source/diagnostics.js';
import type { Edit } from '../../source/edits.js';
import { isError } from '../../source/failures.js';
import type { Source } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { Design } from '../design.js';
import type { WorkspaceFile } from '../workspace-file.js';
import { withOwnSettings } from './settings.js';
import type { StepEffects } from './step-results.js';

const noEffects = (): StepEffects => ({ findings: [], dependencies: new Map(), namedFiles: new Map() });

/** What the notations see of the file that they expand. It gathers what they report, edit and ask for. */
export class DialectContext implements FileContext {
  readonly path: string;
  readonly original: Source;
  readonly template: FileContext['template'];
  readonly outputPath: string;
  readonly action: Action;
  readonly policy: ExecPolicy;
  readonly edits: Edit[] = [];
  settings: ReadonlyMap<string, string>;
  wiring: Wiring;
  ownPaths = noSearchPaths();
  resolver: Resolver;
  hasFailed = false;
  /** `requireModule` adds each module to this list. */
  required: ModuleInterface[] = [];
  private effects = noEffects();

  constructor(
    private readonly design: Design,
    private readonly file: WorkspaceFile,
  ) {
    ({ path: this.path, original: this.original, template: this.template } = file);
    ({ outputPath: this.outputPath, action: this.action } = file);
    const { allowExec, execSeconds, asVerilogpp } = design.options;
    const isGranted = allowExec || asVerilogpp || (file.template !== undefined && file.input.isNamed);
    const permission = allowExec === false ? 'forbidden' : isGranted ? 'granted' : 'needs-flag';
    this.policy = { permission, seconds: execSeconds, cwd: design.files.cwd };
    this.settings = design.settings;
    this.wiring = readWiring(this.settings);
    this.resolver = file.resolverWith(this.ownPaths);
  }

  /** Applies the file's `// vp-ts set` comments. */
  readOwnSettings(): void {
    this.settings = withOwnSettings(this.settings, this.original, this.design.notations);
    this.wiring = readWiring(this.settings);
  }

  /** Gives what has been gathered since the last call. */
  takeEffects(): StepEffects {
    const { effects } = this;
    this.effects = noEffects();
    return effects;
  }

  readonly report = (finding: Finding): void => {
    this.hasFailed ||= isError(finding);
    this.effects.findings.push(finding);
  };

  edit(edit: Edit): void {
    this.edits.push(edit);
  }

  extendSearch(paths: SearchPaths): void {
    this.ownPaths = paths;
    this.resolver = this.file.resolverWith(paths);
  }

  environmentOf(tree: SyntaxTree): Environment {
    return this.resolver.environmentOf(tree, this.file);
  }

  canRead(path: string): boolean {
    const { catalog, log } = this.design;
    const builder = log.observe({ kind: 'builder', path }, () => catalog.builderOf(path));
    return (builder ?? catalog.readablePath(path)) !== undefined;
  }

  locate(request: ModuleRequest): { file: DesignFile; name: string } | undefined {
    return this.file.locate(request, this.resolver, this.report);
  }

  /** If the module `isNeeded`, an error in its file fails this file too. */
  findModule(request: ModuleRequest, isNeeded: boolean): ModuleInterface | undefined {
    const found = this.locate(request);
    if (!found) return undefined;
    const { file, name } = found;
    const { dependencies, namedFiles } = this.effects;
    if (isNeeded && file !== this.file && !dependencies.has(file.path)) dependencies.set(file.path, request.at);
    if (request.path !== undefined) namedFiles.set(name, file.path);
    const needsAllBranches = this.wiring['conditional-ports'] === 'guarded' && this.resolver.view !== 'written';
    const resolver = needsAllBranches ? this.file.resolverWith(this.ownPaths, 'written') : this.resolver;
    return resolver.interfaceIn(file, name);
  }

  requireModule(request: ModuleRequest): ModuleInterface {
    const { name, path, at, isLenient } = request;
    const found = this.findModule(request, true);
    if (!found && path !== undefined) {
      const what = name === undefined ? 'no module' : `no module \`${name}\``;
      throw new SourceError('unknown-module', at, `${this.design.files.display(path)} defines ${what}`);
    }
    if (!found) {
      const { code, message, notes } = this.resolver.notFound(name ?? '', at);
      throw new SourceError(code, at, message, notes);
    }
    this.required.push(found);
    const problem = found.portProblem;
    if (problem) {
      const notes = [{ message: problem.message, location: found.locate(problem.position) }];
      const message = `the ports of \`${found.name}\` have a syntax error`;
      this.report({ code: 'syntax', location: at, message, notes, severity: isLenient ? 'warning' : 'error' });
    }
    return found;
  }
}
