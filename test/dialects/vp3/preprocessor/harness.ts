import { preprocess, type PreprocessorHost } from '../../../../src/dialects/vp3/preprocessor/preprocess.js';
import { type Finding, SourceError } from '../../../../src/source/diagnostics.js';
import { memoryFiles } from '../../../support/memory.js';
import { failureOf, granted, openScripts, placeOf } from '../../../support/scripts.js';
import type { FileTree } from '../../../support/tools.js';

export type Options = Partial<PreprocessorHost> & { tree?: FileTree };

export const noExec: Options = { policy: { ...granted, permission: 'forbidden' } };

/** Preprocesses `top.vp`. The only module is `fifo`, and `vexpr` takes plain integers. */
export function run(text: string, { tree, ...overrides }: Options = {}) {
  const files = memoryFiles({ 'top.vp': text, ...tree });
  const { scripts, printed } = openScripts();
  const findings: Finding[] = [];
  const depends: string[] = [];
  const source = files.read('top.vp');
  const result = preprocess(source, {
    flavour: 'standard',
    defines: new Map(),
    includeDirectories: [],
    files,
    scripts,
    policy: granted,
    report: (finding) => findings.push(finding),
    depend: (name) => depends.push(name),
    evaluate(expression, at) {
      if (!/^-?\d+$/.test(expression)) throw new SourceError('syntax', at, `cannot evaluate ${expression}`);
      return BigInt(expression);
    },
    ports(module, file, at) {
      if (module !== 'fifo') throw new SourceError('unknown-module', at, `no module ${module}`);
      const ports = [
        { name: 'clk', direction: 'input' },
        { name: 'q', direction: 'output', msb: 7, lsb: 0 },
        { name: '__proto__', direction: 'inout' },
      ] as const;
      return { location: `${file ?? 'fifo.v'}:1`, ports };
    },
    ...overrides,
  });
  const placeOfText = (part: string) => placeOf(result.at(result.text.indexOf(part)));
  return { source, result, text: result.text, findings, depends, printed, placeOfText };
}

/** The lines of the result that are not empty. */
export const lines = (text: string, options?: Options) => run(text, options).text.split('\n').filter(Boolean);

export const failure = (text: string, options?: Options) => failureOf(() => run(text, options));
