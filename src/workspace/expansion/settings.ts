import type { Notation } from '../../dialects/notation.js';
import { readWiring, wiringSettingNames } from '../../dialects/shared-settings.js';
import { SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';
import { findComments } from '../../syntax/lexer.js';

/** Throws SourceError for an unknown name or a bad value. */
export function checkSetting(
  name: string,
  value: string,
  at: Location | undefined,
  notations: readonly Notation[],
): void {
  if (wiringSettingNames.includes(name)) return void readWiring(new Map([[name, value]]), at);
  const owner = notations.find(({ settingNames }) => settingNames?.includes(name));
  if (owner) return owner.checkSetting?.(name, value, at);
  const known = [...wiringSettingNames, ...notations.flatMap(({ settingNames = [] }) => settingNames)];
  const hint = known.includes(`verilog-${name}`) ? `; did you mean \`verilog-${name}\`?` : didYouMean(name, known);
  throw new SourceError('setting', at, `unknown setting \`${name}\`${hint}`);
}

/** The settings of a run, with those of a file's `// vp-ts set NAME=VALUE` comments over them. */
export function withOwnSettings(
  settings: ReadonlyMap<string, string>,
  source: Source,
  notations: readonly Notation[],
): ReadonlyMap<string, string> {
  if (!/vp-ts\s+set\s/.test(source.text)) return settings;
  const own = new Map(settings);
  for (const { start, end } of findComments(source.text)) {
    const list = /^\/[/*]\s*vp-ts\s+set\s+([^]*?)\s*(?:\*\/)?$/.exec(source.text.slice(start, end))?.[1];
    for (const pair of list?.split(/\s(?=[\w-]+=)/) ?? []) {
      const [, name, value] = /^([^\s=]+)\s*=([^]*)$/.exec(pair) ?? [];
      if (name === undefined || value === undefined) {
        throw new SourceError('setting', source.at(start), 'write this as `// vp-ts set NAME=VALUE`');
      }
      checkSetting(name, value.trim(), source.at(start), notations);
      own.set(name, value.trim());
    }
  }
  return own;
}
