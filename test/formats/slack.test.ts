import assert from 'node:assert/strict';
import { stripeOf } from '../../src/cards/stripe.js';
import { readPost } from '../../src/formats/read-post.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';

describe('telling Slack’s format from others', () => {
  const formats: Record<string, object[]> = {
    slack: [
      { text: 'a', replace_original: false, delete_original: false },
      { text: 'a', props: { from_webhook: 'true' }, priority: { priority: 'urgent' } },
      { text: 'a', fallback: 'a' },
      { text: 'a', response_type: 'in_channel', unheard_of: 1 },
      { text: 'see <https://ci.example/1|the build>' },
      { text: '<!here> look' },
      { text: '<!subteam^S1|@ops> look' },
      { text: 'ask <@U024BE7LH|ada>' },
      { text: 'in <#C024BE7LR>' },
    ],
    messageCard: [
      { text: '*a* and <b>b</b>' },
      { text: '<https://ci.example/1> a | b' },
      { text: '<!DOCTYPE html><!-- here --> <# comment #>' },
      { title: 'a', text: '<!here>' },
      { text: 'a', themeColor: 'f00', username: 'b', attachments: [{ text: 'c' }] },
    ],
    factCard: [{ text: 'a', priority: 'high', host: 'db1' }],
  };
  for (const [format, payloads] of Object.entries(formats))
    for (const payload of payloads)
      it(`reads ${JSON.stringify(payload)} as ${format}`, () => {
        assert.equal(readPost(payload).format, format);
      });
});

describe('what a Slack message shows', () => {
  it('is its text, and none of its settings', () => {
    const { card, warnings } = drawn({ text: 'Done', replace_original: true, props: { a: 'b' } });
    assert.deepEqual([linesOf(card), warnings], [['Done'], []]);
  });

  it('names those whom a bare text calls', () => {
    assert.deepEqual(linesOf(drawn({ text: '<!here> ask <@U1|ada>' }).card), ['@here ask @ada']);
  });

  it('has its name, emoji, priority and picture beside the hook’s name', () => {
    const icon_url = 'https://ci.example/icon.png';
    const priority = { priority: 'urgent', requested_ack: true };
    const { card, warnings } = drawn(
      { text: 'Done', username: 'CI', icon_emoji: ':rocket:', icon_url, priority },
      'Builds',
    );
    assert.deepEqual(
      [linesOf(card), elementsOf(card, 'Image').map(({ url }) => url), warnings],
      [['🚀 Builds · CI · URGENT', 'Done'], [icon_url], []],
    );
  });

  it('leaves out a workspace’s own emoji, and a picture that is none', () => {
    const { card } = drawn({ text: 'a', icon_emoji: ':our-logo:', icon_url: 'file:///a' }, 'CI');
    assert.deepEqual([linesOf(card), elementsOf(card, 'Image')], [['CI', 'a'], []]);
  });

  it('has each attachment’s exact colour', () => {
    const stripes = (payload: object): unknown[] =>
      elementsOf(drawn(payload).card, 'Container').flatMap((box) => box.backgroundImage ?? []);
    const purple = { text: 'a', color: '#764fa5' };
    assert.deepEqual(stripes({ attachments: [purple] }), [stripeOf('#764fa5')]);
    assert.deepEqual(stripes({ ...purple, fallback: 'a' }), [stripeOf('#764fa5')]);
    assert.deepEqual(stripes({ attachments: [purple, { text: 'b', color: 'danger' }, 'c'] }), [
      stripeOf('#764fa5'),
      stripeOf('#a30200'),
    ]);
  });
});
