import { dirname } from 'node:path';
import { SourceError } from '../../../source/diagnostics.js';
import type { Location, Source } from '../../../source/source.js';
import type { PreprocessorHost } from './preprocess.js';

/** Finds and reads the file of an `@include`. With `pathFirst`, the `-i` directories beat the working directory. */
export function readInclude(host: PreprocessorHost, name: string, at: Location, pathFirst = false): Source {
  const { files, includeDirectories } = host;
  host.depend(name);
  const usual = pathFirst ? [...includeDirectories, '.'] : ['.', ...includeDirectories];
  const directories = [...usual, dirname(at.source.path)];
  const path = files.find(name, directories);
  if (path !== undefined) return files.read(path, at);
  const searched = new Set(directories.map((directory) => files.display(directory)));
  throw new SourceError('include', at, `cannot find the include file "${name}"`, [
    { message: `searched ${[...searched].join(', ')}; -i adds a directory` },
  ]);
}
