import { SourceError } from '../source/diagnostics.js';
import type { Edit } from '../source/edits.js';
import { lex } from '../syntax/lexer.js';
import { lastCodeBefore } from '../syntax/neighbours.js';
import type { SyntaxTree } from '../syntax/parse.js';
import { closes, opens } from '../syntax/tokens.js';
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
    const before = origins.isWritten(list.start) ? lex(source.text.slice(list.start + 1, block.offset)).tokens : [];
    if (before.filter(opens).length > before.filter(closes).length) {
      const message = 'this directive writes entries of the header, so it cannot stand inside the brackets of one';
      throw new SourceError('directive', source.at(block.offset), message);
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
      const dangling: Edit[] = [];
      const dangles = (at: number): boolean =>
        this.tree.source.text[at] === ',' && blocks.every(({ offset }) => offset <= at);
      for (let at = lastCodeBefore(this.tree, list.end - 1); dangles(at); at = lastCodeBefore(this.tree, at))
        dangling.push({ start: at, end: at + 1, text: '' });
      return [...edits, ...dangling];
    });
  }

  placeOf(block: Insertion): ListPlace {
    return this.places.get(block) ?? { isFollowed: true, earlier: [] };
  }
}
