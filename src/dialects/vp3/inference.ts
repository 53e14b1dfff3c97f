import type { Use } from '../../design/netlist/connectivity.js';
import { typeOfPort } from '../../design/netlist/module-interface.js';
import {
  highOf,
  isAscending,
  lowOf,
  mergeRanges,
  oriented,
  rangeText,
  reachOf,
} from '../../design/evaluation/ranges.js';
import { lengthOf, type Range, selectedRange } from '../../design/evaluation/types.js';
import { sortedByName } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import { type Shape, shapeOfPort } from '../net-shape.js';
import type { Site } from './site.js';

/** A net that the module uses, as its uses describe it. */
export interface Signal {
  readonly name: string;
  /** The port that it would be; absent if it has both a source and a sink. */
  readonly direction: 'input' | 'output' | 'inout' | undefined;
  readonly hasSource: boolean;
  readonly isReg: boolean;
  readonly uses: readonly Use[];
}

/** What is only printed, or goes to a missing module, must not turn into a port or stop being one. */
function counts({ maker, role }: Use): boolean {
  return maker !== 'system' && maker !== 'opaque' && (role !== 'unknown' || maker === 'argument');
}

export function isProcedural({ role, maker, owner }: Use): boolean {
  return role === 'driver' && maker !== 'force' && (owner?.kind === 'process' || owner?.kind === 'subroutine');
}

/** The nets that `isWanted` picks, among those that are used or that a directive names; sorted. */
export function signalsOf({ database, notes }: Site, isWanted: (name: string) => boolean): Signal[] {
  const names = new Set([...database.nets().map(({ name }) => name), ...notes.vectors.keys(), ...notes.forced.keys()]);
  const signals = [...names].filter(isWanted).flatMap((name): Signal[] => {
    const all = database.net(name)?.uses ?? [];
    const uses = all.filter(counts);
    const forced = notes.forced.get(name)?.direction;
    const isInterface = all.some(({ pin }) => pin?.port && !pin.port.direction);
    if (isInterface || (uses.length === 0 && !forced && !notes.vectors.has(name))) return [];
    const hasSource = uses.some(({ role }) => role === 'driver');
    const hasSink = uses.some(({ role }) => role !== 'driver');
    const inferred = forced ?? (!hasSource ? 'input' : hasSink ? undefined : 'output');
    const direction = inferred && uses.some(({ role }) => role === 'bidirectional') ? 'inout' : inferred;
    return [{ name, direction, hasSource, isReg: uses.some(isProcedural), uses }];
  });
  return sortedByName(signals);
}

/** Another notation may connect a name without the port's range. */
function shapeOfBarePin({ pin, reference }: Use): Shape | undefined {
  const isBare =
    pin?.directive && pin.directive !== '@Instance' && pin.expression === reference && !reference.steps.length;
  const inner = isBare && pin.instance.target?.scope(pin.instance.overrides);
  return inner && pin.port ? shapeOfPort(pin.port, inner) : undefined;
}

/** The type that holds all selects of a net. Warns where they do not settle it. */
export function shapeOf({ name, uses }: Signal, { database, notes, file }: Site): Shape {
  const warn = (location: Location, message: string): void =>
    file.report({ code: 'inferred-width', location, message, signal: name });
  const asked = uses.map(({ pin }) => pin && notes.shapes.get(pin)).find((shape) => shape !== undefined);
  if (asked) return asked;
  const wholes = uses.map(shapeOfBarePin).filter((shape) => shape !== undefined);
  const special = wholes.find(({ typeName, packed, unpacked }) => typeName || packed.length > 1 || unpacked.length > 0);
  if (special) return special;
  const vectors = notes.vectors.get(name) ?? [];
  /** For each dimension, the indexes taken, and the ranges that show which way it runs. */
  const given = [...vectors.map(({ range }) => range), ...wholes.flatMap(({ packed }) => packed)];
  const dimensions = given.length > 0 ? [{ taken: [...given], written: given }] : [];
  let unknown: Use | undefined;
  for (const use of uses) {
    use.reference.steps.forEach((select, index) => {
      const range = select.kind === 'select' ? reachOf(select, use.scope) : undefined;
      if (!range) return void (unknown ??= use);
      const dimension = (dimensions[index] ??= { taken: [], written: [] });
      dimension.taken.push(range);
      if (select.kind === 'select' && select.operator === ':' && lengthOf(range) > 1) dimension.written.push(range);
    });
  }
  const packed = dimensions.flatMap(({ taken, written: [model, ...others] }): Range[] => {
    const ascending = model !== undefined && isAscending(model);
    if (uses[0] && others.some((range) => lengthOf(range) > 1 && isAscending(range) !== ascending)) {
      warn(database.locate(uses[0].position), `\`${name}\` has both ascending and descending selects`);
    }
    const merged = mergeRanges(taken);
    return merged ? [oriented(merged, ascending)] : [];
  });
  const [first] = packed;
  if (unknown && !first) {
    warn(
      database.locate(unknown.position),
      `no select of \`${name}\` is constant, so it gets one bit; @Vector gives it a width`,
    );
  }
  for (const { range, at } of vectors) {
    if (first && (lowOf(first) !== lowOf(range) || highOf(first) !== highOf(range))) {
      warn(at, `\`${name}\` is used outside ${rangeText(range)}, so it gets ${rangeText(first)}`);
    }
  }
  return { typeName: undefined, isSigned: uses.some((use) => fillsSignedPort(use, first)), packed, unpacked: [] };
}

function fillsSignedPort({ pin, reference, scope }: Use, range: Range | undefined): boolean {
  if (!pin?.port || pin.expression !== reference) return false;
  const { declaration, redeclaration } = pin.port;
  const maySign = [declaration, redeclaration].some(
    (each) => each && (each.type.signing || !/^(?:|logic|reg)$/.test(each.type.name ?? '')),
  );
  const inner = maySign && pin.instance.target?.scope(pin.instance.overrides);
  if (!inner || !typeOfPort(pin.port, inner)?.signed) return false;
  const [select] = reference.steps;
  const taken = select?.kind === 'select' ? selectedRange(select, scope) : undefined;
  return !select || (taken !== undefined && range !== undefined && lengthOf(taken) === lengthOf(range));
}
