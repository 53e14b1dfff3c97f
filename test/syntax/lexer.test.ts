import { Lexer } from 'chevrotain';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findComments, lex } from '../../src/syntax/lexer.js';
import { endOf, spellingOf, T, type Token, vocabulary } from '../../src/syntax/tokens.js';

const reference = new Lexer(vocabulary, { positionTracking: 'onlyOffset', skipValidations: true });
const characters = [...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)), 'é', '\udc80', '😀'];
const fragments = [
  ...['module', 'input', 'a_1$', '\\a+b ', '$bits', "8'h ff", "'0", "'{", '1.5e3', '10ns', '"a\\"b"', '<<<=', '.*'],
  ...['(*', '*)', '(*)', '/*', '*/', '//', '\n', ' ', '`define ', '`timescale 1ns/1ps', '`resetall', '`A', '\\\n'],
];

function expectSameAsChevrotain(text: string) {
  const { tokens, groups } = reference.tokenize(text);
  const kindOf = ({ tokenType, image }: Token) => spellingOf(tokenType, image)?.type ?? tokenType;
  const spanOf = (token: Token) => ({ start: token.startOffset, end: endOf(token) });
  const lexed = lex(text);
  expect(findComments(text)).toEqual(lexed.comments);
  expect({
    ...lexed,
    tokens: lexed.tokens.map(({ image, startOffset, tokenType }) => [image, startOffset, tokenType.name]),
  }).toEqual({
    tokens: tokens.map((token) => [token.image, token.startOffset, kindOf(token).name]),
    comments: groups.comments.map(spanOf),
    attributes: groups.attributes.map(spanOf),
    hasDirectives: tokens.some(({ tokenType }) => tokenType === T.Directive || tokenType === T.Define),
  });
}

test('each character starts, and goes on with, what the patterns say', () => {
  for (const character of characters) {
    for (const text of [character, `a${character}a`, `${character}1 `, `${character}=`]) expectSameAsChevrotain(text);
  }
});

test('any text gives the tokens that chevrotain’s lexer gives', () => {
  const piece = fc.oneof(fc.constantFrom(...fragments), fc.constantFrom(...characters));
  const property = fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => expectSameAsChevrotain(pieces.join('')));
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('more words than are remembered keep their spellings and kinds', () => {
  const words = Array.from({ length: 80_000 }, (_, index) => (index % 1000 ? `net_${index}` : 'wire'));
  const { tokens } = lex(words.join(' '));
  expect(tokens.map(({ image }) => image).join(' ')).toBe(words.join(' '));
  expect(tokens.filter(({ tokenType }) => tokenType === T.NetType)).toHaveLength(80);
});

test('positions start at the base', () => {
  expect(lex(' a /*b*/', 100)).toMatchObject({ tokens: [{ startOffset: 101 }], comments: [{ start: 103, end: 108 }] });
});
