import type { Pin } from '../../design/netlist/connectivity.js';
import type { FileView } from '../file-view.js';
import { directiveSpan } from '../written-text.js';

/** The pins that a `.*` or an `@Instance` connects, which the text never shows. */
export interface HiddenPins {
  /** The end of the `.*` or of the statement. */
  readonly offset: number;
  readonly pins: readonly Pin[];
}

export function hiddenPins(view: FileView): HiddenPins[] {
  const { text } = view.file.original;
  if (!/\.\*|@Instance/.test(text)) return [];
  const byOffset = new Map<number, HiddenPins>();
  for (const { pins, node } of view.definitions.flatMap((definition) => view.instancesOf(definition))) {
    const wildcard = node?.pins.connections.find(({ style }) => style === 'wildcard');
    const start = node && view.offsetAt(wildcard?.start ?? node.start);
    if (start === undefined || !/^(?:\.\*|@Instance)/.test(text.slice(start, start + 9))) continue;
    const isHidden = ({ connection, position }: Pin): boolean => !connection || view.isUnwritten(position);
    const offset = directiveSpan(text, start)?.end;
    // A template's loop can make many instances of one statement. The first shows the pattern.
    if (offset !== undefined && !byOffset.has(offset)) byOffset.set(offset, { offset, pins: pins.filter(isHidden) });
  }
  return [...byOffset.values()].filter(({ pins }) => pins.length > 0);
}
