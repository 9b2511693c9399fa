import { isCard, type Card, type Message } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { TEAMS_SIZE, WORKFLOWS_SIZE } from '../cards/size.js';
import type { Config } from '../config/config-schema.js';
import { drawPost, readStored } from '../delivery/drawing.js';
import { messageOf } from '../errors.js';
import type { Hook } from '../store/hooks.js';
import type { MessageKind } from '../store/outbox.js';

export interface Preview {
  cards: Card[];
  warnings: string[];
}

/** The cards that a message becomes, with buttons that call nothing. */
export function preview(
  message: { kind: MessageKind; payload: string },
  config: Config,
  hook?: Hook,
): Preview {
  if (message.kind === 'reply') {
    const { attachments = [] } = JSON.parse(message.payload) as Message;
    return { cards: attachments.map(({ content }) => content).filter(isCard), warnings: [] };
  }
  try {
    const { cards: drawn, warnings } = drawPost(readStored(message, hook, config), hook, String);
    const cards = fitCards(drawn, hook?.viaWorkflow ? WORKFLOWS_SIZE : TEAMS_SIZE);
    if (cards.length > drawn.length)
      warnings.push(`It is too large for one message, and takes ${cards.length}.`);
    return { cards, warnings };
  } catch (error) {
    return { cards: [], warnings: [messageOf(error)] };
  }
}
