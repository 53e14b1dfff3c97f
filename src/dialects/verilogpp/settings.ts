import { type Report, SourceError } from '../../source/diagnostics.js';
import { didYouMean } from '../../source/search.js';
import type { Location, Source } from '../../source/source.js';

const switches = {
  synchronous_reset: false,
  systemverilog: true,
  extension_selects_language: false,
  disable_always_ff: false,
  autonet_allwires: false,
  prettyprint: false,
  enum_states: true,
  depend_mode: false,
  /** Accepted, and without effect: a footer with the time and the user would change the file on every run. */
  enable_footer: false,
};

const texts = {
  clock: 'clk',
  reset_n: 'rst_n',
  register_delay: '#1ns',
  fsm_state_suffix: '',
  generated_code_marker: '',
  manifest: '',
  path: '',
};

export type Settings = Readonly<typeof switches & typeof texts>;

export const settingNames: readonly string[] = Object.keys({ ...switches, ...texts });

/** Nothing for a name that is no setting, and for an empty value, which leaves the default. */
export function parseSetting(name: string, value: string, at?: Location): Partial<Settings> {
  if (value === '' || !settingNames.includes(name)) return {};
  if (Object.hasOwn(texts, name)) return { [name]: value };
  // verilogpp takes the word `false` as true. We refuse it, so that an old config file does not change its meaning in
  // silence.
  if (!/^(?:\d+|true|yes|on)$/i.test(value))
    throw new SourceError('setting', at, `${name} takes 0 or 1, not \`${value}\``);
  return { [name]: value !== '0' };
}

export function settingsFor(given: ReadonlyMap<string, string>, outputPath: string): Settings {
  let settings: Settings = { ...switches, ...texts };
  for (const [name, value] of given) settings = { ...settings, ...parseSetting(name, value) };
  const [extension] = (settings.extension_selects_language && /\.s?vh?$/i.exec(outputPath)) || [];
  return extension ? { ...settings, systemverilog: /s/i.test(extension) } : settings;
}

/** The settings in a config file of verilogpp's format. */
export function readConfig(config: Source, report: Report): Record<string, string> {
  const values: Record<string, string> = {};
  for (const { 0: line, index } of config.text.matchAll(/\S.*/g)) {
    const text = line.replace(/"[^"]*"|'[^']*'|\\#|#.*/g, (part) => (part[0] === '#' ? '' : part)).trim();
    if (!text) continue;
    const location = config.at(index);
    const [, name, written] = /^(\w+)\s*=\s*(.+)$/.exec(text) ?? [];
    if (name === undefined || written === undefined) {
      report({
        code: 'setting',
        severity: 'warning',
        location,
        message: 'expected `key = value`; this line is ignored',
      });
    } else if (settingNames.includes(name)) {
      values[name] = written.replace(/^(["'])(.*)\1$/, '$2').replaceAll('\\#', '#');
      parseSetting(name, values[name], location);
    } else {
      const message = `unknown key \`${name}\`${didYouMean(name, settingNames)}`;
      report({ code: 'setting', severity: 'warning', location, message });
    }
  }
  return values;
}
