import type { Constant, Scope } from '../../../design/evaluation/scope.js';
import { emacsRegexp } from '../../../script/emacs-regexp.js';
import { SourceError } from '../../../source/diagnostics.js';
import type { Declaration } from '../../../syntax/tree.js';
import { declaredType, rangeOfWidth, scalar } from '../../../wiring/shape.js';
import { integer } from '../../../wiring/symbolic/expressions.js';
import type { MarkerContext } from '../context.js';
import { writeBlock } from '../layout/blocks.js';
import { commentColumn, declarationText, prefixOf, record, shapeAsDeclared, type Declared } from '../layout/signal.js';
import { widthText } from './zero.js';

/** The name in an `auto enum NAME` comment between the start of a declaration and its name. */
function tagOf({ prefixStart, start }: Declaration, { tree }: MarkerContext): string | undefined {
  return [...tree.origins.textOf(prefixStart, start).matchAll(/(?:auto|synopsys)\s+enum\s+(\w+)/gi)].at(-1)?.[1];
}

function statesOf(tag: string, context: MarkerContext): Constant[] {
  const tagged = (scope: Scope | undefined): Constant[] =>
    [...(scope?.entities.values() ?? [])].filter(
      (entity): entity is Constant => entity.kind === 'constant' && tagOf(entity.declaration, context) === tag,
    );
  const { scope, definition } = context.database;
  const written = new Set(
    definition.items.flatMap((item) =>
      item.kind === 'declaration' && context.tree.origins.isWritten(item.start) ? item.name : [],
    ),
  );
  const isWritten = ({ name }: Constant): boolean => written.has(name);
  const isParameter = ({ declaration }: Constant): number => Number(declaration.role === 'parameter');
  // Emacs lists the states in this order: the module's localparams, its parameters, and then those outside it in
  // reverse.
  const own = tagged(scope).filter(isWritten);
  const others = [...tagged(scope.parent), ...tagged(scope).filter((state) => !isWritten(state))];
  return [...own.sort((a, b) => isParameter(a) - isParameter(b)), ...others.reverse()];
}

const widthOf = ({ type }: Declaration): string | undefined => widthText(type.packed.at(-1));

/**
 * A wrong name only spoils the generated lines. One with a bracket or a `;` could stop the next run from parsing the
 * file.
 */
function checkRegisterName(name: string, { marker, file }: MarkerContext): void {
  if (/^[A-Za-z_`][\w$]*$/.test(name)) return;
  const message = `\`${name}\` cannot be the name of a register`;
  if (!/^[\w$,.]+$/.test(name)) throw new SourceError('directive', marker.at, message);
  file.report({ code: 'generated-code', location: marker.at, message });
}

export function expandAsciiEnum(context: MarkerContext): void {
  const { marker, database, settings, layout } = context;
  const [name = '', ascii = '', prefix, flags] = marker.arguments;
  const fail = (message: string): SourceError => new SourceError('directive', marker.at, message);
  checkRegisterName(ascii, context);
  const declarations = database.net(name)?.declarations ?? [];
  if (declarations.length === 0) throw fail(`\`${name}\` is not declared in this module`);
  const declaration = declarations.find((each) => tagOf(each, context));
  const tag = declaration && tagOf(declaration, context);
  if (!tag) throw fail(`\`${name}\` has no \`auto enum NAME\` comment in its declaration`);
  const states = statesOf(tag, context);
  const [first] = states;
  if (!first) throw fail(`no parameter has an \`auto enum ${tag}\` comment`);

  const firstFits = first.declaration.type.packed.length > 0 && widthOf(first.declaration) === widthOf(declaration);
  const isOneHot = flags?.includes('onehot') || (!firstFits && String(states.length) === widthOf(declaration));
  const unwanted = prefix ? emacsRegexp(prefix, true, marker.at) : undefined;
  const textOf = (state: string): string =>
    (unwanted ? state.replace(new RegExp(unwanted, `${unwanted.flags}g`), '') : state).toLowerCase();
  const length = states.reduce((most, state) => Math.max(most, textOf(state.name).length), 1);
  const labelWidth = states.reduce((most, state) => Math.max(most, state.name.length), 8) + (isOneHot ? 9 : 1);
  const item = (label: string, text: string): string =>
    `${`${label}:`.padEnd(labelWidth)} ${ascii} = "${text.padEnd(length)}";`;

  const declared: Declared = {
    kind: 'reg',
    signal: { name: ascii, shape: { ...scalar, packed: [rangeOfWidth(integer(8 * length))] } },
  };
  const shape = shapeAsDeclared(declared, settings);
  record(declared, declaredType(shape), context);
  database.use(ascii, 'driver', 'blocking', marker.start);
  database.use(name, 'load', 'expression', marker.start);
  context.module.declared.push({
    marker,
    entries: [{ ...declared, signal: { ...declared.signal, comment: `Decode of ${name}` } }],
  });
  writeBlock(context, (indent) => {
    const [outer, inner] = [layout.indent(indent), layout.indent(indent + settings['indent-level'])];
    const items = layout.indent(indent + settings['indent-level'] + settings['case-indent']);
    const line = `${declarationText(prefixOf('reg', shape), declared.signal, indent, layout)};`;
    return [
      settings['auto-wire-comment'] ? `${layout.pad(line, commentColumn(indent))}// Decode of ${name}` : line,
      `${outer}always @(${name}) begin`,
      `${inner}case ({${name}})`,
      ...states.map(
        (state) => items + item(isOneHot ? `(${states.length}'b1<<${state.name})` : state.name, textOf(state.name)),
      ),
      items + item('default', '%Error'.slice(0, length)),
      `${inner}endcase`,
      `${outer}end`,
    ];
  });
}
