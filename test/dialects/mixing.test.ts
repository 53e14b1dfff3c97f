import { expect, test } from 'vitest';
import { code, expand, runOn } from '../support/design.js';
import { expectVerilatorAccepts } from '../support/peers.js';

const library = {
  'source.v': 'module source (input clk, output reg [5:0] data);\nalways @(posedge clk) data <= 1;\nendmodule\n',
  'sink.v': 'module sink (input [5:0] data, output odd);\nassign odd = ^data;\nendmodule\n',
};

const instances = {
  AUTOINST: (module: string) => `${module} u_${module} (/*AUTOINST*/);`,
  INST: (module: string) => `/**INST ${module} u_${module}**/`,
  '@Instance': (module: string) => `@Instance ${module} u_${module};`,
};
const declarers = ['/*AUTOWIRE*/', '/**AUTONET**/', '@Wires;'];
const top = (declarer: string, instance = instances.AUTOINST) =>
  `module top (input clk, output odd);\n${declarer}\n${instance('source')}\n${instance('sink')}\nendmodule\n`;
const declarationsOfData = (text: string) => code(text).match(/(?:wire|logic) \[5:0\] data;/g);

test.for(declarers.flatMap((declarer) => Object.keys(instances).map((name) => [declarer, name])))(
  '%s declares the nets of %s',
  ([declarer, name], context) => {
    const { text, messages } = runOn({ 'top.vp': top(declarer, instances[name as 'INST']), ...library });
    expect(messages).toEqual([]);
    expect(declarationsOfData(text)).toHaveLength(1);
    expectVerilatorAccepts(context, { 'top.v': text, ...library }, 'top.v');
  },
);

test.each([0, 1, 2])('of three directives the first declares a net, starting with number %i', (first) => {
  const order = [...declarers.slice(first), ...declarers.slice(0, first)];
  const text = expand({ 'top.vp': top(order.join('\n')), ...library });
  expect(declarationsOfData(text)).toHaveLength(1);
  expect(text.search(/\[5:0\]\s+data;/)).toBeLessThan(text.indexOf(order[1]));
});

test('one command builds a hierarchy with another notation at each level', (context) => {
  const tree = {
    'top.vp': `@Module -v2k;\n@Wires;\n${instances['@Instance']('middle')}\n${instances['@Instance']('sink')}\nendmodule\n`,
    'middle.v': `module middle (\ninput clk,\n/**AUTOINTERFACE**/\n);\n${instances.INST('bottom')}\nendmodule\n`,
    'bottom.v': `module bottom (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOOUTPUT*/\n${instances.AUTOINST('source')}\nendmodule\n`,
    ...library,
  };
  const result = runOn(tree, { inputs: ['top.vp', 'middle.v', 'bottom.v'] });
  expect(result.messages).toEqual([]);
  expect(code(result.text)).toContain('module top(input wire clk,output wire odd);wire [5:0] data;');
  expectVerilatorAccepts(context, result.tree, 'top.v');
});

test.for([
  ['/**AUTOINTERFACE**/', '/*AUTOINPUT*/'],
  ['/*AUTOINPUT*/', '/**AUTOINTERFACE**/'],
  ['/*AUTOOUTPUT*/', '/**AUTOINTERFACE**/'],
])('%s and %s share the commas of one header', (markers, context) => {
  const body = `/*AUTOWIRE*/\n${instances.AUTOINST('source')}\n${instances.INST('sink')}`;
  const { tree } = runOn({
    'top.v': `module top (\ninput clk,\n${markers.join('\n')}\n);\n${body}\nendmodule\n`,
    ...library,
  });
  expect(runOn(tree, { reformat: true }).written).toEqual([]);
  expectVerilatorAccepts(context, tree, 'top.v');
});
