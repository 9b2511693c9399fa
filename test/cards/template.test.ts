import assert from 'node:assert/strict';
import { CardTemplate } from '../../src/cards/template.js';
import { elementsOf, linesOf } from '../support/cards.js';

const expand = (body, data) => new CardTemplate({ type: 'AdaptiveCard', body }).card(data).body;
const block = (text) => ({ type: 'TextBlock', text });

describe('card templates', () => {
  it('show numbers as text, and missing values as nothing', () => {
    const body = [
      block('${n}'),
      block('a${missing}b${none}'),
      block('${missing}'),
      block('x${formatNumber(missing, 2)}'),
    ];
    assert.deepEqual(expand(body, { n: 0, none: null }), [block('0'), block('ab'), block('x')]);
  });

  it('keep their own Markdown while their data stays text', () => {
    const body = expand([block('**Order** ${id}')], { id: '[a](b) *c* ${n}', n: 1 });
    assert.deepEqual(linesOf(body), ['Order [a](b) *c* ${n}']);
    assert.deepEqual(
      elementsOf(body, 'TextRun').map(({ weight }) => weight),
      ['Bolder', undefined],
    );
    assert.deepEqual(linesOf(expand([block('${id}')], { id: '${n}', n: 1 })), ['${n}']);
  });

  it('do the same for facts, and drop those with no value', () => {
    const facts = [
      {
        type: 'FactSet',
        facts: [
          { title: 'A', value: '${a}' },
          { title: 'B', value: '${b}' },
        ],
      },
    ];
    assert.deepEqual(expand(facts, { a: 1 }), [
      { type: 'FactSet', facts: [{ title: 'A', value: '1' }] },
    ]);
    const risky = expand(facts, { a: '_x_' });
    assert.deepEqual([linesOf(risky), elementsOf(risky, 'FactSet')], [['A', '_x_'], []]);
  });

  it('can put data into a link', () => {
    const [line] = expand([block('[Open](${url})')], { url: 'https://x.example/a_b' });
    assert.equal(line.text, '[Open](https://x.example/a_b)');
  });
});
