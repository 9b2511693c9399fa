import { isObject, listOf, objectsIn } from '../json.js';
import { isCard, isElement, type Card, type Element } from './card.js';
import { Cutter } from './cut.js';
import { withEarlyExit, type SizeLimit } from './size.js';

/** The most cards that one payload becomes. */
export const MAX_PARTS = 20;
/** Kept free for the envelope, the summary and a line of Hookline's own. */
const ENVELOPE_BYTES = 2000;

const CONTINUED = remark('…continued');
const LEFT_OUT = remark('One part is too large for Teams. It is in the hook’s message log.');
const CUT_SHORT: Element = {
  ...remark(
    'Cut short here: the message is too long for Teams. The whole of it is in the hook’s message log.',
  ),
  color: 'Warning',
};

/** Makes as many cards as it takes to stay under the limit, up to `MAX_PARTS`. */
export function fitCards(cards: Card[], limit: SizeLimit): Card[] {
  const parts: Card[] = [];
  for (const card of cards) {
    for (const part of partsOf(card, withEarlyExit(limit))) {
      const last = parts[MAX_PARTS - 1];
      if (last) return parts.with(-1, { ...last, body: [...(last.body ?? []), CUT_SHORT] });
      parts.push(part);
    }
  }
  return parts;
}

function* partsOf(card: Card, { bytes, measure }: SizeLimit): Generator<Card> {
  if (measure(card) <= bytes - ENVELOPE_BYTES) {
    yield card;
    return;
  }
  const { body = [], actions = [], ...properties } = card;
  const isLight = measure(properties) < bytes / 2;
  const shell: Card = isLight ? properties : { type: 'AdaptiveCard', version: card.version };
  const room = bytes - ENVELOPE_BYTES - measure(shell);
  const cutter = new Cutter(measure, room);

  // Buttons stay on the first card, which is the one that the channel shows.
  const keepsActions = measure(actions) < room / 4 && !objectsIn(body).some(isInput);
  let rest: unknown[] = [
    ...body,
    ...(keepsActions ? [] : actions.flatMap((action) => inBody(action, room, measure))),
    ...(isLight ? [] : [LEFT_OUT]),
  ];
  let isFirst = true;
  while (rest.length > 0) {
    const ownActions = isFirst && keepsActions ? actions : [];
    let head;
    [head, rest] = cutter.cutList(rest, room - measure(ownActions));
    if (head.length === 0 && ownActions.length === 0) {
      rest = [LEFT_OUT, ...rest.slice(1)];
      continue;
    }
    const elements = [...(isFirst ? [] : [CONTINUED]), ...head.filter(isElement)];
    yield withOwnMentions({
      ...shell,
      body: elements,
      ...(ownActions.length > 0 && { actions: ownActions }),
    });
    isFirst = false;
  }
}

function isInput({ type }: Record<string, unknown>): boolean {
  return typeof type === 'string' && type.startsWith('Input.');
}

/** A card that is too large to hide behind its button is shown open. */
function inBody(action: Element, room: number, measure: SizeLimit['measure']): unknown[] {
  const { card, title } = action;
  if (!isCard(card) || measure(action) < room / 2)
    return [{ type: 'ActionSet', actions: [action] }];
  const inner = (card.actions ?? []).flatMap((nested) => inBody(nested, room, measure));
  return [remark(String(title)), ...(card.body ?? []), ...inner];
}

/** Teams refuses a mention whose text is not on the card. */
function withOwnMentions(card: Card): Card {
  if (!isObject(card.msteams) || !card.msteams.entities) return card;
  const text = JSON.stringify(card.body);
  const entities = listOf(card.msteams.entities).filter(
    (entity) => isObject(entity) && text.includes(JSON.stringify(String(entity.text)).slice(1, -1)),
  );
  return { ...card, msteams: { ...card.msteams, entities } };
}

function remark(text: string): Element {
  return { type: 'TextBlock', text, size: 'Small', isSubtle: true, wrap: true };
}
