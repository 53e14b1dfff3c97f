import type { ExecPolicy } from '../../../script/permission.js';
import type { Scripts } from '../../../script/scripts.js';
import type { PortSummary } from '../../../script/template.js';
import type { Report } from '../../../source/diagnostics.js';
import type { Files } from '../../../source/files.js';
import type { Location, Source } from '../../../source/source.js';
import { standardDirectives } from './directives.js';
import { ep3Directives } from './ep3.js';
import { mayHoldDirective } from './lexical.js';
import { Preprocessor } from './preprocessor.js';

export type { PortSummary };

export interface PreprocessorHost {
  readonly flavour: 'standard' | 'ep3';
  /** From `--define`. */
  readonly defines: ReadonlyMap<string, string>;
  /** From `-i`; tried after the working directory, and before the directory of the including file. */
  readonly includeDirectories: readonly string[];
  readonly files: Files;
  readonly scripts: Scripts;
  readonly policy: ExecPolicy;
  readonly report: Report;
  /** Told of each `@include`, found or not, and each `@depend`, with the name as written. */
  depend(name: string): void;
  /** Serves `vexpr`; throws SourceError. */
  evaluate(expression: string, at: Location): bigint;
  /** Serves `vports`; throws SourceError. */
  ports(
    module: string,
    file: string | undefined,
    at: Location,
  ): { readonly location: string; readonly ports: readonly PortSummary[] };
}

/** The template with its lower-case directives carried out and its macros substituted. Throws SourceError. */
export function preprocess(source: Source, host: PreprocessorHost): Source {
  if (host.defines.size === 0 && !mayHoldDirective(source.text)) return source;
  return new Preprocessor(source, host, host.flavour === 'ep3' ? ep3Directives() : standardDirectives).run();
}
