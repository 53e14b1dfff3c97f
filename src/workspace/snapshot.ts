import type { Waivers } from '../lint/waivers.js';
import type { Code } from '../source/codes.js';
import type { Finding, Report } from '../source/diagnostics.js';
import { findingFrom, isError } from '../source/failures.js';
import { groupBy } from '../source/search.js';
import type { Design } from './design.js';
import type { WorkspaceFile } from './workspace-file.js';

/** Where the findings of a snapshot go. */
export interface FindingSink {
  readonly report: Report;
  readonly waivers: Waivers;
  isOn(code: Code): boolean;
}

/**
 * A design at one moment. It works on demand: `expand` on one file expands only that file and the modules below it.
 * After a change to a document, take a new snapshot from the workspace.
 */
export class Snapshot {
  private readonly reported = new Set<WorkspaceFile>();

  constructor(
    readonly design: Design,
    readonly findings: FindingSink,
    /** Ends the interpreters that templates have started. */
    readonly close: () => void,
  ) {
    findings.waivers.readDirectives = (source) => design.lintHints(source);
  }

  /** The inputs. Under `-r`, `expand` adds the files of the modules below them. */
  get targets(): ReadonlySet<WorkspaceFile> {
    return this.design.catalog.targets;
  }

  /** Expands files in memory. It reports nothing, and writes nothing. */
  expand(files: ReadonlySet<WorkspaceFile> = this.targets): void {
    const { scheduler, listeners } = this.design;
    let done = 0;
    for (const file of files) {
      scheduler.expandFile(file);
      listeners.progress?.('expanding', ++done, files.size);
    }
  }

  /**
   * Reports what the expansion has found in these files, and in those whose ports their directives needed. So a broken
   * template in a library stays silent until it matters. A file fails if one that it needs has failed.
   */
  reportExpansion(files: Iterable<WorkspaceFile>): void {
    const needed = new Set(files);
    const links = [];
    for (const user of needed) {
      for (const [child, location] of user.dependencies()) {
        needed.add(child);
        links.push({ user, child, location });
      }
      if (!this.reported.has(user)) user.findings().forEach(this.findings.report);
      this.reported.add(user);
    }
    const linksTo = groupBy(links, ({ child }) => child);
    const failed = [...needed].filter(({ hasFailed }) => hasFailed);
    for (const child of failed) {
      for (const { user, location } of linksTo.get(child) ?? []) {
        if (user.hasFailed) continue;
        const message = `this needs ${this.design.files.display(child.path)}, which has an error`;
        this.report(user, { code: 'dependency', location, message });
        failed.push(user);
      }
    }
  }

  /** Reports something found after the expansion. An error fails the file. */
  report(file: WorkspaceFile, finding: Finding): void {
    file.expansion.hasFailed ||= isError(finding);
    this.findings.report(finding);
  }

  /** Runs a step whose failure costs this file alone. */
  attempt(file: WorkspaceFile, step: () => void): void {
    try {
      step();
    } catch (error) {
      this.report(file, findingFrom(error, file.original.at(0), this.design.options.debug));
    }
  }
}
