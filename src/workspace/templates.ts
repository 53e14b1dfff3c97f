import type { FileContext } from '../dialects/notation.js';

export function templateKind(path: string): FileContext['template'] {
  return /\.vp$/i.test(path) ? 'vp3' : /\.s?vpp$/i.test(path) ? 'verilogpp' : undefined;
}

/** The file that a template builds beside itself; any other file is its own result. */
export function builtPath(path: string): string {
  return path.replace(/(?<=\.v)p$|(?<=\.s?v)pp$/i, '');
}
