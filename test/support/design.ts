import { relative } from 'node:path';
import type { RunOptions } from '../../src/driver/run-options.js';
import { runPipeline } from '../../src/driver/run.js';
import { memoryRoot, memorySystem } from './memory.js';
import type { FileTree } from './tools.js';

/** Runs the pipeline on files in memory. By default the first file is the one input. */
export function runOn(tree: FileTree, options: Partial<RunOptions> = {}) {
  const files: FileTree = { ...tree };
  const written: string[] = [];
  const result = runPipeline({
    inputs: Object.keys(tree).slice(0, 1),
    cwd: memoryRoot,
    system: memorySystem(tree),
    debug: true,
    store: {
      isReadOnly: () => false,
      touch: () => undefined,
      write(path, bytes) {
        const name = relative(memoryRoot, path);
        files[name] = typeof (tree[name] ?? '') === 'string' ? bytes.toString() : bytes;
        written.push(name);
      },
    },
    ...options,
  });
  return {
    ...result,
    /** All the files as they stand after the run. */
    tree: files,
    written,
    /** The result of the first input. */
    text: result.files[0]?.text ?? '',
    /** Each diagnostic as `file:line: code: message`. */
    messages: result.diagnostics.map(({ file, line, code, message }) => `${file}:${line}: ${code}: ${message}`),
  };
}

/** The result of a run that must give no error. */
export function expand(tree: FileTree, options: Partial<RunOptions> = {}) {
  const { exitCode, messages, text } = runOn(tree, options);
  if (exitCode === 2) throw new Error(messages.join('\n'));
  return text;
}

/** Code without its comments, with one space for each run of white space and none round punctuation. */
export function code(text: string) {
  return text
    .replace(/\/\/.*|\/\*[^]*?\*\//g, ' ')
    .replace(/\s+/g, ' ')
    .replace(/ ?([(){},;]) ?/g, '$1')
    .trim();
}
