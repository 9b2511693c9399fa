import assert from 'node:assert/strict';
import { fitCards, MAX_PARTS } from '../../src/cards/fit.js';
import { TEAMS_SIZE, WORKFLOWS_SIZE } from '../../src/cards/size.js';
import { LIMITS } from '../formats/whole-path.js';
import { problemsOf } from '../support/card-parser.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';

const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(`n${index}n`));
const numbersIn = (cards) => linesOf(cards).join(' ').match(/n\d+n/g);

describe('fitting cards to size', () => {
  const payloads = {
    sections: [300, (all) => ({ sections: all.map((n) => ({ title: n, text: 'x'.repeat(200) })) })],
    facts: [
      2000,
      (all) => ({ sections: [{ facts: all.map((n) => ({ name: 'Fact', value: n })) }] }),
    ],
    'one paragraph': [12_000, (all) => ({ text: all.join(' ') })],
    'text in a wide script': [3000, (all) => ({ text: all.join('界😀'.repeat(5)) })],
    code: [8000, (all) => ({ text: `<pre>${all.join('\n')}</pre>` })],
    'a table': [500, (all) => ({ text: `|a|b|\n|-|-|\n${all.map((n) => `|${n}|x|`).join('\n')}` })],
    'one long fact': [
      9000,
      (all) => ({ sections: [{ facts: [{ name: 'my_log', value: all.join('_ ') }] }] }),
    ],
    'a sender’s own card': [
      900,
      (all) => ({
        type: 'AdaptiveCard',
        body: [
          {
            type: 'Container',
            items: all.map((text) => ({ type: 'TextBlock', text, wrap: true })),
          },
        ],
      }),
    ],
  };
  for (const [name, [count, make]] of Object.entries(payloads)) {
    it(`splits ${name} with nothing lost, repeated or out of order`, () => {
      const all = numbered(count, String);
      for (const limit of [TEAMS_SIZE, WORKFLOWS_SIZE]) {
        const parts = fitCards(drawn(make(all)).cards, limit);
        assert.ok(parts.length > 1);
        for (const part of parts)
          assert.ok(
            limit.measure(part) <= limit.bytes && JSON.stringify(part).search(/\\ud[89a-f]/) < 0,
          );
        assert.deepEqual(numbersIn(parts), all);
        assert.deepEqual(parts.flatMap(problemsOf), []);
      }
    });
  }

  it('keeps the buttons on the first card, and each mention with its text', () => {
    const potentialAction = [
      { '@type': 'OpenUri', name: 'Open', targets: [{ uri: 'https://x.example' }] },
    ];
    const parts = fitCards(
      drawn({ text: `${'word '.repeat(9000)}\n\n<at>ada@example.com</at>`, potentialAction }).cards,
      TEAMS_SIZE,
    );
    assert.deepEqual(
      parts.map((part) => elementsOf(part, 'Action.OpenUrl').length),
      [1, 0],
    );
    assert.deepEqual(
      parts.map((part) => part.msteams.entities.length),
      [0, 1],
    );
  });

  it('cuts visibly at the cap', () => {
    const parts = fitCards(drawn({ text: 'word '.repeat(200_000) }).cards, TEAMS_SIZE);
    assert.equal(parts.length, MAX_PARTS);
    assert.match(linesOf(parts).at(-1), /Cut short.*message log/);
  });

  it('ends within every limit, whatever a card’s own properties hold', () => {
    const body = [{ type: 'TextBlock', text: 'Hello' }];
    for (const limit of LIMITS) {
      for (const length of [300, 700, 1400, 13_000, 19_000, 39_000, 40_000, 100_000]) {
        for (const name of ['version', 'speak', 'msteams']) {
          const parts = fitCards(
            [{ type: 'AdaptiveCard', body, [name]: '1'.repeat(length) }],
            limit,
          );
          assert.equal(linesOf(parts)[0], 'Hello');
          assert.equal(parts.length, 1);
          assert.ok(limit.measure(parts[0]) <= limit.bytes);
        }
      }
    }
  });

  it('gives a card even when nothing on it can be shown', () => {
    const huge = 'x'.repeat(100_000);
    for (const body of [
      [huge],
      [{ type: 'Table', rows: [], id: huge }],
      [{ type: huge }, { type: huge }],
    ]) {
      const parts = fitCards([{ type: 'AdaptiveCard', body, actions: [null] }], TEAMS_SIZE);
      assert.match(linesOf(parts).join('\n'), /^One part is too large[^\n]*$/);
    }
  });

  it('says so when one element cannot be divided', () => {
    const body = [
      { type: 'Chart.Line', data: numbered(20_000, String) },
      { type: 'TextBlock', text: 'After' },
    ];
    const parts = fitCards([{ type: 'AdaptiveCard', body }], TEAMS_SIZE);
    assert.deepEqual(linesOf(parts), [
      'One part is too large for Teams. It is in the hook’s message log.',
      'After',
    ]);
  });
});
