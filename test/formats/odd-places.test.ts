import assert from 'node:assert/strict';
import { plainCard } from '../../src/cards/plain-card.js';
import { shownBy } from '../support/card-parser.js';
import { drawn } from '../support/drawn.js';

const str = JSON.stringify;
const text = { type: 'TextBlock', text: 'hi' };
const call = {
  type: 'Action.Http',
  title: 'Go',
  method: 'POST',
  url: 'https://api.example/x?k=made-up-key',
  headers: [{ name: 'Authorization', value: 'made-up-key' }],
};
const card = (body, actions?) => ({ type: 'AdaptiveCard', version: '1.4', body, actions });
const shown = (payload) => str(shownBy(drawn(payload).card));

describe('secrets in odd places', () => {
  const set = { type: 'ActionSet', actions: [call] };
  const payloads = {
    'serialised items': card([text, { type: 'Container', items: str([set]) }]),
    'a serialised element': card([text, str(set)]),
    'a serialised element that is cut off': card([text, str(set).slice(0, -3)]),
    'a card under the sender’s own key': { event: 'hi', teamsMessage: str(card([text], [call])) },
    'a type that is nearly right': card([text], [{ ...call, type: 'Action.HttpPost' }]),
    'JSON in a string': { event: 'hi', m: str({ password: 'made-up-key' }) },
  };
  for (const [name, payload] of Object.entries(payloads)) {
    it(`stay out of the card: ${name}`, () => {
      assert.match(shown(payload), /hi/);
      assert.doesNotMatch(str(drawn(payload)), /made-up-key/);
    });
  }

  it('stay out of a plain card, which keeps its inputs’ labels', () => {
    const hidden = { type: 'TextBlock', text: 'made-up-key', isVisible: false };
    const body = [hidden, { type: 'Input.Text', label: 'Why?' }, { type: 'Odd', fallback: text }];
    const plain = str(plainCard(card(body, [{ type: 'Odd', headers: call.headers }]), 'CI'));
    assert.match(plain, /Why\?.*"hi"/);
    assert.doesNotMatch(plain, /made-up-key/);
  });
});

describe('words in odd places', () => {
  const blankSection = { type: 'section', text: { type: 'mrkdwn', text: '' } };

  it('stand in for Slack blocks that are blank, and none at all are refused', () => {
    for (const block of [blankSection, { type: 'divider' }])
      assert.match(shown({ text: 'Deploy failed', blocks: [block] }), /Deploy failed/);
    assert.throws(
      () => drawn({ attachments: [{ color: 'danger', text: '' }] }),
      /Text is required/,
    );
  });

  it('are kept beside a card that an event carries', () => {
    const event = { message: 'Render failed', host: 'web1', payload: card([text]) };
    assert.match(shown(event), /Render failed.*web1.*hi/);
  });

  it('keep their HTML when only a common key hints at Slack', () => {
    assert.doesNotMatch(shown({ text: 'one<br>two', fallback: 'x' }), /<br>/);
  });

  it('keep the backslash of an account or a formula', () => {
    for (const typed of ['Login failed: acme\\nsmith', 'x \\neq y'])
      assert.equal(drawn({ text: typed }).summary, typed);
  });

  it('draw an input that has no id, and leave a button’s data alone', () => {
    const submit = { type: 'Action.Submit', title: 's', data: { type: 'HttpPost', url: 'u' } };
    const { body, actions } = drawn(card([{ type: 'Input.Text', label: 'Name' }], [submit])).card;
    assert.deepEqual([body.map(({ id }) => Boolean(id)), actions], [[true], [submit]]);
  });

  it('keep the padding before a table’s headings in a plain body', () => {
    assert.match(
      str(
        drawn('       total   used   free\nMem:   16      8      8\nSwap:  2       0      2\n')
          .card,
      ),
      /"[ \u00a0]{7}total/,
    );
  });
});
