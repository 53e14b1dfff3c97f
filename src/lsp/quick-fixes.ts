/** The edits that mend or waive one finding. None touches generated text, which the next expansion would undo. */
import type { Diagnostic } from '../driver/result.js';
import { FileView } from '../query/file-view.js';
import { isGenerated } from '../query/editor/regions.js';
import { directiveSpan } from '../query/written-text.js';
import type { Edit } from '../source/edits.js';
import { didYouMean } from '../source/search.js';
import type { Source } from '../source/source.js';
import { findComments } from '../syntax/lexer.js';
import { spanAt } from '../syntax/parse.js';
import { spelled } from '../syntax/walk.js';
import { spanOf } from './diagnostics.js';
import type { FileRun } from './session.js';

export interface QuickFix {
  readonly title: string;
  /** By offsets in the file's text. */
  readonly edits: readonly Edit[];
}

const insertion = (offset: number, text: string): Edit => ({ start: offset, end: offset, text });

const indentAt = (source: Source, offset: number): string =>
  /^[ \t]*/.exec(source.text.slice(source.lineStart(offset), source.lineEnd(offset)))?.[0] ?? '';

/** The misspelt word is the first one of the finding's text that the message names, and that is near the suggestion. */
function takeSuggestion(diagnostic: Diagnostic, { file, run }: FileRun): QuickFix | undefined {
  const said = [diagnostic.message, ...diagnostic.notes.map(({ message }) => message)].join(' ');
  const [hint, name] = /did you mean `([^`]+)`\?/.exec(said) ?? [];
  if (!hint || !name) return undefined;
  const { source, start, end } = spanOf(diagnostic, run);
  const wordPattern = name.includes('-') ? /[\w$-]+/g : /[\w$]+/g;
  const named = new Set(said.replace(hint, '').match(wordPattern));
  const last = Math.max(source.lineEnd(end), directiveSpan(source.text, start)?.end ?? 0);
  const found = [...source.text.slice(start, last).matchAll(wordPattern)].find(
    ([word]) => named.has(word) && word !== name && (didYouMean(word, [name]) || name.endsWith(`-${word}`)),
  );
  if (!found || isGenerated(file, start + found.index)) return undefined;
  const [from, to] = [start + found.index, start + found.index + found[0].length];
  // `.nme` stands for `.nme(nme)`, and the net is to stay the same.
  const isImplicitPin = diagnostic.code === 'unknown-port' && /^\s*[,)]/.test(source.text.slice(to, to + 200));
  const text = isImplicitPin ? `${name}(${found[0]})` : name;
  return { title: `Change to ${name}`, edits: [{ start: from, end: to, text }] };
}

function addPin(diagnostic: Diagnostic, { file, run }: FileRun): QuickFix | undefined {
  const { code, signal } = diagnostic;
  if (code !== 'missing-pin' || signal === undefined) return undefined;
  const view = new FileView(file, run);
  const { source, start } = spanOf(diagnostic, run);
  const definition = view.definitionAt(start);
  const { pins } =
    (definition ? view.instancesAt(start, definition) : []).find(
      (instance) => instance.target?.port(signal) && !instance.pins.some(({ name }) => name === signal),
    )?.node ?? {};
  if (!pins || view.isUnwritten(pins.end - 1)) return undefined;
  const last = pins.connections.at(-1);
  const [close, lastSpan] = [view.offsetAt(pins.end - 1), last && view.spanOf(last)];
  const isByPosition = pins.connections.some(({ style, text }) => style === 'ordered' && text.trim() !== '');
  if (close === undefined || isByPosition || (lastSpan && isGenerated(file, lastSpan.start))) return undefined;
  const pin = `.${spelled(signal)}(${spelled(signal)})`;
  const title = `Add the pin ${pin}`;
  if (!lastSpan || last?.style === 'ordered') return { title, edits: [insertion(close, pin)] };
  const lineEnd = source.lineEnd(lastSpan.end);
  const startsLine = source.text.slice(source.lineStart(lastSpan.start), lastSpan.start).trim() === '';
  const newLine = `\n${indentAt(source, lastSpan.start)}${pin}`;
  // A comment after the last pin stays with that pin.
  if (startsLine && /^\s*\/\//.test(source.text.slice(lastSpan.end, lineEnd)))
    return { title, edits: [insertion(lastSpan.end, ','), insertion(lineEnd, newLine)] };
  return { title, edits: [insertion(lastSpan.end, startsLine ? `,${newLine}` : `, ${pin}`)] };
}

/** A waiver of a net holds in its whole module, so for generated text it can stand above the directive. */
function waive(diagnostic: Diagnostic, { file, run }: FileRun): QuickFix | undefined {
  const { code, severity, signal } = diagnostic;
  if (severity === 'error' || code === 'pending') return undefined;
  const { source, start } = spanOf(diagnostic, run);
  const comments = findComments(source.text);
  const mayInsertAt = (lineStart: number): boolean => {
    const first = lineStart + indentAt(source, lineStart).length;
    const isInComment = lineStart > 0 && spanAt(comments, lineStart - 1) !== undefined;
    const isInRegion =
      isGenerated(file, first) || (lineStart > 0 && isGenerated(file, lineStart - 1) && isGenerated(file, lineStart));
    return !isInComment && !isInRegion && source.text[lineStart - 2] !== '\\';
  };
  let lineStart = source.lineStart(start);
  const isAboutGenerated = isGenerated(file, start) || directiveSpan(source.text, start) !== undefined;
  const isForLine = mayInsertAt(lineStart) && !isAboutGenerated;
  const net = signal !== undefined && /^[^\s,:]+$/.test(signal) ? signal : undefined;
  if (!isForLine && net === undefined) return undefined;
  while (lineStart > 0 && !mayInsertAt(lineStart)) lineStart = source.lineStart(lineStart - 1);
  const words = net === undefined ? code : `${code} ${net}`;
  const comment = `${indentAt(source, lineStart)}// vp-ts waive ${words}\n`;
  return {
    title: `Waive ${code} ${net === undefined ? 'on this line' : `for ${net}`}`,
    edits: [insertion(lineStart, comment)],
  };
}

export function quickFixesFor(diagnostic: Diagnostic, context: FileRun): QuickFix[] {
  return [takeSuggestion, addPin, waive].flatMap((fix) => fix(diagnostic, context) ?? []);
}
