import { outlineOf } from '../../design/library/library-file.js';
import type { Source } from '../../source/source.js';
import type { Design } from '../design.js';
import type { WorkspaceFile } from '../workspace-file.js';
import { compiledText, orNothing } from './compilation-unit.js';
import { IncludeFinder, scanDirectives } from './directive-scan.js';

/** The inputs that other inputs include. Such a file may be a piece of any construct, so it is not linted alone. */
export class IncludedInputs {
  /** For each included input, the inputs that include it and are not included themselves. */
  private readonly includers = new Map<WorkspaceFile, WorkspaceFile[]>();

  constructor(private readonly design: Design) {
    const { files, catalog } = design;
    const inputs = new Map(catalog.sortedInputs().map((file) => [files.realPath(file.path), file]));
    const finder = new IncludeFinder();
    const pieces = new Map<WorkspaceFile, WorkspaceFile[]>();
    for (const file of inputs.values()) {
      const text = compiledText(file);
      if (!text || scanDirectives(text).includes.length === 0) continue;
      const resolver = file.resolverFor('compiled');
      const reached = new Set<Source>([text]);
      for (const source of reached)
        for (const path of finder.pathsIncludedBy(source, resolver)) orNothing(() => reached.add(files.read(path)));
      const included = [...reached].flatMap(({ path }) => inputs.get(files.realPath(path)) ?? []);
      pieces.set(
        file,
        included.filter((other) => other !== file),
      );
    }
    const allPieces = new Set([...pieces.values()].flat());
    for (const [file, own] of pieces) {
      for (const piece of allPieces.has(file) ? [] : own) {
        const known = this.includers.get(piece);
        if (known) known.push(file);
        else this.includers.set(piece, [file]);
      }
    }
  }

  /** An input in which this file is linted, or undefined if it is to be linted alone. */
  includerOf(file: WorkspaceFile): WorkspaceFile | undefined {
    const includers = this.includers.get(file) ?? [];
    if (includers.length === 0 || outlineOf(file.original).names().length === 0) return includers[0];
    // A module must be linted somewhere, so an `include in a branch that is off does not count for it.
    const { files } = this.design;
    const realPath = files.realPath(file.path);
    return includers.find((includer) =>
      this.compiledIncludes(includer).some((path) => files.realPath(path) === realPath),
    );
  }

  private readonly compiled = new Map<WorkspaceFile, readonly string[]>();

  private compiledIncludes(file: WorkspaceFile): readonly string[] {
    const source = compiledText(file) ?? file.original;
    const read = (): string[] =>
      this.design.parse(source, file.resolverFor('compiled')).includes.flatMap(({ path }) => path ?? []);
    const paths = this.compiled.get(file) ?? orNothing(() => this.design.remember('includes', source, read)) ?? [];
    this.compiled.set(file, paths);
    return paths;
  }
}
