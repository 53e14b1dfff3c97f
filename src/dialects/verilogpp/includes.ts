import { dirname, relative } from 'node:path';
import { withSlashes } from '../../source/path-names.js';
import { byCharacterCode } from '../../source/search.js';
import type { Source } from '../../source/source.js';
import { packagesIn } from '../../syntax/rename.js';
import type { InstanceCall } from './wiring-macros/instance-call.js';
import { linesText, type MacroContext } from './context.js';

/** AUTOINC. `others` are the files that AUTOTOSTRING names. */
export function expandIncludes(
  context: MacroContext,
  source: Source,
  calls: readonly InstanceCall[],
  others: readonly string[],
): string {
  const sorted = (paths: readonly string[]): string[] => [...new Set(paths)].sort(byCharacterCode);
  const values = calls.flatMap(({ parameters, overrides }) => [...parameters, ...overrides].map(({ text }) => text));
  const names = [source.text, ...values].flatMap(packagesIn).filter((name) => name !== 'std');
  const packages = sorted(names.map((name) => `src/${name.replace(/_pkg$/, '')}_pkg.sv`));
  const paths = sorted([...calls.flatMap((call) => pathOf(call, context) ?? []), ...others]);
  if (context.settings.depend_mode) return linesText([...packages, ...paths].map((path) => `// DEPEND: ${path}`));
  const include = (path: string): string => `\`include "${path}"`;
  const guarded = packages.length > 0 ? ['`ifndef PLANAHEAD', ...packages.map(include), '`endif'] : [];
  return linesText([...guarded, ...paths.map(include)]);
}

/** The file of a module that is only named is given from this file's directory, so that it holds wherever the run starts. */
function pathOf({ target, request }: InstanceCall, { file }: MacroContext): string | undefined {
  if (request.path !== undefined) return target;
  const found = file.locate(request)?.file;
  return found && found.path !== file.path
    ? withSlashes(relative(dirname(file.path), found.path)).replace(/(?<=\.s?v)p+$/i, '')
    : undefined;
}
