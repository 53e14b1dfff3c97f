import type { LegalityRule, Rule } from './rule.js';
import { direction } from './rules/direction.js';
import { duplicate } from './rules/duplicate.js';
import { keyword } from './rules/keyword.js';
import { multiDriven } from './rules/multi-driven.js';
import { pins } from './rules/pins.js';
import { undeclared } from './rules/undeclared.js';
import { undriven } from './rules/undriven.js';
import { unloaded } from './rules/unloaded.js';
import { width } from './rules/width.js';

export const rules: readonly Rule[] = [undriven, unloaded, multiDriven, width, pins];

/** Those that judge one statement or instance, and so need not know which others exist. */
export const localRules: readonly Rule[] = [pins, width];

/** Those that find code which cannot compile. */
export const legalityRules: readonly LegalityRule[] = [keyword, duplicate, direction, undeclared];
