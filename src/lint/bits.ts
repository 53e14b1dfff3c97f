import { type Part, partOf, takeWhole } from '../design/evaluation/parts.js';
import type { Net } from '../design/evaluation/scope.js';
import { lengthOf, type Type, typeOfNet } from '../design/evaluation/types.js';
import type { Use } from '../design/netlist/connectivity.js';

/** The bits of a net from `start` up to `end`, counted from the least significant. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** What a use takes of its net, which has this type. */
function partTakenBy(use: Use, type: Type): Part {
  return (use.part ??= partOf(type, use.maker === 'opaque' ? [] : use.reference.steps, use.scope));
}

/** The bits that a use may touch. */
export function stretchOf(use: Use, type: Type): Stretch & { readonly isExact: boolean } {
  if (takeWhole(type, use.reference.steps)) return { start: 0, end: type.width, isExact: true };
  const { low, width, isExact } = partTakenBy(use, type);
  return { start: Math.max(low, 0), end: Math.min(low + width, type.width), isExact };
}

/** Whether a constant select of a use reaches past the end of its net. */
export function overflows(use: Use, net: Net): boolean {
  const { steps } = use.reference;
  const type = steps.length > 0 ? typeOfNet(net) : undefined;
  if (type === undefined || takeWhole(type, steps)) return false;
  // Only a driver's bits are asked for again.
  return (use.role === 'load' ? (use.part ?? partOf(type, steps, use.scope)) : partTakenBy(use, type)).overflows;
}

/** The bits below `width` that none of the stretches has, in order. */
export function gapsIn(stretches: readonly Stretch[], width: number): Stretch[] {
  const gaps: Stretch[] = [];
  let done = 0;
  for (const { start, end } of stretches.filter((each) => each.start < each.end).sort((a, b) => a.start - b.start)) {
    if (start > done) gaps.push({ start: done, end: start });
    done = Math.max(done, end);
  }
  return done < width ? [...gaps, { start: done, end: width }] : gaps;
}

/** The selects and members that take just these bits, the most significant first. */
function selectsOf(type: Type, start: number, end: number): string[] {
  if (end <= Math.max(start, 0) || start >= type.width) return [];
  if (type.kind === 'bit' || (start <= 0 && end >= type.width)) return [''];
  if (type.kind === 'struct') {
    return [...type.members]
      .reverse()
      .flatMap(([name, { type: inner, offset }]) =>
        selectsOf(inner, start - offset, end - offset).map((rest) => `.${name}${rest}`),
      );
  }
  const { element, range } = type;
  const indexOf = (step: number): number => range.right + (range.left >= range.right ? step : -step);
  const [first, last] = [Math.max(start / element.width, 0), Math.min(end / element.width, lengthOf(range))];
  const within = (step: number): string[] =>
    selectsOf(element, start - step * element.width, end - step * element.width).map(
      (rest) => `[${indexOf(step)}]${rest}`,
    );
  const [low, high] = [Math.ceil(first), Math.floor(last)];
  if (low > high) return within(high);
  const whole = high - low > 1 ? [`[${indexOf(high - 1)}:${indexOf(low)}]`] : high > low ? within(low) : [];
  return [...(high < last ? within(high) : []), ...whole, ...(first < low ? within(low - 1) : [])];
}

const mostSelectsShown = 6;

/** Such as `` `a[7:4]`, `a[1]` ``. */
export function describeBits(name: string, type: Type, stretches: readonly Stretch[]): string {
  const selects = stretches
    .slice(-mostSelectsShown - 1)
    .reverse()
    .flatMap(({ start, end }) => selectsOf(type, start, end));
  const shown = selects.slice(0, mostSelectsShown).map((select) => `\`${name}${select}\``);
  return `${shown.join(', ')}${selects.length > mostSelectsShown ? ' and more' : ''}`;
}
