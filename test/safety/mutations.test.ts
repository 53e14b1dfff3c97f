import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { handWritten, hierarchies } from '../support/hierarchies.js';

const splinters = ['(', ')', ';', ',', '/*', '*/', '**/', '//', '"', '`', '\\', '\n', '@', '[', 'module ', 'endmodule'];
const markers = ['/*AUTOINST*/', '/*AUTOWIRE*/', '// End of automatics', '/*PPSTART*/', '/*PPSTOP*/', '`ifdef X\n'];
const mutation = fc.record({
  at: fc.noBias(fc.nat(9999)),
  cut: fc.constantFrom(0, 0, 1, 3, 20),
  text: fc.constantFrom('', '', ...splinters, ...markers),
});

test.each(['verilog-mode', 'verilogpp', 'vp3'] as const)(
  'a damaged file in %s is refused, or keeps what was written',
  (notation) => {
    const survives = (
      design: Record<string, string | Buffer>,
      mutations: { at: number; cut: number; text: string }[],
    ) => {
      const inputs = Object.keys(design);
      const name = inputs.at(-1) as string;
      const { tree } = runOn(design, { inputs });
      const damaged = mutations.reduce((text, { at, cut, text: inserted }) => {
        const offset = at % text.length;
        return text.slice(0, offset) + inserted + text.slice(offset + cut);
      }, String(tree[name]));
      const result = runOn({ ...tree, [name]: damaged }, { inputs });
      const { status, output = name } = result.files[inputs.length - 1];
      if (status === 'failed') {
        expect(result.exitCode).toBe(2);
        expect(result.written).not.toContain(output);
      } else {
        for (const line of handWritten.filter((each) => damaged.includes(each)))
          expect(result.tree[output]).toContain(line);
      }
      if (notation === 'vp3') expect(result.tree[name]).toBe(damaged);
    };
    const mutations = fc.array(mutation, { minLength: 1, maxLength: 3 });
    fc.assert(fc.property(hierarchies(notation), mutations, survives), { seed: 7, numRuns: 300 });
  },
);
