import type { InstanceRecord, Use } from '../design/netlist/connectivity.js';
import type { Database } from '../design/netlist/database.js';
import { typeOfPort } from '../design/netlist/module-interface.js';
import type { Net } from '../design/evaluation/scope.js';
import { typeOfNet } from '../design/evaluation/types.js';
import { directionOf } from '../lint/rule.js';
import { displayText } from '../source/encoding.js';
import { groupBy } from '../source/search.js';
import type { Location } from '../source/source.js';
import type { Declaration } from '../syntax/tree.js';
import { selectsText, visitItems } from '../syntax/walk.js';
import { type Findings, lineText } from '../driver/findings.js';
import type { Endpoint, InstanceReport, ModuleReport, NetReport, Quote } from './module-report.js';
import type { Provenance } from '../workspace/expansion/step-results.js';
import type { Diagnostic, Place } from '../driver/result.js';

const unique = <Item>(items: readonly Item[]): Item[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

/** A declaration on one line, such as `input wire [7:0] data`. */
export function declarationText({ direction, netType, type, name, unpacked }: Declaration): string {
  const typeName = type.modport ? `${type.text}.${type.modport}` : type.text;
  const words = [direction, netType, typeName, type.signing, selectsText(type.packed), name, selectsText(unpacked)];
  return displayText(words.filter(Boolean).join(' ').replace(/\s+/g, ' '));
}

/** Describes a module from the database of its final text. The provenance says which directive made each part. */
export class Inspector {
  /** The records of each instance in the text: a generate loop makes one in each round. */
  private readonly instances: InstanceRecord[][];
  private readonly instanceIndexes: Map<InstanceRecord['node'], number>;
  private readonly blocks = new Map<InstanceRecord['node'], string>();

  constructor(
    private readonly database: Database,
    private readonly provenance: Provenance | undefined,
    private readonly findings: Findings,
  ) {
    const byNode = groupBy(database.instances, ({ node }) => node);
    this.instances = [...byNode.values()];
    this.instanceIndexes = new Map(Array.from(byNode.keys(), (node, index) => [node, index]));
    visitItems(database.definition.items, (item, outer) => {
      if (item.kind !== 'instance') return;
      const labels = outer.flatMap((each) => (each.kind === 'block' && each.label) || []);
      if (labels.length > 0) this.blocks.set(item, labels.join('.'));
    });
  }

  /** `diagnostics` are grouped by file. With `only`, the report has just those nets. */
  report(diagnostics: ReadonlyMap<string, readonly Diagnostic[]>, only?: readonly Net[]): ModuleReport {
    const { database } = this;
    const { name, start, end } = database.definition;
    const [place, last] = [this.placeAt(start), this.placeAt(end)];
    const scopes = database.scopes.filter((scope) => scope.opener?.kind !== 'subroutine');
    // The rounds of a generate loop count as one.
    const nets = groupBy(only ?? scopes.flatMap((scope) => database.nets(scope)), (net) => net.declarations[0] ?? net);
    return {
      name,
      ...place,
      nets: Array.from(nets.values(), (rounds) => this.netReport(rounds as [Net, ...Net[]])),
      instances: this.instances.map((rounds) => this.instanceReport(rounds as [InstanceRecord])),
      findings: (diagnostics.get(place.file) ?? [])
        .filter(({ line }) => place.line <= line && line <= last.line)
        .map(({ file, line, column, code, message, signal }) => ({ file, line, column, code, message, signal })),
    };
  }

  private placeOf({ source, offset }: Location): Place {
    return this.findings.placeOf(source.origin(offset));
  }

  private placeAt(position: number): Place {
    return this.placeOf(this.database.locate(position));
  }

  private netReport(rounds: readonly [Net, ...Net[]]): NetReport {
    const [net] = rounds;
    const endpoints = (other: Use['role']): Endpoint[] =>
      unique(rounds.flatMap(({ uses }) => uses.filter(({ role }) => role !== other).map((use) => this.endpoint(use))));
    return {
      name: net.name,
      direction: directionOf(net),
      width: typeOfNet(net)?.width,
      declarations: net.declarations.map((declaration) => ({
        ...this.quote(declaration, this.database.locate(declaration.start)),
        madeBy: this.provenance?.declarations.get(`${declaration.role === 'port' ? 'port' : 'net'} ${net.name}`),
      })),
      drivers: endpoints('load'),
      loads: endpoints('driver'),
    };
  }

  private quote(declaration: Declaration, location: Location): Quote {
    return { ...this.placeOf(location), text: declarationText(declaration) };
  }

  private endpoint({ reference, maker, owner, pin, position }: Use): Endpoint {
    const common = { ...this.placeAt(position), bits: selectsText(reference.steps) };
    if (!pin) {
      const owners = { subroutine: 'function or task', declaration: 'declaration', assign: 'assign' } as Record<
        string,
        string | undefined
      >;
      return {
        kind: owner?.kind === 'process' ? owner.keyword : (owners[owner?.kind ?? ''] ?? 'expression'),
        ...common,
      };
    }
    const { instance, port } = pin;
    const { directive = pin.directive, rule } = this.provenance?.pins.get(`${instance.name} ${pin.name}`) ?? {};
    const child = instance.target;
    return {
      kind: maker === 'gate' ? 'gate' : 'pin',
      ...common,
      instance: instance.name,
      instanceIndex: this.instanceIndexes.get(instance.node),
      module: instance.module,
      port: pin.name,
      portWidth: port && child && typeOfPort(port, child.scope(instance.overrides))?.width,
      portDeclaration: port && child && this.quote(port.declaration, child.locate(port.declaration.start)),
      madeBy: directive,
      rule: rule && { ...this.placeOf(rule), text: lineText(rule.source.origin(rule.offset)).trim() },
    };
  }

  private instanceReport(rounds: readonly [InstanceRecord, ...InstanceRecord[]]): InstanceReport {
    const [{ name, node, module, overrides, pins, position }] = rounds;
    return {
      name,
      block: this.blocks.get(node),
      module,
      ...this.placeAt(position),
      copies: rounds.length,
      parameters: Array.from(overrides, ([parameter, { text }]) => ({
        name: parameter,
        value: displayText(text.trim()),
      })),
      pins: pins.map((pin) => ({
        port: pin.name,
        direction: pin.port?.direction,
        connection: displayText(pin.text.trim()),
        ...this.placeAt(pin.position),
      })),
    };
  }
}
