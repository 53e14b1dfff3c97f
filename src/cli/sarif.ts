/** SARIF 2.1.0, with all that GitHub's code scanning marks as required. */
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Log, Message, PhysicalLocation, ReportingDescriptor, Result } from 'sarif';
import { version } from '../../package.json';
import type { Diagnostic, Place } from '../driver/result.js';
import { type Code, type CodeEntry, codes, isCode } from '../source/codes.js';

/** In SARIF a single brace starts a placeholder. */
const messageOf = (text: string): Message & { text: string } => ({ text: text.replace(/[{}]/g, '$&$&') });

function uriOf(file: string): string {
  const wellFormed = file.replace(/\p{Cs}/gu, '\ufffd');
  return isAbsolute(file) ? pathToFileURL(wellFormed).href : wellFormed.split('/').map(encodeURIComponent).join('/');
}

/** A place without an end, such as that of a note, gives an empty region. */
function physicalLocation(place: Place & Partial<Pick<Diagnostic, 'endLine' | 'endColumn'>>): PhysicalLocation {
  const { file, line, column, endLine = line, endColumn = column } = place;
  return {
    artifactLocation: { uri: uriOf(file) },
    region: { startLine: line, startColumn: column, endLine, endColumn },
  };
}

function helpFor(code: Code): string {
  if (code === 'pending') return 'Run vp-ts without --check, and commit what it writes.';
  if (codes[code].severity === 'error') return 'Mend what the message names. A file with an error is not written.';
  return `If this is meant, put \`// vp-ts waive ${code}\` on the line. -Wno-${code} turns the warning off.`;
}

function ruleFor(code: Code): ReportingDescriptor {
  const { summary, severity, off }: CodeEntry = codes[code];
  const usually = severity === 'error' ? 'an error' : off ? `a warning that -W${code} turns on` : 'a warning';
  return {
    id: code,
    shortDescription: messageOf(summary),
    fullDescription: messageOf(`${summary}. By default this is ${usually}.`),
    help: messageOf(helpFor(code)),
    defaultConfiguration: { level: severity },
  };
}

/** The message with the notes that have no place of their own. */
export const withNotes = ({ message, notes }: Diagnostic): string =>
  [message, ...notes.flatMap((note) => (note.place ? [] : note.message))].join('\n');

/** GitHub rejects a whole upload if one result has no location, so one that concerns no file gets `mainFile`. */
export function sarifLog(diagnostics: readonly Diagnostic[], mainFile: string): Log {
  const used = [...new Set(diagnostics.map(({ code }) => code))].filter(isCode);
  const results = diagnostics.map((diagnostic): Result => {
    const place = diagnostic.file ? diagnostic : { file: mainFile, line: 1, column: 1 };
    return {
      ruleId: diagnostic.code,
      level: diagnostic.severity,
      message: messageOf(withNotes(diagnostic)),
      locations: [{ physicalLocation: physicalLocation(place) }],
      relatedLocations: diagnostic.notes.flatMap((note, id) =>
        note.place ? { id, message: messageOf(note.message), physicalLocation: physicalLocation(note.place) } : [],
      ),
    };
  });
  const tool = { driver: { name: 'vp-ts', version, rules: used.map(ruleFor) } };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool, columnKind: 'utf16CodeUnits', results }],
  };
}
