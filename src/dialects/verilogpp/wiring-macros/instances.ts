import type { ModuleInterface, Port } from '../../../design/netlist/module-interface.js';
import { parseRules } from '../../../script/perl/rules.js';
import { SourceError } from '../../../source/diagnostics.js';
import { checkLimit } from '../../../source/limits.js';
import { didYouMean } from '../../../source/search.js';
import type { Location } from '../../../source/source.js';
import { parseSelect } from '../../../syntax/parse.js';
import { spelled } from '../../../syntax/walk.js';
import { planPins } from '../../../wiring/pins.js';
import { placeAt } from '../../../wiring/symbolic/place.js';
import { guardedLines, isUnconditional, listLines, wholeList } from '../../guarded-lines.js';
import { pinComment, portsToConnect } from '../../shared-settings.js';
import { linesText, type ModuleMacroContext } from '../context.js';
import { codeOf } from '../text-macros/programs.js';
import type { InstanceCall } from './instance-call.js';
import { portShapes, widthText } from './spelling.js';

/** A port's connection, and the line that made it differ from the port's name. */
interface Renamed {
  readonly text: string;
  readonly rule: Location | undefined;
  readonly earlierRules?: readonly Location[];
}

const prettyColumn = 25;

function orderedPorts(target: ModuleInterface, { file }: ModuleMacroContext): readonly Port[] {
  const ports = portsToConnect(target, file.wiring);
  if (file.wiring['pin-order'] === 'declaration') return ports;
  const inHeader = new Map(target.definition.portNames.map(({ name }, index) => [name, index] as const).reverse());
  return ports.toSorted((a, b) => (inHeader.get(a.name) ?? inHeader.size) - (inHeader.get(b.name) ?? inHeader.size));
}

/** INST and FORINST. */
export function expandInstances(call: InstanceCall, context: ModuleMacroContext): string {
  const { file, database, macro } = context;
  const target = file.requireModule(call.request);
  const ports = orderedPorts(target, context);
  const unusedRules = new Map<number, Location | undefined>();
  for (const { name, at } of call.overrides.filter((each) => !target.port(each.name) && !each.name.includes('$'))) {
    const message = `\`${target.name}\` has no port \`${name}\`${didYouMean(
      name,
      ports.map((port) => port.name),
    )}`;
    file.report({ code: 'unknown-port', location: at, message, signal: name });
  }
  let size = 0;
  const texts = call.instances.map(({ name, enumerator }) => {
    const fill = (text: string): string => text.replace(/\$(?:\{enumerator\}|enumerator\b)/g, () => enumerator);
    const parameters = call.parameters.map((each) => [each.name, fill(each.text)] as const);
    const overrides = new Map(
      call.overrides.map((each) => [fill(each.name), { text: fill(each.text), rule: each.at }]),
    );
    const others = ports.map((port) => port.name).filter((port) => !overrides.has(port));
    const renamed = rename(others, { call, enumerator, unusedRules }, context);
    const bracket = name.indexOf('[');
    const array = bracket < 0 ? [] : [parseSelect(name.slice(bracket))];
    const head = { name: bracket < 0 ? name : name.slice(0, bracket), array };
    const instance = database.addInstance(head, target, parameters, macro.start);
    const plans = planPins(database, instance, {
      directive: macro.name,
      position: macro.start,
      ports,
      connect(port) {
        const chosen: Renamed | undefined = overrides.get(port.name) ?? renamed.get(port.name);
        const { text = port.name, rule, earlierRules } = chosen ?? {};
        return { text: /\\\S*$/.test(text) ? `${text} ` : text, rule, earlierRules };
      },
    });
    const shapes = call.isPretty ? portShapes(instance, placeAt(database, macro.start)) : undefined;
    const pins = plans.map(({ port, connection: { text } }) => {
      const width = shapes && `${(port.direction ?? '').padStart(6)} ${widthText(shapes.ofPort(port))}`.trimEnd();
      const remark = [width, pinComment(port, target, file.wiring)].filter((part) => part !== undefined).join(' // ');
      return { name: spelled(port.name), text, remark, when: port.when };
    });
    const text = linesText(instanceLines(target.name, name, parameters, pins, call.isPretty));
    checkLimit('expansionSize', (size += text.length), macro.at);
    return text;
  });
  for (const location of unusedRules.values()) {
    if (location)
      file.report({ code: 'unused-rule', location, message: `this rule matches no port of \`${target.name}\`` });
  }
  return texts.join('');
}

interface Renaming {
  readonly call: InstanceCall;
  readonly enumerator: string;
  /** By its index, the place of each rule that has matched nothing yet. */
  readonly unusedRules: Map<number, Location | undefined>;
}

function rename(
  names: readonly string[],
  { call, enumerator, unusedRules }: Renaming,
  context: ModuleMacroContext,
): Map<string, Renamed> {
  const [first] = call.program;
  if (!first) return new Map();
  const code = codeOf(call.program, context.file.path);
  const variables = new Map([['enumerator', enumerator]]);
  const rules = parseRules(code, variables);
  if (!rules) {
    const texts = runPerl(() => context.run.scripts.perlRewrite(code, names, variables, context.file.policy, first.at));
    return new Map(
      names.map((name, index) => [
        name,
        { text: texts[index] ?? name, rule: texts[index] === name ? undefined : first.at },
      ]),
    );
  }
  rules.forEach(({ location }, index) => unusedRules.has(index) || unusedRules.set(index, location));
  const renameOne = (name: string): Renamed =>
    rules.reduce(
      (done: Renamed, rule, index) => {
        const text = rule.apply(done.text);
        if (text !== undefined) unusedRules.set(index, undefined);
        if (text === undefined) return done;
        return { text, rule: rule.location, earlierRules: done.rule && [...(done.earlierRules ?? []), done.rule] };
      },
      { text: name, rule: undefined },
    );
  return new Map(names.map((name) => [name, renameOne(name)]));
}

/**
 * A typing error in `s///` rules makes them count as Perl. If Perl is refused, the message therefore says how to write
 * rules that need none.
 */
function runPerl(run: () => string[]): string[] {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof SourceError) || error.finding.code !== 'exec-refused') throw error;
    const note = { message: '`s///` rules need no Perl, if each ends in `;` and comments start with `#`' };
    throw new SourceError('exec-refused', error.finding.location, error.message, [note]);
  }
}

type PinLine = Pick<Port, 'name' | 'when'> & { readonly text: string; readonly remark: string };

function instanceLines(
  module: string,
  name: string,
  parameters: readonly (readonly [string, string])[],
  pins: readonly PinLine[],
  isPretty: boolean,
): string[] {
  const settings = parameters.map(([parameter, value]) => `.${parameter}(${value})`);
  const list = isPretty ? `   ${settings.join('\n,  ')}` : `  ${settings.join(',\n  ')}`;
  const head = `${module}${settings.length > 0 ? ` #(\n${list})` : ''} ${name} (`;
  if (pins.length === 0) return [`${head});`];
  const pretty = ({ name: port, text, remark }: PinLine, comma = ''): string =>
    `.${port.padEnd(prettyColumn)} (${text.padEnd(prettyColumn)})${comma} // ${remark}`;
  // Leading commas are legal only after a first pin that always exists.
  const lines =
    isPretty && pins.slice(0, 1).every(isUnconditional)
      ? guardedLines(
          pins.map((pin, index) => ({ when: pin.when, lines: [`${index > 0 ? ',' : ' '}  ${pretty(pin)}`] })),
        )
      : listLines(pins, wholeList, '  ', (pin, comma) =>
          isPretty
            ? `   ${pretty(pin, comma)}`
            : `  .${pin.name} (${pin.text})${comma}${pin.remark && ' // '}${pin.remark}`,
        );
  return [head, ...lines, ');'];
}
