import { resolve } from 'node:path';
import type { FileSystem } from '../../src/source/file-system.js';
import { Files } from '../../src/source/files.js';
import type { FileTree } from './tools.js';

export const memoryRoot = '/design';

/** A file system that holds these files below `memoryRoot`. */
export function memorySystem(tree: FileTree): FileSystem {
  const contents = new Map(Object.entries(tree).map(([name, data]) => [resolve(memoryRoot, name), Buffer.from(data)]));
  const list = (directory: string) => {
    const prefix = directory.replace(/\/?$/, '/');
    const below = [...contents.keys()].filter((path) => path.startsWith(prefix));
    return [...new Set(below.map((path) => path.slice(prefix.length).split('/')[0]))];
  };
  return {
    stat: (path) =>
      contents.has(path) || list(path).length > 0
        ? { isDirectory: !contents.has(path), size: contents.get(path)?.length ?? 0 }
        : undefined,
    read: (path) => contents.get(path) as Buffer,
    list,
    realPath: (path) => path,
  };
}

export function memoryFiles(tree: FileTree) {
  return new Files(memoryRoot, memorySystem(tree));
}
