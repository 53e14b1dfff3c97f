import type { Database } from '../../design/netlist/database.js';
import type { Location } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { FileContext, RunContext } from '../notation.js';
import type { Macro } from './macros.js';
import type { Settings } from './settings.js';

/** One macro at work. */
export interface Site {
  readonly macro: Macro;
  readonly settings: Settings;
  readonly file: FileContext;
  readonly run: RunContext;
}

/** One that asks the database of its module. */
export interface ModuleSite extends Site {
  readonly tree: SyntaxTree;
  readonly database: Database;
}

/** Warns that generated text, which is kept as verilogpp writes it, may not do what the user expects. */
export function warn({ file, macro }: Site, message: string, location: Location = macro.at, signal?: string): void {
  file.report({ code: 'generated-code', location, message, signal });
}

export function warnOfSystemVerilog(site: Site, construct: string): void {
  if (!site.settings.systemverilog)
    warn(site, `\`${construct}\` is SystemVerilog, although this file is written as Verilog`);
}

export const linesText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** The places where a path in a macro may start, in the order that they are tried. */
export function searchPath({ run, file, settings }: Omit<Site, 'macro'>): string[] {
  const own = file.path.replace(/[^\\/]*$/, '');
  return ['.', own, ...run.templateIncludeDirectories, ...settings.path.split(/[:,]/).filter(Boolean)];
}
