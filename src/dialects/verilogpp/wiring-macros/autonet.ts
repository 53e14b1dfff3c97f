import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import { sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { guardedLines, type Passage } from '../../guarded-lines.js';
import { malformed, textOf, wordsOf } from '../macros.js';
import { isContinuous, isDriver, type PinNet, pinNets } from './nets.js';
import { linesText, type ModuleSite, warn, warnOfSystemVerilog } from '../site.js';

interface Row {
  readonly name: string;
  readonly lead: string;
  readonly unpacked: string;
  /** The initial value, the `;` and the warning. */
  readonly tail: string;
  /** As a testbench sees it; absent for a net between instances. */
  readonly direction: string | undefined;
}

export function expandNets(site: ModuleSite): string {
  const { macro, database } = site;
  const options = new Set(wordsOf(textOf(macro.lines)).map((word) => word.replace(/^--?(?=\w)/, '--')));
  const unknown = [...options].find((option) => !['--init', '--warn', '--cb'].includes(option));
  if (unknown !== undefined) throw malformed(macro, macro.at, `--init, --warn or --cb, not \`${unknown}\``);
  const rows = sortedByName(
    inEachConfiguration(database, () => pinNets(site).flatMap((net) => rowOf(net, options, site) ?? [])),
  );
  const declarations = rows.map(({ name, lead, unpacked, tail, when }) => {
    database.declare({
      name,
      lead,
      unpacked: dimensionsIn(unpacked),
      position: macro.start,
      directive: macro.name,
      when,
    });
    return { when, lines: [`${lead} ${spelled(name)}${unpacked && ' '}${unpacked}${tail}`] };
  });
  return linesText(guardedLines([...declarations, ...(options.has('--cb') ? clockingBlocks(rows, site) : [])]));
}

export const dimensionsIn = (text: string): string[] => text.split(/(?<=\])(?=\[)/).filter(Boolean);

function rowOf(net: PinNet, options: ReadonlySet<string>, site: ModuleSite): Row | undefined {
  const { name, width, uses, hookups, isInout } = net;
  if (net.isInterface) {
    warn(
      site,
      `\`${name}\` goes to an interface port, so it is no net: add an instance of \`${width.type}\``,
      undefined,
      name,
    );
    return undefined;
  }
  const isDriven = uses.some(isContinuous);
  const isLoaded = hookups.some(({ role }) => role === 'load');
  const level = isInout ? "'Z" : "'0";
  const value =
    options.has('--init') && (isInout || !isDriven) ? (width.unpacked ? `'{default: ${level}}` : level) : '';
  if (value) warnOfSystemVerilog(site, level);
  const fault = options.has('--warn') && faultOf(net);
  const sides = [isDriven && 'input', isLoaded && 'output', isInout && 'inout'].filter((side) => side !== false);
  return {
    name,
    lead: leadOf(net, site),
    unpacked: width.unpacked,
    tail: `${value && ' = '}${value};${fault ? `  // WARNING: ${fault}` : ''}`,
    direction: sides.length === 1 ? sides[0] : undefined,
  };
}

function leadOf({ width, uses, isInout }: PinNet, { settings }: ModuleSite): string {
  const isDriven = uses.some(isContinuous);
  if (settings.systemverilog) return width.type || `${isInout ? 'tri' : 'logic'} ${width.range}`;
  if (width.type) return width.type === 'integer' && isDriven ? 'wire signed [31:0]' : width.type;
  const isWire = settings.autonet_allwires && (isDriven || !uses.some(isDriver));
  return `${isWire ? 'wire' : isInout ? 'tri' : isDriven ? 'wire' : 'reg'} ${width.range}`;
}

function faultOf({ uses, isInout }: PinNet): string | undefined {
  const drivers = uses.filter(isDriver);
  const lasting = drivers.filter(({ owner }) => owner?.kind !== 'process' || owner.keyword !== 'initial');
  const hasRivals = new Set(lasting.map(({ pin, owner }) => pin ?? owner)).size > 1;
  if (hasRivals && lasting.some(({ reference }) => reference.steps.length === 0)) return 'multiple drivers';
  if (isInout || uses.some(({ role }) => role === 'unknown')) return undefined;
  return drivers.length === 0 ? 'zero drivers' : uses.some(({ role }) => role === 'load') ? undefined : 'zero load';
}

function clockingBlocks(rows: readonly (Row & Pick<Passage, 'when'>)[], { settings }: ModuleSite): Passage[] {
  const clocks = new Set(rows.map(({ name }) => name).filter((name) => /._clk$/.test(name)));
  const domains = [
    ...Array.from(clocks, (clock) => ({ clock, prefix: clock.slice(0, -3) })),
    { clock: settings.clock, prefix: '' },
  ];
  return domains.flatMap((domain) => {
    const { clock, prefix } = domain;
    const signals = rows.filter(
      ({ name, direction }) =>
        direction && name !== clock && domains.find((each) => name.startsWith(each.prefix)) === domain,
    );
    const block = (name: string, users: string, direction?: string): Passage[] => [
      {
        lines: [
          '',
          `// ${name}: Clocking block for use by ${users}.`,
          `clocking ${name} @(posedge ${clock});`,
          '  default input #1step output #1;',
        ],
      },
      ...signals.map((row) => ({ when: row.when, lines: [`  ${direction ?? row.direction} ${spelled(row.name)};`] })),
      { lines: ['endclocking'] },
    ];
    return [...block(`${prefix}cb`, 'drivers'), ...block(`${prefix}mcb`, 'monitors', 'input')];
  });
}
