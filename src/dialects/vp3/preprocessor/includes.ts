import { dirname } from 'node:path';
import { SourceError } from '../../../source/diagnostics.js';
import type { Location, Source } from '../../../source/source.js';
import type { PreprocessorHost } from './preprocess.js';

/** With `pathFirst`, the `-i` directories come before the working directory. */
function searchPath({ includeDirectories }: PreprocessorHost, at: Location, pathFirst = false): string[] {
  return [...(pathFirst ? [...includeDirectories, '.'] : ['.', ...includeDirectories]), dirname(at.source.path)];
}

/** Records the file of an `@depend`. One that is missing is recorded too, since the build system may make it. */
export function noteDependency(host: PreprocessorHost, name: string, at: Location): void {
  const { files } = host;
  host.depend(name);
  files.need(files.find(name, searchPath(host, at)) ?? files.resolve(name));
}

/** Finds and reads the file of an `@include`. */
export function readInclude(host: PreprocessorHost, name: string, at: Location, pathFirst = false): Source {
  const { files } = host;
  host.depend(name);
  const directories = searchPath(host, at, pathFirst);
  const path = files.find(name, directories);
  if (path !== undefined) return files.read(path, at);
  const searched = new Set(directories.map((directory) => files.display(directory)));
  throw new SourceError('include', at, `cannot find the include file "${name}"`, [
    { message: `searched ${[...searched].join(', ')}; -i adds a directory` },
  ]);
}
