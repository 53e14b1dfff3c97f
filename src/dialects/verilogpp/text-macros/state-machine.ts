import { SourceError } from '../../../source/diagnostics.js';
import type { Location } from '../../../source/source.js';
import { type Macro, malformed, statementsOf, takeOption } from '../macros.js';

/** Values by output. */
export type Outputs = Map<string, string>;

export interface Transition {
  readonly to: State;
  /** Absent if it is taken whenever no other is. */
  readonly condition: string | undefined;
  /** Written `if else`: its outputs too apply only when no other's do. */
  readonly isElse: boolean;
  readonly outputs: Outputs;
  readonly at: Location;
}

export interface State {
  /** The name of the constant that encodes the state. */
  readonly name: string;
  readonly transitions: Transition[];
  /** What holds whatever the transition. */
  readonly outputs: Outputs;
}

export interface StateMachine {
  readonly name: string;
  readonly wantsEnum: boolean;
  /** In the order of their first mention; the first is the reset state. */
  readonly states: readonly [State, ...State[]];
  readonly defaults: Outputs;
}

/** What an FSM or FSM1 describes. */
export function readStateMachine(macro: Macro): StateMachine {
  const [heading, ...statements] = statementsOf(macro.lines);
  const { text: title, isGiven: wantsEnum } = takeOption(heading?.text ?? '', 'enum');
  const name = title.trim();
  if (!/^[A-Za-z_]\w*$/.test(name)) throw malformed(macro, macro.at, '`NAME [--enum]` on the first line');
  const states = new Map<string, State>();
  const stateOf = (word: string, at: Location): State => {
    if (word === 'default')
      throw new SourceError('directive', at, '`default` is no state, so it can have no transition');
    const constant = `${name}_${word}`.toUpperCase();
    const state = states.get(constant) ?? { name: constant, transitions: [], outputs: new Map() };
    states.set(constant, state);
    return state;
  };
  const defaults: Outputs = new Map();
  let outputs: Outputs | undefined;
  for (const { text, at } of statements) {
    const [, from, to, test] = /^(\w+)\s*->\s*(\w+)(?:\s+if(?![\w$])\s*(\S.*))?$/.exec(text) ?? [];
    const label = /^(\w+)\s*:$/.exec(text)?.[1];
    const [, target, value] = /^([\w{`\\][^=<>!]*)=(?!=)\s*(\S.*)$/.exec(text) ?? [];
    if (from !== undefined && to !== undefined) {
      const condition = test === 'all' || test === 'else' ? undefined : test;
      const { transitions } = stateOf(from, at);
      outputs = new Map();
      transitions.push({ to: stateOf(to, at), condition, isElse: test === 'else', outputs, at });
    } else if (label !== undefined) {
      outputs = label === 'default' ? defaults : stateOf(label, at).outputs;
    } else if (outputs && target !== undefined && value !== undefined && !/^\w+\s*:/.test(target)) {
      outputs.set(target.trim(), value);
    } else {
      throw malformed(macro, at, '`STATE -> STATE [if CONDITION]`, `STATE:`, or below one of those `OUTPUT = VALUE`');
    }
  }
  const [first, ...others] = states.values();
  if (!first) throw malformed(macro, macro.at, 'at least one state');
  return { name, wantsEnum, states: [first, ...others], defaults };
}
