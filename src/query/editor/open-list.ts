import { lastAtOrBefore } from '../../source/search.js';
import { lex } from '../../syntax/lexer.js';

/** The list of pins or of parameters that is being typed. */
export interface OpenList {
  /** Undefined for parentheses that belong to no instance. */
  readonly module: string | undefined;
  readonly isParameters?: boolean;
  /** The names that the user has connected, but for the one at the cursor. */
  readonly connected: ReadonlySet<string>;
}

const depthChange = (image: string): number => (/^'?[([{]$/.test(image) ? 1 : /^[)\]}]$/.test(image) ? -1 : 0);

/** The innermost parentheses round an offset. They need not be closed yet. */
export function openListAt(
  text: string,
  offset: number,
  isGenerated: (offset: number) => boolean,
): OpenList | undefined {
  const { tokens } = lex(text);
  const imageAt = (index: number): string => tokens[index]?.image ?? ';';
  /** The bracket that is still open after this token, or -1. */
  const openerOf = (last: number): number => {
    for (let [index, depth] = [last, 0]; imageAt(index) !== ';'; index--) {
      if ((depth += depthChange(imageAt(index))) > 0) return index;
    }
    return -1;
  };
  const cursor = lastAtOrBefore(tokens, offset - 1, ({ startOffset }) => startOffset);
  const open = openerOf(cursor);
  if (open < 0) return undefined;

  const connected = new Set<string>();
  for (let [index, depth] = [open + 1, 0]; imageAt(index) !== ';' && depth >= 0; index++) {
    depth += depthChange(imageAt(index));
    const isPin = depth === 0 && imageAt(index) === '.' && index !== cursor && index + 1 !== cursor;
    if (isPin && !isGenerated(tokens[index]?.startOffset ?? 0)) connected.add(imageAt(index + 1));
  }

  if (imageAt(open - 1) === '#') return { module: imageAt(open - 2), isParameters: true, connected };
  // Walk back over `#(...) name [...]`, and over the earlier instances of the statement.
  let index = open - 1;
  for (;;) {
    while (imageAt(index) === ']') index = openerOf(index - 1) - 1;
    if (imageAt(--index) !== ',' || imageAt(index - 1) !== ')') break;
    index = openerOf(index - 2) - 1;
  }
  if (imageAt(index) === ')') index = openerOf(index - 1) - 2;
  return { module: /^[A-Za-z_\\]/.test(imageAt(index)) ? imageAt(index) : undefined, connected };
}
