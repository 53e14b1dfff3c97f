import type { Environment } from '../../design/evaluation/scope.js';
import { noSearchPaths } from '../../design/library/library-flags.js';
import type { Finding } from '../../source/diagnostics.js';
import { isError } from '../../source/failures.js';
import type { Reads } from '../cache/read-log.js';
import type { Design } from '../design.js';
import type { WorkspaceFile } from '../workspace-file.js';
import { DialectContext } from './dialect-context.js';
import { FileExpansion } from './file-expansion.js';
import type { ExpandedModule, ExpandedText, FilePlan, StepResult } from './step-results.js';

/**
 * - `read`: only the original text is known.
 * - `planning`: the notations are reading it, and a template's code may be running.
 * - `planned`: its module names and search paths are known. Its modules are expanded one by one, children first.
 * - `expanded`: its result is known. A file that fails on the way stays `planned`.
 */
export type Stage = 'read' | 'planning' | 'planned' | 'expanded';

const noPlan: FilePlan = { ownPaths: noSearchPaths(), tree: undefined, modules: [], indexByName: new Map() };

/** The plan, or the index of a module in it. */
type StepName = 'plan' | number;

interface Step {
  readonly name: StepName;
  readonly result: StepResult;
  readonly reads: Reads;
}

/**
 * Takes the steps of one file's expansion, and holds their results. A step is taken over from an earlier snapshot if it
 * is the same step of the same text, and all that it read is unchanged. At the first one that is not, the notations
 * start afresh, since they keep state from step to step.
 */
export class ExpansionSteps {
  stage: Stage = 'read';
  /** An error has been found in the file, by a step or later. No further step is taken. */
  hasFailed = false;
  /** What the scheduler has found, which belongs to no step. */
  readonly schedulingFindings: Finding[] = [];
  steps: Step[] = [];
  plan: FilePlan | undefined;
  text: ExpandedText | undefined;
  readonly modules = new Map<number, ExpandedModule>();
  /** Whether the notations have run in this snapshot. */
  hasRun = false;
  private expansion: FileExpansion | undefined;
  private environment: Environment | undefined;
  /** What the running step has read, or between steps what the next one will rely on. */
  private reads: Reads = new Map();

  constructor(
    private readonly design: Design,
    private readonly file: WorkspaceFile,
  ) {}

  /** Brings the file to the stage `planned`. During `planning`, it gives an empty plan. */
  ensurePlanned(): FilePlan {
    if (this.stage === 'read') {
      this.stage = 'planning';
      this.take('plan');
    }
    return this.plan ?? noPlan;
  }

  /** Expands the module with this index in the plan. The scheduler calls it once the children are done. */
  expandModule(index: number): void {
    if (!this.hasFailed) this.take(index);
  }

  /** What the expansion has found so far. */
  findings(): Finding[] {
    return [...this.steps.flatMap(({ result }) => result.effects.findings), ...this.schedulingFindings];
  }

  private take(name: StepName): void {
    const { cache, log, options } = this.design;
    if (!this.hasRun) {
      // `--depends` asks the notations themselves for its list.
      const earlier = options.depends ? undefined : cache?.get(this.file.original, this.cacheKey());
      const step = (earlier as readonly Step[] | undefined)?.[this.steps.length];
      if (step?.name === name && log.areCurrent(step.reads) && !this.hasRun) return this.add(step);
    }
    if (!this.hasRun) this.start();
    this.run(name);
  }

  /** What the definitions of the plan's tree can see. Parents share it, so the packages that it finds count for us. */
  openEnvironment(): Environment | undefined {
    const { design, file, plan } = this;
    if (!plan?.tree || this.environment) return this.environment;
    const { tree } = plan;
    const resolver = file.resolverWith(plan.ownPaths);
    const tracked = <Value>(work: () => Value): Value => design.log.within(this.text ? undefined : this.reads, work);
    return (this.environment = tracked(() =>
      resolver.environmentOf(tree, file, (name) => tracked(() => resolver.findPackage(name, file))),
    ));
  }

  dependencyList(): string | undefined {
    return this.expansion?.dependencyList();
  }

  private cacheKey(): string {
    return JSON.stringify(['expansion', this.file.input, this.file.action]);
  }

  private start(): void {
    const taken = this.steps;
    this.hasRun = true;
    this.steps = [];
    this.environment = undefined;
    this.expansion = new FileExpansion(this.design, new DialectContext(this.design, this.file));
    this.design.cache?.set(this.file.original, this.cacheKey(), this.steps);
    for (const { name } of taken) this.run(name);
  }

  private run(name: StepName): void {
    const { expansion, reads } = this;
    const { log, files, options } = this.design;
    const result = log.within(reads, () => {
      const environment = name === 'plan' ? undefined : this.openEnvironment();
      const own = name === 'plan' ? expansion?.plan() : environment && expansion?.expandModule(name, environment);
      // No summary holds positions, so a finding that points into another file depends on all of that file.
      for (const { location, notes = [] } of own?.effects.findings ?? []) {
        for (const place of [location, ...notes.map((note) => note.location)]) {
          const path = place?.source.origin(place.offset).source.path ?? this.file.path;
          if (path !== this.file.path && files.pathsRead.has(path)) files.read(path);
        }
      }
      return own;
    });
    this.reads = new Map();
    if (result) this.add({ name, result, reads });
    if (this.text && !options.depends) this.expansion = undefined;
  }

  private add(step: Step): void {
    const { plan, modules = [], text, effects } = step.result;
    this.steps.push(step);
    this.plan = plan ?? this.plan;
    this.text = text;
    this.stage = text ? 'expanded' : 'planned';
    this.hasFailed ||= effects.findings.some(isError);
    for (const [index, module] of modules) this.modules.set(index, module);
  }
}
