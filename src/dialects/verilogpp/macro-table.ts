import type { Directive } from '../notation.js';
import type { MacroName, textMacroNames } from './macros.js';
import type { ModuleMacroContext, MacroContext } from './context.js';
import { expandFixedPoint, expandStruct } from './text-macros/defines.js';
import { expandForeach } from './text-macros/foreach.js';
import { expandStateMachine } from './text-macros/fsm.js';
import { expandExec, expandPerl } from './text-macros/programs.js';
import { expandRegisters } from './text-macros/registers.js';
import { expandNets } from './wiring-macros/autonet.js';
import { expandInterface, expandTies } from './wiring-macros/ports.js';

/** The macros that make text without asking the database. */
export const textMacros: Readonly<Record<(typeof textMacroNames)[number], (context: MacroContext) => string>> = {
  FIXEDPOINT: expandFixedPoint,
  PERL: expandPerl,
  EXEC: expandExec,
  FOREACH: expandForeach,
  STRUCT: expandStruct,
  FSM: expandStateMachine,
  FSM1: expandStateMachine,
  REG: expandRegisters,
};

export type ModuleMacro = Omit<Directive, 'offset' | 'expand'> & {
  /** A function is asked for the text when all modules of the file are expanded. */
  readonly expand: (context: ModuleMacroContext) => string | (() => string);
};

/** Those that declare and drive what the instances need. */
export const netMacros: Readonly<Partial<Record<MacroName, ModuleMacro>>> = {
  AUTOINTERFACE: { phase: 'ports', makesPorts: true, reads: 'all-pins', expand: expandInterface },
  AUTONET: { phase: 'nets', reads: 'all-pins', expand: expandNets },
  TIEOUTPUTSTOZERO: { phase: 'nets', rank: 1, reads: 'all-pins', expand: expandTies },
};
