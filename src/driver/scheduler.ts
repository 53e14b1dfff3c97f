import { visitBottomUp } from '../design/library/hierarchy.js';
import type { ModuleRequest } from '../dialects/notation.js';
import type { Location } from '../source/source.js';
import { visitItems } from '../syntax/walk.js';
import type { ModuleJob } from './module-job.js';
import { Unit } from './unit.js';

interface Task {
  readonly unit: Unit;
  readonly job: ModuleJob;
  /** Where it asks for the child that is being visited. */
  asking?: Location;
  /** That child lies under a generate condition, which can end a recursion. */
  asksConditionally?: boolean;
}

/** Expands modules children first, across all the files of a run. */
export class Scheduler {
  private readonly tasks = new Map<ModuleJob, Task>();

  constructor(private readonly onUse: (unit: Unit) => void) {}

  /** Does nothing for a module that is done or under way. */
  expandModule(unit: Unit, job: ModuleJob): void {
    if (this.tasks.has(job)) return;
    visitBottomUp(
      this.taskOf(unit, job),
      (task) => this.childrenOf(task),
      (task) => task.unit.expand(task.job),
      (path) => reportCycle(path),
    );
  }

  private taskOf(unit: Unit, job: ModuleJob): Task {
    const task = this.tasks.get(job) ?? { unit, job };
    this.tasks.set(job, task);
    return task;
  }

  private *childrenOf(task: Task): Generator<Task> {
    const { unit } = task;
    for (const { request, isConditional } of requestsOf(task)) {
      const found = locateQuietly(unit, request);
      if (!(found?.file instanceof Unit)) continue;
      this.onUse(found.file);
      const child = found.file.jobFor(found.name);
      task.asking = request.at;
      task.asksConditionally = isConditional;
      if (child && !child.isDone) yield this.taskOf(found.file, child);
    }
  }
}

/** What goes wrong here goes wrong again when the module is expanded, and is reported then. */
function locateQuietly(unit: Unit, request: ModuleRequest): ReturnType<Unit['locate']> {
  try {
    return unit.locate(request);
  } catch {
    return undefined;
  }
}

function requestsOf({ unit: { tree }, job }: Task): { request: ModuleRequest; isConditional: boolean }[] {
  const requests = job.directives.flatMap(({ needs = [] }) =>
    needs.map((request) => ({ request, isConditional: false })),
  );
  visitItems(job.definition.items, (item, outer) => {
    if (item.kind !== 'instance' || item.isGate || !tree) return;
    const isConditional = outer.some(({ kind }) => kind !== 'block');
    requests.push({ request: { name: item.module, at: tree.origins.locate(item.start) }, isConditional });
  });
  return requests;
}

/** A recursive module is legal. It cannot be expanded if its ports depend on themselves, or built if it never ends. */
function reportCycle(path: readonly Task[]): void {
  const members = path.slice(1);
  const makesPorts = members.some(({ job }) => job.directives.some((directive) => directive.makesPorts));
  const isEndless = members.every(({ unit, asksConditionally }) => unit.template === 'vp3' && !asksConditionally);
  if (!makesPorts && !isEndless) return;
  const message = `these modules need each other: ${path.map(({ job }) => job.definition.name).join(' -> ')}`;
  const notes = members.map((_, index) => ({
    message: `\`${path[index]?.job.definition.name}\` needs \`${path[index + 1]?.job.definition.name}\` here`,
    location: path[index]?.asking,
  }));
  path[0]?.unit.report({ code: 'cycle', location: path[0].asking, message, notes });
  for (const { unit } of members) unit.hasFailed = true;
}
