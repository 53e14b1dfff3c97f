import { Database } from '../../design/netlist/database.js';
import { applyEdits, type Edit } from '../../source/edits.js';
import type { Source } from '../../source/source.js';
import { parse, type SyntaxTree } from '../../syntax/parse.js';
import type { Instance, Span } from '../../syntax/tree.js';
import { spelled } from '../../syntax/walk.js';
import type { FileContext } from '../notation.js';
import type { FileLisp } from './settings/file-lisp.js';
import { Layout } from './layout/layout.js';
import { findMarkers, sectionComment } from './markers/markers.js';
import { dottedName, sensitivityOf } from './markers/sensitivity.js';

/** A text with AUTOARG, AUTOINST and AUTOSENSE in place of the lists that they would write. */
export function injectMarkers(source: Source, file: FileContext, lisp: FileLisp): Source {
  const tree = parse(source, file.resolver.parseOptions);
  const markers = findMarkers(source, tree.comments, lisp.settings['case-fold']);
  const isPlain = (list: Span | undefined): list is Span =>
    list !== undefined &&
    source.text[list.end - 1] === ')' &&
    !markers.some(({ start }) => list.start < start && start < list.end);
  const environment = file.environmentOf(tree);
  const edits = tree.definitions.flatMap((definition): Edit[] => {
    const database = new Database({ definition, environment, findModule: () => undefined });
    const { portList, keyword } = definition;
    const header =
      keyword.endsWith('module') && isPlain(portList)
        ? [{ start: portList.end - 1, end: portList.end - 1, text: '/*AUTOARG*/' }]
        : [];
    const senses = database.regions.flatMap((region) => {
      const { item } = region;
      if (
        item.kind !== 'timed' ||
        !isPlain(item.list) ||
        /\b(?:pos|neg)?edge\b|\/[/*]/.test(source.text.slice(item.list.start, item.list.end))
      )
        return [];
      const given = new Set(item.events.map((event) => (event.kind === 'reference' ? dottedName(event) : '')));
      const { names } = sensitivityOf(region, database, lisp);
      const isSame = given.size > 0 && given.size === names.length && names.every((name) => given.has(name));
      return isSame ? [{ start: item.list.start + 1, end: item.list.end - 1, text: '/*AS*/' }] : [];
    });
    const pins = database.instances.flatMap(({ node }) =>
      node && isPlain(node.pins) ? instanceEdits(node, tree, new Layout(lisp.settings)) : [],
    );
    return [...header, ...senses, ...pins];
  });
  return applyEdits(source, edits);
}

/** Pins that repeat their port's name go, with the comments of an earlier AUTOINST. The user's own comments stay. */
function instanceEdits({ pins }: Instance, { source, origins, branches }: SyntaxTree, layout: Layout): Edit[] {
  const { connections, start, end } = pins;
  const { text } = source;
  const hasWord = connections.some(({ style, text: net }) => style === 'named' && /^\s*[\w$`]+\s*$/.test(net));
  const isOpen = connections.every((pin) => pin.style !== 'wildcard' && origins.isWritten(pin.start));
  if (!hasWord || !isOpen || branches.some((branch) => start < branch.start && branch.start < end)) return [];
  const edits: Edit[] = [];
  const gap = /[\s,]*(\/\/.*)?/y;
  for (const pin of connections) {
    if (pin.style !== 'named' || pin.text.trim() !== spelled(pin.name ?? '').trim()) continue;
    let last = (gap.lastIndex = pin.end);
    for (let match = gap.exec(text); match; match = gap.exec(text)) {
      const [whole, comment = ''] = match;
      const goes = sectionComment.test(comment);
      last += whole.length - (goes ? 0 : comment.length);
      if (!goes) break;
    }
    edits.push({ start: pin.start, end: last, text: '' });
  }
  let from = end - 1;
  for (let index = edits.length - 1; ;) {
    while (/\s/.test(text.charAt(from - 1)) && from !== edits[index]?.end) from--;
    if (from !== edits[index]?.end) break;
    from = edits[index--]?.start ?? from;
    edits.pop();
  }
  const margin = layout.indent(layout.column(text.slice(source.lineStart(start), start + 1)));
  return [...edits, { start: from, end: end - 1, text: `\n${margin}/*AUTOINST*/` }];
}
