import assert from 'node:assert/strict';
import { linesOf } from '../../support/cards.js';
import { drawn } from '../../support/drawn.js';

describe('a MessageCard’s facts', () => {
  it('keep their labels, however they are spelt', () => {
    for (const facts of [
      [{ key: 'Region', value: 'north-2' }],
      [{ Label: 'Region', Text: 'north-2' }],
      [{ name: '', title: 'Region', value: 'north-2' }],
      [{ property: 'Region', value: 'north-2' }],
      [{ Region: 'north-2' }],
      [['Region', 'north-2']],
      { Region: 'north-2' },
    ]) {
      const { card, summary, warnings } = drawn({ sections: [{ facts }] });
      assert.deepEqual(linesOf(card), ['Region', 'north-2'], JSON.stringify(facts));
      assert.equal(summary, 'Region north-2');
      assert.deepEqual(warnings, []);
    }
  });

  it('may be an object that has a key called Name', () => {
    const { card } = drawn({ sections: [{ facts: { Name: 'web-1', Errors: 0 } }] });
    assert.deepEqual(linesOf(card), ['Name', 'web-1', 'Errors', '0']);
  });
});
