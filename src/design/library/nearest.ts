import { dirname, relative, sep } from 'node:path';
import type { DesignFile } from './library-file.js';

/**
 * The files that lie nearest to a path, in the given order: those that need the fewest steps up from its directory,
 * and of those the fewest steps down. From `west/tb/`, `west/rtl/a.v` is nearer than `east/a.v`.
 */
export function nearestTo(path: string, files: readonly DesignFile[]): readonly DesignFile[] {
  if (files.length < 2) return files;
  const ways = files.map((file) => {
    const steps = relative(dirname(path), dirname(file.path)).split(sep).filter(Boolean);
    return { file, up: steps.filter((step) => step === '..').length, length: steps.length };
  });
  const best = ways.reduce((a, b) => ((b.up - a.up || b.length - a.length) < 0 ? b : a));
  return ways.filter(({ up, length }) => up === best.up && length === best.length).map(({ file }) => file);
}
