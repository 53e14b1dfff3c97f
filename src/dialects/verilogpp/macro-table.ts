import type { Directive } from '../notation.js';
import { expandNets } from './autonet.js';
import { expandFixedPoint, expandStruct } from './defines.js';
import { expandForeach } from './foreach.js';
import { expandStateMachine } from './fsm.js';
import type { MacroName, textMacroNames } from './macros.js';
import { expandInterface, expandTies } from './ports.js';
import { expandExec, expandPerl } from './programs.js';
import { expandRegisters } from './registers.js';
import type { ModuleSite, Site } from './site.js';

/** The macros that make text without asking the database. */
export const textMacros: Readonly<Record<(typeof textMacroNames)[number], (site: Site) => string>> = {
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
  readonly expand: (site: ModuleSite) => string | (() => string);
};

/** Those that declare and drive what the instances need. */
export const netMacros: Readonly<Partial<Record<MacroName, ModuleMacro>>> = {
  AUTOINTERFACE: { phase: 'ports', makesPorts: true, expand: expandInterface },
  AUTONET: { phase: 'nets', expand: expandNets },
  TIEOUTPUTSTOZERO: { phase: 'nets', rank: 1, expand: expandTies },
};
