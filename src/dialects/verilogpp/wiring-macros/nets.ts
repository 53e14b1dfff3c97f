import type { InstanceRecord, Pin, Use } from '../../../design/netlist/connectivity.js';
import type { Port } from '../../../design/netlist/module-interface.js';
import { mergeRanges, rangeText, reachOf } from '../../../design/evaluation/ranges.js';
import type { Net } from '../../../design/evaluation/scope.js';
import { portWidths, tidyRange, type Width } from './port-width.js';
import { type ModuleSite, warn } from '../site.js';

/** A net on the pins of a module's instances that nothing declares yet. */
export interface PinNet {
  readonly name: string;
  readonly width: Width;
  /** Its mentions on the pins that count. */
  readonly hookups: readonly Hookup[];
  /** All its mentions, but for reads by clock and reset ports. */
  readonly uses: readonly Use[];
  readonly isInterface: boolean;
  readonly isInout: boolean;
}

export type Hookup = Use & { readonly pin: Pin & { readonly port: Port } };

export const isDriver = ({ role, maker }: Use): boolean => role === 'driver' && maker !== 'force';
export const isContinuous = (use: Use): boolean =>
  isDriver(use) && use.owner?.kind !== 'process' && use.owner?.kind !== 'subroutine';

/** The first connection that verilogpp would see gives a net its width. */
const rankOf = ({ pin }: Hookup): number => (pin.directive === 'INST' ? 0 : pin.directive === 'FORINST' ? 1 : 2);

export const isMacroPin = (hookup: Hookup): boolean => rankOf(hookup) < 2;

export function pinNets(site: ModuleSite): PinNet[] {
  const { database, settings } = site;
  const untracked = new Set(['clk', 'rst', settings.clock, settings.reset_n]);
  const widths = new Map<InstanceRecord, (port: Port) => Width>();
  const widthOf = ({ instance, port }: Hookup['pin']): Width | undefined => {
    if (instance.target && !widths.has(instance)) widths.set(instance, portWidths(instance, instance.target));
    return widths.get(instance)?.(port);
  };
  const isHookup = (use: Use): use is Hookup =>
    use.pin?.port !== undefined &&
    use.pin.expression === use.reference &&
    !use.pin.isPassive &&
    !untracked.has(use.pin.name);
  return database.nets().flatMap((net): PinNet[] => {
    const hookups = net.declarations.length > 0 ? [] : net.uses.filter(isHookup).sort((a, b) => rankOf(a) - rankOf(b));
    const [first] = hookups;
    if (!first || mayBeDeclaredElsewhere(net, hookups)) return [];
    const whole = hookups.find(({ reference }) => reference.steps.length === 0);
    const width = whole ? widthOf(whole.pin) : widthOfSlices(net, hookups, widthOf(first.pin), site);
    if (!width) return [];
    const uses = net.uses.filter(({ role, pin }) => role !== 'load' || !untracked.has(pin?.name ?? ''));
    const isInterface = first.pin.port.direction === undefined || /_if(?:\.\w+)?$/.test(width.type);
    const isInout = !isInterface && hookups.some(({ role }) => role === 'bidirectional');
    return [{ name: net.name, width: simplified(width), hookups, uses, isInterface, isInout }];
  });
}

/** A name that only a hand-written instance reads may be a constant from a package or an include that is missing. */
function mayBeDeclaredElsewhere({ scope }: Net, hookups: readonly Hookup[]): boolean {
  return hookups.every(({ pin, role }) => pin.directive === undefined && role === 'load') && scope.isIncomplete;
}

function widthOfSlices(
  { name }: Net,
  hookups: readonly Hookup[],
  port: Width | undefined,
  site: ModuleSite,
): Width | undefined {
  const selects = hookups.map(({ reference: { steps }, scope }) => ({
    scope,
    select: steps.length === 1 && steps[0]?.kind === 'select' ? steps[0] : undefined,
  }));
  const [text, ...others] = new Set(selects.map(({ select }) => select && tidyRange(select.text)));
  // A pin that another notation wrote shows its port's whole range.
  if (text && others.length === 0 && port?.range.endsWith(text) && text.endsWith(':0]')) return port;
  const ranges = selects.map(({ select, scope }) => select && reachOf(select, scope));
  const isElement = selects.some(({ select }) => !select?.operator) && (port?.range || port?.type);
  const merged = !isElement && ranges.every((range) => range !== undefined) ? mergeRanges(ranges) : undefined;
  if (merged) return { type: '', range: rangeText(merged), unpacked: '' };
  warn(
    site,
    `only parts of \`${name}\` are connected, and they do not give its width: declare it by hand`,
    undefined,
    name,
  );
  return undefined;
}

function simplified(width: Width): Width {
  const type = /^\[\$bits\(([\w:]+_t)\) ?- ?1:0\]$/.exec(width.range)?.[1];
  if (type) return { ...width, type, range: '' };
  return width.range === '[0:0]' ? { ...width, range: '' } : width;
}
