import type { Place } from '../driver/result.js';
import type { Endpoint, InstanceReport, ModuleReport, NetReport } from './module-report.js';
import { groupBy } from '../source/search.js';

/** The box that stands for the module's own processes, assignments and gates. */
const logic = '(logic)';
const [mostOnEdge, mostInList] = [4, 8];
/** An input that goes to this many boxes, and to most of them, is listed without its edges. */
const leastFanOut = 4;
const red = '#cc0000';

/** Graphviz reads `\N` as the node's name even in an HTML label, so a backslash is doubled. */
const escaped = (text: string): string =>
  text.replaceAll('\\', '\\\\').replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
const inRed = (html: string): string => `<font color="${red}">${html}</font>`;
const label = (lines: readonly string[]): string => `label=<${lines.join('<br/>')}>`;

/** The attribute that leads from a box or an edge to its place in the source; empty in a plain diagram. */
type Link = (place: Place | undefined) => string;

const placeOf = (wires: readonly Wire[]): Place | undefined => {
  const { net } = wires.find(({ faults }) => faults.length > 0) ?? wires[0] ?? {};
  return net && (net.declarations[0] ?? net.drivers[0] ?? net.loads[0]);
};

/** A net with the boxes at its ends. */
interface Wire {
  readonly net: NetReport;
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** The codes of the lint's findings about it. */
  readonly faults: readonly string[];
}

/** A name for the box of each instance. Where generate blocks have instances of one name, their labels or lines differ. */
function boxNames(instances: readonly InstanceReport[]): string[] {
  const refined = (names: readonly string[], refine: (name: string, index: number) => string): string[] => {
    const groups = groupBy(names, (name) => name);
    return names.map((name, index) => (groups.get(name)?.length === 1 ? name : refine(name, index)));
  };
  const plain = instances.map(({ name }) => name);
  const labelled = refined(plain, (name, index) => [instances[index]?.block ?? [], name].flat().join('.'));
  const placed = refined(labelled, (name, index) => `${name} (line ${instances[index]?.line})`);
  return refined(placed, (name, index) => `${name} #${index + 1}`);
}

function wiresOf({ nets, findings }: ModuleReport, names: readonly string[]): Wire[] {
  const boxes = (endpoints: readonly Endpoint[]): string[] =>
    [
      ...new Set(endpoints.map(({ kind, instanceIndex = -1 }) => (kind === 'pin' && names[instanceIndex]) || logic)),
    ].sort();
  const bySignal = groupBy(findings, ({ signal }) => signal);
  const byPin = groupBy(findings, ({ signal, line }) => `${line} ${signal}`);
  return nets.map((net) => {
    const onPins = [...net.drivers, ...net.loads].flatMap(({ line, port }) => byPin.get(`${line} ${port}`) ?? []);
    const own = (bySignal.get(net.name) ?? []).filter(
      ({ code, message }) => !/-p(?:in|ort)$/.test(code) && !message.startsWith('port '),
    );
    const faults = [...own, ...onPins.filter(({ code }) => code === 'width')].map(({ code }) => code);
    return { net, from: boxes(net.drivers), to: boxes(net.loads), faults: [...new Set(faults)] };
  });
}

/** Names with their widths. All that have findings are shown, and come first. */
function listOf(wires: readonly Wire[], most: number): string[] {
  const text = ({ net: { name, width } }: Wire): string => escaped(name) + (width === 1 ? '' : ` [${width ?? '?'}]`);
  const faulty = wires
    .filter(({ faults }) => faults.length > 0)
    .map((wire) => inRed(`${text(wire)}: ${wire.faults.join(', ')}`));
  const sound = wires
    .filter(({ faults }) => faults.length === 0)
    .sort((a, b) => (b.net.width ?? 0) - (a.net.width ?? 0));
  const room = Math.max(most - faulty.length, 0);
  const shown = sound.length > room + 1 ? sound.slice(0, room) : sound;
  const rest = sound.length - shown.length;
  return [...faulty, ...shown.map(text), ...(rest > 0 ? [`<i>and ${rest} more</i>`] : [])];
}

const colourOf = (wires: readonly Wire[]): string =>
  wires.some(({ faults }) => faults.length > 0) ? `, color="${red}"` : '';

function instanceNode(name: string, instance: InstanceReport, { findings }: ModuleReport, link: Link): string {
  const { module, copies, line, pins } = instance;
  const lines = pins.map((pin) => pin.line);
  const own = findings.filter(
    ({ code, line: at }) => /^(?:missing-pin|unknown-)/.test(code) && (at === line || lines.includes(at)),
  );
  const faults = own.map(({ code, signal }) => inRed(escaped(signal ? `${signal}: ${code}` : code)));
  const title = `<b>${escaped(name)}</b>${copies > 1 ? ` × ${copies}` : ''}`;
  return `${quoted(name)} [${label([title, escaped(module), ...faults])}${faults.length > 0 ? `, color="${red}"` : ''}${link(instance)}];`;
}

/** One edge for all the nets that go from one box to another. */
function innerEdges(wires: readonly Wire[], link: Link): string[] {
  const links = wires.flatMap((wire) =>
    wire.from.flatMap((from) =>
      wire.to.flatMap((to) => {
        const isMutual = wire.from.includes(to) && wire.to.includes(from);
        return from === to || (isMutual && from > to)
          ? []
          : { wire, ends: `${quoted(from)} -> ${quoted(to)} [${isMutual ? 'dir=both, ' : ''}` };
      }),
    ),
  );
  return Array.from(
    groupBy(links, ({ ends }) => ends),
    ([ends, bundle]) => {
      const members = bundle.map(({ wire }) => wire);
      const isBus = members.length > 1 || members[0]?.net.width !== 1;
      return `${ends}${label(listOf(members, mostOnEdge))}${isBus ? ', penwidth=2' : ''}${colourOf(members)}${link(placeOf(members))}];`;
    },
  );
}

/** One list at the edge of the diagram for all the ports that have one direction and the same boxes. */
function portNodes(wires: readonly Wire[], boxCount: number, link: Link): string[] {
  const endsOf = ({ net, from, to }: Wire): readonly string[] => (net.direction === 'output' ? from : to);
  const isCommon = (wire: Wire): boolean =>
    wire.net.direction === 'input' && wire.to.length >= Math.max(leastFanOut, boxCount / 2);
  const groups = groupBy(wires, (wire) => `${wire.net.direction} ${isCommon(wire) ? '*' : endsOf(wire).join(' ')}`);
  return [...groups].flatMap(([key, group]) => {
    const [first] = group as [Wire];
    const { direction } = first.net;
    const [node, isInput] = [quoted(`(${key})`), direction === 'input'];
    const lines = [...listOf(group, mostInList), ...(isCommon(first) ? ['<i>to most boxes</i>'] : [])];
    const style = `shape=box, style="rounded,filled", fillcolor="${isInput ? '#eaf5ea' : '#fdf3e3'}", fontsize=10`;
    const edges = (isCommon(first) ? [] : endsOf(first)).map((box) => {
      const ends = isInput ? `${node} -> ${quoted(box)}` : `${quoted(box)} -> ${node}`;
      return `${ends} [dir=${direction === 'inout' ? 'both' : 'forward'}${colourOf(group)}];`;
    });
    return [
      `{ rank=${isInput ? 'source' : 'sink'}; ${node} [${label(lines)}, ${style}${colourOf(group)}${link(placeOf(group))}]; }`,
      ...edges,
    ];
  });
}

/** A net with only one end has no edge, so one that has findings is listed beside its box, on a dashed line. */
function looseEnds(wires: readonly Wire[], link: Link): string[] {
  const loose = wires.filter(
    ({ net, from, to, faults }) => !net.direction && faults.length > 0 && !from.some((a) => to.some((b) => a !== b)),
  );
  return [...groupBy(loose, ({ from, to }) => JSON.stringify([from, from.length > 0 ? [] : to])).values()].flatMap(
    (group, index) => {
      const [{ from, to }] = group as [Wire];
      const node = quoted(`(loose ${index})`);
      const edges =
        from.length > 0 ? from.map((box) => `${quoted(box)} -> ${node}`) : to.map((box) => `${node} -> ${quoted(box)}`);
      return [
        `${node} [${label(listOf(group, mostInList))}, shape=plain, style="", fontsize=10${link(placeOf(group))}];`,
        ...edges.map((edge) => `${edge} [color="${red}", style=dashed];`),
      ];
    },
  );
}

/** A block diagram in Graphviz's language. `idOf` gives each box and edge an id for its place in the source. */
export function graphText(module: ModuleReport, idOf?: (place: Place) => string): string {
  const link: Link = (place) => (place && idOf ? `, id=${quoted(idOf(place))}` : '');
  const names = boxNames(module.instances);
  const wires = wiresOf(module, names);
  const gates = new Set(
    module.nets.flatMap(({ drivers, loads }) =>
      [...drivers, ...loads].filter(({ kind }) => kind === 'gate').map((each) => each.module),
    ),
  );
  const instances = module.instances.flatMap((instance, index) =>
    gates.has(instance.module) ? [] : instanceNode(names[index] ?? '', instance, module, link),
  );
  const hasLogic = wires.some(({ from, to }) => from.includes(logic) || to.includes(logic));
  const lines = [
    `graph [rankdir=LR, ${label([`<b>${escaped(module.name)}</b>`])}, labelloc=t, fontname=Helvetica, nodesep=0.3, ranksep=0.4];`,
    'node [shape=box, style=filled, fillcolor="#e6eefa", fontname=Helvetica, fontsize=12, margin="0.15,0.1"];',
    'edge [fontname=Helvetica, fontsize=10, color="#555555", arrowsize=0.7];',
    ...instances,
    ...(hasLogic ? [`${quoted(logic)} [label="own logic", shape=ellipse, fillcolor="#eeeeee"${link(module)}];`] : []),
    ...portNodes(
      wires.filter(({ net }) => net.direction),
      instances.length + Number(hasLogic),
      link,
    ),
    ...innerEdges(wires, link),
    ...looseEnds(wires, link),
  ];
  return `digraph ${quoted(module.name)} {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}
