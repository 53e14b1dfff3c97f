import type { Rule } from './rule.js';
import { direction } from './rules/direction.js';
import { duplicate, instancesTakenForNets } from './rules/duplicate.js';
import { implicitNets } from './rules/implicit.js';
import { keyword } from './rules/keyword.js';
import { multiDriven } from './rules/multi-driven.js';
import { parameters } from './rules/parameters.js';
import { pins } from './rules/pins.js';
import { type } from './rules/type.js';
import { undeclaredMembers } from './rules/undeclared-members.js';
import { undeclared } from './rules/undeclared.js';
import { undriven } from './rules/undriven.js';
import { unloaded } from './rules/unloaded.js';
import { width } from './rules/width.js';

export interface RuleEntry {
  readonly rule: Rule;
  /**
   * What it looks at. No parameter bears on `text`, so such a rule runs once for each module. One that judges single
   * `statements` also runs on code that the parameters switch off. One that judges `nets` needs all of their uses.
   */
  readonly judges: 'text' | 'statements' | 'nets';
  /** It finds code that cannot compile. In generated text, that is reported at the directive, under `--no-lint` too. */
  readonly isLegality?: true;
  /** All that it finds counts only in generated text. */
  readonly isForGeneratedText?: true;
}

export const rules: readonly RuleEntry[] = [
  { rule: undriven, judges: 'nets' },
  { rule: unloaded, judges: 'nets' },
  { rule: multiDriven, judges: 'nets' },
  { rule: implicitNets, judges: 'nets' },
  { rule: width, judges: 'statements' },
  { rule: pins, judges: 'text' },
  { rule: parameters, judges: 'text' },
  { rule: keyword, judges: 'statements', isLegality: true, isForGeneratedText: true },
  { rule: duplicate, judges: 'text', isLegality: true },
  { rule: instancesTakenForNets, judges: 'statements', isLegality: true },
  { rule: direction, judges: 'statements', isLegality: true },
  { rule: type, judges: 'statements', isLegality: true },
  { rule: undeclared, judges: 'statements', isLegality: true, isForGeneratedText: true },
  { rule: undeclaredMembers, judges: 'statements', isLegality: true },
];
