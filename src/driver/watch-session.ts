import { resolve } from 'node:path';
import { disk } from '../source/file-system.js';
import { AffectedFiles } from '../workspace/affected-files.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import { Workspace } from '../workspace/workspace.js';
import { deliver } from './output/deliver.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';
import { checkFiles, type Run, withRun } from './run.js';
import { WatchedDisk } from './watched-disk.js';

/** The runs of `--watch`. Each after the first reports and writes only the files that a change can reach. */
export class WatchSession {
  private readonly workspace: Workspace;
  private readonly affected = new AffectedFiles();
  private readonly disk: WatchedDisk;
  /** What the runs have written, so that their own writes start no other run. */
  private readonly written = new Map<string, Uint8Array>();
  /** The settings and the errors of the last run that concern no one input. */
  private lastSetup: string | undefined;

  /** `watchDirectory` is called before a run looks into a directory, so that no later change there is missed. */
  constructor(
    private readonly options: RunOptions,
    watchDirectory: (path: string) => void = () => undefined,
  ) {
    this.disk = new WatchedDisk(options.system ?? disk, watchDirectory);
    this.workspace = new Workspace({ cwd: resolve(options.cwd ?? '.'), system: this.disk, isLongLived: true });
  }

  /** Runs again after these paths have changed. The result is undefined if the change reaches nothing. */
  update(paths: readonly string[]): Result | undefined {
    const changed = paths.filter((path) => this.mayMatter(path));
    if (changed.length === 0 && this.lastSetup !== undefined) return undefined;
    this.workspace.documents.refresh(changed);
    let hasSnapshot = false;
    const result = withRun(this.workspace, this.options, (run) => {
      const own = this.redoAffected(run);
      hasSnapshot = true;
      return own;
    });
    return hasSnapshot || this.isNewSetup(result?.diagnostics) ? result : undefined;
  }

  private isNewSetup(setup: unknown): boolean {
    const last = this.lastSetup;
    this.lastSetup = JSON.stringify(setup);
    return last !== this.lastSetup;
  }

  private redoAffected(run: Run): Result | undefined {
    const { snapshot, findings, options } = run;
    this.disk.watchInputs(run);
    const setup = [this.workspace.generation, options.projectConfig?.source.text, findings.toDiagnostics()];
    const isNewSetup = this.isNewSetup(setup);
    snapshot.expand();
    const files = isNewSetup ? snapshot.targets : this.affected.findIn(snapshot, options.lint !== false);
    if (files.size === 0 && !isNewSetup) return undefined;
    this.affected.startRecording(snapshot, files);
    checkFiles(run, files);
    const result = deliver(run, files);
    [...files].forEach((file, index) => this.noteResult(file, result.files[index]));
    this.affected.finishRecording(snapshot, options.lint !== false);
    return result;
  }

  private noteResult(file: WorkspaceFile, result: Result['files'][number] | undefined): void {
    if (result?.status !== 'written') return;
    this.written.set(file.outputPath, result.bytes());
    this.workspace.documents.refresh([file.outputPath]);
    if (file.outputPath === file.path) this.affected.noteRewritten(file);
  }

  private mayMatter(path: string): boolean {
    const written = this.written.get(path);
    if (written && this.workspace.documents.holds(path, written)) return false;
    this.written.delete(path);
    return this.disk.mayMatter(path);
  }
}
