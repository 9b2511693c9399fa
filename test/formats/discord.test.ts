import assert from 'node:assert/strict';
import { readPost } from '../../src/formats/read-post.js';
import { elementsOf, linesOf } from '../support/cards.js';
import { drawn } from '../support/drawn.js';

const shown = (payload) => linesOf(drawn(payload).card).join('\n');

describe('Discord-shaped posts', () => {
  it('draws all of an embed', () => {
    const embed = {
      title: 'Down',
      color: 15548997,
      author: { name: 'Monitor' },
      description: 'No answer',
      fields: [{ name: 'Host', value: 'web-1', inline: true }],
      image: { url: 'https://example.com/graph.png' },
      footer: { text: 'v2' },
      timestamp: '2026-03-01T10:00:00Z',
    };
    const payload = { username: 'Uptime', content: null, embeds: [embed] };
    assert.match(
      shown(payload),
      /Uptime[^]*Monitor[^]*Down[^]*No answer[^]*web-1[^]*v2 · 2026-03-01 10:00:00 UTC/,
    );
    assert.deepEqual(drawn(payload).warnings, []);
    assert.equal(elementsOf(drawn(payload).card, 'Image').length, 1);
    const labels = Object.fromEntries(readPost(payload).labels());
    assert.deepEqual([labels.format, labels.tone, labels.Host], ['discord', 'attention', 'web-1']);
  });

  it('shows its references as plain text, and mentions nobody', () => {
    const payload = {
      content: '@everyone <@!12> <:our_logo:34> <t:86400:D> ||late|| <b>x</b>\n-# small',
    };
    assert.match(shown(payload), /@everyone @12 :our_logo: 1970-01-02 late <b>x<\/b>\s+small/);
    assert.equal(drawn(payload).card.msteams.entities, undefined);
  });

  it('leaves an uploaded picture to its file', () => {
    const { card, warnings } = drawn({
      embeds: [{ title: 'Shot', image: { url: 'attachment://a.png' } }],
      attachments: [{ id: 0, filename: 'a.png' }],
    });
    assert.doesNotMatch(JSON.stringify(card), /a\.png/);
    assert.deepEqual(warnings, []);
  });

  it('leaves other senders’ JSON alone', () => {
    for (const payload of [
      { content: 'x', order: 7 },
      { text: 'x', username: 'y' },
      { content: { a: 1 } },
    ])
      assert.notEqual(readPost(payload).format, 'discord');
  });
});
