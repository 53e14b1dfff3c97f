import { runCommand } from '../../../script/shell.js';
import { type Source, SourceBuilder } from '../../../source/source.js';
import { type Line, malformed } from '../macros.js';
import type { MacroContext } from '../context.js';

/** The lines as Perl code, with the place of each for error messages. */
export function codeOf(lines: readonly Line[], path: string): Source {
  const builder = new SourceBuilder(path);
  for (const { text, at } of lines) builder.generate(`${text}\n`, at);
  return builder.build();
}

export function expandExec({ macro, file, run }: MacroContext): string {
  const command = macro.lines[0]?.text.trim();
  if (!command) throw malformed(macro, macro.at, 'a command');
  return runCommand(command, file.policy, macro.at, run.scripts.printError);
}

export function expandPerl({ macro, file, run }: MacroContext): string {
  file.report({ code: 'deprecated', location: macro.at, message: 'the PERL macro is deprecated: use EXEC' });
  return run.scripts.perlOutput(codeOf(macro.lines, file.path), file.policy, macro.at);
}
