import type { Source } from '../../source/source.js';
import { parse, type ParseOptions, type SyntaxTree } from '../../syntax/parse.js';
import type { View } from '../../syntax/preprocessing/preprocessor.js';
import { seenFromOutside } from '../netlist/outside-view.js';
import { outlineOf } from './library-file.js';

/** The options of a parse. Equal keys stand for the same view, defines and include directories. */
export interface Reading {
  readonly options: ParseOptions;
  readonly key: string;
}

interface Entry {
  readonly reading: Reading;
  /** Without what only the modules themselves need. */
  readonly outside: SyntaxTree;
  whole: SyntaxTree | undefined;
}

/** What a run has parsed. The expansion, the lint and each parent share one tree of a file where they read it alike. */
export class TreeCache {
  /** By the name of a definition, which is empty for the tree of a whole text. */
  private readonly entries = new Map<Source, Map<string, Entry[]>>();

  constructor(
    /** False in a long-lived workspace, which keeps trees itself and must see all that each parse reads. */
    private readonly isOn: boolean,
    /** The lint will parse all of such a file. */
    private readonly isInput: (source: Source) => boolean,
  ) {}

  /** The tree of a whole text. After `isLastUse`, only what the parents of its modules need is kept. */
  whole(source: Source, reading: Reading, isLastUse: boolean): SyntaxTree {
    const { entry, tree } = this.withBodies(source, '', reading);
    if (isLastUse) entry.whole = undefined;
    return tree;
  }

  /** The part of a text to parse for a definition: its name, or the empty name where the whole text serves. */
  partFor(source: Source, name: string, view: View): string {
    return (view === 'compiled' && this.isInput(source)) || outlineOf(source).hasOnly(name) ? '' : name;
  }

  /** The tree of a part. */
  body(source: Source, part: string, reading: Reading): SyntaxTree {
    const { entry, tree } = this.withBodies(source, part, reading);
    return (entry.whole = tree);
  }

  /** The same without the processes, assignments and pins of modules, which are most of it. */
  outside(source: Source, part: string, reading: Reading): SyntaxTree {
    return (this.find(source, part, reading) ?? this.withBodies(source, part, reading).entry).outside;
  }

  private find(source: Source, name: string, { key, options }: Reading): Entry | undefined {
    const isAlike = ({ reading, outside }: Entry): boolean =>
      !outside.hasDirectives || (reading.key === key && reading.options.macrosAtStart === options.macrosAtStart);
    return this.entries.get(source)?.get(name)?.find(isAlike);
  }

  private withBodies(source: Source, name: string, reading: Reading): { entry: Entry; tree: SyntaxTree } {
    const { options } = reading;
    const known = this.find(source, name, reading);
    const tree = known?.whole ?? (name ? outlineOf(source).parse(name, options) : parse(source, options));
    if (known) return { entry: known, tree };
    const isForLint = !name && (options.view === 'compiled' || !tree.hasDirectives) && this.isInput(source);
    const outside = { ...tree, definitions: tree.definitions.map((each) => seenFromOutside(each, tree)) };
    const entry = { reading, outside, whole: isForLint ? tree : undefined };
    const own = this.entries.get(source) ?? new Map<string, Entry[]>();
    if (this.isOn) this.entries.set(source, own.set(name, [...(own.get(name) ?? []), entry]));
    return { entry, tree };
  }
}
