import { lastAtOrBefore } from '../../../source/search.js';
import type { Location, Source } from '../../../source/source.js';
import type { Span } from '../../../syntax/tree.js';

/** The markers in the order of Emacs's passes, each with how many arguments it takes at least and at most. */
const arities = {
  AUTOINSERTLISP: [0, Infinity],
  AUTOINSTPARAM: [0, 1],
  AUTOINST: [0, 1],
  '.*': [0, 0],
  AUTOASCIIENUM: [2, 4],
  AUTOINOUTMODPORT: [2, 4],
  AUTOINOUTMODULE: [1, 4],
  AUTOINOUTCOMP: [1, 4],
  AUTOINOUTIN: [1, 4],
  AUTOINOUTPARAM: [1, 2],
  AUTOOUTPUT: [0, 1],
  AUTOINPUT: [0, 1],
  AUTOINOUT: [0, 1],
  AUTOTIEOFF: [0, 0],
  AUTOUNDEF: [0, 1],
  AUTOASSIGNMODPORT: [3, 5],
  AUTOLOGIC: [0, 0],
  AUTOWIRE: [0, 0],
  AUTOREG: [0, 0],
  AUTOREGINPUT: [0, 0],
  AUTOOUTPUTEVERY: [0, 1],
  AUTOSENSE: [0, 0],
  AUTORESET: [0, 0],
  AUTOUNUSED: [0, 0],
  AUTOARG: [0, 0],
  AUTOINSERTLAST: [0, Infinity],
} as const;

export type MarkerName = keyof typeof arities;

export const markerNames: readonly string[] = Object.keys(arities);

export const passOf = (name: MarkerName): number => markerNames.indexOf(name);

export function arityOf(name: MarkerName): readonly [least: number, most: number] {
  return arities[name];
}

/** An AUTO comment, or a `.*`. */
export interface Marker extends Span {
  readonly name: MarkerName;
  readonly at: Location;
  /** From its `(` to its `)`; empty without them. */
  readonly list: string;
  /** The quoted arguments, as they stand. */
  readonly arguments: readonly string[];
}

/** Whether a marker's text runs up to the `)` of the list that it stands in, as that of AUTOINST does. */
export function fillsList({ name }: Marker): boolean {
  return ['AUTOARG', 'AUTOINST', 'AUTOINSTPARAM', 'AUTOSENSE', '.*'].includes(name);
}

/** The markers that start after one offset, and up to another. */
export function markersBetween(markers: readonly Marker[], after: number, upTo: number): Marker[] {
  const indexAfter = (offset: number): number => lastAtOrBefore(markers, offset, ({ start }) => start) + 1;
  return markers.slice(indexAfter(after), indexAfter(upTo));
}

export function findMarkers(source: Source, comments: readonly Span[], foldCase: boolean): Marker[] {
  const pattern = foldCase ? /^\/\*(AUTO\w+|AS)(\(.*\))?\*\/$/i : /^\/\*(AUTO\w+|AS)(\(.*\))?\*\/$/;
  const blockComments = comments.filter(({ start }) => source.text[start + 1] === '*');
  return blockComments.flatMap(({ start, end }) => {
    const [, word, list = ''] = pattern.exec(source.text.slice(start, end)) ?? [];
    const name = word?.toUpperCase().replace(/^AS$/, 'AUTOSENSE') ?? '';
    if (!Object.hasOwn(arities, name)) return [];
    const quoted = Array.from(list.matchAll(/"([^"]*)"/g), ([, text = '']) => text);
    return [{ name: name as MarkerName, start, end, at: source.at(start), list, arguments: quoted }];
  });
}

const wires = 'automatic wires (for undeclared instantiated-module outputs)';
const copied = 'automatic in/out/inouts (from specific module)';

/** What follows `// Beginning of` in each block. */
export const banners: Readonly<Partial<Record<MarkerName, string>>> = {
  AUTOWIRE: wires,
  AUTOLOGIC: wires,
  AUTOREG: "automatic regs (for this module's undeclared outputs)",
  AUTOREGINPUT: 'automatic reg inputs (for undeclared instantiated-module inputs)',
  AUTOINPUT: 'automatic inputs (from unused autoinst inputs)',
  AUTOOUTPUT: 'automatic outputs (from unused autoinst outputs)',
  AUTOINOUT: 'automatic inouts (from unused autoinst inouts)',
  AUTOOUTPUTEVERY: 'automatic outputs (every signal)',
  AUTOINOUTMODULE: copied,
  AUTOINOUTCOMP: copied,
  AUTOINOUTIN: copied,
  AUTOINOUTPARAM: 'automatic parameters (from specific module)',
  AUTOINOUTMODPORT: 'automatic in/out/inouts (from modport)',
  AUTOASSIGNMODPORT: 'automatic assignments from modport',
  AUTOTIEOFF: "automatic tieoffs (for this module's unterminated outputs)",
  AUTOUNUSED: 'automatic unused inputs',
  AUTOUNDEF: 'automatic undefs',
  AUTOASCIIENUM: 'automatic ASCII enum decoding',
  AUTOINSERTLISP: 'automatic insert lisp',
  AUTOINSERTLAST: 'automatic insert lisp',
  AUTORESET: 'autoreset for uninitialized flops',
};

export const sectionComment = /^\/\/ (?:Outputs|Inouts|Inputs|Interfaces|Interfaced)/;
