import type { Source } from '../source/source.js';
import type { Reads } from './cache/read-log.js';
import { IncludedInputs } from './compilation/included-inputs.js';
import type { Snapshot } from './snapshot.js';
import type { WorkspaceFile } from './workspace-file.js';

/** How a file stood when its result and findings were last given to the user. */
interface Report {
  /** Its text then, or the text that was written over it. */
  text: Pick<Source, 'text'>;
  /** What its expansion and its lint read. */
  readonly reads: Reads[];
  /** The files whose modules it uses, each with its text then. */
  readonly children: Map<string, Pick<Source, 'text'>>;
  hasFailed: boolean;
  /** The input through which it was linted. */
  includer: string | undefined;
}

/** Tells which files of a snapshot may have another result, or other findings, than when they were last reported. */
export class AffectedFiles {
  private readonly reports = new Map<string, Report>();
  private recording: readonly WorkspaceFile[] = [];

  /** The snapshot must have been expanded. Files that failed last time are tried again along with any other. */
  findIn(snapshot: Snapshot, lints: boolean): Set<WorkspaceFile> {
    const { design, targets } = snapshot;
    const included = lints ? new IncludedInputs(design) : undefined;
    const paths = new Set(Array.from(targets, ({ path }) => path));
    for (const path of this.reports.keys()) if (!paths.has(path)) this.reports.delete(path);
    const isChanged = (file: WorkspaceFile): boolean => {
      const report = this.reports.get(file.path);
      if (report?.text.text !== file.original.text || report.includer !== included?.includerOf(file)?.path) return true;
      const libraries = [...report.children].filter(([path]) => !paths.has(path));
      if (!report.reads.every((reads) => design.log.areCurrent(reads))) return true;
      return libraries.some(([path, { text }]) => !design.files.isFile(path) || design.files.read(path).text !== text);
    };
    const reached = new Set([...targets].filter(isChanged).map(({ path }) => path));
    if (reached.size === 0) return new Set();
    // The lint looks into the bodies of children, so the findings of all modules above a changed one may change.
    const parents = new Map<string, string[]>();
    for (const [path, { children }] of this.reports) {
      for (const child of children.keys()) {
        const known = parents.get(child);
        if (known) known.push(path);
        else parents.set(child, [path]);
      }
    }
    for (const path of reached) for (const parent of parents.get(path) ?? []) reached.add(parent);
    return new Set([...targets].filter(({ path }) => reached.has(path) || this.reports.get(path)?.hasFailed));
  }

  /** Call this before the files are linted, and `finishRecording` once they are reported. */
  startRecording({ design }: Snapshot, files: Iterable<WorkspaceFile>): void {
    this.recording = [...files];
    for (const { path, original, expansion } of this.recording) {
      const lintReads: Reads = new Map();
      design.log.byAsker.set(path, lintReads);
      const reads = [...expansion.steps.map((step) => step.reads), lintReads];
      this.reports.set(path, { text: original, reads, children: new Map(), hasFailed: false, includer: undefined });
    }
  }

  /** A file that has been rewritten in place does not count as changed by that. */
  noteRewritten({ path, result }: WorkspaceFile): void {
    const report = this.reports.get(path);
    if (report && result) report.text = { text: result.text };
  }

  finishRecording({ design }: Snapshot, lints: boolean): void {
    const included = lints ? new IncludedInputs(design) : undefined;
    for (const file of this.recording) {
      const report = this.reports.get(file.path);
      if (!report) continue;
      report.hasFailed = file.hasFailed;
      report.includer = included?.includerOf(file)?.path;
      for (const { question } of report.reads.flatMap((reads) => [...reads.values()])) {
        if (question.kind === 'summary' && question.path !== file.path)
          report.children.set(question.path, design.files.read(question.path));
      }
    }
    this.recording = [];
  }
}
