import { lex } from '../../syntax/lexer.js';
import { T } from '../../syntax/tokens.js';
import type { Rule, RuleFinding } from '../rule.js';

/** The parser takes these for names, since they mean something only in a configuration, a class or a property. */
const verilogWords = new Set('cell design incdir include instance liblist library use'.split(' '));
const systemVerilogWords = new Set('global soft strong weak'.split(' '));

/** Whether a connection is a keyword with at most selects. `event[3:0]` parses, as a type. */
export function isKeywordAlone(text: string): boolean {
  const word = /^\s*([a-z]\w*)\s*(?:$|\[|\/[/*])/.exec(text)?.[1];
  return word !== undefined && lex(word).tokens[0]?.tokenType !== T.Name;
}

/** `syntax`: a keyword that stands for a net, where the parser has let it pass. Tools differ on these words. */
export const keyword: Rule = ({ database, nets, report }) => {
  const { isSystemVerilog } = database.scope.environment.tree;
  const isReserved = (name: string): boolean =>
    verilogWords.has(name) || (isSystemVerilog && systemVerilogWords.has(name));
  const finding = (word: string, position: number): RuleFinding => ({
    code: 'syntax',
    signal: word,
    message: `\`${word}\` is a keyword, so it cannot be a name`,
    position,
    isForGeneratedText: true,
  });
  const findings = nets
    .filter(({ name }) => isReserved(name))
    .map(({ name, declarations, uses }) => finding(name, declarations[0]?.start ?? uses[0]?.position ?? 0));
  for (const { name, position, pins } of database.instances) {
    if (isReserved(name)) findings.push(finding(name, position));
    for (const { expression, text, position: at } of pins) {
      const isName = expression?.kind === 'reference' && expression.name !== 'default';
      const word = expression && !isName && isKeywordAlone(text) ? /\w+/.exec(text)?.[0] : undefined;
      if (word && word !== 'null') findings.push(finding(word, at));
    }
  }
  findings.forEach(report);
};
