import { type Location, type Source, SourceBuilder } from '../source/source.js';

/** Makes a Source of a string. An error on its Nth line points to the Nth line of the user's file from `start`. */
export function codeAt(text: string, start: Location): Source {
  const { source } = start;
  const builder = new SourceBuilder(source.path);
  let { offset } = start;
  for (const line of text.split(/(?<=\n)/)) {
    builder.generate(line, source.at(offset));
    const next = source.lineEnd(offset) + 1;
    if (next < source.text.length) offset = next;
  }
  return builder.build();
}

/** How an interpreter names a line of our code: `NAME line 3` in Perl, `NAME:3` in JavaScript. */
const linePattern = /vp-ts-code-(\d+)(?: line |:)(\d+)/;

/**
 * The pieces of code that an interpreter was given. Each goes by a made-up file name, since a path may hold anything.
 */
export class CodeNames {
  private readonly pieces: { readonly code: Source; lineStarts?: number[] }[] = [];

  add(code: Source): string {
    return `vp-ts-code-${this.pieces.push({ code }) - 1}`;
  }

  /** The first line of code that a message or a stack trace names. */
  find(text: string): Location | undefined {
    const [, index, line] = linePattern.exec(text) ?? [];
    const piece = this.pieces[Number(index)];
    if (!piece?.code.text) return undefined;
    piece.lineStarts ??= [...piece.code.text.matchAll(/(?<![^\n])(?=[^])[ \t]*/g)].map((indent) =>
      Math.min(indent.index + indent[0].length, piece.code.text.length - 1),
    );
    return piece.code.at(piece.lineStarts[Math.min(Number(line), piece.lineStarts.length) - 1] ?? 0);
  }

  /** The text with the user's files and lines in place of the made-up ones. */
  translate(text: string): string {
    return text.replace(new RegExp(linePattern, 'g'), (name) => {
      const location = this.find(name);
      if (!location) return name;
      const { source, offset } = location.source.origin(location.offset);
      return `${source.path} line ${source.lineAt(offset)}`;
    });
  }
}
