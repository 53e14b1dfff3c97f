import { SourceError } from '../source/diagnostics.js';
import { didYouMean } from '../source/search.js';
import type { Invocation } from './invocation.js';

const letters = new Map(
  Object.entries({
    v: 'verbose',
    q: 'quieter',
    k: 'check',
    c: 'config',
    t: 'trim',
    i: 'incdir',
    r: 'recursive',
    p: 'prettyprint',
    f: 'fsm_state_suffix',
    h: 'help',
    l: 'longhelp',
  }),
);
const textSettings = ['clock', 'reset_n', 'register_delay', 'fsm_state_suffix', 'manifest', 'path'];
const switchSettings = ['synchronous_reset', 'systemverilog', 'prettyprint', 'autonet_allwires'];
const takesValue = ['config', 'incdir', 'outputfile', ...textSettings];
const negated = switchSettings.flatMap((name) => [`no${name}`, `no-${name}`]);
const known = [...new Set([...letters.values(), 'mdhelp', ...takesValue, ...switchSettings, ...negated])];
/** These flags cannot be shortened, so that each prefix of a verilogpp flag keeps its meaning. */
const ownFlags = ['no-exec', 'no-lint', 'debug'];

const help = `Usage: vp-ts --as verilogpp [options] [files]

  -k, --check              write nothing, and fail if a file would change
  -t, --trim               remove generated text
  -r, --recursive          also process the files that INST and FORINST name
  -c, --config FILE        read settings, as lines of key = value
  -i, --incdir DIR         also look there for the paths in macros
  --outputfile FILE        write there
  -p, --[no]prettyprint    align the pins of every instance
  -f, --fsm_state_suffix S, --clock NAME, --reset_n NAME, --register_delay D,
  --[no]synchronous_reset, --[no]systemverilog, --autonet_allwires,
  --manifest FILE, --path DIR
                           the settings of those names
  -q, --quieter; -v, --verbose; --no-exec; --no-lint

docs/verilogpp.md describes the macros.
`;

function resolveFlag(given: string): string {
  const exact = letters.get(given) ?? [...known, ...ownFlags].find((name) => name === given);
  const [only, other] = exact ? [exact] : known.filter((name) => name.startsWith(given));
  if (only && !other) return only;
  const cause = only ? `is ambiguous: --${only} or --${other}` : `is unknown${didYouMean(given, known)}`;
  throw new SourceError('usage', undefined, `verilogpp's option \`${given}\` ${cause}`);
}

/** Reads verilogpp's flags, with one dash or two and by any unique prefix. Gives undefined after printing the help. */
export function parseVerilogppArguments(
  words: readonly string[],
  print: (text: string) => void,
): Invocation | undefined {
  const inputs: string[] = [];
  const given = new Map<string, string[]>();
  const queue = words.values();
  for (const word of queue) {
    const [, spelling, inline] = /^--?(\w[\w-]*)(?:=(.*))?$/s.exec(word) ?? [];
    if (spelling === undefined) {
      inputs.push(...(word === '--' ? queue : [word]));
      continue;
    }
    const flag = resolveFlag(spelling.toLowerCase());
    const isOff = negated.includes(flag);
    const value = takesValue.includes(flag) ? (inline ?? queue.next().value) : isOff ? '0' : '1';
    if (value === undefined) throw new SourceError('usage', undefined, `--${flag} needs a value`);
    if (inline !== undefined && value !== inline) throw new SourceError('usage', undefined, `--${flag} takes no value`);
    const name = isOff ? flag.replace(/^no-?/, '') : flag;
    given.set(name, [...(given.get(name) ?? []), value]);
  }
  if (['help', 'longhelp', 'mdhelp'].some((name) => given.has(name))) return void print(help);
  const last = (name: string): string | undefined => given.get(name)?.at(-1);
  const settings = [...textSettings, ...switchSettings]
    .filter((name) => given.has(name))
    .map((name) => [name, last(name) ?? '']);
  return {
    format: 'text',
    verbosity: given.has('quieter') ? 'quiet' : 'normal',
    options: {
      asVerilogpp: true,
      inputs,
      action: given.has('trim') ? 'trim' : 'expand',
      check: given.has('check'),
      recursive: given.has('recursive') && !given.has('trim'),
      config: last('config') ?? false,
      output: last('outputfile'),
      templateIncludeDirectories: given.get('incdir'),
      settings: Object.fromEntries(settings),
      allowExec: given.has('no-exec') ? false : undefined,
      lint: !given.has('no-lint'),
      debug: given.has('debug'),
    },
  };
}
