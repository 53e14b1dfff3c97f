import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { splitDefinition } from '../design/library-flags.js';
import type { RunOptions } from '../driver/run-options.js';
import { SourceError } from '../source/diagnostics.js';

export const formats = ['text', 'json', 'sarif', 'github'] as const;

/** What a command line asks for. */
export interface Invocation {
  readonly options: RunOptions;
  readonly format: (typeof formats)[number];
  readonly verbosity: 'quiet' | 'normal' | 'verbose';
  readonly stdinPath: string | undefined;
}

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
  readonly lintOnly?: true;
  readonly lint: boolean;
  readonly W?: string[];
  readonly w?: true;
  readonly format: Invocation['format'];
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

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('It must be a number of seconds above 0.');
  return Number(text);
}

const examples = `
Examples:
  vp-ts -y lib -o out.v top.vp    build a template
  vp-ts rtl/                      refresh the AUTO comments in place
  vp-ts --check rtl/              show what is pending, write nothing`;

function createCommand(addList: (flag: '-f' | '-F', path: string) => void, print: (text: string) => void): Command {
  return new Command('vp-ts')
    .usage('[options] [files, directories, globs or -]')
    .argument('[inputs...]')
    .optionsGroup('What to do:')
    .option('-k, --check', 'print a diff of what would change')
    .addOption(new Option('-t, --trim', 'remove generated text').conflicts(['inject', 'lintOnly']))
    .addOption(new Option('--inject', 'add AUTO comments to plain code').conflicts('lintOnly'))
    .option('--reformat', 'also write changes of white space alone')
    .option('-r, --recursive', 'also refresh instantiated modules')
    .addOption(new Option('-o, --output <file>', 'write there (- is standard output)').conflicts('outDir'))
    .option('--out-dir <dir>', 'write there and leave the inputs alone')
    .option('--stdin-path <path>', 'where the input - belongs')
    .option('--depfile <file>', 'write a Make or Ninja dependency file')
    .option('--depends', 'list what a template needs')
    .optionsGroup('Where to look:')
    .option('-y <dir>', 'library directory (see also +libext+.ext)', collect)
    .option('-v <file>', 'library file', collect)
    .addOption(new Option('--libext <extension>').argParser(collect).hideHelp())
    .option('-f <list>', 'file list; with -F, paths start beside it', (path) => addList('-f', path))
    .addOption(new Option('-F <list>').argParser((path) => addList('-F', path)).hideHelp())
    .option('-I, --vinclude <dir>', 'for `include (also +incdir+dir)', collect)
    .option('-D, --vdefine <name=value>', 'for `define (also +define+name=value)', collect)
    .optionsGroup('Templates and settings:')
    .option('-i, --include <dir>', 'for @include', collect)
    .option('--define <name=value>', 'for @define', collect)
    .addOption(new Option('-p, --preprocessor <name>').choices(['standard', 'ep3']))
    .option('--set <name=value>', 'any setting', collect)
    .addOption(new Option('--allow-exec', 'let comments start programs').conflicts('exec'))
    .option('--no-exec', 'let nothing start a program')
    .option('--exec-timeout <seconds>', 'how long a program may run', seconds)
    .optionsGroup('Lint and messages:')
    .option('--lint-only', 'only lint')
    .addOption(new Option('--no-lint', 'do not lint').conflicts('lintOnly'))
    .option('-W <code>', 'turn a warning on; -Wno-code turns it off', collect)
    .option('-w', 'warnings fail the run')
    .addOption(new Option('--format <name>').choices(formats).default('text'))
    .option('-q, --quiet', 'print errors alone')
    .option('--verbose', 'name each file')
    .option('--debug', 'show the stack of a fault in vp-ts')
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
    const fitting = name && name.length > 1 ? vp3Flags.filter((flag) => flag.startsWith(name)) : [];
    const flag = fitting.length === 1 ? `--${fitting[0]}` : name?.length === 1 ? `-${name}` : word;
    const given = flag === word || value === undefined ? [] : [value];
    if (given.length === 0 && known.get(flag)?.required) given.push(...[queue.next().value ?? []].flat());
    normalized.push(flag, ...given);
  }
  return normalized;
}

function pairs(flag: string, definitions: readonly string[] = [], fallback?: string): Record<string, string> {
  const bad = definitions.find((text) => text.startsWith('=') || (fallback === undefined && !text.includes('=')));
  if (bad !== undefined) throw new SourceError('usage', undefined, `${flag} takes NAME=VALUE, not \`${bad}\``);
  return Object.fromEntries(definitions.map((text) => splitDefinition(text, fallback ?? '')));
}

/** Undefined once the help or the version has been printed. Throws SourceError for a bad command line. */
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
    defines: pairs('-D', flags.vdefine, ''),
    templateIncludeDirectories: flags.include,
    templateDefines: pairs('--define', flags.define, ''),
    preprocessor: flags.preprocessor,
    settings: pairs('--set', flags.set),
    lint: flags.lint,
    warnings: Object.fromEntries((flags.W ?? []).map((name) => [name.replace(/^no-/, ''), !name.startsWith('no-')])),
    warningsFail: flags.w,
    allowExec: flags.exec ? flags.allowExec : false,
    execSeconds: flags.execTimeout,
    depends: flags.depends,
    depfile: flags.depfile,
    debug: flags.debug,
  };
  const verbosity = flags.quiet ? 'quiet' : flags.verbose ? 'verbose' : 'normal';
  return { options, format: flags.format, verbosity, stdinPath: flags.stdinPath };
}
