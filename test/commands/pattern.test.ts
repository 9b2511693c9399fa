import assert from 'node:assert/strict';
import { Pattern } from '../../src/commands/pattern.js';
import { splitWords } from '../../src/commands/words.js';

const parse = (source, text) => new Pattern(source).parse(text, splitWords(text));

describe('command patterns', () => {
  const calls = [
    ['a <x> <y>', 'a "one two" “three four”', { x: 'one two', y: 'three four' }],
    ['a <x> <y>', "a 'it's here' don't", { x: "it's here", y: "don't" }],
    ['a <x> <y>', 'a "open 5"x', { x: '"open', y: '5"x' }],
    ['a <x>', 'a ""', { x: '' }],
    ['a <x> [y]', 'a 007', { x: '007' }],
    ['a <n:number> [m:number]', 'a -1.5 2', { n: -1.5, m: 2 }],
    ['a <x> <rest...>', 'a 1 say "it"\n  again', { x: '1', rest: 'say "it"\n  again' }],
    ['a <rest...>', 'a „all of it“', { rest: 'all of it' }],
  ];
  for (const [source, text, args] of calls) {
    it(`read ${JSON.stringify(text)} by ${source}`, () =>
      assert.deepEqual(parse(source, text), { args }));
  }

  it('say what is wrong with a call', () => {
    assert.equal(parse('a <x>', 'a').problem, '<x> is missing.');
    assert.equal(parse('a <n:number>', 'a 0x10').problem, '<n> must be a number.');
    assert.match(parse('a <x>', 'a 1 2').problem, /Put quotes/);
  });

  it('are refused when they make no sense', () => {
    for (const source of ['', '<x>', 'a [x] <y>', 'a <x...> <y>', 'a <x> b', 'a <x:date>']) {
      assert.throws(() => new Pattern(source), /pattern .* is wrong/, source);
    }
  });
});
