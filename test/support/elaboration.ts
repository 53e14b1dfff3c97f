/** Asks Verilator what the nets of a design are, once its parameters have values. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from './tools.js';

type Attributes = Record<string, string>;

const attributesOf = (tag: string): Attributes =>
  Object.fromEntries(Array.from(tag.matchAll(/(\w+)="([^"]*)"/g), ([, name, value]) => [name, value]));

/** Gives a type as `[2:0][7:0]`, `signed [31:0]`, `p::word_t` or `real $[0:1]`, where `$` starts the unpacked part. */
function typeSpeller(xml: string) {
  const types = new Map<string, Attributes>();
  for (const { 0: tag, 1: kind, index } of xml.matchAll(/<(\w+)dtype [^>]*>/g)) {
    const bounds = /array/.test(kind) ? xml.slice(index, xml.indexOf('</range>', index)).matchAll(/h([\da-f]+)"/g) : [];
    const [left, right] = Array.from(bounds, ([, digits]) => parseInt(digits, 16) | 0);
    const attributes = { kind, ...(left === undefined ? {} : { left, right }), ...attributesOf(tag) } as Attributes;
    types.set(attributes.id, attributes);
  }
  const spell = (id: string): { name: string; packed: string; unpacked: string } => {
    const { kind, name = '', left, right, signed, sub_dtype_id: inner, modportname } = types.get(id) ?? {};
    const range = left === undefined ? '' : `[${left}:${right}]`;
    if (kind === 'ifaceref')
      return { name: `interface${modportname ? `.${modportname}` : ''}`, packed: '', unpacked: '' };
    if (kind === 'basic' && /^(?:real|string)$/.test(name)) return { name, packed: '', unpacked: '' };
    if (kind === 'basic') return { name: signed ? 'signed' : '', packed: range, unpacked: '' };
    if (!inner || kind === 'enum') return { name, packed: '', unpacked: '' };
    const element = spell(inner);
    return kind === 'unpackarray'
      ? { ...element, unpacked: range + element.unpacked }
      : { ...element, name: element.name || (signed ? 'signed' : ''), packed: range + element.packed };
  };
  return (id: string) => {
    const { name, packed, unpacked } = spell(id);
    return [name, packed, unpacked && `$${unpacked}`].filter(Boolean).join(' ');
  };
}

/** What is legal, and says nothing of how a design is wired. */
const silenced = [
  'DECLFILENAME',
  'UNUSED',
  'UNDRIVEN',
  'LITENDIAN',
  'VARHIDDEN',
  'PINCONNECTEMPTY',
  'IMPORTSTAR',
  'WIDTHCONCAT',
];

/**
 * Elaborates the module `bench`. `netsOf` gives the direction and the type of each net in the module of an instance.
 * `said` has every fault, such as a pin of another width than its port.
 */
export function elaborate(cwd: string, files: string[]) {
  const flags = [
    '--xml-only',
    '--top-module',
    'bench',
    '-Wall',
    '-Wno-fatal',
    ...silenced.map((code) => `-Wno-${code}`),
  ];
  const { status, stderr: said } = execute(cwd, 'verilator', [...flags, ...files]);
  const xml = status === 0 ? readFileSync(join(cwd, 'obj_dir/Vbench.xml'), 'utf8') : '';
  const spell = typeSpeller(xml);
  const netsOf = (instance: string): Record<string, string> => {
    const module = new RegExp(`<cell [^>]*submodname="(\\w+)" hier="bench\\.${instance}"`).exec(xml)?.[1];
    const text = new RegExp(`<module [^>]* name="${module}"[^]*?</module>`).exec(xml)?.[0] ?? '';
    const variables = Array.from(text.matchAll(/<var [^>]*>/g), ([tag]) => attributesOf(tag));
    return Object.fromEntries(
      variables
        .filter(({ param, localparam }) => !param && !localparam)
        .map(({ name, dir = '', dtype_id: id }) => [name, `${dir} ${spell(id)}`.trim()]),
    );
  };
  return { said, netsOf };
}
