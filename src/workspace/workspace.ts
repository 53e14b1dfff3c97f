import { createRequire } from 'node:module';
import { Scripts } from '../script/scripts.js';
import { disk, type FileSystem } from '../source/file-system.js';
import { Answers } from './cache/answers.js';
import type { Reads } from './cache/read-log.js';
import { ResultCache } from './cache/result-cache.js';
import { TrackedFiles } from './cache/tracked-files.js';
import type { DesignSetup, Listeners } from './design-setup.js';
import { Design } from './design.js';
import { Documents } from './documents.js';
import { type FindingSink, Snapshot } from './snapshot.js';

export interface WorkspaceOptions {
  /** An absolute path. */
  readonly cwd: string;
  /** Stands for the disk. */
  readonly system?: FileSystem | undefined;
  /** It will see changes, as under `--watch` or in an editor, so it keeps results and what they were made from. */
  readonly isLongLived?: boolean;
}

/** The documents of a design, and the results that are still right for them. */
export class Workspace {
  readonly documents: Documents;
  /** Grows each time that all results are dropped. */
  generation = 0;
  private readonly cache: ResultCache | undefined;
  private setupKey: string | undefined;
  /** The Perl and JavaScript files that templates have required. All templates share one copy of each. */
  private readonly sharedCode: Reads = new Map();

  constructor(private readonly options: WorkspaceOptions) {
    this.documents = new Documents(options.system ?? disk);
    this.cache = options.isLongLived ? new ResultCache() : undefined;
  }

  /** The files for the next snapshot. The config file and the file lists are read through them too. */
  openFiles(): TrackedFiles {
    return new TrackedFiles(this.options.cwd, this.documents);
  }

  /** The design as the documents have it now. Close the snapshot before a document changes. */
  snapshot(setup: DesignSetup, files: TrackedFiles, findings: FindingSink, listeners: Listeners = {}): Snapshot {
    const scripts = new Scripts(listeners.print ?? (() => undefined), listeners.printError, (path) =>
      files.log.within(this.sharedCode, () => files.need(path)),
    );
    const design = new Design(setup, files, scripts, this.cache, listeners, findings.report);
    if (this.cache) {
      const answers = new Answers(design);
      files.log.answerer = (question) => answers.to(question);
      const { options, paths } = setup;
      const key = JSON.stringify([options, paths, [...paths.defines]]);
      if (key !== this.setupKey || !files.log.areCurrent(this.sharedCode)) this.dropResults();
      this.setupKey = key;
      this.cache.tick();
    }
    return new Snapshot(design, findings, () => scripts.close());
  }

  private dropResults(): void {
    for (const { question } of this.sharedCode.values())
      Reflect.deleteProperty(createRequire(question.path).cache, question.path);
    this.sharedCode.clear();
    this.cache?.clear();
    this.generation++;
  }
}
