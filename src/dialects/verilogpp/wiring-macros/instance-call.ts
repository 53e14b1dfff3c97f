import { SourceError } from '../../../source/diagnostics.js';
import type { Location } from '../../../source/source.js';
import { closingParenthesis } from '../../../syntax/lexer.js';
import type { ModuleRequest } from '../../notation.js';
import { splitItems } from '../text-macros/foreach.js';
import { type Line, type Macro, malformed, takeOption, textOf } from '../macros.js';
import { searchPath, type MacroContext } from '../context.js';

/** A name that the macro gives a value: a parameter or a port. */
export interface Given {
  readonly name: string;
  readonly text: string;
  readonly at: Location;
}

/** What an INST or FORINST says. */
export interface InstanceCall {
  /** A path as written, or the name of a module. */
  readonly target: string;
  readonly request: ModuleRequest;
  readonly instances: readonly { readonly name: string; readonly enumerator: string }[];
  readonly isPretty: boolean;
  readonly parameters: readonly Given[];
  readonly overrides: readonly Given[];
  /** The lines that are left: one Perl program. */
  readonly program: readonly Line[];
}

export function readInstanceCall(context: MacroContext): InstanceCall {
  const { macro, settings } = context;
  const [first, ...others] = macro.lines;
  const { text: heading, isGiven: isPretty } = takeOption(first?.text ?? '', 'pretty(?:print)?');
  const [, target, name, rest = ''] = /^\s*(\S+)\s+([A-Za-z_][\w$]*(?:\[[^\]]*\])?)(?!\S)(.*)$/.exec(heading) ?? [];
  const isRepeated = macro.name === 'FORINST';
  if (target === undefined || name === undefined)
    throw malformed(macro, macro.at, `\`PATH INSTANCE${isRepeated ? ' ITEMS' : ''}\``);
  const lines = [{ text: rest, at: first?.at ?? macro.at }, ...others];
  if (!isRepeated && /^\s*[\w-]+(?:\s+[\w-]+)?\s*$/.test(rest))
    throw malformed(macro, macro.at, `nothing after \`${name}\` on this line`);
  const { items, body } = isRepeated ? splitItems(lines, macro) : { items: undefined, body: lines };
  const instances = items?.map((item) => ({ name: `${name}_${item}`, enumerator: item })) ?? [
    { name, enumerator: name.match(/\d+/g)?.at(-1) ?? '0' },
  ];
  const request = requestFor(target, context);
  return { target, request, instances, isPretty: isPretty || settings.prettyprint, ...readBody(body, macro) };
}

function requestFor(target: string, context: MacroContext): ModuleRequest {
  const { run, file, macro } = context;
  const path = searchPath(context)
    .map((directory) => run.files.resolve(directory, target))
    .find((candidate) => file.canRead(candidate));
  if (path !== undefined) return { path, at: macro.at };
  if (/^[A-Za-z_][\w$]*$/.test(target)) return { name: target, at: macro.at };
  throw missingFile(target, context);
}

export function missingFile(path: string, context: MacroContext): SourceError {
  const places = new Set(searchPath(context).map((directory) => `${context.run.files.display(directory)}/`));
  return new SourceError('file', context.macro.at, `cannot read ${path}: no such file`, [
    { message: `searched ${[...places].join(', ')}` },
  ]);
}

function readBody(lines: readonly Line[], macro: Macro): Pick<InstanceCall, 'parameters' | 'overrides' | 'program'> {
  const [parameters, overrides, program]: [Given[], Given[], Line[]] = [[], [], []];
  const whole = textOf(lines);
  const override = /[ \t]*\.([\w$]+)\s*\(/y;
  const afterOverride = /[ \t]*[,;]?[ \t]*(?:\/\/.*)?/y;
  let [lineStart, done] = [0, 0];
  for (const { text, at } of lines) {
    const lineEnd = lineStart + text.length;
    override.lastIndex = done = Math.max(done, lineStart);
    for (let match; done < lineEnd && (match = override.exec(whole)); override.lastIndex = done) {
      const close = closingParenthesis(whole, override.lastIndex);
      if (close === undefined) throw malformed(macro, at, `a \`)\` to end the connection of \`${match[1]}\``);
      overrides.push({ name: match[1] ?? '', text: whole.slice(override.lastIndex, close).trim(), at });
      afterOverride.lastIndex = close + 1;
      done = close + 1 + (afterOverride.exec(whole)?.[0].length ?? 0);
    }
    const rest = whole.slice(Math.min(done, lineEnd), lineEnd);
    const [isParameter, name = '', value = ''] = /^\s*param(?:eter)?(?:\s+(\S+)(.*))?\s*$/.exec(rest) ?? [];
    if (isParameter && (!/^[\w$]+$/.test(name) || /^\s*(?:=|$)/.test(value)))
      throw malformed(macro, at, '`parameter NAME VALUE`');
    if (isParameter)
      parameters.push({
        name,
        text: value
          .replace(/\/\/[^"]*$/, '')
          .trim()
          .replace(/[;,]$/, ''),
        at,
      });
    else if (rest.trim()) program.push({ text: rest, at });
    lineStart = lineEnd + 1;
  }
  return { parameters, overrides, program };
}
