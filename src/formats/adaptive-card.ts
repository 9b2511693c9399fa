import type { Card, Element } from '../cards/card.js';
import { withMentions } from '../cards/mentions.js';
import { summaryOfCard, summaryOfMarkup } from '../cards/summary.js';
import { isObject } from '../text/json.js';
import { isBlank, type Fields } from './fields.js';
import type { Format } from './post.js';

/** A sender's own Adaptive Card. It passes through, unknown elements included. */
export const adaptiveCard: Format = {
  name: 'an Adaptive Card',

  matches: (payload) => payload.type === 'adaptivecard',

  read(payload) {
    const card = passThrough(payload);
    if (isBlank(card.body) && isBlank(card.actions)) return undefined;
    const summary = summaryOfCard(card) ?? summaryOfMarkup([payload.text('fallbackText')]);
    return { summary: summary ?? 'New card', draw: () => [withMentions(card)] };
  },
};

/** Adds only what Teams needs and the sender left out: a version, and full width. */
function passThrough(payload: Fields): Card {
  const teams = payload.value('msteams');
  const [body, actions] = [payload.value('body'), payload.value('actions')];
  const version = payload.text('version') ?? '1.5';
  return {
    ...Object.fromEntries(payload.rest()),
    type: 'AdaptiveCard',
    version,
    ...(!isBlank(body) && { body: [body].flat() as Element[] }),
    ...(!isBlank(actions) && { actions: [actions].flat() as Element[] }),
    msteams: { width: 'Full', ...(isObject(teams) && teams) },
  };
}
