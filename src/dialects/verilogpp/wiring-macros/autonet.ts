import { inEachConfiguration } from '../../../design/netlist/conditions.js';
import { sortedByName } from '../../../source/search.js';
import { spelled } from '../../../syntax/walk.js';
import { isContinuous, isDriver, isOnRefPort } from '../../../wiring/nets.js';
import { asVector, declare, type Shape } from '../../../wiring/shape.js';
import { guardedLines, type Passage } from '../../guarded-lines.js';
import { findMacros, malformed, textOf, wordsOf } from '../macros.js';
import { linesText, type ModuleMacroContext, warn, warnOfSystemVerilog } from '../context.js';
import { type PinNet, pinNets } from './nets.js';
import { declaredAs, hasOwnType, unpackedText, widthText } from './spelling.js';

interface Row {
  readonly name: string;
  /** With its keyword. */
  readonly shape: Shape;
  /** All before the name. */
  readonly typeText: string;
  /** The initial value, the `;` and the warning. */
  readonly tail: string;
  /** As a testbench sees it; absent for a net between instances. */
  readonly direction: string | undefined;
}

export function expandNets(context: ModuleMacroContext): string {
  const { macro, database, tree } = context;
  const options = new Set(wordsOf(textOf(macro.lines)).map((word) => word.replace(/^--?(?=\w)/, '--')));
  const unknown = [...options].find((option) => !['--init', '--warn', '--cb'].includes(option));
  if (unknown !== undefined) throw malformed(macro, macro.at, `--init, --warn or --cb, not \`${unknown}\``);
  const others = findMacros(tree.source, tree.comments, ['AUTONET']).map(({ start }) => database.scopeAt(start));
  const lineOf = ({ name, shape, typeText, tail }: Row): string =>
    `${typeText} ${spelled(name)}${shape.unpacked.length > 0 ? ' ' : ''}${unpackedText(shape)}${tail}`;
  const compute = (): Row[] => pinNets(context, others).flatMap((net) => rowOf(net, options, context) ?? []);
  const keyOf = (row: Row): string => `${lineOf(row)} ${row.direction}`;
  const rows = sortedByName(inEachConfiguration(database, compute, keyOf));
  const declarations = rows.map((row) => {
    const { name, shape, when } = row;
    declare(database, shape, {
      name,
      role: 'signal',
      direction: undefined,
      position: macro.start,
      directive: macro.name,
      when,
    });
    return { when, lines: [lineOf(row)] };
  });
  return linesText(guardedLines([...declarations, ...(options.has('--cb') ? clockingBlocks(rows, context) : [])]));
}

function rowOf(net: PinNet, options: ReadonlySet<string>, context: ModuleMacroContext): Row | undefined {
  const { name, uses, allUses } = net;
  const given = net.shape();
  if (!given) return undefined;
  if (net.isInterface) {
    const line = `${given.type?.text} ${spelled(name)}${unpackedText(given)} ();`;
    return void warn(
      context,
      `\`${name}\` goes to an interface port, so it is no net: add \`${line}\``,
      undefined,
      name,
    );
  }
  const isInout = net.isInout && !uses.some(isOnRefPort);
  const isDriven = allUses.some(isContinuous);
  const isLoaded = uses.some(({ role }) => role === 'load');
  // A pin cannot drive an `integer` in plain Verilog.
  const shape = given.type?.name === 'integer' && isDriven && !context.settings.systemverilog ? asVector(given) : given;
  const keyword = keywordOf({ ...net, isInout }, context);
  const level = isInout ? "'Z" : "'0";
  const value =
    options.has('--init') && (isInout || !isDriven) ? (shape.unpacked.length > 0 ? `'{default: ${level}}` : level) : '';
  if (value) warnOfSystemVerilog(context, level);
  const fault = options.has('--warn') && warningOf(net);
  const sides = [isDriven && 'input', isLoaded && 'output', isInout && 'inout'].filter((side) => side !== false);
  return {
    name,
    shape: declaredAs(shape, keyword),
    typeText: hasOwnType(shape) ? widthText(shape) : `${keyword} ${widthText(shape)}`,
    tail: `${value && ' = '}${value};${fault ? `  // WARNING: ${fault}` : ''}`,
    direction: sides.length === 1 ? sides[0] : undefined,
  };
}

function keywordOf({ allUses, isInout }: PinNet, { settings }: ModuleMacroContext): string {
  if (settings.systemverilog) return isInout ? 'tri' : 'logic';
  const isDriven = allUses.some(isContinuous);
  const isWire = settings.autonet_allwires && (isDriven || !allUses.some(isDriver));
  return isWire ? 'wire' : isInout ? 'tri' : isDriven ? 'wire' : 'reg';
}

function warningOf({ allUses: uses, isInout }: PinNet): string | undefined {
  const drivers = uses.filter(isDriver);
  const lasting = drivers.filter(({ owner }) => owner?.kind !== 'process' || owner.keyword !== 'initial');
  const hasRivals = new Set(lasting.map(({ pin, owner }) => pin ?? owner)).size > 1;
  if (hasRivals && lasting.some(({ reference }) => reference.steps.length === 0)) return 'multiple drivers';
  if (isInout || uses.some(({ role }) => role === 'unknown')) return undefined;
  return drivers.length === 0 ? 'zero drivers' : uses.some(({ role }) => role === 'load') ? undefined : 'zero load';
}

function clockingBlocks(rows: readonly (Row & Pick<Passage, 'when'>)[], { settings }: ModuleMacroContext): Passage[] {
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
