import { SourceError } from '../source/diagnostics.js';
import type { Edit } from '../source/edits.js';
import { lastCodeBefore } from '../syntax/neighbours.js';
import type { SyntaxTree } from '../syntax/parse.js';
import type { Span } from '../syntax/tree.js';
import type { ListPlace } from './guarded-lines.js';
import { type Insertion, repairCommas } from './list-commas.js';

const byTree = new WeakMap<SyntaxTree, HeaderLists>();

/** The generated entries in the headers of one file. Those of all notations share their commas. */
export class HeaderLists {
  private readonly byList = new Map<Span, Insertion[]>();
  private readonly places = new Map<Insertion, ListPlace>();

  private constructor(private readonly tree: SyntaxTree) {}

  static of(tree: SyntaxTree): HeaderLists {
    const lists = byTree.get(tree) ?? new HeaderLists(tree);
    byTree.set(tree, lists);
    return lists;
  }

  add(list: Span, block: Insertion): void {
    const { origins, source } = this.tree;
    if (origins.isWritten(list.end) && source.text[list.end - 1] !== ')') {
      throw new SourceError('end-marker', origins.locate(list.start), 'cannot find the `)` that ends this header');
    }
    this.byList.set(list, [...(this.byList.get(list) ?? []), block]);
  }

  /** Called once all modules are expanded, before any block is rendered. The first caller gets the edits. */
  repairCommas(): Edit[] {
    const lists = [...this.byList];
    this.byList.clear();
    return lists.flatMap(([list, blocks]) => {
      const { edits, places } = repairCommas(
        this.tree,
        blocks.toSorted((a, b) => a.offset - b.offset),
      );
      for (const [block, place] of places) this.places.set(block, place);
      const last = lastCodeBefore(this.tree, list.end - 1);
      const dangles = this.tree.source.text[last] === ',' && blocks.every(({ offset }) => offset < last);
      return dangles ? [...edits, { start: last, end: last + 1, text: '' }] : edits;
    });
  }

  placeOf(block: Insertion): ListPlace {
    return this.places.get(block) ?? { isFollowed: true, earlier: [] };
  }
}
