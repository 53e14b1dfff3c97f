import { sortedByName } from '../../source/search.js';
import { parse, type SyntaxTree } from '../../syntax/parse.js';
import type { Declaration } from '../../syntax/tree.js';
import { visitItems } from '../../syntax/walk.js';
import { missingFile } from './wiring-macros/instance-call.js';
import { type Macro, textOf, wordsOf } from './macros.js';
import { linesText, searchPath, type MacroContext, warn } from './context.js';

interface Struct {
  readonly name: string;
  readonly fields: readonly Declaration[];
}

export const namedFiles = ({ lines }: Macro): string[] => wordsOf(textOf(lines));

/** AUTOTOSTRING. */
export function expandToString(context: MacroContext, own: SyntaxTree): string {
  const { macro, run, file } = context;
  const trees = namedFiles(macro).map((name) => {
    const path = run.files.find(name, searchPath(context));
    if (path === undefined) throw missingFile(name, context);
    return parse(run.files.read(path, macro.at), file.resolver.parseOptions);
  });
  return linesText(
    (trees.length > 0 ? trees : [own]).flatMap((tree) => structsOf(tree, context)).flatMap(functionLines),
  );
}

function structsOf({ items, definitions, origins }: SyntaxTree, context: MacroContext): Struct[] {
  const structs = new Map<string, Struct>();
  const loose = new Set(items);
  visitItems([...items, ...definitions.flatMap((definition) => definition.items)], (item) => {
    if (item.kind !== 'declaration' || item.type.body?.kind !== 'struct' || !origins.isWritten(item.start)) return;
    const { name, role, start } = item;
    if (role !== 'typedef' && !loose.has(item)) return;
    // Outside every module, a struct is far likelier a type that lacks its `typedef` than a variable.
    if (role !== 'typedef')
      warn(context, `\`${name}\` lacks \`typedef\`, so its functions will not compile`, origins.locate(start), name);
    structs.set(name, { name, fields: item.type.body.members.filter((member) => !member.name.startsWith('_unused')) });
  });
  return sortedByName(structs.values());
}

function functionLines({ name, fields }: Struct): string[] {
  const formats = (list: readonly Declaration[], label: (field: string) => string, radix: string): string[] =>
    list.map(({ name: field, unpacked }, index) => {
      const format = `${label(field)}%${unpacked.length > 0 ? 'p' : radix}${index < list.length - 1 ? ',' : ''}`;
      return `    $sformatf("${format}", value.${field}),`;
    });
  const ending = ['    "}"', '  };', 'endfunction', ''];
  return [
    `function string ${name}_ToString(${name} value);`,
    '  return {',
    `    "${name}{",`,
    ...formats(fields, (field) => `${field}=`, 'x'),
    ...ending,
    `function string ${name}_ToJSON(`,
    `    ${name} value,`,
    '    string sep = "\\n    ");',
    '  return {',
    '    "{", sep,',
    ...formats(sortedByName(fields), (field) => `\\"${field}\\": `, 'd').map((line) => `${line} sep,`),
    ...ending,
  ];
}
