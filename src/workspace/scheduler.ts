import { visitBottomUp } from '../design/library/hierarchy.js';
import type { Catalog } from './catalog.js';
import type { ChildRequest, ModulePlan } from './expansion/step-results.js';
import { WorkspaceFile } from './workspace-file.js';

/** The expansion of one module. */
interface Task {
  readonly file: WorkspaceFile;
  readonly index: number;
  readonly plan: ModulePlan;
  isDone: boolean;
  /** The request for the child that is being visited. */
  waitingFor?: ChildRequest;
}

/** Expands modules children first, across all the files of a snapshot. */
export class Scheduler {
  private readonly tasks = new Map<WorkspaceFile, Task[]>();

  constructor(private readonly catalog: Catalog) {}

  expandFile(file: WorkspaceFile): void {
    file.ensurePlanned().modules.forEach((_, index) => this.expand(file, index));
  }

  /** Expands the module with this index in the file's plan, unless that is done or under way. */
  expand(file: WorkspaceFile, index: number): void {
    const root = this.tasks.get(file)?.[index] ? undefined : this.taskOf(file, index);
    if (!root) return;
    const visit = (task: Task): void => {
      if (task.isDone) return;
      task.isDone = true;
      task.file.expansion.expandModule(task.index);
    };
    visitBottomUp(root, (task) => this.childrenOf(task), visit, reportCycle);
  }

  private taskOf(file: WorkspaceFile, index: number): Task | undefined {
    const plan = file.ensurePlanned().modules[index];
    const tasks = this.tasks.get(file) ?? [];
    this.tasks.set(file, tasks);
    return plan && (tasks[index] ??= { file, index, plan, isDone: false });
  }

  private *childrenOf(task: Task): Generator<Task> {
    for (const request of task.plan.children) {
      const found = locateQuietly(task.file, request);
      if (!(found?.file instanceof WorkspaceFile)) continue;
      this.catalog.noteInstantiated(found.file);
      const child = this.taskOf(found.file, found.file.ensurePlanned().indexByName.get(found.name) ?? -1);
      task.waitingFor = request;
      if (child && !child.isDone) yield child;
    }
  }
}

/** What goes wrong here goes wrong again when the module is expanded, and is reported then. */
function locateQuietly(file: WorkspaceFile, request: ChildRequest): ReturnType<WorkspaceFile['locate']> {
  try {
    return file.locate(request, file.resolverFor(), (finding) => file.expansion.schedulingFindings.push(finding));
  } catch {
    return undefined;
  }
}

/** A recursive module is legal. It cannot be expanded if its ports depend on themselves, or built if it never ends. */
function reportCycle(path: readonly Task[]): void {
  const [first, ...members] = path;
  const makesPorts = members.some(({ plan }) => plan.makesPorts);
  const isEndless = members.every(({ file, waitingFor }) => file.template === 'vp3' && !waitingFor?.isConditional);
  if (!makesPorts && !isEndless) return;
  const names = path.map(({ plan }) => plan.definition.name);
  const notes = members.map((_, index) => ({
    message: `\`${names[index]}\` needs \`${names[index + 1]}\` here`,
    location: path[index]?.waitingFor?.at,
  }));
  const message = `these modules need each other: ${names.join(' -> ')}`;
  first?.file.expansion.schedulingFindings.push({ code: 'cycle', location: first.waitingFor?.at, message, notes });
  for (const { file } of members) file.expansion.hasFailed = true;
}
