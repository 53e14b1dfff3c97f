import { dirname, join, resolve } from 'node:path';
import { readConfig } from '../../dialects/verilogpp/settings.js';
import type { Report } from '../../source/diagnostics.js';
import type { Files } from '../../source/files.js';
import type { Location, Source } from '../../source/source.js';
import schema from './config.schema.json';
import { JsonDocument } from './json.js';
import type { Options } from '../options.js';
import type { RunOptions } from '../run-options.js';
import { validate } from './schema.js';

export const configName = 'vp-ts.config.json';

type Scalar = string | number | boolean;

/** As config.schema.json describes it. */
interface Config {
  readonly inputs?: readonly string[];
  readonly ignores?: readonly string[];
  readonly libraries?: readonly string[];
  readonly extensions?: readonly string[];
  readonly fileLists?: readonly string[];
  readonly includes?: readonly string[];
  readonly defines?: Readonly<Record<string, Scalar>>;
  readonly templateIncludes?: readonly string[];
  readonly templateDefines?: Readonly<Record<string, Scalar>>;
  readonly preprocessor?: Options['preprocessor'];
  readonly settings?: Readonly<Record<string, Scalar | readonly string[]>>;
  readonly lint?:
    boolean | (Pick<Options, 'warnings' | 'warningsFail' | 'baseline'> & Partial<Pick<ProjectConfig, 'waivers'>>);
}

/** What a config file says beyond the options. */
export interface ProjectConfig {
  readonly source: Source;
  /** Absent for a file in verilogpp's format. */
  readonly json: JsonDocument | undefined;
  readonly directory: string;
  /** The options as they were given, without those of the file. */
  readonly commandLine: RunOptions;
  readonly inputs: readonly string[];
  readonly ignores: readonly string[];
  readonly waivers: readonly { readonly code: string; readonly file?: string; readonly signal?: string }[];
}

/** The options of a run over those of its config file. */
export function applyConfig(options: RunOptions, files: Files, report: Report): RunOptions {
  const start = options.standardInput ? dirname(files.resolve(options.standardInput.path)) : files.cwd;
  const path = options.config ?? nearestConfig(start, files);
  if (!path) return options;
  const source = files.read(path);
  const json = /\.json$/i.test(path) ? new JsonDocument(source) : undefined;
  const config: Config = json ? configIn(json) : { settings: readConfig(source, report) };
  const directory = dirname(source.path);
  const absolute = (paths: readonly string[] = []): string[] => paths.map((each) => resolve(directory, each));
  const after = (given: readonly string[] = [], own: readonly string[] = []): string[] => [...given, ...own];
  const libraries = absolute(config.libraries);
  const isDirectory = (library: string): boolean => files.system.stat(library)?.isDirectory === true;
  const lint = typeof config.lint === 'object' ? config.lint : {};
  return {
    ...options,
    projectConfig: {
      source,
      json,
      directory,
      commandLine: options,
      inputs: config.inputs ?? [],
      ignores: config.ignores ?? [],
      waivers: lint.waivers ?? [],
    },
    libraryDirectories: after(options.libraryDirectories, libraries.filter(isDirectory)),
    libraryFiles: after(
      options.libraryFiles,
      libraries.filter((library) => !isDirectory(library)),
    ),
    libraryExtensions: after(options.libraryExtensions, config.extensions),
    fileLists: [
      ...(options.fileLists ?? []),
      ...absolute(config.fileLists).map((list) => ({ flag: '-F' as const, path: list })),
    ],
    includeDirectories: after(options.includeDirectories, absolute(config.includes)),
    defines: { ...macroValues(config.defines), ...options.defines },
    templateIncludeDirectories: after(options.templateIncludeDirectories, absolute(config.templateIncludes)),
    templateDefines: { ...macroValues(config.templateDefines), ...options.templateDefines },
    preprocessor: options.preprocessor ?? config.preprocessor,
    settings: { ...settingValues(config.settings, json ? directory : files.cwd), ...options.settings },
    lint: options.lint ?? (options.action === 'lint' || config.lint !== false),
    warnings: { ...lint.warnings, ...options.warnings },
    warningsFail: options.warningsFail ?? lint.warningsFail,
    baseline: options.baseline ?? (lint.baseline && resolve(directory, lint.baseline)),
  };
}

/** Where a name stands in the config file, if it is from there. */
export function placeInConfig(config: ProjectConfig | undefined, name: string): Location | undefined {
  return config?.json?.find(name);
}

function nearestConfig(start: string, files: Files): string | undefined {
  for (let directory = start; ; directory = dirname(directory)) {
    if (files.isFile(join(directory, configName))) return join(directory, configName);
    if (directory === dirname(directory)) return undefined;
  }
}

function configIn(document: JsonDocument): Config {
  validate(document.value, schema, document);
  return document.value as Config;
}

function macroValues(values: Config['defines'] = {}): Record<string, string> {
  const given = Object.entries(values).filter(([, value]) => value !== false);
  return Object.fromEntries(given.map(([name, value]) => [name, value === true ? '1' : String(value)]));
}

/** Each value as `--set` takes it. */
function settingValues(values: Config['settings'] = {}, directory: string): Record<string, string> {
  const textOf = (name: string, value: Scalar | readonly string[]): string => {
    // verilogpp's names have underscores or are one word, and all others have hyphens.
    if (typeof value === 'boolean') return name.includes('-') ? (value ? 't' : 'nil') : String(Number(value));
    if (typeof value === 'object') return `(${value.map((item) => JSON.stringify(item)).join(' ')})`;
    return name === 'manifest' && value ? resolve(directory, String(value)) : String(value);
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, textOf(name, value)]));
}
