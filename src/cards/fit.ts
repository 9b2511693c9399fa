import { isObject, listOf, objectsIn } from '../text/json.js';
import { isCard, isElement, type Card, type Element } from './card.js';
import { Cutter } from './cut.js';
import { CONTINUED, cutShort, isCutShortRemark, LEFT_OUT, remark } from './remarks.js';
import { withEarlyExit, type SizeLimit } from './size.js';

/** The most cards that one payload becomes. */
export const MAX_PARTS = 20;
/** Kept free for the envelope, the summary and Hookline's own remarks. */
const ENVELOPE_BYTES = 2000;
const VERSION = /^\d{1,2}\.\d{1,2}$/;

/** Makes as many cards as it takes to stay under the limit, up to `MAX_PARTS`. */
export function fitCards(cards: Card[], limit: SizeLimit): Card[] {
  const parts: Card[] = [];
  for (const card of cards) {
    for (const part of partsOf(card, withEarlyExit(limit))) {
      if (parts.length === MAX_PARTS) return cutShort(parts);
      parts.push(part);
    }
  }
  return parts;
}

/**
 * Each turn of the loop either gives a card, of which the caller takes only so many, or drops an
 * element. Remarks never join the queue, so nothing makes it longer.
 */
function* partsOf(card: Card, { bytes, measure }: SizeLimit): Generator<Card> {
  const space = bytes - ENVELOPE_BYTES;
  if (measure(card) <= space) {
    yield card;
    return;
  }
  const { body: givenBody, actions: givenActions, ...properties } = card;
  const body = listOf(givenBody).filter(isElement);
  const actions = listOf(givenActions).filter(isElement);
  const isLight = measure(properties) < space / 2;
  const shell = isLight ? properties : bareShell(card);
  const room = space - measure(shell);
  const cutter = new Cutter(measure, room);

  // Buttons stay on the first card, which is the one that the channel shows.
  const keepsActions = measure(actions) < room / 4 && !objectsIn(body).some(isInput);
  let rest: unknown[] = [
    ...body.filter((element) => !isCutShortRemark(element)),
    ...(keepsActions ? [] : actions.flatMap((action) => inBody(action, room, measure))),
    ...body.filter(isCutShortRemark),
  ];
  let isFirst = true;
  let hasDropped = rest.length === 0 && actions.length === 0;
  do {
    const ownActions = isFirst && keepsActions ? actions : [];
    let head;
    [head, rest] = cutter.cutList(rest, room - measure(ownActions));
    if (head.length === 0 && ownActions.length === 0 && rest.length > 0) {
      rest = rest.slice(1);
      hasDropped = true;
      if (rest.length > 0) continue;
    }
    const owesShell = !isLight && rest.length === 0 && !hasDropped;
    yield withOwnMentions({
      ...shell,
      body: [
        ...(isFirst ? [] : [CONTINUED]),
        ...(hasDropped ? [LEFT_OUT] : []),
        ...head.filter(isElement),
        ...(owesShell ? [LEFT_OUT] : []),
      ],
      ...(ownActions.length > 0 && { actions: ownActions }),
    });
    isFirst = hasDropped = false;
  } while (rest.length > 0);
}

/** For a card whose own properties are too large. Nothing in it can be long. */
function bareShell({ version }: Card): Card {
  const isSound = typeof version === 'string' && VERSION.test(version);
  return { type: 'AdaptiveCard', version: isSound ? version : '1.5' };
}

function isInput({ type }: Record<string, unknown>): boolean {
  return typeof type === 'string' && type.startsWith('Input.');
}

/** A card that is too large to hide behind its button is shown open. */
function inBody(action: Element, room: number, measure: SizeLimit['measure']): Element[] {
  const { card, title } = action;
  if (!isCard(card) || measure(action) < room / 2)
    return [{ type: 'ActionSet', actions: [action] }];
  const inner = listOf(card.actions)
    .filter(isElement)
    .flatMap((nested) => inBody(nested, room, measure));
  const heading = typeof title === 'string' ? title : JSON.stringify(title ?? 'More');
  return [remark(heading), ...listOf(card.body).filter(isElement), ...inner];
}

/** Teams refuses a mention whose text is not on the card. */
function withOwnMentions(card: Card): Card {
  if (!isObject(card.msteams) || !card.msteams.entities) return card;
  const shown = JSON.stringify(card.body);
  const entities = listOf(card.msteams.entities)
    .filter(isObject)
    .filter(
      ({ text }) => typeof text === 'string' && shown.includes(JSON.stringify(text).slice(1, -1)),
    );
  return { ...card, msteams: { ...card.msteams, entities } };
}
