import type { Endpoint, ModuleReport, NetReport } from './module-report.js';
import type { Place } from '../driver/result.js';
import { counted } from '../source/diagnostics.js';

const at = ({ file, line }: Place): string => `${file}:${line}`;

function widthReason({ width, declarations, drivers, loads }: NetReport, { instances }: ModuleReport): string {
  const bits = width === undefined ? 'unknown' : counted(width, 'bit');
  if (declarations.length === 0) return `${bits}, as every implicit net has`;
  if (!declarations[0]?.madeBy) return `${bits}, from its declaration`;
  const all = [...drivers, ...loads];
  const model =
    all.find(({ portWidth }) => portWidth !== undefined && portWidth === width) ??
    (width === undefined ? all.find(({ port }) => port) : undefined);
  if (model?.portDeclaration) {
    const given = instances.find(({ name }) => name === model.instance)?.parameters ?? [];
    const values = given.map(({ name, value }) => `${name} = ${value}`).join(', ');
    return `${bits}, as ${model.instance}.${model.port} has: ${model.portDeclaration.text} (${at(model.portDeclaration)})${values && `, with ${values}`}`;
  }
  const selects = [...new Set(all.map((each) => each.bits).filter(Boolean))];
  return `${bits}, ${selects.length > 0 ? `to hold its selects ${selects.join(', ')}` : `as ${declarations[0].madeBy} was told, or found no wider use`}`;
}

function directionReason({ direction, declarations, drivers, loads }: NetReport): string {
  const isGenerated = declarations[0]?.madeBy !== undefined;
  const isBoth = drivers.length > 0 && loads.length > 0;
  if (!direction)
    return `internal, since ${isGenerated && isBoth ? 'it is both driven and read here' : 'nothing declares it a port'}`;
  if (!isGenerated) return `${direction}, from its declaration`;
  const reasons: Record<string, string | false> = {
    input: drivers.length === 0 && loads.length > 0 && 'it is read here and nothing here drives it',
    output:
      drivers.length > 0 && !loads.some(({ instance }) => instance) && 'it is driven here and no instance reads it',
    inout: isBoth && 'it goes to an inout',
  };
  return `${direction}, since ${reasons[direction] || `a directive asks ${declarations[0]?.madeBy} for it`}`;
}

function endpointRows(label: string, endpoint: Endpoint): [string, string][] {
  const { kind, bits, instance, module, port, madeBy, rule } = endpoint;
  const what =
    kind === 'pin'
      ? `${instance}.${port} of ${module}`
      : kind === 'gate'
        ? `${module} gate ${instance}`.trimEnd()
        : kind;
  const row: [string, string] = [
    label,
    `${what}${bits && `, bits ${bits}`} (${at(endpoint)}${madeBy ? `, by ${madeBy}` : ''})`,
  ];
  return rule ? [row, ['', `named by ${rule.text} (${at(rule)})`]] : [row];
}

/** What `--explain` says of one net in one module. */
export function explainNet(net: NetReport, module: ModuleReport): string {
  const side = (label: string, endpoints: readonly Endpoint[], outside: string): [string, string][] => {
    const rows = endpoints.flatMap((endpoint) => endpointRows(label, endpoint));
    if (net.direction === outside || net.direction === 'inout')
      rows.unshift([label, 'the module’s parent, through the port']);
    return rows.length > 0 ? rows : [[label, 'none']];
  };
  const declared = net.declarations.map(
    ({ text, madeBy, ...place }) => `${text} (${at(place)}, by ${madeBy ?? 'hand'})`,
  );
  const rows = [
    ...(declared.length > 0 ? declared : ['nowhere']).map((text) => ['declared', text]),
    ['width', widthReason(net, module)],
    ['direction', directionReason(net)],
    ...side('driver', net.drivers, 'input'),
    ...side('load', net.loads, 'output'),
    ...module.findings
      .filter(({ signal }) => signal === net.name)
      .map(({ message, code }) => ['warning', `${message} [${code}]`]),
  ];
  return `${net.name} in ${module.name} (${at(module)})\n${rows.map(([label = '', text]) => `  ${label.padEnd(10)} ${text}\n`).join('')}`;
}
