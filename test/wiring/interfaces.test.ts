import { describe, expect, test } from 'vitest';
import { code, expand, runOn } from '../support/design.js';
import { fileOf, instance, notations, type Parent, parentText } from '../support/parents.js';
import { library } from './library.js';
import { loop, parameters, testInEachNotation } from './shapes.js';

describe('an interface that nothing provides becomes a port', () => {
  const atFour = { parameters, at: '.N(4)' };
  testInEachNotation({
    'with its modport': {
      body: [instance('sender', 'u')],
      user: ['link_if a ();', '.link(a)'],
      expected: { link: 'interface.tx' },
    },
    'without a modport, under another name': {
      body: [instance('monitor', 'u', {}, { link: 'watched' })],
      user: ['link_if b ();', '.watched(b)'],
      expected: { watched: 'interface' },
    },
    'if two instances read it': {
      body: [instance('receiver', 'u'), instance('receiver', 'v')],
      user: ['link_if c ();', '.link(c)'],
      expected: { link: 'interface.rx' },
    },
    'as an array that follows a parameter': {
      ...atFour,
      body: [instance('hub', 'u', { N: 'N+1' })],
      user: ['link_if d [5] ();', '.links(d)'],
      expected: { links: 'interface.rx $[0:4]' },
    },
    'as an array for a loop, in the order of `[N]`': {
      ...atFour,
      body: loop('i = 0; i < N; i++', instance('receiver', 'u', {}, { link: 'links[i]' })),
      user: ['link_if e [4] ();', '.links(e)'],
      expected: { links: 'interface.rx $[0:3]' },
    },
    'as an array for an instance array': {
      ...atFour,
      body: [instance('sender', 'u[N-1:0]')],
      user: ['link_if f [3:0] ();', '.link(f)'],
      expected: { link: 'interface.tx $[3:0]' },
    },
  });
});

describe.each(notations)('in the notation %s', (notation) => {
  const run = (parent: Parent, files = {}) =>
    runOn({ [fileOf('top', notation)]: parentText('top', parent, notation), ...library, ...files });
  const joined = [instance('sender', 'u'), instance('receiver', 'v')];

  test('a generic interface becomes a generic port', () => {
    expect(code(run({ body: [instance('any_link', 'u')] }).text)).toContain('top(interface.rx link);');
  });

  test('an interface between two instances is no port and no net, and is reported once', () => {
    const { text, messages, exitCode } = run({ body: joined });
    expect(messages.filter((message) => /^top.*`link`.*`link_if/.test(message))).toHaveLength(1);
    if (notation === 'template') expect(exitCode).toBe(2);
    else expect(code(text)).toMatch(/^module top\(\);sender/);
  });

  test('an instance of the interface provides it, even from below', () => {
    const { text, messages } = run({ body: [...joined, instance('link_if', 'link', { W: 6 })] });
    expect(code(text)).toMatch(/^module top(?:\(\))?;sender.*link_if #\(\.W\(6\)\)link\(\);/);
    expect(messages.filter((message) => message.startsWith('top'))).toEqual([]);
  });

  test("a width that names the child's interface port follows the interface on that pin", () => {
    const child = { 'tap.sv': 'module tap (link_if.rx link, output [$bits(link.data)-1:0] q);\nendmodule\n' };
    const body = ['link_if #(.W(6)) inner ();', instance('tap', 'u', {}, { link: 'inner' })];
    expect(code(run({ body }, child).text)).toMatch(/\[(?:5|6-1):0\] q\)/);
  });
});

test.each([
  ['top.sv', 'module top (/*AUTOARG*/);\n/*AUTOINPUT*/\nsender u (/*AUTOINST*/);'],
  ['top.sv', 'module top (/*AUTOARG*/);\n/*AUTOINPUT*/\n/*AUTOINOUT*/\nsender u (/*AUTOINST*/);'],
  ['top.sv.vp', '@Module;\n@Ports;\n@Instance sender u;'],
])('a Verilog-1995 header lists the interface port of its body: %s %#', (name, text) => {
  const first = runOn({ [name]: `${text}\nendmodule\n`, ...library });
  expect(code(first.text)).toBe('module top(link);link_if.tx link;sender u(.link(link));endmodule');
  expect(expand(first.tree, { reformat: true })).toBe(first.text);
});
