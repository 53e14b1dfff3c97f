/** Diagnostics for programs to read. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../package.json';
import type { Diagnostic, Place } from '../driver/result.js';
import { codes, isCode } from '../source/codes.js';
import { printable } from './text-report.js';

/** JSON leaves some control characters raw, which a terminal would obey. */
export function jsonText(value: unknown, fields?: string[]): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, fields, 2).replace(/[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, escape)}\n`;
}

const json = (diagnostics: readonly Diagnostic[]): string =>
  jsonText(diagnostics, ['file', 'line', 'column', 'severity', 'code', 'message', 'signal']);

const withNotes = ({ message, notes }: Diagnostic): string[] => [
  message,
  ...notes.flatMap((note) => (note.place ? [] : note.message)),
];

function sarifLocation({ file, line, column }: Place): object {
  const wellFormed = file.replace(/\p{Cs}/gu, '\ufffd');
  const uri = isAbsolute(file)
    ? pathToFileURL(wellFormed).href
    : wellFormed.split('/').map(encodeURIComponent).join('/');
  return { physicalLocation: { artifactLocation: { uri }, region: { startLine: line, startColumn: column } } };
}

function sarif(diagnostics: readonly Diagnostic[]): string {
  const used = [...new Set(diagnostics.map(({ code }) => code))].filter(isCode);
  const rules = used.map((id) => ({ id, shortDescription: { text: codes[id].summary } }));
  const results = diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.code,
    level: diagnostic.severity,
    message: { text: withNotes(diagnostic).join('\n') },
    locations: diagnostic.file ? [sarifLocation(diagnostic)] : [],
    relatedLocations: diagnostic.notes.flatMap(({ message: text, place }, id) =>
      place ? { id, message: { text }, ...sarifLocation(place) } : [],
    ),
  }));
  const runs = [{ tool: { driver: { name: 'vp-ts', version, rules } }, results }];
  return jsonText({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs });
}

/** Workflow commands, which GitHub Actions shows as annotations. */
function github(diagnostics: readonly Diagnostic[]): string {
  const escape = (text: string, special: RegExp): string => printable(text.replace(special, encodeURIComponent));
  const lines = diagnostics.map((diagnostic) => {
    const { file, line, column, severity, code } = diagnostic;
    const place = file ? `file=${escape(file, /[%\r\n:,]/g)},line=${line},col=${column},` : '';
    return `::${severity} ${place}title=${code}::${escape(withNotes(diagnostic).join('\n'), /[%\r\n]/g)}\n`;
  });
  return lines.join('');
}

export const machineReports = { json, sarif, github };
