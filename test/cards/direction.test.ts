import assert from 'node:assert/strict';
import { digestCard, digestEntry } from '../../src/cards/digest.js';
import { objectsIn } from '../../src/text/json.js';
import { problemsOf } from '../support/card-parser.js';
import { linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';

const HEBREW = 'הגיבוי נכשל בשרת db-2 הלילה שוב.';
const marked = (card: unknown): string[][] =>
  objectsIn(card)
    .filter(({ rtl }) => rtl === true)
    .map(linesOf);

describe('direction', () => {
  it('is right to left where most words are, in every format', () => {
    for (const payload of [
      { text: HEBREW },
      { title: 'فشل النسخ', text: 'https://example.com/a/long/address' },
      { attachments: [{ color: 'danger', text: HEBREW }] },
      { message: HEBREW, host: 'db-2' },
    ]) {
      const { card } = drawn(payload, 'Nightly backups of the shop');
      assert.equal(card.rtl, true, JSON.stringify(payload));
      assert.deepEqual(problemsOf(card), []);
    }
  });

  it('is not changed by a name', () => {
    for (const text of ['محمد عبد الرحمن approved', 'Ticket closed by דנה כהן.', 'Owner: דנה'])
      assert.deepEqual(marked(drawn({ text }).card), []);
  });

  it('marks one sentence on a card that runs left to right', () => {
    const { card } = drawn({ title: 'The backup has failed', text: HEBREW });
    assert.deepEqual(marked(card), [[HEBREW]]);
  });

  it('is each entry’s own in a digest', () => {
    const entries = [HEBREW, 'Done'].map((text, index) =>
      digestEntry({ id: `e${index}`, ...drawn({ text }) }),
    );
    const card = digestCard('Backups', entries);
    assert.deepEqual(marked(card), [[HEBREW]]);
    assert.deepEqual(problemsOf(card), []);
  });
});
