import { dirname } from 'node:path';
import { type Scope, unitScope } from '../../design/evaluation/scope.js';
import { type DesignFile, LibraryFile, outlineOf } from '../../design/library/library-file.js';
import { SourceError } from '../../source/diagnostics.js';
import type { Source } from '../../source/source.js';
import { spanAt, type SyntaxTree } from '../../syntax/parse.js';
import { isSameMacro, type Macro } from '../../syntax/preprocessing/macros.js';
import type { Item } from '../../syntax/tree.js';
import type { Design } from '../design.js';
import { WorkspaceFile } from '../workspace-file.js';

export type Macros = ReadonlyMap<string, Macro>;

/** What one file leaves to those after it. */
interface Contribution {
  /** All the macros at its end. Absent if it changes none. */
  readonly macros?: Macros | undefined;
  /** A tree with just what it declares and imports outside its definitions. Absent if there is nothing. */
  readonly tree?: SyntaxTree | undefined;
}

/** The text of a file that has its backtick directives. A `.vp` has it only once its own preprocessor has run. */
export function compiledText(file: DesignFile): Source | undefined {
  if (file instanceof LibraryFile) return file.source;
  if (!(file instanceof WorkspaceFile)) return undefined;
  return file.template === 'vp3' ? file.ensurePlanned().tree?.source : file.original;
}

const declaresName = (item: Item): boolean =>
  ['declaration', 'import', 'subroutine'].includes(item.kind) ||
  (item.kind === 'opaque' && item.declares !== undefined);

function haveSameMacros(a: Macros, b: Macros): boolean {
  if (a === b) return true;
  if (a.size !== b.size) return false;
  for (const [name, macro] of a) if (!isSameMacro(macro, b.get(name))) return false;
  return true;
}

/** The sources of the file lists, which a simulator compiles in order as if they were one text. */
export class CompilationUnit {
  private files: readonly DesignFile[] | undefined;
  private readonly positions = new Map<DesignFile, number>();
  /** What stands before each file that has been reached. */
  private readonly states: { readonly macros: Macros; readonly scope: Scope | undefined }[];
  private isReading = false;

  constructor(private readonly design: Design) {
    const macros = new Map(Array.from(design.setup.paths.defines, ([name, body]) => [name, { body }]));
    this.states = [{ macros, scope: undefined }];
  }

  /** The place of a file in the unit, or undefined if no list names it. */
  positionOf(file: DesignFile): number | undefined {
    this.openFiles();
    return this.positions.get(file);
  }

  /** The macros and declarations before the file at a position; by default, after the last file. */
  stateAt(position = Infinity): { readonly macros: Macros; readonly scope: Scope | undefined } {
    const files = this.openFiles();
    const wanted = Math.min(position, files.length);
    // The code of a listed template may ask for a later file, which then sees the unit as far as it is known.
    while (this.states.length <= wanted && !this.isReading) this.readNext(files);
    return this.states[wanted] ?? this.states.at(-1) ?? { macros: new Map(), scope: undefined };
  }

  private openFiles(): readonly DesignFile[] {
    if (!this.files) {
      const { setup, catalog } = this.design;
      this.files = [...new Set(setup.listed.flatMap((path) => orNothing(() => catalog.at(path)) ?? []))];
      this.files.forEach((file, index) => this.positions.set(file, index));
    }
    return this.files;
  }

  private readNext(files: readonly DesignFile[]): void {
    const [file, before] = [files[this.states.length - 1], this.states.at(-1)];
    if (!file || !before) return;
    this.isReading = true;
    try {
      const { macros = before.macros, tree } = orNothing(() => this.contributionOf(file, before.macros)) ?? {};
      const resolver = this.design.simulatorResolver(dirname(file.path));
      this.states.push({ macros, scope: tree ? unitScope(resolver.environmentOf(tree, file)) : before.scope });
    } finally {
      this.isReading = false;
    }
  }

  private contributionOf(file: DesignFile, before: Macros): Contribution {
    const source = compiledText(file);
    if (!source) return {};
    return this.design.remember('contribution', source, () => {
      const tree = parseOutsideDefinitions(source, this.design);
      const items = tree.items.filter(declaresName);
      const macros = tree.hasDirectives ? tree.macros.allDefined() : before;
      return {
        macros: haveSameMacros(macros, before) ? undefined : macros,
        tree: items.length > 0 ? { ...tree, items, definitions: [] } : undefined,
      };
    });
  }
}

/** A file that cannot be read leaves nothing. Its error is reported when it is expanded or linted. */
export function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/** Parses enough of a file to know its macros and what it declares outside definitions. */
function parseOutsideDefinitions(source: Source, design: Design): SyntaxTree {
  const resolver = design.simulatorResolver(dirname(source.path));
  const outline = outlineOf(source);
  const { spans } = outline;
  const changes = [...source.text.matchAll(/`(?:define|undef|include)/g)];
  const needsBodies = changes.some(({ index }) => spanAt(spans, index));
  return needsBodies ? design.parse(source, resolver) : outline.parse('', resolver.parseOptionsFor(source));
}
