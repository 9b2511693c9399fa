import { isCutShort, withBudget } from '../../cards/budget.js';
import { withAppended, type Card } from '../../cards/card.js';
import type { Warn } from '../../cards/markup/blocks.js';
import { withMentions, withoutStrayMentions } from '../../cards/mentions.js';
import { remark } from '../../cards/remarks.js';
import { summaryOfCard, summaryOfMarkup } from '../../cards/summary.js';
import type { Tone } from '../../cards/tone.js';
import { BrokenJson } from '../../runtime/errors.js';
import { isObject, objectsIn, tryParseJson, type JsonObject } from '../../text/json.js';
import { shallow } from '../../text/nesting.js';
import { isBlank, type Fields } from '../fields.js';
import { isOwnCard } from '../find-cards.js';
import type { Canvas, Format } from '../post.js';
import { withHttpButtons } from './http-actions.js';
import { repairCard } from './repair.js';
import { versionOf } from './version.js';
import { showsAnything } from './visible.js';
import { wordElements } from './words.js';

/** How much of a card is looked at while its sender waits. */
const PREVIEW_BYTES = 8000;
/** Fields of the envelope that senders put on the card itself. */
const WRAPPING = /^(contentType|contentUrl|entities)$/i;
const COLOURS: Tone[] = ['attention', 'warning', 'good', 'accent'];
const UNSEEN: Canvas = { warn: () => undefined, wire: () => ({ type: 'Action.Execute' }) };
const EMPTY = remark('The card that was sent has nothing to show.');

/** A sender's own Adaptive Card. A valid one passes through, unknown elements included. */
export const adaptiveCard: Format = {
  name: 'an Adaptive Card',

  matches: isOwnCard,

  read(payload) {
    const given = ownFields(payload);
    const preview = withBudget(PREVIEW_BYTES, () => {
      const card = drawable(given, UNSEEN.warn);
      // A summary must not be taken from a call's headers.
      if (card) return withHttpButtons(card, UNSEEN);
      return isCutShort() ? { type: 'AdaptiveCard' as const } : undefined;
    });
    if (!preview) return undefined;
    const title = summaryOfCard(preview);
    const summary = title ?? summaryOfMarkup([payload.text('fallbackText')]);
    return {
      summary: summary ?? 'New card',
      traits: () => ({ format: 'adaptivecard', title, tone: toneOfCard(preview) }),
      draw: (canvas) => [draw(given, canvas)],
    };
  },
};

/** The first colour that a container or a text has. */
function toneOfCard({ body }: Card): Tone | undefined {
  for (const { style, color } of objectsIn(body)) {
    const words = [style, color].map((word) => typeof word === 'string' && word.toLowerCase());
    const tone = COLOURS.find((colour) => words.includes(colour));
    if (tone) return tone;
  }
  return undefined;
}

function ownFields(payload: Fields): JsonObject {
  // All of it is passed on, so none is an unknown field.
  payload.rest();
  const own = Object.entries(payload.raw)
    .filter(([key, value]) => !isBlank(value) && !WRAPPING.test(key))
    .map(([key, value]) => [key, parsed(key, value)] as const);
  return { type: 'AdaptiveCard', ...Object.fromEntries(own) };
}

/** Scripts serialise a card's lists, and then the card around them. */
function parsed(key: string, value: unknown): unknown {
  if (typeof value !== 'string' || !/^(body|actions)$/i.test(key) || !/^\s*(\[\s*)?\{/.test(value))
    return value;
  const list = shallow(tryParseJson(value));
  // Shown as text, it would give away what its buttons send.
  if (list === undefined) throw new BrokenJson(`The card’s ${key} is text that is not valid JSON.`);
  return list;
}

/** The repaired card, with its words added if it would be blank. Undefined when it has none. */
function drawable(given: JsonObject, warn: Warn): Card | undefined {
  const card = repairCard(given, warn);
  if (showsAnything(card)) return card;
  const words = wordElements(card);
  if (words.length === 0) return undefined;
  warn('Nothing on the card would be drawn, so its words are shown.');
  return withAppended(card, words);
}

function draw(given: JsonObject, canvas: Canvas): Card {
  const { warn } = canvas;
  const card = withHttpButtons(
    drawable(given, warn) ?? { type: 'AdaptiveCard', body: [EMPTY] },
    canvas,
  );
  const msteams = { width: 'Full', ...(isObject(card.msteams) && card.msteams) };
  return withMentions(
    withoutStrayMentions({ ...card, version: versionOf(card, warn), msteams }, warn),
  );
}
