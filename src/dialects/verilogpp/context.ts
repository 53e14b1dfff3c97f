import type { Database } from '../../design/netlist/database.js';
import type { Location } from '../../source/source.js';
import type { SyntaxTree } from '../../syntax/parse.js';
import type { FileContext, RunContext } from '../notation.js';
import type { Macro } from './macros.js';
import type { Settings } from './settings.js';

/** All that a macro needs while it is expanded. */
export interface MacroContext {
  readonly macro: Macro;
  readonly settings: Settings;
  readonly file: FileContext;
  readonly run: RunContext;
}

/** The context of a macro that reads its module's nets and instances, as INST and AUTONET do. */
export interface ModuleMacroContext extends MacroContext {
  readonly tree: SyntaxTree;
  readonly database: Database;
}

/** Warns that generated text, which is kept as verilogpp writes it, may not do what the user expects. */
export function warn(
  { file, macro }: MacroContext,
  message: string,
  location: Location = macro.at,
  signal?: string,
): void {
  file.report({ code: 'generated-code', location, message, signal });
}

export function warnOfSystemVerilog(context: MacroContext, construct: string): void {
  if (!context.settings.systemverilog)
    warn(context, `\`${construct}\` is SystemVerilog, although this file is written as Verilog`);
}

export const linesText = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** The places where a path in a macro may start, in the order that they are tried. */
export function searchPath({ run, file, settings }: Omit<MacroContext, 'macro'>): string[] {
  const own = file.path.replace(/[^\\/]*$/, '');
  return ['.', own, ...run.templateIncludeDirectories, ...settings.path.split(/[:,]/).filter(Boolean)];
}
