import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { splitDefinition } from '../design/library/library-flags.js';
import type { RunOptions } from '../driver/run-options.js';
import { SourceError } from '../source/diagnostics.js';
import { formats, type Invocation } from './invocation.js';

interface Flags {
  readonly output?: string;
  readonly outDir?: string;
  readonly check?: true;
  readonly trim?: true;
  readonly inject?: true;
  readonly reformat?: true;
  readonly recursive?: true;
  readonly y?: string[];
  readonly v?: string[];
  readonly libext?: string[];
  readonly vinclude?: string[];
  readonly vdefine?: string[];
  readonly include?: string[];
  readonly define?: string[];
  readonly preprocessor?: 'standard' | 'ep3';
  readonly set?: string[];
  readonly config?: string;
  readonly watch?: true;
  readonly lsp?: true;
  readonly stdio?: true;
  readonly explain?: string;
  readonly graph?: string;
  readonly lintOnly?: true;
  readonly lint: boolean;
  readonly W?: string[];
  readonly w?: true;
  readonly baseline?: string;
  readonly updateBaseline?: true;
  readonly format?: Invocation['format'];
  readonly depfile?: string;
  readonly depends?: true;
  readonly allowExec?: true;
  readonly exec: boolean;
  readonly execTimeout?: number;
  readonly stdinPath?: string;
  readonly quiet?: true;
  readonly verbose?: true;
  readonly debug?: true;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function parseSeconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a number of seconds above 0.');
  return Number(text);
}

function parseFormat(text: string): Invocation['format'] {
  const found = formats.find((name) => name === text);
  if (!found) throw new InvalidArgumentError(`It must be one of ${formats.join(', ')}.`);
  return found;
}

/** A valid `--as` comes first, and is taken off before the options are parsed. */
function refuseMisplacedAs(): never {
  throw new InvalidArgumentError('Write `--as verilogpp`, before all other arguments.');
}

/** An option without a line of its own in the help, which must fit a screen. A related option's line may name it. */
const hidden = (flags: string): Option => new Option(flags).hideHelp();

const notWithQueries = ['check', 'trim', 'inject', 'watch', 'output', 'outDir', 'depfile', 'depends'];
const notWithServer = [...notWithQueries, 'explain', 'graph', 'lintOnly', 'recursive', 'stdinPath', 'updateBaseline'];

const examples = `
Examples:
  vp-ts -y lib -o out.v top.vp    build a template
  vp-ts rtl/                      refresh the AUTO comments in place
  vp-ts --check rtl/              show what is pending, write nothing`;

function createCommand(addList: (flag: '-f' | '-F', path: string) => void, print: (text: string) => void): Command {
  return new Command('vp-ts')
    .usage('[options] [files, directories, globs or -]')
    .argument('[inputs...]')
    .optionsGroup('What to do (by default, expand in place):')
    .option('-k, --check', 'print a diff of what would change')
    .addOption(new Option('-t, --trim', 'remove generated text').conflicts(['inject', 'lintOnly']))
    .addOption(new Option('--inject', 'add AUTO comments to plain code').conflicts('lintOnly'))
    .option('--lint-only', 'only lint (--no-lint: do not)')
    .addOption(hidden('--no-lint').conflicts('lintOnly'))
    .addOption(new Option('--explain <net>', 'show what declares, drives and reads a net').conflicts(notWithQueries))
    .addOption(
      new Option('--graph <module>', 'print a Graphviz block diagram').conflicts([...notWithQueries, 'explain']),
    )
    .option('--watch', 'run again at each save; --lsp: serve an editor')
    .addOption(hidden('--lsp').conflicts(notWithServer))
    .addOption(hidden('--stdio').conflicts(notWithServer))
    .addOption(hidden('--clientProcessId <id>'))
    .option('-r, --recursive', 'also refresh instantiated modules')
    .option('--reformat', 'also write changes of white space alone')
    .optionsGroup('Files:')
    .addOption(new Option('-o, --output <file>', 'write there; see also --out-dir <dir>').conflicts('outDir'))
    .addOption(hidden('--out-dir <dir>'))
    .option('-y <dir>', 'library directory; -v <file>, +libext+.ext', collect)
    .addOption(hidden('-v <file>').argParser(collect))
    .addOption(hidden('--libext <extension>').argParser(collect))
    .option('-f <list>', 'file list; with -F, paths start beside it', (path) => addList('-f', path))
    .addOption(hidden('-F <list>').argParser((path) => addList('-F', path)))
    .option('-I, --vinclude <dir>', 'for `include; -i <dir> for @include', collect)
    .addOption(hidden('-i, --include <dir>').argParser(collect))
    .option('-D, --vdefine <n=v>', 'for `define; --define <n=v> for @define', collect)
    .addOption(hidden('--define <name=value>').argParser(collect))
    .option('--depfile <file>', 'for Make or Ninja; --depends for VP3’s list')
    .addOption(hidden('--depends'))
    .option('--stdin-path <path>', 'where the input - belongs')
    .optionsGroup('Settings:')
    .option('-c, --config <file>', 'instead of the nearest vp-ts.config.json')
    .option('--set <name=value>', 'any setting; -p ep3 for that preprocessor', collect)
    .addOption(hidden('-p, --preprocessor <name>').choices(['standard', 'ep3']))
    .addOption(new Option('--allow-exec', 'let comments start programs; --no-exec: nothing may').conflicts('exec'))
    .addOption(hidden('--no-exec'))
    .option('--exec-timeout <secs>', 'how long a program may run', parseSeconds)
    .option('--as <verilogpp>', 'as the first argument: take that tool’s flags', refuseMisplacedAs)
    .optionsGroup('Messages:')
    .option('-W <code>', 'turn a warning on; -Wno-code off; -Wall', collect)
    .option('-w', 'warnings fail; --baseline <f>, --update-baseline')
    .addOption(hidden('--baseline <file>'))
    .addOption(hidden('--update-baseline').conflicts(['watch', 'trim', 'explain', 'graph']))
    .option('--format <name>', formats.join(', '), parseFormat)
    .option('-q, --quiet', 'errors alone; --verbose, --debug for more')
    .addOption(hidden('--verbose'))
    .addOption(hidden('--debug'))
    .version(version, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .addHelpText('after', examples)
    .configureOutput({ writeOut: print, outputError: () => undefined })
    .exitOverride();
}

const plusFlags = new Map(Object.entries({ libext: '--libext', incdir: '--vinclude', define: '--vdefine' }));

/** VP3 takes these with one dash or two, and cut down to any prefix that only one of them has. */
const vp3Flags = ['debug', 'define', 'depends', 'include', 'vdefine', 'vinclude'];

/** Rewrites simulator flags and VP3's spellings as the flags that commander knows. */
function normalize(words: readonly string[], command: Command): string[] {
  const known = new Map(command.options.flatMap((option) => [option.short, option.long].map((flag) => [flag, option])));
  const normalized: string[] = [];
  const queue = words.values();
  for (const word of queue) {
    if (word === '--') return [...normalized, word, ...queue];
    const [, plusName = '', ...parts] = word.split('+');
    const plusFlag = word.startsWith('+') && plusFlags.get(plusName);
    if (plusFlag) {
      const complete = (part: string): string => (plusName === 'define' && !part.includes('=') ? `${part}=1` : part);
      normalized.push(...parts.filter(Boolean).flatMap((part) => [plusFlag, complete(part)]));
      continue;
    }
    const [, name, value] = /^--?([a-z]+)(?:=(.*))?$/s.exec(word) ?? [];
    const candidates = name && name.length > 1 ? vp3Flags.filter((flag) => flag.startsWith(name)) : [];
    const flag = candidates.length === 1 ? `--${candidates[0]}` : name?.length === 1 ? `-${name}` : word;
    const given = flag === word || value === undefined ? [] : [value];
    if (given.length === 0 && known.get(flag)?.required) given.push(...[queue.next().value ?? []].flat());
    normalized.push(flag, ...given);
  }
  return normalized;
}

/** Reads the `NAME=VALUE` arguments of a flag. A bare name gets `fallback`, and is an error if there is none. */
function parseDefinitions(
  flag: string,
  definitions: readonly string[] = [],
  fallback?: string,
): Record<string, string> {
  const bad = definitions.find((text) => text.startsWith('=') || (fallback === undefined && !text.includes('=')));
  if (bad !== undefined) throw new SourceError('usage', undefined, `${flag} takes NAME=VALUE, not \`${bad}\``);
  return Object.fromEntries(definitions.map((text) => splitDefinition(text, fallback ?? '')));
}

/** Gives undefined once the help or the version has been printed. Throws SourceError for a bad command line. */
export function parseArguments(words: readonly string[], print: (text: string) => void): Invocation | undefined {
  const fileLists: { flag: '-f' | '-F'; path: string }[] = [];
  const command = createCommand((flag, path) => fileLists.push({ flag, path }), print);
  try {
    command.parse(normalize(words, command), { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return undefined;
    throw new SourceError('usage', undefined, error.message.replace(/^error: /, '').replace('\n', ' '));
  }
  const flags = command.opts<Flags>();
  const options: RunOptions = {
    inputs: command.args,
    action: flags.trim ? 'trim' : flags.inject ? 'inject' : flags.lintOnly ? 'lint' : 'expand',
    check: flags.check,
    reformat: flags.reformat,
    recursive: flags.recursive,
    output: flags.output,
    outDir: flags.outDir,
    libraryDirectories: flags.y,
    libraryFiles: flags.v,
    libraryExtensions: flags.libext,
    fileLists,
    includeDirectories: flags.vinclude,
    defines: parseDefinitions('-D', flags.vdefine, ''),
    templateIncludeDirectories: flags.include,
    templateDefines: parseDefinitions('--define', flags.define, ''),
    preprocessor: flags.preprocessor,
    settings: parseDefinitions('--set', flags.set),
    config: flags.config,
    lint: flags.lint ? undefined : false,
    warnings: Object.fromEntries((flags.W ?? []).map((name) => [name.replace(/^no-/, ''), !name.startsWith('no-')])),
    warningsFail: flags.w,
    baseline: flags.baseline,
    updateBaseline: flags.updateBaseline,
    allowExec: flags.exec ? flags.allowExec : false,
    execSeconds: flags.execTimeout,
    depends: flags.depends,
    depfile: flags.depfile,
    debug: flags.debug,
  };
  const verbosity = flags.quiet ? 'quiet' : flags.verbose ? 'verbose' : 'normal';
  const { watch, explain, graph, stdinPath } = flags;
  const lsp = flags.lsp ?? flags.stdio;
  return { options, format: flags.format ?? 'text', verbosity, stdinPath, watch, lsp, explain, graph };
}
