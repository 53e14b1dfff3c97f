import { SourceError } from '../../../source/diagnostics.js';
import { checkLimit } from '../../../source/limits.js';
import { findComments } from '../../../syntax/lexer.js';
import { type Line, type Macro, textOf, wordsOf } from '../macros.js';
import type { MacroContext } from '../context.js';

const closingDashes = /(?<!-)-{3,}\s*$/;

/** The items of a FOREACH or FORINST, and the lines after them. */
export function splitItems(lines: readonly Line[], macro: Macro): { items: string[]; body: readonly Line[] } {
  const dashes = lines.findIndex(({ text }) => closingDashes.test(text));
  // Dashes in the body, as in a ruled comment, end nothing.
  const hasCode = lines.slice(1, dashes + 1).some(({ text }) => /[;%(]|\/\/|\s=/.test(text));
  const count = dashes < 0 || hasCode ? 1 : dashes + 1;
  const list = textOf(lines.slice(0, count)).replace(closingDashes, '');
  const items: string[] = [];
  for (const word of wordsOf(list.replace(/(?<=\d)\s*(?:\.\.\.|(:))\s*(?=\d)/g, ':'))) {
    for (const item of itemsOf(word, macro)) checkLimit('repeatCount', items.push(item), macro.at);
  }
  return { items, body: lines.slice(count) };
}

function* itemsOf(word: string, { at }: Macro): Generator<string> {
  const [, first, step = '1', last] = /^(\d+):(?:(\d+):)?(\d+)$/.exec(word) ?? [];
  if (first === undefined || last === undefined) return yield word;
  if (Number(step) === 0) throw new SourceError('directive', at, `the range ${word} has a step of 0`);
  for (let value = BigInt(first); value <= BigInt(last); value += BigInt(step))
    yield String(value).padStart(first.length, '0');
}

export function expandForeach({ macro }: MacroContext): string {
  let [isDense, separator] = [false, ''];
  const lines = macro.lines.map(({ text, at }) => ({
    at,
    text: text.replace(/(?<!\S)--(?:dense(?!\S)|separator=(\S*))/g, (_, given: string | undefined) => {
      if (given === undefined) isDense = true;
      else separator = given;
      return '';
    }),
  }));
  const { items, body } = splitItems(lines, macro);
  // A comment on the macro's last line must not swallow the next item.
  const pattern = textOf(body) + (body.at(-1)?.text.includes('//') ? '\n' : '');
  let size = 0;
  const parts = items.map((item, index) => {
    const text = pattern.replace(/%%?|\$\{index\}/g, (mark) =>
      mark === '%' ? item : mark === '%%' ? '%' : String(index),
    );
    checkLimit('expansionSize', (size += text.length), macro.at);
    const heading = isDense ? '' : `\n/* item: ${item} */\n`;
    return heading + (separator && index < items.length - 1 ? withSeparator(text, separator) : text);
  });
  return parts.join('');
}

function withSeparator(text: string, separator: string): string {
  let end = text.trimEnd().length;
  for (const comment of text.includes('//') ? findComments(text).reverse() : []) {
    if (comment.end >= end && text[comment.start + 1] === '/') end = text.slice(0, comment.start).trimEnd().length;
  }
  return text.slice(0, end) + separator + text.slice(end);
}
