import { resolve } from 'node:path';
import fastGlob from 'fast-glob';
import { isWindows } from '../source/path-names.js';
import type { RootedGlob } from '../source/path-patterns.js';

/** The absolute paths of the files that match a pattern. */
export function matchGlob({ root, glob }: RootedGlob): string[] {
  const options = { cwd: root, suppressErrors: true, caseSensitiveMatch: !isWindows, ignore: ['**/node_modules'] };
  return fastGlob.sync(glob, options).map((name) => resolve(root, name));
}
