import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cleanText } from '../../src/bot/clean-text.js';
import { splitWords } from '../../src/commands/words.js';
import { maskSecrets } from '../../src/formats/mask.js';
import { HooklineError } from '../../src/runtime/errors.js';
import { parseLenientJson } from '../../src/text/lenient-json.js';
import { drawn } from '../support/drawn.js';

const SEEDED = { seed: 6, numRuns: 1000 };
const KEYS = (
  '@type type title text summary themeColor sections facts name value images image potentialAction targets target uri inputs actions choices id ' +
  'attachments contentType content body blocks fields elements accessory ts alerts labels annotations status startsAt data essentials alertId ' +
  'alertContext condition allOf properties SearchResults tables rows columns ruleName state evalMatches items buttons __proto__ constructor'
).split(' ');
const WORDS = [
  'MessageCard',
  'AdaptiveCard',
  'ActionCard',
  'HttpPOST',
  'OpenUri',
  'DateInput',
  'MultichoiceInput',
  'section',
  'rich_text',
  'context',
  'image',
  'application/vnd.microsoft.card.receipt',
  'resolved',
  '${x}',
  '**',
  '<b',
  '\ud800',
  '\uFDD0',
  '',
  'https://x.example/%',
  '{"a":1}',
  '2026-13-45T00:00:00Z',
];
const { payload } = fc.letrec((tie) => ({
  payload: fc.dictionary(fc.constantFrom(...KEYS), tie('value'), { minKeys: 1, maxKeys: 8 }),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...WORDS, null, true, 0, -1, 1e300),
    tie('payload'),
    fc.array(tie('value'), { maxLength: 3 }),
  ),
}));
const shaped = fc
  .tuple(fc.nat(6), payload)
  .map(
    ([kind, inner]) =>
      [
        inner,
        { sections: [inner] },
        { text: 'a', potentialAction: [inner] },
        { blocks: [inner] },
        { alerts: [{ labels: { a: 1 }, ...inner }] },
        { data: { essentials: inner, alertContext: inner } },
        { attachments: [{ contentType: 'application/vnd.microsoft.card.hero', content: inner }] },
      ][kind],
  );

function drawsOrRefuses(input) {
  try {
    assert.ok(drawn(input).summary);
  } catch (error) {
    if (!(error instanceof HooklineError)) throw error;
  }
}

describe('the parsers, fuzzed', () => {
  it('draw or refuse any payload made of known fields, and never crash', () => {
    fc.assert(
      fc.property(
        shaped,
        (value) => (drawsOrRefuses(JSON.stringify(value)), void maskSecrets(value)),
      ),
      SEEDED,
    );
  });

  it('draw or refuse any bytes, and any damaged JSON', () => {
    const damaged = fc
      .tuple(fc.json(), fc.nat(40), fc.constantFrom(...'"\'\\\n{}[],:/*'))
      .map(([json, at, mark]) => `{"text":${json.slice(0, at)}${mark}${json.slice(at)}}`);
    fc.assert(fc.property(fc.oneof(fc.uint8Array(), damaged), drawsOrRefuses), SEEDED);
  });

  it('read strict JSON leniently just as JSON.parse does', () => {
    const strict = fc.json({ stringUnit: 'binary' }).filter((json) => !/\d{16}/.test(json));
    fc.assert(
      fc.property(strict, (json) =>
        assert.deepEqual(parseLenientJson(`/**/${json}`), JSON.parse(json)),
      ),
      SEEDED,
    );
  });

  it('give a command exactly what was typed, however Teams escaped it', () => {
    const typed = fc
      .array(fc.constantFrom('a', ' b', '<b>', '</at>', '&', '&lt;', '"', '“', '😀', '\nc'), {
        minLength: 1,
      })
      .map((pieces) => pieces.join('').trim());
    fc.assert(
      fc.property(typed, (text) => {
        const escaped = text
          .replaceAll('&', '&amp;')
          .replaceAll('<', '&lt;')
          .replaceAll('\n', '<br>');
        assert.equal(cleanText({ text: `<at>Bot</at>&nbsp;<div>${escaped}` }).text, text);
        for (const word of splitWords(text)) assert.ok(text.includes(word.text, word.start));
      }),
      SEEDED,
    );
  });
});
