import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, requireTool, scratch, vpts } from '../support/tools.js';

const tree = {
  'source.v':
    'module source (input clk, output [7:0] data, output valid, output spare);\nassign {data, valid, spare} = {10{clk}};\nendmodule\n',
  'sink.v': 'module sink (input [7:0] d, input valid, output odd);\nassign odd = ^d & valid;\nendmodule\n',
  'top.v': `module top (input clk, output odd);
/*AUTOWIRE*/
source from (/*AUTOINST*/);
/* sink AUTO_TEMPLATE (
  .d (data[]),
); */
sink to (/*AUTOINST*/);
endmodule\n`,
};

function ask(...args: string[]) {
  const cwd = scratch(tree);
  const result = vpts(cwd, args);
  expect(
    readdirSync(cwd)
      .map((name) => readFileSync(join(cwd, name), 'utf8'))
      .sort(),
  ).toEqual(Object.values(tree).sort());
  return result;
}

test('--explain tells of a net in each module that has it', () => {
  const { status, stdout } = ask('--explain', 'data', '.');
  expect(status).toBe(0);
  expect(stdout).toMatchInlineSnapshot(`
    "data in source (source.v:1)
      declared   output [7:0] data (source.v:1, by hand)
      width      8 bits, from its declaration
      direction  output, from its declaration
      driver     assign (source.v:2)
      load       the module’s parent, through the port

    data in top (top.v:1)
      declared   wire [7:0] data (top.v:2, by AUTOWIRE)
      width      8 bits, as from.data has: output [7:0] data (source.v:1)
      direction  internal, since it is both driven and read here
      driver     from.data of source, bits [7:0] (top.v:3, by AUTOINST)
      load       to.d of sink, bits [7:0] (top.v:7, by AUTOINST)
                 named by .d (data[]), (top.v:5)
    "
  `);
});

test.each([
  ['--explain', 'date', 'data'],
  ['--graph', 'tpo', 'top'],
])('%s of an unknown name suggests the nearest', (flag, name, nearest) => {
  expect(ask(flag, name, '.')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`did you mean \`${nearest}\``),
  });
});

test('--graph bundles the nets between two boxes, and shows a finding in red', (context) => {
  requireTool(context, 'dot');
  const { stdout } = ask('--graph', 'top', 'top.v');
  expect(stdout.split('\n').filter((line) => line.includes('data [8]'))).toEqual([expect.stringMatching(/->.*valid/)]);
  expect(stdout).toMatch(/color="#cc0000">spare: unloaded/);
  expect(execute('.', 'dot', ['-Tsvg'], { input: stdout })).toMatchObject({ status: 0, stderr: '' });
});

test('--graph with --format json gives the database', () => {
  const { nets, instances } = JSON.parse(ask('--graph', 'top', '--format', 'json', 'top.v').stdout);
  expect(instances.map(({ name }: { name: string }) => name)).toEqual(['from', 'to']);
  expect(nets).toContainEqual(
    expect.objectContaining({
      name: 'data',
      width: 8,
      drivers: [expect.objectContaining({ instance: 'from', port: 'data' })],
      loads: [expect.objectContaining({ instance: 'to', port: 'd' })],
    }),
  );
});

/** The texts of a drawn diagram, and its edges. */
function drawn(text: string) {
  const cwd = scratch({ 'top.v': `${text}\nmodule cell (input a, output y);\nassign y = a;\nendmodule\n` });
  const svg = execute(cwd, 'dot', ['-Tsvg'], { input: vpts(cwd, ['--graph', 'top', 'top.v']).stdout }).stdout;
  return { texts: svg.match(/(?<=>)[^<>]+(?=<\/text>)/g), edges: svg.match(/(?<=<title>)[^<]+&gt;[^<]+/g) };
}

test('--graph gives a box to each of the instances that share a name', (context) => {
  requireTool(context, 'dot');
  const { texts, edges } = drawn(`module top (input i, output o);
wire p, q, r;
if (1) begin : first cell u (.a(i), .y(p)); end
if (1) begin : second cell u (.a(p), .y(q)); end
if (1) cell u (.a(q), .y(r));
if (1) cell u (.a(r), .y(o));
endmodule`);
  expect(texts).toEqual(expect.arrayContaining(['first.u', 'second.u', 'u (line 5)', 'u (line 6)']));
  expect(edges).toContain('first.u&#45;&gt;second.u');
  expect(edges).toHaveLength(5);
});

test('--graph shows an escaped name as it is', (context) => {
  requireTool(context, 'dot');
  const { texts } = drawn('module top (input \\bus\\N , output o);\ncell \\u\\G (.a(\\bus\\N ), .y(o));\nendmodule');
  expect(texts).toEqual(expect.arrayContaining(['\\bus\\N', '\\u\\G']));
});
