import assert from 'node:assert/strict';
import type { Card } from '../../src/cards/card.js';
import { digestEntry } from '../../src/cards/digest.js';
import { fitCards } from '../../src/cards/fit.js';
import { TEAMS_SIZE, WORKFLOWS_SIZE } from '../../src/cards/size.js';
import { openFactCard } from '../../src/formats/fact-card.js';
import { Fields } from '../../src/formats/fields.js';
import { problemsOf } from '../support/card-parser.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';

const buttons = (card: Card): unknown[] => card.actions?.map(({ title }) => title) ?? [];

const run = {
  action: 'completed',
  sender: { login: 'ada', html_url: 'https://git.example/ada' },
  repository: { full_name: 'shop/api', description: 'The shop', id: 7 },
  check_run: {
    url: 'https://api.git.example/runs/4',
    html_url: 'https://git.example/runs/4',
    name: 'Unit tests',
    status: 'completed',
    conclusion: 'failure',
    output: { text: 'Two tests failed', runner: { pool: { label: 'large-linux' } } },
    token: 'made-up-token',
  },
};

describe('nested JSON', () => {
  it('leads with its title, state, text, facts and link', () => {
    const { card, summary, warnings } = drawn(run);
    assert.deepEqual(linesOf(card.body), [
      ...['Unit tests', 'Two tests failed'],
      ...[
        'Conclusion',
        'failure',
        'Status',
        'completed',
        'Repository',
        'shop/api',
        'Sender',
        'ada',
      ],
    ]);
    assert.deepEqual(buttons(card), ['Open check run', 'Details']);
    assert.equal(card.actions[0].url, 'https://git.example/runs/4');
    assert.deepEqual(
      [card.body[0].style, summary],
      ['attention', 'Unit tests · failure · shop/api'],
    );
    assert.deepEqual([problemsOf(card), warnings], [[], []]);
  });

  it('folds the rest, with secrets masked, and still packs into a digest', () => {
    const { card, summary } = drawn(run);
    assert.ok(linesOf(card.actions).includes('large-linux'));
    assert.doesNotMatch(JSON.stringify(card), /made-up-token/);
    assert.ok(digestEntry({ id: 'e0', summary, card }));
  });

  it('leads with facts when it has no title', () => {
    const { card, summary } = drawn({
      hook: { name: 'web', config: { format: 'json' } },
      repository: { full_name: 'shop/api' },
    });
    assert.deepEqual(linesOf(card.body).slice(0, 2), ['Repository', 'shop/api']);
    assert.match(summary, /^Repository: shop\/api/);
  });

  it('is searched inside a string too', () => {
    const Message = JSON.stringify({ AlarmName: 'Queue depth', NewStateValue: 'ALARM' });
    const { card } = drawn({ Type: 'Notification', Message });
    assert.deepEqual([linesOf(card.body)[0], card.body[0].style], ['Queue depth', 'attention']);
  });

  it('takes no state from one record of several', () => {
    const step = (status: string): object => ({ status, host: { name: 'a' } });
    const { card } = drawn({ title: 'Nightly', steps: [step('ok'), step('failed')] });
    assert.equal(card.body[0].style, undefined);
  });

  for (const limit of [TEAMS_SIZE, WORKFLOWS_SIZE]) {
    it(`keeps its lead first and its details folded over several cards of ${limit.bytes}`, () => {
      const files = Array.from({ length: 2000 }, (_, n) => ({ path: `src/file-${n}.ts`, size: n }));
      const parts = fitCards(drawn({ ...run, files }).cards, limit);
      assert.ok(parts.length > 1);
      assert.equal(linesOf(parts[0])[0], 'Unit tests');
      assert.equal(elementsOf(parts[0], 'Action.OpenUrl')[0].url, 'https://git.example/runs/4');
      const folded = JSON.stringify(elementsOf(parts, 'Action.ShowCard'));
      assert.ok(files.every(({ path }) => folded.includes(path)));
    });
  }

  it('is all in the open in a command’s answer', () => {
    const [card] = openFactCard.read(new Fields(run)).draw({ warn: () => undefined });
    assert.deepEqual(buttons(card), []);
    assert.ok(linesOf(card.body).includes('large-linux'));
  });
});

describe('flat JSON', () => {
  it('needs no fold while it is small', () => {
    const { card } = drawn({ title: 'Backup', size: 3, buildUrl: 'https://ci.example/3' });
    assert.deepEqual([linesOf(card), buttons(card)], [['Backup', 'Size', '3'], ['Open build']]);
  });

  it('shows a bare list of records as its table', () => {
    const { card } = drawn(Array.from({ length: 20 }, (_, n) => ({ host: `h${n}`, load: n })));
    assert.deepEqual([buttons(card), linesOf(card.body).includes('h19')], [[], true]);
  });
});
