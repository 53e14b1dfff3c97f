import type { Rule } from './rule.js';
import { multiDriven } from './rules/multi-driven.js';
import { pins } from './rules/pins.js';
import { undriven } from './rules/undriven.js';
import { unloaded } from './rules/unloaded.js';
import { width } from './rules/width.js';

export const rules: readonly Rule[] = [undriven, unloaded, multiDriven, width, pins];

/** Those that judge one statement or instance, and so need not know which others exist. */
export const localRules: readonly Rule[] = [pins, width];
