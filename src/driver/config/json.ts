/** JSON that may have comments and trailing commas. */
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { SourceError } from '../../source/diagnostics.js';
import type { Location, Source } from '../../source/source.js';

/** The keys and array indexes that lead to a value. */
export type JsonPath = readonly (string | number)[];

const causes: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'expected punctuation, a number, `true`, `false` or text in double quotes',
  InvalidNumberFormat: 'a number is malformed',
  UnexpectedEndOfNumber: 'a number is malformed',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected `:`',
  CommaExpected: 'expected `,`',
  CloseBraceExpected: 'expected `}`',
  CloseBracketExpected: 'expected `]`',
  EndOfFileExpected: 'expected the end of the file',
  UnexpectedEndOfComment: 'a comment is not closed',
  UnexpectedEndOfString: 'a string is not closed',
  InvalidUnicode: '`\\u` takes four hexadecimal digits',
  InvalidEscapeCharacter: 'a string has an unknown escape; write a path with `/` or `\\\\`',
  InvalidCharacter: 'a string has a control character',
};

export class JsonDocument {
  /** An empty object for a text of only white space and comments. */
  readonly value: unknown;
  private readonly root: Node | undefined;

  /** Throws SourceError at the first fault. */
  constructor(private readonly source: Source) {
    const errors: ParseError[] = [];
    this.root = parseTree(source.text.trimEnd(), errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (first) {
      const name = printParseErrorCode(first.error);
      throw new SourceError('usage', source.at(first.offset), `this is not JSON: ${causes[name] ?? name}`);
    }
    this.value = this.root ? getNodeValue(this.root) : {};
  }

  /** Where a value stands; for the value of a key, where that key does. */
  placeOf(path: JsonPath): Location {
    const node = this.root && findNodeAtLocation(this.root, [...path]);
    return this.source.at((node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0);
  }

  /** Where the first key or string with this text stands. */
  find(text: string): Location | undefined {
    const pending = this.root ? [this.root] : [];
    for (let node = pending.pop(); node; node = pending.pop()) {
      if (node.value === text) return this.source.at(node.offset);
      for (const child of node.children?.toReversed() ?? []) pending.push(child);
    }
    return undefined;
  }
}
