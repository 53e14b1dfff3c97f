/**
 * An include that holds whole items, such as typedefs or a package, is preprocessed and parsed once. All files that give
 * it the same macros share its nodes. Any other include is read as a part of its includer's text.
 */
import { SourceError } from '../source/diagnostics.js';
import { Source } from '../source/source.js';
import { theGrammar } from './grammar/grammar.js';
import { Origins } from './origins.js';
import { findInclude, type SharedInclude } from './preprocessing/includes.js';
import type { MacroTable } from './preprocessing/macro-table.js';
import { isSameMacro, type Macro } from './preprocessing/macros.js';
import { Preprocessor, type PreprocessorOptions } from './preprocessing/preprocessor.js';
import { endsWithItem, type TokenStore, withTokenStore } from './token-list.js';

type Answers = Map<string, Macro | undefined>;

/** An `` `include`` in the file `from`, with what it has led to. */
interface InnerInclude {
  readonly name: string;
  readonly from: string;
  /** The file, or else the directories that were searched, which the finding names. */
  readonly outcome: Source | string;
}

function outcomeOf(name: string, from: string, options: PreprocessorOptions): InnerInclude['outcome'] {
  const { path, directories } = findInclude(name, from, options);
  return path === undefined ? directories.join('\0') : options.files.read(path);
}

/** An include as it is for one set of answers from its includer. */
interface Variant {
  /** The macros that it has looked for before it defined them itself. */
  readonly defined: Answers;
  /** Those that it has used though nothing had defined them. */
  readonly found: Answers;
  readonly includes: readonly InnerInclude[];
  readonly shared: SharedInclude;
}

/** Null for a file that has turned out to be a piece of some construct, or to have an error. */
const variantsBySource = new WeakMap<Source, Variant[] | null>();

/** A file that its includers configure in more ways than this is not worth keeping. */
const mostVariants = 8;

/** Shared nodes have the same positions in all trees, above those that the limits allow a tree for itself. */
let nextPosition = 2 ** 29;
/** The search for a macro may preprocess another file, whose positions must not land among those of this include. */
let isReading = false;

/** Undefined if the file cannot be shared. `macros` are those at the `` `include``. */
export function shareInclude(
  source: Source,
  macros: MacroTable,
  options: PreprocessorOptions,
): SharedInclude | undefined {
  const variants = variantsBySource.get(source);
  if (variants === null || isReading) return undefined;
  const known = variants?.find((variant) => fits(variant, macros, options));
  if (known || variants?.length === mostVariants) return known?.shared;
  isReading = true;
  try {
    const variant = withTokenStore((store) => read(source, store, macros, options));
    variantsBySource.set(source, variant ? [...(variants ?? []), variant] : null);
    return variant?.shared;
  } catch (error) {
    // The includer meets the same error, and can say where.
    if (error instanceof SourceError) return undefined;
    throw error;
  } finally {
    isReading = false;
  }
}

function fits({ defined, found, includes }: Variant, macros: MacroTable, options: PreprocessorOptions): boolean {
  const agree = (a: Macro | undefined, b: Macro | undefined): boolean => (a ? isSameMacro(a, b) : !b);
  for (const [name, macro] of defined) if (!agree(macro, macros.definitionOf(name))) return false;
  if (includes.some(({ name, from, outcome }) => outcomeOf(name, from, options) !== outcome)) return false;
  for (const [name, macro] of found) if (!agree(macro, macros.fallbackFor(name))) return false;
  return true;
}

/** The includer's macros, as far as the include has asked for them. */
class AskedMacros extends Map<string, Macro> {
  readonly answers: Answers = new Map();

  constructor(private readonly outer: MacroTable) {
    super();
  }

  override get(name: string): Macro | undefined {
    if (!this.answers.has(name)) this.answers.set(name, this.outer.definitionOf(name));
    return this.answers.get(name);
  }
}

function read(source: Source, store: TokenStore, outer: MacroTable, options: PreprocessorOptions): Variant | undefined {
  const macrosAtStart = new AskedMacros(outer);
  const found: Answers = new Map();
  const findMacro = (name: string): Macro | undefined => found.set(name, outer.fallbackFor(name)).get(name);
  const origins = new Origins(new Source('', ''), nextPosition);
  const preprocessor = new Preprocessor(store, origins, { ...options, macrosAtStart, findMacro });
  try {
    preprocessor.runInclude(source);
  } finally {
    nextPosition = origins.end;
  }
  const { output, problems, includes, branches, undefinedTests, expandedSize, macros, isSelfContained } = preprocessor;
  if (!isSelfContained || problems.some(({ code }) => code === 'syntax' || code === 'macro') || !endsWithItem(output))
    return undefined;

  const { items, definitions, problems: faults } = theGrammar().parseFile(output, origins);
  // What the lint knows of a module or an interface is kept with its node, and depends on the file round it.
  if (faults.length > 0 || definitions.some(({ keyword }) => keyword !== 'package')) return undefined;
  const inner = includes.map(({ name, position }) => {
    const from = origins.locate(position).source.path;
    return { name, from, outcome: outcomeOf(name, from, options) };
  });
  const effects = { macros: macros.changes(), problems, includes, branches, undefinedTests, expandedSize };
  const shared = { origins, hasTokens: output.length > 0, items, definitions, ...effects };
  return { defined: macrosAtStart.answers, found, includes: inner, shared };
}
