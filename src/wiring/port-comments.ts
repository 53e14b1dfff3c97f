import { isMade } from '../design/netlist/connectivity.js';
import type { ModuleInterface, Port } from '../design/netlist/module-interface.js';
import { commentFinder } from '../syntax/lexer.js';

/**
 * Comments that are not copied: pragmas and markers, which would act again on the pin, and generated ones such as `To u
 * of leaf.v`.
 */
const isForTools =
  /\bAUTO[A-Z_]|PPST|\/\*|\*\/|^(?:vp-ts|verilator|synopsys|synthesis|pragma|cadence)\b|^(?:Beginning|End) of auto|[Ll]ocal [Vv]ariables:|^(?:To|From|To\/From) \S+ of /;

/** The comment that follows a port on its line, as one line of text. */
export function commentOfPort({ declaration }: Port, child: ModuleInterface): string | undefined {
  if (isMade(declaration)) return undefined;
  const { source, offset } = child.locate(declaration.start);
  const lineEnd = source.lineEnd(offset);
  const comment = source.text.slice(offset, lineEnd).includes('/') ? commentFinder(source.text)(offset) : undefined;
  if (!comment || comment.start > lineEnd) return undefined;
  // In `input a, b, output c // text`, the comment is about `c` alone.
  if (/\b(?:input|output|inout|ref)\b|;\s*\S/.test(source.text.slice(offset, comment.start))) return undefined;
  const text = source.text
    .slice(comment.start, comment.end)
    .replace(/^\/\/+[!<]*|^\/\*+[!<]*|\*+\/$/g, '')
    .replace(/\s+/g, ' ')
    .trim();
  return text && !isForTools.test(text) ? text : undefined;
}
