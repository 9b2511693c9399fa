import { withAppended, type Card, type Element } from './card.js';

export const CONTINUED = remark('…continued');
export const LEFT_OUT = remark('One part is too large for Teams. It is in the hook’s message log.');
const CUT_SHORT: Element = {
  ...remark(
    'Cut short here: the message is too long for Teams. The whole of it is in the hook’s message log.',
  ),
  color: 'Warning',
};

/** A line of Hookline's own on a sender's card. */
export function remark(text: string): Element {
  return { type: 'TextBlock', text, size: 'Small', isSubtle: true, wrap: true };
}

/** The card with a remark at its end, if there is one to make. */
export function withRemark(card: Card, text: string | undefined): Card {
  return text ? withAppended(card, [remark(text)]) : card;
}

/** The cards, with the last one saying that there was more. */
export function cutShort(cards: Card[], note = CUT_SHORT): Card[] {
  const last = cards.at(-1);
  return last ? cards.with(-1, withAppended(last, [note])) : cards;
}

export function isCutShortRemark(element: Element): boolean {
  return element === CUT_SHORT;
}
