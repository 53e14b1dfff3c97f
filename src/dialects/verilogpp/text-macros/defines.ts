import { malformed, statementsOf, takeOption } from '../macros.js';
import { linesText, type MacroContext } from '../context.js';

export function expandFixedPoint({ macro }: MacroContext): string {
  const statements = statementsOf(macro.lines);
  const lines = (statements.length > 0 ? statements : macro.lines).flatMap(({ text, at }) => {
    const [, name, whole, fraction] = /^([A-Za-z_]\w*)\s+(\d+)\s+(\d+)$/.exec(text) ?? [];
    if (name === undefined) throw malformed(macro, at, '`NAME INTEGER-BITS FRACTION-BITS`');
    const width = Number(whole) + Number(fraction);
    const values = {
      INTBITS: whole,
      FRABITS: fraction,
      WIDTH: width,
      WORD: `${width}-1:0`,
      INT: `${width}-1:${fraction}`,
      FRA: `${fraction}-1:0`,
    };
    return Object.entries(values).map(([suffix, value]) => `\`define ${name}_${suffix} ${value}`);
  });
  return linesText(lines);
}

export function expandStruct({ macro }: MacroContext): string {
  const [first, ...rest] = macro.lines;
  const { text: heading, isGiven: isReversed } = takeOption(first?.text ?? '', 'reverse');
  const struct = /^\s*([A-Za-z_]\w*)\s*$/.exec(heading)?.[1]?.toUpperCase();
  if (struct === undefined) throw malformed(macro, macro.at, '`NAME [--reverse]` on the first line');
  const members = statementsOf(rest).map(({ text, at }) => {
    const [, count, top, name] = /^(?:(\d+)\s+|\[\s*(\d+)\s*:\s*0\s*\]\s*)?([A-Za-z_]\w*)$/.exec(text) ?? [];
    const width = top === undefined ? Number(count ?? 1) : Number(top) + 1;
    if (name === undefined || width === 0) throw malformed(macro, at, '`NAME`, `WIDTH NAME` or `[MSB:0] NAME`');
    return { name: `${struct}_${name.toUpperCase()}`, width };
  });
  const sizes = (name: string, width: number): string[] => [
    `\`define ${name}_WIDTH (${width})`,
    `\`define ${name}_WORD  (${width}-1):0`,
  ];
  let total = 0;
  const fields = (isReversed ? members.reverse() : members).flatMap(({ name, width }) => {
    const low = total;
    total += width;
    return [...sizes(name, width), `\`define ${name} ${width === 1 ? low : `${total - 1}:${low}`}`];
  });
  return linesText([...sizes(struct, total), ...fields]);
}
