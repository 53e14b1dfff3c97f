import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { configName } from '../driver/config/config.js';
import { DirectoryWatcher } from '../driver/directory-watcher.js';
import type { RunOptions } from '../driver/run-options.js';
import type { Run } from '../driver/run.js';
import { WatchedDisk } from '../driver/watched-disk.js';
import { disk } from '../source/file-system.js';
import { Files } from '../source/files.js';
import { pathBelow } from '../source/path-names.js';
import type { WorkspaceFile } from '../workspace/workspace-file.js';
import { Buffers, type OpenBuffer, pathOf } from './buffers.js';
import { type Attempt, EditorProject, inputFile, type ProjectRoot } from './editor-project.js';

/** What a request about an open file works with. It holds only while that request runs. */
export interface FileRun {
  readonly file: WorkspaceFile;
  readonly run: Run;
  readonly project: EditorProject;
  readonly buffers: Buffers;
}

const isVerilog = ({ path, document }: OpenBuffer): boolean =>
  /\.s?v(?:h|p|pp)?$/i.test(path) || (/verilog/i.test(document.languageId) && !/\.(?:f|json)$/.test(path));

/** Each project runs in its own root, while the paths of the flags start where the server was started. */
function withAbsolutePaths(options: RunOptions): RunOptions {
  const absolute = (paths: readonly string[] = []): string[] => paths.map((path) => resolve(path));
  return {
    ...options,
    libraryDirectories: absolute(options.libraryDirectories),
    libraryFiles: absolute(options.libraryFiles),
    includeDirectories: absolute(options.includeDirectories),
    templateIncludeDirectories: absolute(options.templateIncludeDirectories),
  };
}

/** A template's JavaScript that calls `process.exit` fails its file, and does not end the server. */
function withoutExit<Value>(work: () => Value): Value {
  const { exit } = process;
  process.exit = () => {
    throw new Error('a template cannot end the language server');
  };
  try {
    return work();
  } finally {
    process.exit = exit;
  }
}

/** The open files of one editor, and the projects that they belong to. */
export class Session {
  readonly buffers = new Buffers();
  /** The editor's workspace folders. */
  private folders: readonly string[] = [];
  private readonly projects = new Map<string, EditorProject>();
  private readonly options: RunOptions;
  private readonly disk: WatchedDisk;
  private readonly changedOnDisk = new Set<string>();

  /** `onChange` is told when findings may have changed, and of the buffer that was edited if one was. */
  constructor(
    options: RunOptions,
    private readonly onChange: (edited?: OpenBuffer) => void,
    log: (text: string) => void,
  ) {
    // To open a template is not to name it, so only the flag lets it run a program.
    const allowExec = options.allowExec === true;
    this.options = { ...withAbsolutePaths(options), allowExec, keepsProvenance: true, print: log, printError: log };
    const watcher = new DirectoryWatcher((path) => this.noteChangedOnDisk(path));
    this.disk = new WatchedDisk(disk, (directory) => watcher.add(directory));
  }

  setFolders(uris: readonly string[]): void {
    this.folders = uris.flatMap((uri) => pathOf(uri) ?? []).sort((a, b) => b.length - a.length);
    this.regroup();
    this.onChange();
  }

  /** Opens a document, or takes its new text. One that is no file is passed over. */
  update(document: TextDocument): void {
    const path = this.buffers.withUri(document.uri)?.path ?? pathOf(document.uri);
    if (path === undefined) return;
    const buffer = { path, document };
    this.buffers.add(buffer);
    for (const project of this.projects.values()) {
      project.edit(path, document.getText());
      // It may be the config file or a file list.
      if (!isVerilog(buffer)) project.noteChanged([path]);
    }
    this.onChange(buffer);
  }

  close(buffer: OpenBuffer): void {
    this.buffers.remove(buffer);
    for (const project of this.projects.values()) project.revert(buffer.path);
    this.onChange();
  }

  noteChangedOnDisk(path: string): void {
    if (!this.disk.mayMatter(path) && basename(path) !== configName) return;
    this.changedOnDisk.add(path);
    this.onChange();
  }

  /**
   * Works on the file of an open buffer; the result is undefined if there is none to work on. Work that leads to an
   * edit should ask to `reread` the disk first.
   */
  withFile<Value>(uri: string, work: (context: FileRun) => Value, reread = false): Attempt<Value | undefined> {
    const { buffers } = this;
    const buffer = buffers.withUri(uri);
    if (!buffer || !isVerilog(buffer)) return { value: undefined };
    const project = this.projectOf(buffer);
    if (reread) project.reread();
    return withoutExit(() =>
      project.run((run) => {
        const file = inputFile(buffer.path, run);
        return file && work({ file, run, project, buffers });
      }),
    );
  }

  projectOf({ path }: OpenBuffer): EditorProject {
    this.applyDiskChanges();
    const known = [...this.projects.values()].find(({ openPaths }) => openPaths.has(path));
    if (known) return known;
    const root = this.rootOf(path);
    const project = this.projects.get(JSON.stringify(root)) ?? this.addProject(root);
    project.openPaths.add(path);
    return project;
  }

  /** A project without open files keeps its results until another needs the room. */
  private addProject(root: ProjectRoot): EditorProject {
    for (const [key, { openPaths }] of this.projects) if (openPaths.size === 0) this.projects.delete(key);
    const project = new EditorProject(root, this.options, this.disk);
    for (const { path, document } of this.buffers.all()) project.edit(path, document.getText());
    this.projects.set(JSON.stringify(root), project);
    return project;
  }

  private applyDiskChanges(): void {
    const paths = [...this.changedOnDisk];
    this.changedOnDisk.clear();
    if (paths.length === 0) return;
    for (const project of this.projects.values()) project.noteChanged(paths);
    if (paths.some((path) => basename(path) === configName)) this.regroup();
  }

  private regroup(): void {
    for (const project of this.projects.values()) {
      project.openPaths.clear();
      project.reread();
    }
  }

  private rootOf(path: string): ProjectRoot {
    const { inputs, config, fileLists = [] } = this.options;
    const files = new Files(process.cwd(), this.disk);
    if (inputs.length > 0 || config || fileLists.length > 0) return { directory: files.cwd, holdsDesign: true };
    const configPath = files.findAbove(configName, dirname(path));
    const folder = configPath ? dirname(configPath) : this.folders.find((each) => pathBelow(each, path) !== undefined);
    // Some editors give the directory that they were started in, and a home directory is no design.
    const holdsDesign = folder !== undefined && folder !== homedir() && folder !== dirname(folder);
    return { directory: folder ?? dirname(path), holdsDesign };
  }
}
