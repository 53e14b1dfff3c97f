import { limits } from '../../../source/limits.js';

/**
 * Looks at the end of the tokens so far, knowing the one that comes next, and folds it in place if it can.
 * `stop` ends the pass: nothing further right is folded by this rule.
 */
type Fold = (tokens: string[], next: string) => 'stop' | undefined;

// Emacs folds constants only between an opener and a closer, with no blank at either: `[8-1:0]`, but not `[ 8-1 :0]`.
const openers = '[({:';
const closers = '])}:';
const additive = '+-<>';
const arithmetic = `*/${additive}`;

// Limits on what is folded. No real range reaches them, and arithmetic beyond them would be slow.
const mostDigits = 100;
const longestShift = 256n;

const tokenPattern = /\d[\d_]*[eE][-+]\d+|[\w$`]+|[ \t]+|\*\*|<<<?|>>>?|[^]/g;

const isBlank = (token: string | undefined): boolean => token !== undefined && /^[ \t]/.test(token);
const isAmong = (characters: string, character: string | undefined): boolean =>
  !!character && characters.includes(character);

function numberIn(token: string | undefined): bigint | undefined {
  return token !== undefined && token.length <= mostDigits && /^\d+$/.test(token) ? BigInt(token) : undefined;
}

/** The index of the token before `index`, past blanks. */
function before(tokens: readonly string[], index: number): number {
  return isBlank(tokens[index - 1]) ? index - 2 : index - 1;
}

function follows(characters: string, tokens: readonly string[], index: number): boolean {
  return isAmong(characters, tokens[index - 1]?.at(-1));
}

/** Two numbers and an operator, at the end of the tokens. */
interface Operation {
  readonly start: number;
  readonly left: bigint;
  readonly operator: string;
  readonly right: bigint;
}

function lastOperation(tokens: readonly string[], operators: readonly string[]): Operation | undefined {
  const middle = before(tokens, tokens.length - 1);
  const operator = tokens[middle] ?? '';
  if (!operators.includes(operator)) return undefined;
  const start = before(tokens, middle);
  const [left, right] = [numberIn(tokens[start]), numberIn(tokens.at(-1))];
  return left === undefined || right === undefined ? undefined : { start, left, operator, right };
}

/** The operators between an operand and the operand or bracket before it: prefixes, and then the one that joins. */
function operatorsBefore(tokens: readonly string[], start: number): { prefixes: string[]; infix: string } {
  const operators: string[] = [];
  let index = before(tokens, start);
  for (; /^[-+*/%~!&|^<>=\n]/.test(tokens[index] ?? ''); index = before(tokens, index)) {
    if (tokens[index] !== '\n') operators.push(tokens[index] ?? '');
  }
  if (!/[\w$)\]}]$/.test(tokens[index] ?? '')) return { prefixes: operators, infix: '' };
  const spelled = operators.reverse().join(' ');
  const infix = /^(?:[!=] =(?: =)?|[<>] =|& &|\| \||~ \^|\^ ~|\S*)/.exec(spelled)?.[0] ?? '';
  return { prefixes: operators.slice(infix.split(' ').length), infix };
}

const isSign = (operator: string | undefined): boolean => operator === '+' || operator === '-';

const dropParentheses: Fold = (tokens, next) => {
  const start = tokens.length - 3;
  const word = tokens[start + 1] ?? '';
  if (tokens.at(-1) !== ')' || tokens[start] !== '(' || !/^\w+$/.test(word)) return;
  if (follows(openers + arithmetic, tokens, start) && isAmong(`${closers}${arithmetic}.`, next[0])) {
    tokens.splice(start, 3, word);
  }
};

const foldLogarithm: Fold = (tokens, next) => {
  if (tokens.at(-1) !== ')' || tokens.at(-3) !== '(') return;
  const start = before(tokens, tokens.length - 3);
  const value = numberIn(tokens.at(-2));
  if (value === undefined || tokens[start] !== '$clog2') return;
  if (follows(openers + arithmetic, tokens, start) && isAmong(closers + arithmetic, next[0])) {
    tokens.splice(start, Infinity, String(value <= 1n ? 0 : (value - 1n).toString(2).length));
  }
};

const foldProduct: Fold = (tokens, next) => {
  const operation = lastOperation(tokens, ['*', '/']);
  if (!operation) return undefined;
  const { start, left, operator, right } = operation;
  if (!follows(openers + arithmetic, tokens, start) || !isAmong(closers + arithmetic, next[0])) return undefined;
  if (operator === '/' && (right === 0n || left % right !== 0n)) return 'stop';
  // A number that belongs to a neighbouring operator, as in `W/2*4` or `2*3**W`, must stay apart unless the other is 1.
  const { prefixes, infix } = operatorsBefore(tokens, start);
  const leftIsTaken = ['/', '%', '**'].includes(infix) || !prefixes.every(isSign);
  const keepsValue =
    next === '**'
      ? left === 1n && operator === '*' && !leftIsTaken && !prefixes.includes('-')
      : right === 1n || !leftIsTaken;
  if (keepsValue) tokens.splice(start, Infinity, String(operator === '*' ? left * right : left / right));
  return undefined;
};

const foldSum: Fold = (tokens, next) => {
  const operation = lastOperation(tokens, ['+', '-']);
  if (!operation) return;
  const { start, left, operator, right } = operation;
  if (!follows(openers + additive, tokens, start) || !isAmong(closers + additive, next[0])) return;
  const sign = isSign(tokens[start - 1]) ? (tokens[start - 1] ?? '') : '';
  const { prefixes, infix } = operatorsBefore(tokens, start);
  if (sign && prefixes.length > 0 && right !== 0n) {
    // The sign is a prefix, so the number may belong to an operator further left, as in `W*-2+1` or `W- -2+1`.
    const negations = [infix, ...prefixes].filter((each) => each === '-').length - (sign === '-' ? 1 : 0);
    if (['*', '/', '%', '**'].includes(infix) || !prefixes.every(isSign) || negations % 2 !== 0) return;
  }
  const sum = (sign === '-' ? -left : left) + (operator === '-' ? -right : right);
  const newSign = sum < 0n ? '-' : sum > 0n && sign ? '+' : sign;
  tokens.length = start - sign.length;
  if (newSign) tokens.push(newSign);
  tokens.push(String(sum < 0n ? -sum : sum));
};

const foldShift: Fold = (tokens, next) => {
  const operation = lastOperation(tokens, ['<<', '>>', '<<<', '>>>']);
  if (!operation) return;
  const { start, left, operator, right } = operation;
  const isLeftward = operator.startsWith('<');
  if (isLeftward && right > longestShift) return;
  if (!follows(openers, tokens, start) || !isAmong(`${closers}<>`, next[0])) return;
  tokens.splice(start, Infinity, String(isLeftward ? left << right : left >> right));
};

/** Applies one rule wherever it fits, from the left. */
function pass(tokens: readonly string[], fold: Fold): string[] {
  const result: string[] = [];
  for (const [index, token] of tokens.entries()) {
    result.push(token);
    // A result can be the right operand of another fold, as in `2*3 * 4`.
    for (let count = Infinity; result.length < count;) {
      count = result.length;
      if (fold(result, tokens[index + 1] ?? '') === 'stop') return result.concat(tokens.slice(index + 1));
    }
  }
  return result;
}

function simplify(text: string): string {
  let tokens: string[] = text.match(tokenPattern) ?? [];
  // A round clears a level of parentheses, and every fold leaves fewer tokens. What lies too deep stays as written.
  for (let round = 0, count = Infinity; tokens.length < count && round <= limits.nesting.most; round++) {
    count = tokens.length;
    tokens = [dropParentheses, foldLogarithm, foldProduct, foldSum, foldShift].reduce(pass, tokens);
  }
  return tokens.join('');
}

const results = new Map<string, string>();
const mostResults = 50_000;

/** Folds the constants in a range such as `[(8)-1:0]` where verilog-mode does, unless that would change its value. */
export function simplifyRange(text: string): string {
  let result = results.get(text);
  if (result === undefined) {
    result = /[-+*/<>(]/.test(text) ? simplify(text) : text;
    if (results.size >= mostResults) results.clear();
    results.set(text, result);
  }
  return result;
}
