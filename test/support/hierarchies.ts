import fc from 'fast-check';
import type { FileTree } from './tools.js';

export type Notation = 'verilog-mode' | 'verilogpp' | 'vp3';

/** A net has one width wherever it appears. */
const nets = ['clk', 'rst_n', 'go', '[7:0] a', '[7:0] b', '[3:0] c', '[31:0] d', 'signed [5:0] e'];

const leaf = fc.record({
  ports: fc.uniqueArray(fc.tuple(fc.constantFrom('input', 'output', 'inout'), fc.constantFrom(...nets)), {
    selector: ([, net]) => net,
    maxLength: 5,
  }),
  isAnsi: fc.boolean(),
});

const parent = fc.record({
  children: fc.array(fc.record({ choice: fc.nat(), isRenamed: fc.boolean() }), { minLength: 1, maxLength: 3 }),
  isAnsi: fc.boolean(),
  indent: fc.constantFrom('', '  ', '\t'),
});

type ValueOf<Arbitrary> = Arbitrary extends fc.Arbitrary<infer Value> ? Value : never;

function leafText(name: string, { ports, isAnsi }: ValueOf<typeof leaf>) {
  const declarations = ports.map((port) => port.join(' '));
  const header = isAnsi ? declarations : ports.map(([, net]) => net.replace(/.* /, ''));
  const body = isAnsi ? '' : declarations.map((text) => `${text};\n`).join('');
  return `module ${name} (${header.join(', ')});\n${body}endmodule\n`;
}

const styles = {
  'verilog-mode': {
    header: (name: string, isAnsi: boolean) => {
      const ports = ['/*AUTOINPUT*/', '/*AUTOOUTPUT*/', '/*AUTOINOUT*/'];
      const lines = isAnsi ? [`module ${name} (`, ...ports, ');'] : [`module ${name} (/*AUTOARG*/);`, ...ports];
      return [...lines, '/*AUTOWIRE*/'];
    },
    instance: (module: string, name: string, isRenamed: boolean) => [
      ...(isRenamed ? [`/* ${module} AUTO_TEMPLATE (.\\([ab]\\) (n@_\\1[])); */`] : []),
      `${module} ${name} (/*AUTOINST*/);`,
    ],
  },
  verilogpp: {
    header: (name: string, isAnsi: boolean) => [
      ...(isAnsi ? [`module ${name} (`, 'input clk,', '/**AUTOINTERFACE**/', ');'] : [`module ${name};`]),
      '/**AUTONET**/',
    ],
    instance: (module: string, name: string, isRenamed: boolean) =>
      isRenamed
        ? [`/**INST ${module}.v ${name}`, 's/^([ab])$/n${enumerator}_$1/;', '**/']
        : [`/**INST ${module} ${name}**/`],
  },
  vp3: {
    header: (_: string, isAnsi: boolean) => [...(isAnsi ? ['@Module -v2k;'] : ['@Module;', '@Ports;']), '@Wires;'],
    instance: (module: string, name: string, isRenamed: boolean) => [
      `@Instance ${module} ${name}${isRenamed ? ` -connect /^([ab])$/ ${name}_$1` : ''};`,
    ],
  },
};

/** Hand-written lines that every parent has, and that no run may lose. */
export const handWritten = ['// Written by hand, with care.', 'wire unused_mine = 1;'];

/** Designs whose parents use one notation. Each parent may instantiate any module before it. */
export function hierarchies(notation: Notation): fc.Arbitrary<FileTree> {
  const { header, instance } = styles[notation];
  const modules = fc.tuple(
    fc.array(leaf, { minLength: 1, maxLength: 3 }),
    fc.array(parent, { minLength: 1, maxLength: 3 }),
  );
  return modules.map(([leaves, parents]) => {
    const tree: FileTree = {};
    leaves.forEach((each, index) => (tree[`m${index}.v`] = leafText(`m${index}`, each)));
    parents.forEach(({ children, isAnsi, indent }, index) => {
      const number = leaves.length + index;
      const instances = children.flatMap(({ choice, isRenamed }, at) =>
        instance(`m${choice % number}`, `u${at}`, isRenamed),
      );
      const lines = [...header(`m${number}`, isAnsi), handWritten[0], ...instances, handWritten[1]];
      tree[`m${number}.${notation === 'vp3' ? 'vp' : 'v'}`] = `${lines.join(`\n${indent}`)}\nendmodule\n`;
    });
    return tree;
  });
}
