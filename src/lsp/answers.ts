/** The requests that only read. Each turns an answer of src/query into the protocol's terms. */
import {
  type ClientCapabilities,
  CompletionItemKind,
  type CompletionList,
  type FoldingRange,
  FoldingRangeKind,
  type Hover,
  type InlayHint,
  type Location,
  MarkupKind,
  type Position,
  type Range,
} from 'vscode-languageserver';
import type { Place } from '../driver/result.js';
import { checkFiles } from '../driver/run.js';
import { completionAt } from '../query/editor/completion.js';
import type { BuiltText, Diagram } from '../query/editor/requests.js';
import { FileView } from '../query/file-view.js';
import { graphText } from '../query/graph.js';
import { hiddenPins } from '../query/editor/hidden-pins.js';
import { describeAt, pinText } from '../query/editor/hover.js';
import { definitionOf, referencesOf } from '../query/editor/references.js';
import { generatedLines } from '../query/editor/regions.js';
import { subjectAt } from '../query/editor/subject.js';
import { displayText } from '../source/encoding.js';
import { groupBy } from '../source/search.js';
import { placedMessage, spanOf } from './diagnostics.js';
import type { FileRun } from './session.js';

/** An inlay hint stands on one line. Its tooltip has all the pins. */
const mostPinsInHint = 12;

function expandedView({ file, run }: FileRun): FileView {
  run.snapshot.expand(new Set([file]));
  return new FileView(file, run);
}

/** For the answers that quote the lint. */
function lintedView({ file, run }: FileRun): FileView {
  checkFiles(run, new Set([file]));
  return new FileView(file, run);
}

const offsetOf = (position: Position, { file, buffers }: FileRun): number => buffers.offsetOf(file.original, position);

/** An escaped name may hold any Markdown, so the text is fenced by more backticks than it has in a row. */
function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}text\n${text}${fence}`;
}

export function hover(position: Position, context: FileRun, client: ClientCapabilities): Hover | undefined {
  const text = describeAt(lintedView(context), offsetOf(position, context));
  if (text === undefined) return undefined;
  const formats = client.textDocument?.hover?.contentFormat ?? [];
  const isMarkdown = formats.includes(MarkupKind.Markdown);
  return {
    contents: {
      kind: isMarkdown ? MarkupKind.Markdown : MarkupKind.PlainText,
      value: isMarkdown ? fenced(text) : text,
    },
  };
}

export function definition(position: Position, context: FileRun): Location[] {
  const view = expandedView(context);
  const subject = subjectAt(view, offsetOf(position, context));
  const span = subject && definitionOf(subject, view);
  return span ? [context.buffers.locationOf(span)] : [];
}

export function references(position: Position, includeDeclaration: boolean, context: FileRun): Location[] {
  const view = expandedView(context);
  const subject = subjectAt(view, offsetOf(position, context));
  return (subject ? referencesOf(subject, view) : [])
    .filter(({ isDeclaration }) => includeDeclaration || !isDeclaration)
    .map((span) => context.buffers.locationOf(span));
}

const itemKinds = {
  directive: CompletionItemKind.Keyword,
  setting: CompletionItemKind.Property,
  module: CompletionItemKind.Module,
  port: CompletionItemKind.Field,
};

export function completion(position: Position, context: FileRun): CompletionList {
  const { file, run, buffers } = context;
  const end = offsetOf(position, context);
  const { start = end, candidates = [] } = completionAt(file, end, run) ?? {};
  const range = buffers.rangeOf({ source: file.original, start, end });
  const items = candidates.map(({ name, kind, detail }, index) => ({
    label: name,
    kind: itemKinds[kind],
    detail,
    // Ports keep the order of their declarations.
    sortText: kind === 'port' ? String(index).padStart(6, '0') : undefined,
    textEdit: { range, newText: name[0] === '\\' ? `${name} ` : name },
  }));
  return { isIncomplete: false, items };
}

/** A fold starts on the line above its region, which is that of the directive. */
export function foldingRanges({ file, buffers }: FileRun): FoldingRange[] {
  const { original } = file;
  const lineOf = (line: number): number => buffers.positionOf(original, original.startOfLine(line)).line;
  return generatedLines(file).map(({ first, last }) => ({
    startLine: Math.max(lineOf(first) - 1, 0),
    endLine: lineOf(last),
    kind: FoldingRangeKind.Region,
  }));
}

export function inlayHints({ start, end }: Range, context: FileRun): InlayHint[] {
  const { file, buffers } = context;
  if (!/\.\*|@Instance/.test(file.original.text)) return [];
  return hiddenPins(expandedView(context)).flatMap(({ offset, pins }) => {
    const position = buffers.positionOf(file.original, offset);
    if (position.line < start.line || position.line > end.line) return [];
    const texts = pins.map(pinText);
    const rest = texts.length - mostPinsInHint;
    const label = [...texts.slice(0, mostPinsInHint), ...(rest > 0 ? [`and ${rest} more`] : [])].join(', ');
    return { position, label, tooltip: texts.join('\n'), paddingLeft: true };
  });
}

export function builtText({ file, run }: FileRun): BuiltText {
  checkFiles(run, new Set([file]));
  const errors = run.findings.toDiagnostics().filter(({ severity }) => severity === 'error');
  const text = file.hasFailed || !file.result ? undefined : displayText(file.result.text);
  return { text, errors: text === undefined ? errors.map(placedMessage) : [] };
}

/** The module at a position; outside all modules, the first one of the file. */
export function diagram(position: Position, context: FileRun): Diagram | undefined {
  const { run, buffers } = context;
  const view = lintedView(context);
  const found = view.definitionAt(offsetOf(position, context)) ?? view.definitions[0];
  if (!found) return undefined;
  const report = view.inspect(found).report(groupBy(run.findings.toDiagnostics(), ({ file }) => file));
  const targets: [string, Diagram['targets'][string]][] = [];
  const idOf = (place: Place): string => {
    const { uri, range } = buffers.locationOf(spanOf(place, run));
    const id = `source${targets.length}`;
    targets.push([id, { uri, ...range.start }]);
    return id;
  };
  return { module: found.name, dot: graphText(report, idOf), targets: Object.fromEntries(targets) };
}
