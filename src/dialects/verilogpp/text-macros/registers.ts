import { malformed, statementsOf } from '../macros.js';
import type { Settings } from '../settings.js';
import { linesText, type MacroContext, warnOfSystemVerilog } from '../context.js';

export interface Register {
  readonly target: string;
  readonly value: string;
  readonly resetValue: string;
  readonly condition?: string;
  readonly clock: string;
  readonly reset: string;
}

export const usesAlwaysFf = (settings: Settings): boolean => settings.systemverilog && !settings.disable_always_ff;

export function registerLines(
  { target, value, resetValue, condition, clock, reset }: Register,
  context: MacroContext,
): string[] {
  const { settings } = context;
  const given = settings.register_delay;
  const delay = given === 'none' || given === '0' ? '' : `${given.replace(/^(?=\d)/, '#')} `;
  if (/\d[munpf]?s $/.test(delay)) warnOfSystemVerilog(context, delay.trim());
  const events = `posedge ${clock}${settings.synchronous_reset ? '' : ` or negedge ${reset}`}`;
  return [
    `${usesAlwaysFf(settings) ? 'always_ff' : 'always'} @(${events}) begin`,
    `  if (!${reset}) begin`,
    `    ${target} <= ${delay}${resetValue};`,
    `  end else ${condition ? `if (${condition}) ` : ''}begin`,
    `    ${target} <= ${delay}${value};`,
    '  end',
    'end',
  ];
}

export function expandRegisters(context: MacroContext): string {
  const { macro, settings } = context;
  let { clock, reset_n: reset } = settings;
  const lines = statementsOf(macro.lines).flatMap(({ text, at }) => {
    const rest = text.replace(/(?<!\S)(clk|rst):\s*(\S+)/g, (_, key: string, name: string) => {
      if (key === 'clk') clock = name;
      else reset = name;
      return '';
    });
    if (rest.trim() === '') return [];
    const [, target, source = ''] = /^(.+?)<[-=](.+)$/.exec(rest) ?? [];
    const [value, condition, extra] = source.split(/(?<!\S)if(?![\w$])/).map((part) => part.trim());
    if (!target?.trim() || !value || condition === '' || extra !== undefined) {
      throw malformed(macro, at, '`REGISTER <- VALUE [if CONDITION]`, `clk:NAME` or `rst:NAME`');
    }
    return registerLines({ target: target.trim(), value, resetValue: "'d0", condition, clock, reset }, context);
  });
  return linesText(lines);
}
