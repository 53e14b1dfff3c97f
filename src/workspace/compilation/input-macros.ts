import { dirname } from 'node:path';
import type { DesignFile } from '../../design/library/library-file.js';
import { appended } from '../../source/search.js';
import type { Source } from '../../source/source.js';
import { preprocess, type SyntaxTree } from '../../syntax/parse.js';
import type { Macro } from '../../syntax/preprocessing/macros.js';
import type { Design } from '../design.js';
import { WorkspaceFile } from '../workspace-file.js';
import { compiledText, orNothing } from './compilation-unit.js';
import { IncludeFinder, scanDirectives } from './directive-scan.js';

interface Preprocessed {
  readonly macros: SyntaxTree['macros'];
  /** The macros that an `` `ifdef`` tested and did not find. */
  readonly undefinedTests: ReadonlySet<string>;
}

/** The macros that the inputs outside the file lists define, themselves or in their includes. These have no order. */
export class InputMacros {
  private index: Map<string, Source[]> | undefined;
  private readonly preprocessed = new Map<Source, Preprocessed | undefined>();

  constructor(
    private readonly design: Design,
    private readonly isListed: (file: DesignFile) => boolean,
  ) {}

  /** The texts other than the file at `path` that have a `` `define`` of a name. */
  definersOf(name: string, path: string): Source[] {
    return (this.index ??= this.buildIndex()).get(name)?.filter((source) => source.path !== path) ?? [];
  }

  /** The value that each of those gives the macro. It is undefined where that is in doubt. */
  *valuesOf(name: string, path: string): Generator<Macro | undefined> {
    for (const source of this.definersOf(name, path)) {
      const { macros, undefinedTests = [] } = this.preprocess(source) ?? {};
      const macro = macros?.isDefined(name) ? macros.get(name) : undefined;
      // In `` `ifdef WIDE `define W 16 `else `define W 8``, another input may define WIDE.
      const hasChoice = (scanDirectives(source).defines.get(name) ?? 0) > 1;
      const isForeign = (test: string): boolean =>
        !macros?.isDefined(test) && this.definersOf(test, source.path).length > 0;
      if (macro) yield hasChoice && [...undefinedTests].some(isForeign) ? undefined : macro;
    }
  }

  private buildIndex(): Map<string, Source[]> {
    const { catalog, files } = this.design;
    const inputs = [...catalog.sortedInputs(), ...(orNothing(() => catalog.otherFiles()) ?? [])];
    // Reading a `.vp` runs its code, which may be what asks for a macro.
    const isPlain = (file: DesignFile): boolean => !(file instanceof WorkspaceFile && file.template === 'vp3');
    const unordered = inputs.filter((file) => isPlain(file) && !this.isListed(file));
    const sources = new Set(unordered.flatMap((file) => compiledText(file) ?? []));
    const includes = new IncludeFinder();
    const index = new Map<string, Source[]>();
    for (const source of sources) {
      const { defines, includes: names } = scanDirectives(source);
      for (const name of defines.keys()) index.set(name, appended(index.get(name), source));
      if (names.length === 0) continue;
      for (const path of includes.pathsIncludedBy(source, this.design.simulatorResolver(dirname(source.path))))
        orNothing(() => sources.add(files.read(path)));
    }
    return index;
  }

  private preprocess(source: Source): Preprocessed | undefined {
    const run = (): Preprocessed => {
      const { parseOptions } = this.design.simulatorResolver(dirname(source.path));
      const { macros, undefinedTests } = preprocess(source, parseOptions);
      return { macros, undefinedTests };
    };
    if (!this.preprocessed.has(source))
      this.preprocessed.set(
        source,
        orNothing(() => this.design.remember('macros', source, run)),
      );
    return this.preprocessed.get(source);
  }
}
