import assert from 'node:assert/strict';
import { objectsIn } from '../../src/text/json.js';
import { problemsOf } from '../support/card-parser.js';
import { cardOf, linesOf } from '../support/cards.js';
import { World } from '../support/world.js';
import { payloads } from './payloads.js';

// Which fields a reader of the original saw. Written apart from the converters, as their referee.
const SEEN = {
  messagecard:
    /^(title|text|activity(Title|Subtitle|Text|Image)|name|value|display|image|uri|url|price|total|tax|key)$/,
  alertmanager:
    /^(labels|annotations|generatorURL|externalURL|silenceURL|dashboardURL|panelURL|imageURL)$/,
  'azure-monitor':
    /^(alertRule|severity|description|configurationItems|metricName|metricValue|threshold|searchQuery|expression|dimensions|rows|title|communication|operationName|caller|customProperties|labels|annotations|Detect\w+|NormalValue|AlertData|linkTo\w*SearchResults(UI)?)$/i,
  slack: /^(text|pretext|title|value|footer|author_name|\w+_(link|icon)|image_url|url)$/,
};
SEEN.adaptive = SEEN.messagecard;
SEEN.grafana = new RegExp(`${SEEN.alertmanager.source}|^(ruleName|ruleUrl|metric)$`);
const UNSEEN = /^(headers|from|recipient|conversation|accessory|element)$/;

const RAW_MARKUP =
  /<\/?(a|b|br|p|em|strong|strike|h\d|ul|ol|li|pre|img|blockquote|tr|td)\b[^>]*>|\*\*\w|```|\\[_*-]|&nbsp;|!\[|<http|^#+ /;

function seenTexts(value, seen, isSeen = false) {
  if (typeof value !== 'object' || value === null)
    return isSeen && value !== null ? [String(value)] : [];
  return Object.entries(value).flatMap(([key, item]) => {
    // Slack shows no `text` beside blocks, and no button's `value`; ViewAction's `target` is a link.
    const hidden =
      UNSEEN.test(key) ||
      (key === 'text' && value.blocks) ||
      (key === 'value' && value.type === 'button');
    const isLink = key === 'target' && Array.isArray(item);
    const inherits = isSeen && !/^(type|emoji|verbatim)$/.test(key);
    return hidden ? [] : seenTexts(item, seen, inherits || isLink || seen.test(key));
  });
}

const LINK = /https?:\/\/[^\s"<>|)]+[^\s"<>|).,]/g;
const wordsIn = (text) =>
  text
    .replace(LINK, ' ')
    .replace(/<\/?\w+( [^>]*)?>|data:\S+|cid:\S+|:[a-z_]+:/g, ' ')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

describe('public payloads', () => {
  for (const { name, text } of payloads) {
    it(name, async () => {
      const world = await World.start();
      const hook = await world.addHook();
      const answer = await world.post(hook, text);
      if (name.endsWith('all-null.json'))
        return assert.equal(answer.text, 'Summary or Text is required.');
      assert.equal(answer.text, '1');
      assert.equal((await world.drained(hook))[0].status, 'delivered');

      const payload = JSON.parse(text);
      const cards = world.messages().map(cardOf);
      assert.ok(world.messages().every(({ content }) => content.summary));

      const own = objectsIn(payload).filter(({ type }) => type === 'AdaptiveCard');
      if (own.length > 0) {
        // A sender's own card passes through, and so do its faults; none may be added.
        assert.deepEqual(
          cards.map(({ body }) => body),
          own
            .filter((card) => !objectsIn(own.filter((other) => other !== card)).includes(card))
            .map(({ body }) => body),
        );
        assert.deepEqual(
          cards.flatMap(problemsOf).filter((problem) => !own.flatMap(problemsOf).includes(problem)),
          [],
        );
        return;
      }
      assert.deepEqual(cards.flatMap(problemsOf), []);
      for (const line of linesOf(cards)) assert.doesNotMatch(line, RAW_MARKUP);

      const shown = objectsIn(cards)
        .flatMap(Object.values)
        .filter((value) => typeof value === 'string')
        .join(' ');
      const shownWords = new Set(shown.toLowerCase().match(/[\p{L}\p{N}]+/gu));
      const texts = seenTexts(payload, SEEN[name.split('/')[0]]);
      assert.ok(texts.length > 0);
      assert.deepEqual(
        texts.flatMap(wordsIn).filter((word) => !shownWords.has(word.toLowerCase())),
        [],
      );
      assert.deepEqual(
        texts.flatMap((seen) => seen.match(LINK) ?? []).filter((link) => !shown.includes(link)),
        [],
      );
    });
  }
});
