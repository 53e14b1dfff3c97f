export type Severity = 'error' | 'warning';

export interface CodeEntry {
  /** The usual severity; a finding may state another. */
  readonly severity: Severity;
  readonly summary: string;
  /** Reported only after `-WCODE`. */
  readonly off?: true;
}

/** Every kind of diagnostic. */
export const codes = {
  usage: { severity: 'error', summary: 'A flag, file list or config file is wrong' },
  file: { severity: 'error', summary: 'A file cannot be read or written' },
  limit: { severity: 'error', summary: 'The input passes one of the limits' },
  'merge-conflict': { severity: 'error', summary: 'Merge-conflict markers stand in hand-written text' },
  directive: { severity: 'error', summary: 'A directive is malformed, misplaced or cannot be carried out' },
  'end-marker': { severity: 'error', summary: 'A generated region has lost its end marker' },
  setting: { severity: 'error', summary: 'A setting has an unknown name or a value of the wrong type' },
  include: { severity: 'error', summary: 'An included file was not found' },
  macro: { severity: 'error', summary: 'A macro is used wrongly' },
  script: { severity: 'error', summary: 'Perl, JavaScript, Lisp, a regexp or a generator program failed' },
  'exec-refused': { severity: 'error', summary: 'A directive would start a program without permission' },
  cycle: { severity: 'error', summary: 'Modules need each other’s ports' },
  dependency: { severity: 'error', summary: 'A file needs a module of a file that has an error' },
  internal: { severity: 'error', summary: 'A fault in vp-ts' },
  pending: { severity: 'warning', summary: 'A run would change the file' },
  syntax: { severity: 'warning', summary: 'Text that is not Verilog' },
  'unknown-module': { severity: 'warning', summary: 'A module was not found' },
  'unknown-macro': { severity: 'warning', summary: 'A backtick macro has no definition', off: true },
  'duplicate-module': { severity: 'warning', summary: 'Two files define the same module' },
  'unknown-port': { severity: 'warning', summary: 'A pin names a port that the module lacks' },
  'unknown-parameter': { severity: 'warning', summary: 'An override names a parameter that is missing or local' },
  'missing-pin': { severity: 'warning', summary: 'An instance leaves an input or an interface port unconnected' },
  duplicate: { severity: 'warning', summary: 'A pin, a declaration or an instance name stands twice' },
  undeclared: { severity: 'warning', summary: 'A name that needs a declaration has none that is visible' },
  direction: { severity: 'warning', summary: 'A connection or an assignment goes against a direction' },
  type: { severity: 'warning', summary: 'A pin has the wrong interface, modport or enum' },
  implicit: { severity: 'warning', summary: 'A net has no declaration', off: true },
  undriven: { severity: 'warning', summary: 'An output, or a net that is read, has bits that nothing drives' },
  unloaded: { severity: 'warning', summary: 'Nothing reads an input or a driven net' },
  'unloaded-bits': { severity: 'warning', summary: 'Part of a net is never read', off: true },
  unused: { severity: 'warning', summary: 'A declared net is neither driven nor read', off: true },
  'multi-driven': { severity: 'warning', summary: 'The same bits have two drivers' },
  width: { severity: 'warning', summary: 'A pin and its connection differ in width, or an assignment drops bits' },
  'inferred-width': { severity: 'warning', summary: 'The uses of a generated net do not settle its width' },
  redefined: { severity: 'warning', summary: 'A preprocessor macro is defined again' },
  deprecated: { severity: 'warning', summary: 'A directive is deprecated' },
  'generated-code': { severity: 'warning', summary: 'Generated code may not do what its directive suggests' },
  'unused-rule': { severity: 'warning', summary: 'A template entry, rule or waiver matches nothing', off: true },
} as const satisfies Record<string, CodeEntry>;

export type Code = keyof typeof codes;

export function isCode(name: string): name is Code {
  return Object.hasOwn(codes, name);
}
