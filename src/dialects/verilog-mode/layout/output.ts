import type { Edit } from '../../../source/edits.js';
import type { SyntaxTree } from '../../../syntax/parse.js';
import { type Marker, passOf } from '../markers/markers.js';

/**
 * Holds back the text of each marker until all modules of the file are expanded, then lays it out in the order of
 * Emacs's passes: columns, and the order of generated ports, depend on what earlier passes wrote anywhere above.
 */
export class Output {
  private readonly pending: { readonly marker: Marker; readonly render: () => readonly Edit[] }[] = [];
  private readonly editsByLine = new Map<number, Edit[]>();
  /** For each pass, the first offset at which it has written. */
  private readonly firstWrites: number[] = [];

  constructor(private readonly tree: SyntaxTree) {}

  later(marker: Marker, render: () => readonly Edit[]): void {
    this.pending.push({ marker, render });
  }

  /** What stands on an offset's line before it, with the edits that have been rendered. */
  lineBefore(offset: number): string {
    const { source } = this.tree;
    const line = source.lineAt(offset);
    let [text, done] = ['', offset];
    const earlier = (this.editsByLine.get(line) ?? []).filter(({ end }) => end <= offset);
    for (const edit of earlier.sort((a, b) => b.start - a.start)) {
      text = edit.text + source.text.slice(edit.end, done) + text;
      done = edit.start;
      if (edit.text.includes('\n')) return text.slice(text.lastIndexOf('\n') + 1);
    }
    return source.text.slice(source.startOfLine(source.lineAt(done)), done) + text;
  }

  /** The last pass that has written above an offset so far; -1 if none has. */
  lastPassAbove(offset: number): number {
    return this.firstWrites.findLastIndex((first) => first < offset);
  }

  flush(): Edit[] {
    const byPass = this.pending.sort(
      (a, b) => passOf(a.marker.name) - passOf(b.marker.name) || a.marker.start - b.marker.start,
    );
    const all = byPass.splice(0).flatMap(({ marker, render }) => {
      const edits = render().map(({ start, end, text }) => ({ start, end, text, cause: marker.start }));
      if (edits.length > 0) this.firstWrites[passOf(marker.name)] ??= marker.start;
      for (const edit of edits) {
        const line = this.tree.source.lineAt(edit.end);
        this.editsByLine
          .set(line, this.editsByLine.get(line) ?? [])
          .get(line)
          ?.push(edit);
      }
      return edits;
    });
    // Emacs inserts each block right below the marker's line, so of two markers on one line, the later pass ends up on
    // top.
    return all.reverse();
  }
}
