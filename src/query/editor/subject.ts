import type { Net } from '../../design/evaluation/scope.js';
import type { InstanceRecord, Pin } from '../../design/netlist/connectivity.js';
import type { Database } from '../../design/netlist/database.js';
import type { Location } from '../../source/source.js';
import type { Definition } from '../../syntax/tree.js';
import { type FileView, holds } from '../file-view.js';
import { ruleSpan, type Word, wordAt } from '../written-text.js';

/** What a word of a module stands for. */
export interface Subject {
  readonly word: Word;
  readonly definition: Definition;
  /** Set for the name of an instance or of its module, and for a pin. */
  readonly instance?: InstanceRecord;
  readonly pin?: Pin;
  /** The net of that name, or the nets on the pin. A net in a generate loop is here once for each round. */
  readonly nets: readonly Net[];
}

/** The nets that a pin joins to its port; not those that only give an index. */
export function netsOn(pin: Pin, database: Database): Net[] {
  const nets = database.uses.flatMap(({ pin: own, maker, entity }) =>
    own === pin && (maker === 'pin' || maker === 'gate') && entity?.kind === 'net' ? entity : [],
  );
  return [...new Set(nets)];
}

/** Blocks may each have a net of one name. The one that is mentioned nearest to the word is meant. */
function netsNamed({ text, start }: Word, database: Database, view: FileView): Net[] {
  const nets = database.allNets().filter(({ name }) => name === text);
  const distanceOf = ({ declarations, uses }: Net): number =>
    [...declarations.map((each) => each.start), ...uses.map(({ position }) => position)].reduce(
      (least, position) => Math.min(least, Math.abs((view.offsetAt(position) ?? Infinity) - start)),
      Number.MAX_SAFE_INTEGER,
    );
  const [nearest] = nets.map((net) => ({ net, distance: distanceOf(net) })).sort((a, b) => a.distance - b.distance);
  return nets.filter((net) => net.declarations[0] === nearest?.net.declarations[0]);
}

/**
 * It goes by names, so it also serves in directives and in generated text that is out of date, neither of which the
 * expanded module holds.
 */
export function subjectAt(view: FileView, offset: number): Subject | undefined {
  const { original } = view.file;
  const word = wordAt(original, offset);
  const definition = word && view.definitionAt(offset);
  if (!word || !definition) return undefined;
  const { database } = view.elaborate(definition);
  const instances = view.instancesAt(offset, definition);
  const before = original.text.slice(original.lineStart(word.start), word.start);
  const isMember = /[\w$\]]\.$/.test(before);
  const isPinName = /(?:\.|\s--?[cto][a-z]*\s+)$/.test(before) && !isMember;
  const pins = [
    ...(isPinName ? instances.toReversed().flatMap((instance) => instance.pins) : []),
    ...(isPinName ? (ruleAt(view, offset)?.pins ?? []).filter((pin) => database.instances.includes(pin.instance)) : []),
  ];
  const named = pins.filter(({ name }) => name === word.text);
  const pin = named.find(({ position }) => view.offsetAt(position) === word.start - 1) ?? named[0];
  if (pin) return { word, definition, instance: pin.instance, pin, nets: netsOn(pin, database) };
  const nets = before.endsWith('.') ? [] : netsNamed(word, database, view);
  const isInList = /[(,{]\s*$/.test(before) && nets.length > 0;
  const instance =
    instances.find(({ name }) => name === word.text) ??
    instances.find(({ module }) => module === word.text) ??
    // An INST names a file, and an AUTO_TEMPLATE a module.
    (/\/\*\*(?:FOR)?INST\s+\S*$/.test(before) ? instances[0] : undefined) ??
    (nets.length === 0 && !isMember
      ? database.instances.find(({ name, module }) => name === word.text || module === word.text)
      : undefined);
  if (instance && !isInList) return { word, definition, instance, nets: [] };
  return nets.length > 0 ? { word, definition, nets } : undefined;
}

/** The template entry or rule round an offset, with the pins that it matches. */
export function ruleAt(view: FileView, offset: number): { pins: Pin[] } | undefined {
  const { file } = view;
  const isHere = (rule: Location | undefined): boolean => {
    const start = rule && view.offsetOf(rule);
    if (start === undefined || file.original.lineAt(start) !== file.original.lineAt(offset)) return false;
    return holds(ruleSpan(file.original, start), offset);
  };
  const pins = view.definitions.flatMap((definition) => {
    const entries = file.provenanceOf(definition.name)?.pins.values() ?? [];
    const own = new Set([...entries].filter(({ rule, earlierRules = [] }) => [rule, ...earlierRules].some(isHere)));
    const all = own.size > 0 ? view.instancesOf(definition).flatMap((instance) => instance.pins) : [];
    return all.filter((pin) => own.has(view.provenanceOf(pin, definition) ?? {}));
  });
  const isUnused = file.findings().some(({ code, location }) => code === 'unused-rule' && isHere(location));
  return pins.length > 0 || isUnused ? { pins } : undefined;
}
