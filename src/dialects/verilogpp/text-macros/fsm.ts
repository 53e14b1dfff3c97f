import { byCharacterCode, groupBy, sortedByName } from '../../../source/search.js';
import { registerLines, usesAlwaysFf } from './registers.js';
import { linesText, type MacroContext, warn, warnOfSystemVerilog } from '../context.js';
import { type Outputs, readStateMachine, type State, type StateMachine, type Transition } from './state-machine.js';

/** FSM and FSM1. */
export function expandStateMachine(context: MacroContext): string {
  const { macro, settings } = context;
  const machine = readStateMachine(macro);
  const { name, states } = machine;
  const isEnum = machine.wantsEnum || settings.enum_states;
  const isOneHot = macro.name === 'FSM1';
  const width = isOneHot ? states.length : Math.max(Math.ceil(Math.log2(states.length)), 1);
  if (isEnum) warnOfSystemVerilog(context, 'typedef enum');
  if (isEnum && isOneHot) warn(context, 'as an enum, these states are not one-hot: set enum_states to 0');
  if (!isEnum && usesAlwaysFf(settings))
    warn(
      context,
      `\`initial\` is a second writer of \`${name}_state\` beside \`always_ff\`: set disable_always_ff to 1`,
    );
  warnOfOutputs(machine, context);
  const register = {
    target: `${name}_state`,
    value: `${name}_next`,
    resetValue: states[0].name,
    clock: settings.clock,
    reset: settings.reset_n,
  };
  return linesText([
    ...(isEnum ? enumLines(machine) : constantLines(machine, width, isOneHot)),
    '',
    ...nextStateLines(machine, isEnum ? states[0].name : `{${width}{1'bx}}`, context),
    '',
    ...registerLines(register, context),
    '',
    ...(isEnum ? [] : decodeLines(machine, isOneHot, settings.fsm_state_suffix)),
    ...outputLines(machine, context),
  ]);
}

function enumLines({ name, states }: StateMachine): string[] {
  return [
    'typedef enum {',
    states.map((state) => `  ${state.name}`).join(',\n'),
    `} ${name}_state_t;`,
    `${name}_state_t ${name}_state = ${states[0].name}, ${name}_next;`,
  ];
}

function constantLines({ name, states }: StateMachine, width: number, isOneHot: boolean): string[] {
  const range = `[${width - 1}:0]`;
  // A number without a size need not hold more than 32 bits.
  const codeOf = (index: number): string =>
    !isOneHot ? `${index}` : `${index < 32 ? '' : `${width}'d`}${1n << BigInt(index)}`;
  return [
    ...states.map((state, index) => `localparam ${range} ${state.name} = ${codeOf(index)};`),
    `reg ${range} ${name}_state;`,
    `reg ${range} ${name}_next;`,
    `initial ${name}_state <= ${states[0].name};`,
  ];
}

const combinational = ({ settings }: MacroContext): string =>
  settings.systemverilog ? 'always_comb begin' : 'always @* begin';

function nextStateLines({ name, states }: StateMachine, fallback: string, context: MacroContext): string[] {
  const arms = states.flatMap((state) => [
    `      ${state.name}: begin`,
    ...state.transitions.flatMap(({ condition, to }) =>
      condition ? [`          if (${condition}) ${name}_next = ${to.name};`, '          else'] : [],
    ),
    `          ${name}_next = ${(state.transitions.findLast(({ condition }) => !condition)?.to ?? state).name};`,
    '        end',
  ]);
  return [
    combinational(context),
    `  ${context.settings.systemverilog ? 'unique case' : 'case'} (${name}_state)`,
    ...arms,
    '      default:',
    `        ${name}_next = ${fallback};`,
    '  endcase',
    'end',
  ];
}

function decodeLines({ name, states }: StateMachine, isOneHot: boolean, suffix: string): string[] {
  return states.flatMap((state, index) => {
    const test = isOneHot ? `[${index}]` : ` == ${state.name}`;
    const stem = state.name.toLowerCase();
    return [`wire ${stem}${suffix}      = ${name}_state${test};`, `wire ${stem}_next${suffix} = ${name}_next${test};`];
  });
}

function assignments(groups: readonly { readonly outputs: Outputs }[], indent: number): string[] {
  const merged = new Map(groups.flatMap(({ outputs }) => [...outputs]));
  return [...merged.keys()]
    .sort(byCharacterCode)
    .map((target) => `${' '.repeat(indent)}${target} = ${merged.get(target)};`);
}

const hasOutputs = ({ outputs }: { readonly outputs: Outputs }): boolean => outputs.size > 0;

/** The transitions whose outputs hold in the whole state, those that have a test, and those of its last `else`. */
function sortOutputs({ transitions }: State): Record<'always' | 'tested' | 'otherwise', Transition[]> {
  const all = transitions.filter(hasOutputs);
  const tested = all.filter(({ condition }) => condition);
  const otherwise = tested.length > 0 ? all.filter(({ isElse }) => isElse) : [];
  return { always: all.filter((each) => !each.condition && !otherwise.includes(each)), tested, otherwise };
}

function stateOutputLines(state: State): string[] {
  const { always, tested, otherwise } = sortOutputs(state);
  const branch = (opening: string, group: readonly Transition[]): string[] => [
    `      ${opening} begin`,
    ...assignments(group, 8),
    '      end',
  ];
  return [
    `    ${state.name}: begin`,
    ...assignments([state, ...always], 6),
    ...[...groupBy(tested, ({ condition }) => condition)].flatMap(([condition, group], index) =>
      branch(`${index > 0 ? 'else ' : ''}if (${condition})`, group),
    ),
    ...(otherwise.length > 0 ? branch('else', otherwise) : []),
    '    end',
  ];
}

function outputLines({ name, states, defaults }: StateMachine, context: MacroContext): string[] {
  if (defaults.size === 0 && !states.some((state) => [state, ...state.transitions].some(hasOutputs))) return [];
  return [
    '',
    '// output decode',
    combinational(context),
    ...assignments([{ outputs: defaults }], 2),
    `  case (${name}_state)`,
    ...sortedByName(states).flatMap(stateOutputLines),
    '  endcase',
    'end',
    '',
  ];
}

/** The logic stays as verilogpp writes it, since hardware may rely on it. */
function warnOfOutputs({ states, defaults }: StateMachine, context: MacroContext): void {
  const latches = new Set<string>();
  for (const state of states) {
    for (const { outputs } of [state, ...state.transitions]) for (const target of outputs.keys()) latches.add(target);
    const { always } = sortOutputs(state);
    let silent: Transition | undefined;
    for (const transition of state.transitions) {
      const rival = always.includes(transition) ? state.transitions.find(({ condition }) => condition) : silent;
      if (rival && hasOutputs(transition) && rival.condition !== transition.condition) {
        warn(
          context,
          `these outputs also apply when \`${rival.condition}\` takes the machine to ${rival.to.name} instead`,
          transition.at,
        );
      }
      if (transition.condition && !hasOutputs(transition)) silent ??= transition;
    }
  }
  for (const target of latches) {
    const hasDefault = defaults.has(target) || defaults.has(target.replace(/\s*[[.].*/, ''));
    if (!hasDefault)
      warn(context, `\`${target}\` has no value under \`default:\`, so it becomes a latch`, undefined, target);
  }
}
