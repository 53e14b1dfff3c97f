/** Checks the nets that each notation declares, at other parameter values than the defaults, with Verilator. */
import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { elaborate } from '../support/elaboration.js';
import { fileOf, instance, nets, type Parent, parentText } from '../support/parents.js';
import { requireTool, scratch } from '../support/tools.js';
import { library } from './library.js';

export interface Design extends Parent {
  /** The parameter values that the design is checked at. */
  at?: string;
  /** The direction and the type of some nets, as `elaborate` spells them. */
  expected: Record<string, string>;
  /** What a user of the design declares, and the pins that it connects. */
  user?: [declarations: string, pins: string];
}

const variants = [
  ['auto', 'auto', true],
  ['auto_without_values', 'auto', false],
  ['macro', 'macro', true],
  ['template', 'template', true],
] as const;

export const parameters = 'parameter N = 2';

/** The ports `d` and `q` of most children. */
export const inOut = (input: string, output = input) => ({ d: `input ${input}`.trim(), q: `output ${output}`.trim() });

/** Two instances, joined by the net `mid`, below some lines. */
export const inSeries = (module: string, overrides = {}, ...lines: string[]): Parent['body'] => [
  ...lines,
  nets,
  instance(module, 'u', overrides, { q: 'mid' }),
  instance(module, 'v', overrides, { d: 'mid' }),
];

/** What is expected of `inSeries`. */
export const throughout = (type: string) => ({ ...inOut(type), mid: type });

export const loop = (header: string, ...body: Parent['body']) => [
  `for (genvar ${header}) begin : each_${header[0]}`,
  ...body,
  'end',
];

/** One run of Verilator serves all the designs, since starting it takes longer than reading them. */
function elaborateAll(designs: Design[]) {
  const files: Record<string, string> = { ...library };
  const bench = designs.flatMap(({ at, user = ['', ''], ...parent }, index) => [
    user[0],
    ...variants.map(([variant, notation, emacsValues]) => {
      const name = `${variant}_${index}_`;
      const first = runOn({ [fileOf(name, notation)]: parentText(name, parent, notation, emacsValues), ...library });
      expect(first.messages.filter((message) => /inferred-width|: syntax:/.test(message))).toEqual([]);
      expect(first.exitCode, first.messages.join('\n')).toBe(0);
      expect(runOn(first.tree, { reformat: true }).written).toEqual([]);
      files[`${name}.sv`] = first.text;
      return `${name} ${at ? `#(${at})` : ''} u_${name} (${user[1]});`;
    }),
  ]);
  files['bench.sv'] = ['// verilator lint_off PINMISSING', 'module bench;', ...bench, 'endmodule\n'].join('\n');
  return elaborate(scratch(files), ['bus_pkg.sv', 'bench.sv', '-y', '.']);
}

export function testInEachNotation(designs: Record<string, Design>) {
  let result: ReturnType<typeof elaborate> | undefined;
  Object.entries(designs).forEach(([title, { expected }], index) => {
    test(title, (context) => {
      requireTool(context, 'verilator');
      const { said, netsOf } = (result ??= elaborateAll(Object.values(designs)));
      const isRelevant = (line: string) => /^%Error/.test(line) || (line[0] === '%' && line.includes(`_${index}_`));
      expect(said.split('\n').filter(isRelevant)).toEqual([]);
      for (const [variant] of variants) expect(netsOf(`u_${variant}_${index}_`), variant).toMatchObject(expected);
    });
  });
}
