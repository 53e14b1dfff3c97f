import { dirname, extname, resolve } from 'node:path';
import { disk, type FileSystem } from '../source/file-system.js';
import { splitPattern } from '../source/path-patterns.js';
import { AffectedFiles } from '../workspace/affected-files.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import { Workspace } from '../workspace/workspace.js';
import { deliver } from './output/deliver.js';
import type { Result } from './result.js';
import type { RunOptions } from './run-options.js';
import { checkFiles, type Run, withRun } from './run.js';

const sourceExtension = /^\.s?v(?:h|p|pp)?$/i;

/** The runs of `--watch`. Each after the first reports and writes only the files that a change can reach. */
export class WatchSession {
  private readonly workspace: Workspace;
  private readonly affected = new AffectedFiles();
  private readonly disk: FileSystem;
  /** The files that the runs have read or looked for. */
  private readonly knownPaths = new Set<string>();
  private readonly knownExtensions = new Set<string>();
  private readonly directories = new Set<string>();
  /** What the runs have written, so that their own writes start no other run. */
  private readonly written = new Map<string, Uint8Array>();
  /** The settings and the errors of the last run that concern no one input. */
  private lastSetup: string | undefined;

  /** `watchDirectory` is called before a run looks into a directory, so that no later change there is missed. */
  constructor(
    private readonly options: RunOptions,
    private readonly watchDirectory: (path: string) => void = () => undefined,
  ) {
    const system = (this.disk = options.system ?? disk);
    const watching: FileSystem = {
      stat: (path) => {
        this.watch(dirname(path));
        const stats = system.stat(path);
        if (!stats) this.knownPaths.add(path);
        return stats;
      },
      read: (path) => (this.watchFile(path), system.read(path)),
      list: (directory) => (this.watch(directory), system.list(directory)),
      realPath: (path) => system.realPath(path),
    };
    this.workspace = new Workspace({ cwd: resolve(options.cwd ?? '.'), system: watching, isLongLived: true });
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
    this.watchInputs(run);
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
    if (this.knownPaths.has(path) || this.directories.has(path) || this.disk.stat(path)?.isDirectory) return true;
    return sourceExtension.test(extname(path)) || this.knownExtensions.has(extname(path));
  }

  /** A new file may be a library module or match a glob. A glob reads the disk itself, so its folders are named here. */
  private watchInputs({ project, options, files }: Run): void {
    for (const extension of project.paths.extensions) this.knownExtensions.add(extension);
    const { inputs: configured = [], directory = files.cwd } = options.projectConfig ?? {};
    const isDirectory = (path: string): boolean => this.disk.stat(path)?.isDirectory === true;
    for (const pattern of options.inputs.length > 0 ? options.inputs : configured) {
      const { root, glob } = splitPattern(pattern, options.inputs.length > 0 ? files.cwd : directory, isDirectory);
      if (!glob) continue;
      this.knownExtensions.add(extname(glob));
      const folders = new Map([[this.disk.realPath(root), root]]);
      for (const folder of folders.values()) {
        this.watch(folder);
        const names = glob.includes('/') ? this.disk.list(folder) : [];
        for (const name of names.filter((each) => !each.startsWith('.') && each !== 'node_modules')) {
          const path = resolve(folder, name);
          if (isDirectory(path) && !folders.has(this.disk.realPath(path))) folders.set(this.disk.realPath(path), path);
        }
      }
    }
  }

  /** A file behind a symbolic link changes in the directory of its target. */
  private watchFile(path: string): void {
    for (const each of [path, this.disk.realPath(path)]) {
      this.knownPaths.add(each);
      this.watch(dirname(each));
    }
  }

  /** The directories above are watched too, since they tell when this one is removed or made. */
  private watch(directory: string): void {
    if (this.directories.has(directory)) return;
    this.directories.add(directory);
    this.watch(dirname(directory));
    this.watchDirectory(directory);
  }
}
