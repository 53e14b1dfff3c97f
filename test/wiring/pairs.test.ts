/** Random hierarchies of two levels, written in all nine pairs of notations, against a model of their nets. */
import { basename } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runOn } from '../support/design.js';
import { elaborate } from '../support/elaboration.js';
import { fileOf, instance, notations, type Parent, parentText } from '../support/parents.js';
import { requireTool, scratch } from '../support/tools.js';
import { library } from './library.js';
import { loop } from './shapes.js';

/** A type, in the parts that `elaborate` spells. */
type Type = { name?: string; packed?: string; unpacked?: string };
const spell = ({ name, packed, unpacked }: Type) =>
  [name, packed, unpacked && `$${unpacked}`].filter(Boolean).join(' ');

/** Expressions of the enclosing module's `N`, with their values. */
const sizes: Record<string, (n: number) => number> = {
  N: (n) => n,
  'N+2': (n) => n + 2,
  '2*N': (n) => 2 * n,
  '$clog2(N)+1': (n) => Math.ceil(Math.log2(n)) + 1,
  BODY: (n) => 3 * n - 1,
  '3': () => 3,
};

/** Each child: its overrides for a size, and its ports for the size's value. */
const children: Record<string, [(size: string) => object, (n: number) => Record<string, [string, Type]>]> = {
  stage: [
    (W) => ({ W }),
    (n) => ({ d: ['input', { packed: `[${n - 1}:0]` }], q: ['output', { packed: `[${n - 1}:0]` }] }),
  ],
  hold: [
    () => ({ T: 'E' }),
    () => ({ d: ['input', { name: 'bus_pkg::word_t' }], q: ['output', { name: 'bus_pkg::word_t' }] }),
  ],
  grid: [
    (R) => ({ R }),
    (n) => ({
      d: ['input', { packed: `[${n - 1}:0][2:0]` }],
      q: ['output', { packed: '[2:0]', unpacked: `[0:${n - 1}]` }],
    }),
  ],
  rising: [
    (W) => ({ W }),
    (n) => ({ d: ['input', { packed: `[0:${n - 1}]` }], q: ['output', { packed: `[${n}:1]` }] }),
  ],
  receiver: [() => ({}), () => ({ link: ['', { name: 'interface.rx' }] })],
};

/** Loops, with their least and greatest index. */
const loops: Record<string, (n: number) => [number, number]> = {
  'i = 0; i < N; i++': (n) => [0, n - 1],
  'i = N - 1; i >= 0; i--': (n) => [0, n - 1],
  'i = 0; i != 2 * N; i += 2': (n) => [0, 2 * n - 2],
};

const oneOf = (table: object) => fc.constantFrom(...Object.keys(table));
const hierarchy = fc.record({
  parts: fc.array(
    fc.record({ child: oneOf(children), size: oneOf(sizes), header: fc.option(oneOf(loops), { freq: 3 }) }),
    { minLength: 3, maxLength: 5 },
  ),
  passed: oneOf(sizes),
  usual: fc.integer({ min: 1, max: 2 }),
  actual: fc.integer({ min: 3, max: 5 }),
});
type Hierarchy = typeof hierarchy extends fc.Arbitrary<infer Value> ? Value : never;

function parentOf(usual: number, body: Parent['body']): Parent {
  const parameters = `parameter N = ${usual}, parameter type E = logic [1:0]`;
  return { parameters, body: ['localparam BODY = 3 * N - 1;', ...body] };
}

function lowerBody({ parts }: Hierarchy) {
  return parts.flatMap(({ child, size, header }, index) => {
    const [overridesOf, portsOf] = children[child];
    const pins = Object.keys(portsOf(1)).map((port) => [port, `${port}${index}${header ? '[i]' : ''}`]);
    const one = instance(child, `u${index}`, overridesOf(size), Object.fromEntries(pins));
    return header ? [`if (1) begin : part${index}`, ...loop(header, one), 'end'] : [one];
  });
}

function expectedPorts({ parts, passed, actual }: Hierarchy) {
  const n = sizes[passed](actual);
  const ports = parts.flatMap(({ child, size, header }, index) =>
    Object.entries(children[child][1](sizes[size](n))).map(([port, [direction, type]]) => {
      const [least, most] = header ? loops[header](n) : [];
      const isUnpacked = type.unpacked || type.name === 'interface.rx';
      const outer = isUnpacked
        ? { unpacked: `[${least}:${most}]${type.unpacked ?? ''}` }
        : { packed: `[${most}:${least}]${type.packed ?? ''}` };
      return [`${port}${index}`, `${direction} ${spell({ ...type, ...(header ? outer : {}) })}`.trim()];
    }),
  );
  return Object.fromEntries(ports) as Record<string, string>;
}

test('all nine pairs of notations give each net the same shape, at values other than the defaults', (context) => {
  requireTool(context, 'verilator');
  const property = fc.property(hierarchy, (design) => {
    const expected = expectedPorts(design);
    const links = Object.entries(expected).filter(([name]) => name.startsWith('link'));
    const pins = links.map(([name]) => `.${name}`).join(', ');
    const sources: Record<string, string> = {};
    const tops = notations.flatMap((lower) => {
      sources[fileOf(lower, lower)] = parentText(lower, parentOf(design.usual, lowerBody(design)), lower);
      return notations.map((upper) => {
        const name = `${upper}_over_${lower}`;
        const body = [instance(lower, 'u', { N: design.passed, E: 'E' })];
        sources[fileOf(name, upper)] = parentText(name, parentOf(design.usual, body), upper);
        return name;
      });
    });
    const { files, exitCode, messages } = runOn({ ...sources, ...library }, { inputs: Object.keys(sources) });
    expect(exitCode, messages.join('\n')).toBe(0);
    const bench = [
      '// verilator lint_off PINMISSING',
      'module bench;',
      ...links.map(([name, type]) => `link_if ${name} ${type.split('$')[1] ?? ''} ();`),
      ...tops.map((name) => `${name} #(.N(${design.actual}), .E(bus_pkg::word_t)) u_${name} (${pins});`),
      'endmodule\n',
    ];
    const built = files.map(({ input, text }) => [basename(input, '.vp'), text]);
    const cwd = scratch({ ...library, ...Object.fromEntries(built), 'bench.sv': bench.join('\n') });
    const { said, netsOf } = elaborate(cwd, ['bus_pkg.sv', 'bench.sv', '-y', '.']);
    expect(said).toBe('');
    for (const name of tops) expect(netsOf(`u_${name}`), name).toEqual(expected);
  });
  fc.assert(property, { seed: 7, numRuns: 10, endOnFailure: true });
});
