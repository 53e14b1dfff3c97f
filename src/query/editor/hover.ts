import type { InstanceRecord, Pin } from '../../design/netlist/connectivity.js';
import { counted } from '../../source/diagnostics.js';
import { displayText } from '../../source/encoding.js';
import { groupBy } from '../../source/search.js';
import type { Location } from '../../source/source.js';
import { explainNet } from '../explain.js';
import type { FileView } from '../file-view.js';
import { declarationText } from '../inspector.js';
import { ruleAt, type Subject, subjectAt } from './subject.js';
import { lineText } from '../../driver/findings.js';

/** A clock has thousands of loads, which no hover can show. */
const mostLines = 200;

export const pinText = ({ name, text }: Pin): string => displayText(`.${name}(${text.trim().replace(/\s+/g, ' ')})`);

function placeText({ source, offset }: Location, { run }: FileView): string {
  const { file, line } = run.findings.placeOf(source.origin(offset));
  return `${file}:${line}`;
}

function describeRule(pins: readonly Pin[]): string {
  const lines = pins.map((pin) => `  ${pin.instance.name} ${pinText(pin)}\n`);
  return `this rule matches ${pins.length === 0 ? 'no pin' : counted(pins.length, 'pin')}\n${lines.join('')}`;
}

function describeInstance({ name, module, target, pins }: InstanceRecord, view: FileView): string {
  const lines = pins.map((pin) => `  ${(pin.port?.direction ?? '').padEnd(6)} ${pinText(pin)}\n`);
  return `${name} of ${module}${target ? ` (${placeText(target.location, view)})` : ''}\n${lines.join('')}`;
}

function describePin(pin: Pin, { definition, nets }: Subject, view: FileView): string {
  const { instance, port } = pin;
  const { target } = instance;
  const at = port && target && placeText(target.locate(port.declaration.start), view);
  const { rule } = view.provenanceOf(pin, definition) ?? {};
  const lines = [
    `${instance.name} ${pinText(pin)}`,
    `  port       ${port ? `${declarationText(port.declaration)} (${at})` : `not found in ${instance.module}`}`,
  ];
  // The explanation of a net names the rule already.
  if (rule && nets.length === 0)
    lines.push(`  set by     ${lineText(rule.source.origin(rule.offset)).trim()} (${placeText(rule, view)})`);
  return `${lines.join('\n')}\n`;
}

function describeSubject(subject: Subject, view: FileView): string[] {
  const { definition, instance, pin, nets } = subject;
  if (instance && !pin) return [describeInstance(instance, view)];
  const byFile = groupBy(view.run.findings.toDiagnostics(), ({ file }) => file);
  const report = view.inspect(definition).report(byFile, nets);
  return [...(pin ? [describePin(pin, subject, view)] : []), ...report.nets.map((net) => explainNet(net, report))];
}

/** Plain text about the rule, net, pin or instance at an offset. A net gets what `--explain` prints. */
export function describeAt(view: FileView, offset: number): string | undefined {
  const [rule, subject] = [ruleAt(view, offset), subjectAt(view, offset)];
  const parts = [...(rule ? [describeRule(rule.pins)] : []), ...(subject ? describeSubject(subject, view) : [])];
  const lines = parts.join('\n').split('\n');
  const rest = lines.splice(mostLines).length - 1;
  return parts.length > 0 ? lines.join('\n') + (rest > 0 ? `\nand ${counted(rest, 'more line')}\n` : '') : undefined;
}
