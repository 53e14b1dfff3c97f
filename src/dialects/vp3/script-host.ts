import { evaluate } from '../../design/evaluation/constants.js';
import { Scope } from '../../design/evaluation/scope.js';
import { type Range, type Type } from '../../design/evaluation/types.js';
import { typeOfPort } from '../../design/netlist/module-interface.js';
import { SourceError } from '../../source/diagnostics.js';
import { Source } from '../../source/source.js';
import { parse, parseExpression } from '../../syntax/parse.js';
import type { FileContext, RunContext } from '../notation.js';
import type { DependencyList } from './dependency-list.js';
import type { PortSummary, PreprocessorHost } from './preprocessor/preprocess.js';

/** What the preprocessor, and the Perl and JavaScript in it, can ask of the design. */
export function preprocessorHost(run: RunContext, file: FileContext, dependencies: DependencyList): PreprocessorHost {
  const { files, scripts } = run;
  let emptyScope: Scope | undefined;
  return {
    flavour: run.preprocessor,
    defines: run.templateDefines,
    includeDirectories: run.templateIncludeDirectories,
    files,
    scripts,
    policy: file.policy,
    report: file.report,
    depend: (name) => dependencies.includes.push(name),
    evaluate(text, at) {
      emptyScope ??= new Scope(
        { tree: parse(new Source('', ''), file.resolver.parseOptions), findPackage: () => undefined },
        [],
      );
      const expression = parseExpression(text);
      const value = expression && evaluate(expression, emptyScope);
      if (!value) throw new SourceError('script', at, `vexpr: \`${text.trim()}\` is no constant expression`);
      return value.number;
    },
    ports(name, given, at) {
      const request = { name, path: given === undefined ? undefined : files.resolve(given), at };
      dependencies.scripted.push({ request, file: given });
      const module = file.requireModule(request);
      const ports = module.ports.map((port): PortSummary => {
        const range = rangeOf(typeOfPort(port, module.scope()));
        const direction = port.direction === 'input' || port.direction === 'output' ? port.direction : 'inout';
        return { name: port.name, direction, msb: range?.left, lsb: range?.right };
      });
      const { source, offset } = module.location.source.origin(module.location.offset);
      return { location: `${files.display(source.path)}:${source.lineAt(offset)}`, ports };
    },
  };
}

/** Scripts know only vectors, so any other packed type is given by its bits. */
function rangeOf(type: Type | undefined): Range | undefined {
  if (!type || type.kind === 'bit') return undefined;
  if (type.kind === 'array' && !type.isPacked) return rangeOf(type.element);
  return type.kind === 'array' && type.element.kind === 'bit' ? type.range : { left: type.width - 1, right: 0 };
}
