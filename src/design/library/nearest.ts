import { dirname, sep } from 'node:path';
import { pathKey } from '../../source/path-names.js';
import type { DesignFile } from './library-file.js';

const stepsTo = (directory: string): string[] => pathKey(directory).split(sep).filter(Boolean);

/**
 * The files that lie nearest to a path, in the given order: those that need the fewest steps up from its directory,
 * and of those the fewest steps down. From `west/tb/`, `west/rtl/a.v` is nearer than `east/a.v`.
 */
export function nearestTo(path: string, files: readonly DesignFile[]): readonly DesignFile[] {
  if (files.length < 2) return files;
  const from = stepsTo(dirname(path));
  const ways = files.map((file) => {
    const to = stepsTo(dirname(file.path));
    let shared = 0;
    while (shared < from.length && from[shared] === to[shared]) shared++;
    return { file, up: from.length - shared, length: from.length + to.length - 2 * shared };
  });
  const best = ways.reduce((a, b) => ((b.up - a.up || b.length - a.length) < 0 ? b : a));
  return ways.filter(({ up, length }) => up === best.up && length === best.length).map(({ file }) => file);
}
