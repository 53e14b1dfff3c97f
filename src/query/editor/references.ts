import { basename } from 'node:path';
import type { Net } from '../../design/evaluation/scope.js';
import type { Pin } from '../../design/netlist/connectivity.js';
import type { Elaborated } from '../../lint/rule.js';
import { directionOf } from '../../lint/rule.js';
import type { Location } from '../../source/source.js';
import type { Expression } from '../../syntax/tree.js';
import type { WorkspaceFile } from '../../workspace/workspace-file.js';
import { FileView } from '../file-view.js';
import { netsOn, type Subject } from './subject.js';
import { type FileSpan, writtenWord } from '../written-text.js';

/** Where a pin's port, an instance's module or a net is declared. An implicit net has its first use. */
export function definitionOf({ definition, instance, pin, nets }: Subject, view: FileView): FileSpan | undefined {
  const { target } = instance ?? {};
  if (pin) return target && pin.port && writtenWord(target.locate(pin.port.declaration.start));
  if (instance) return target && writtenWord(target.location);
  const position = nets[0]?.declarations[0]?.start ?? nets[0]?.uses[0]?.position;
  return position === undefined ? undefined : writtenWord(view.elaborate(definition).database.locate(position));
}

export interface NetReference extends FileSpan {
  readonly isDeclaration: boolean;
}

/** In `.en(a & b)`, neither `a` nor `b` is the same net as `en`. */
function isWiring(expression: Expression | undefined): boolean {
  if (expression?.kind === 'parenthesized') return isWiring(expression.inner);
  return expression?.kind === 'reference' || expression?.kind === 'concatenation';
}

const keyOf = ({ source, offset }: Location): string => `${offset} ${source.path}`;

/** Follows a net down through the pins that it is on, and up through the ports of its own module. */
class NetTracer {
  readonly references = new Map<string, NetReference>();
  private readonly followedDown = new Set<string>();
  private readonly followedUp = new Set<Net>();
  private readonly views = new Map<WorkspaceFile, FileView>();

  constructor(private readonly start: FileView) {
    this.views.set(start.file, start);
  }

  /** The other parents of a child put other nets on its ports, so the search never turns back up from a child. */
  down(net: Net, module: Elaborated): void {
    const { database } = module;
    const note = (position: number, isDeclaration: boolean): void => {
      const span = writtenWord(database.locate(position));
      const key = keyOf(span.source.at(span.start));
      if (!this.references.has(key)) this.references.set(key, { ...span, isDeclaration });
    };
    for (const { start } of net.declarations) note(start, true);
    for (const { position, pin, maker } of net.uses) {
      note(position, false);
      if (pin && maker === 'pin' && isWiring(pin.expression)) this.enter(pin, module);
    }
  }

  enter({ instance, name }: Pin, module: Elaborated): void {
    const key = instance.target && `${name} ${keyOf(instance.target.location)}`;
    if (!key || this.followedDown.has(key)) return;
    this.followedDown.add(key);
    const child = module.child(instance);
    const net = child?.database.net(name);
    if (child && net) this.down(net, child);
  }

  up(net: Net, module: Elaborated, { path }: WorkspaceFile): void {
    if (this.followedUp.has(net)) return;
    this.followedUp.add(net);
    this.down(net, module);
    const { name } = module.database.definition;
    if (!directionOf(net) || module.database.net(net.name) !== net) return;
    for (const view of this.viewsMentioning([name, basename(path).replace(/p+$/, '')])) {
      for (const parent of view.definitions.map((definition) => view.elaborate(definition))) {
        const { database } = parent;
        const pins = database.instances
          .filter(({ module: child, target }) => child === name && target?.environment.tree.source.path === path)
          .flatMap((instance) => instance.pins.filter((pin) => pin.name === net.name && isWiring(pin.expression)));
        for (const outer of pins.flatMap((pin) => netsOn(pin, database))) this.up(outer, parent, view.file);
      }
    }
  }

  /** A parent names its child or the child's file, unless a template's code or a macro makes the name. */
  private *viewsMentioning(names: readonly string[]): Generator<FileView> {
    const { run } = this.start;
    for (const file of run.snapshot.targets) {
      if (!file.template && !names.some((name) => file.original.text.includes(name))) continue;
      run.snapshot.expand(new Set([file]));
      const view = this.views.get(file) ?? new FileView(file, run);
      this.views.set(file, view);
      yield view;
    }
  }
}

/** Each mention of a net, under whatever name the modules above and below it have for it. */
export function referencesOf({ definition, pin, nets }: Subject, view: FileView): NetReference[] {
  const tracer = new NetTracer(view);
  const module = view.elaborate(definition);
  for (const net of nets) tracer.up(net, module, view.file);
  if (pin) tracer.enter(pin, module);
  return [...tracer.references.values()];
}
