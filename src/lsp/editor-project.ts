import type { Project } from '../driver/project.js';
import type { Diagnostic } from '../driver/result.js';
import type { RunOptions } from '../driver/run-options.js';
import { type Run, withRun } from '../driver/run.js';
import type { WatchedDisk } from '../driver/watched-disk.js';
import { pathKey } from '../source/path-names.js';
import type { Input } from '../workspace/design-setup.js';
import { builtPath } from '../workspace/templates.js';
import { WorkspaceFile } from '../workspace/workspace-file.js';
import { Workspace } from '../workspace/workspace.js';

/** The value of some work, or the errors that ended its run, such as those of a broken config file. */
export type Attempt<Value> = { readonly value: Value } | { readonly errors: readonly Diagnostic[] };

export interface ProjectRoot {
  readonly directory: string;
  /** The files below it are the design, unless the config file or the command line names others. */
  readonly holdsDesign: boolean;
}

/** One design that has open files. Each question about it is a run that reuses all that is still right. */
export class EditorProject {
  /** The open Verilog files that belong to it. Each is an input, whether or not the config file names it. */
  readonly openPaths = new Set<string>();
  private readonly workspace: Workspace;
  private loaded: { readonly project: Project; readonly inputs: ReadonlyMap<string, Input> } | undefined;
  /** The unsaved text of all open files, those of other projects too: they may be libraries of this one. */
  private readonly unsaved = new Map<string, string>();
  /** For an open file, the other paths that lead to it through symbolic links. */
  private readonly aliases = new Map<string, string[]>();
  private pathsRead: Iterable<string> = [];

  constructor(
    readonly root: ProjectRoot,
    private readonly options: RunOptions,
    private readonly disk: WatchedDisk,
  ) {
    this.workspace = new Workspace({ cwd: root.directory, system: disk, isLongLived: true });
  }

  edit(path: string, text: string): void {
    this.unsaved.set(path, text);
    const aliases = [this.disk.realPath(path), this.inputAt(path)?.path ?? path];
    this.aliases.set(path, [...new Set([path, ...aliases, ...(this.aliases.get(path) ?? [])])]);
    for (const each of this.aliases.get(path) ?? []) this.workspace.documents.edit(each, text);
  }

  revert(path: string): void {
    for (const each of this.aliases.get(path) ?? []) this.workspace.documents.revert(each);
    this.aliases.delete(path);
    this.unsaved.delete(path);
    this.openPaths.delete(path);
    this.noteChanged([path]);
  }

  /** These files have changed on the disk. Only a change to the text of an input leaves the set of inputs as it is. */
  noteChanged(paths: readonly string[]): void {
    this.workspace.documents.refresh(paths);
    if (!paths.every((path) => this.inputAt(path) && this.disk.stat(path))) this.loaded = undefined;
  }

  /** Trusts nothing that was read before, since a network disk does not report what other machines write. */
  reread(): void {
    this.workspace.documents.refresh([...this.pathsRead]);
    this.loaded = undefined;
  }

  private keyOf(path: string): string {
    return pathKey(this.workspace.documents.realPath(path));
  }

  private inputAt(path: string): Input | undefined {
    return this.loaded?.inputs.get(this.keyOf(path));
  }

  run<Value>(work: (run: Run) => Value): Attempt<Value> {
    const loading = this.loaded ? { value: this.loaded.project } : this.load();
    if ('errors' in loading) return loading;
    const project = loading.value;
    const others = [...this.openPaths]
      .filter((path) => !this.inputAt(path) && !project.isIgnored(path))
      .map((path) => ({ path, output: builtPath(path), isNamed: false, askedAs: path }));
    const tracked = (run: Run): Value => {
      this.pathsRead = run.files.pathsRead;
      return work(run);
    };
    return attempt(this.workspace, this.options, tracked, { ...project, inputs: [...project.inputs, ...others] });
  }

  /** The file without its generated text. It has a workspace of its own, since no result of ours holds for `--trim`. */
  trim<Value>({ input }: WorkspaceFile, { project }: Run, work: (file: WorkspaceFile) => Value): Value | undefined {
    const workspace = new Workspace({ cwd: this.root.directory, system: this.workspace.documents });
    const setup: Project = { ...project, inputs: [input], options: { ...project.options, action: 'trim' } };
    const trimmed = ({ snapshot }: Run): Value | undefined => {
      snapshot.expand();
      return Array.from(snapshot.targets, work)[0];
    };
    const result = attempt(workspace, this.options, trimmed, setup);
    return 'value' in result ? result.value : undefined;
  }

  private load(): Attempt<Project> {
    const { options, root } = this;
    const read = (run: Run): Project => (this.disk.watchInputs(run), run.project);
    let result = attempt(this.workspace, options, read);
    if ('errors' in result && result.errors.some(({ message }) => message.startsWith('no input files'))) {
      const inputs = [...(root.holdsDesign ? [root.directory] : []), ...this.openPaths];
      result = attempt(this.workspace, { ...options, inputs }, read);
    }
    if ('errors' in result) return result;
    const project = result.value;
    this.loaded = { project, inputs: new Map(project.inputs.map((input) => [this.keyOf(input.path), input])) };
    for (const [path, text] of this.unsaved) this.edit(path, text);
    return result;
  }
}

function attempt<Value>(
  workspace: Workspace,
  options: RunOptions,
  work: (run: Run) => Value,
  project?: Project,
): Attempt<Value> {
  const result = withRun(workspace, options, (run) => ({ value: work(run) }), project);
  return 'value' in result ? result : { errors: result.diagnostics };
}

/** The input for an open file. A file that the config file ignores, or that a `.vpp` builds, has none. */
export function inputFile(path: string, { project, snapshot, files }: Run): WorkspaceFile | undefined {
  if (project.isIgnored(path) || project.sourceOf(path) !== path) return undefined;
  // This throws for a file that cannot be read, as when it has a zero byte.
  files.read(path);
  const file = snapshot.design.catalog.at(path);
  const isItself = file instanceof WorkspaceFile && files.realPath(file.path) === files.realPath(path);
  return isItself ? file : undefined;
}
