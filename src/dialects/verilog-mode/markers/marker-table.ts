import type { Directive } from '../../notation.js';
import type { MarkerContext } from '../context.js';
import { expandArguments } from './argument-list.js';
import { expandAsciiEnum } from './ascii-enum.js';
import { assignModport, copyModportPorts, copyParameters, copyPorts, type Mapping } from './copied-ports.js';
import {
  expandEveryOutput,
  expandInouts,
  expandInputs,
  expandOutputs,
  expandRegInputs,
  expandRegs,
  expandWires,
} from './declarations.js';
import { insertLispEdits } from './insert-lisp.js';
import { expandParameters, expandPins } from './instances.js';
import type { MarkerName } from './markers.js';
import { expandReset } from './reset.js';
import { expandSensitivity } from './sensitivity.js';
import { expandTieOffs, expandUndefs, expandUnused } from './stubs.js';

export interface MarkerRule extends Pick<Directive, 'phase' | 'makesPorts' | 'reads'> {
  readonly expand: (context: MarkerContext) => void;
  /** Its first argument is a module or an interface. */
  readonly namesModule?: boolean;
}

const ports = (expand: MarkerRule['expand']): MarkerRule => ({ phase: 'ports', makesPorts: true, expand });
const copying = (...mapping: Mapping): MarkerRule => ({
  ...ports((context) => copyPorts(mapping, context)),
  namesModule: true,
});

/** What each marker does once the file is parsed. AUTOINSERTLISP has run before that. */
export const markerTable: Readonly<Record<Exclude<MarkerName, 'AUTOINSERTLISP'>, MarkerRule>> = {
  AUTOINSTPARAM: { phase: 'instances', reads: 'statement', expand: expandParameters },
  AUTOINST: { phase: 'instances', reads: 'statement', expand: expandPins },
  '.*': { phase: 'instances', reads: 'statement', expand: expandPins },
  AUTOASCIIENUM: { phase: 'ports', expand: expandAsciiEnum },
  AUTOINOUTMODPORT: { ...ports(copyModportPorts), namesModule: true },
  AUTOINOUTMODULE: copying(['output', 'output'], ['inout', 'inout'], ['input', 'input']),
  AUTOINOUTCOMP: copying(['input', 'output'], ['inout', 'inout'], ['output', 'input']),
  AUTOINOUTIN: copying(['input', 'input'], ['inout', 'input'], ['output', 'input']),
  AUTOINOUTPARAM: { ...ports(copyParameters), namesModule: true },
  AUTOOUTPUT: ports(expandOutputs),
  AUTOINPUT: ports(expandInputs),
  AUTOINOUT: ports(expandInouts),
  AUTOTIEOFF: { phase: 'nets', expand: expandTieOffs },
  AUTOUNDEF: { phase: 'nets', expand: expandUndefs },
  AUTOASSIGNMODPORT: { phase: 'nets', expand: assignModport, namesModule: true },
  AUTOLOGIC: { phase: 'nets', expand: expandWires },
  AUTOWIRE: { phase: 'nets', expand: expandWires },
  AUTOREG: { phase: 'nets', expand: expandRegs },
  AUTOREGINPUT: { phase: 'nets', expand: expandRegInputs },
  AUTOOUTPUTEVERY: { phase: 'nets', makesPorts: true, expand: expandEveryOutput },
  AUTOSENSE: { phase: 'lists', reads: 'statement', expand: expandSensitivity },
  AUTORESET: { phase: 'lists', reads: 'statement', expand: expandReset },
  AUTOUNUSED: { phase: 'lists', expand: expandUnused },
  AUTOARG: { phase: 'lists', expand: expandArguments },
  AUTOINSERTLAST: {
    phase: 'lists',
    expand: ({ marker, output, lisp }) => output.later(marker, () => insertLispEdits(marker, lisp)),
  },
};
