import { cardMessage, isCard, type Card, type Message } from '../cards/card.js';
import { Refusal } from '../teams/refusal.js';
import { classifyError } from './classify-error.js';
import type { Destination } from './destinations/destination.js';

interface Fallback {
  redraw: (card: Card) => Promise<Card>;
  /** Called once the plain card is in Teams. */
  onUsed: (refusal: Refusal) => void;
}

/** Wraps a destination so that a card which Teams rejects with 400 is resent as words and links. */
export function withPlainFallback(
  destination: Destination,
  { redraw, onUsed }: Fallback,
): Destination {
  async function orPlain<Result>(
    message: Message,
    send: (message: Message) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await send(message);
    } catch (error) {
      const card = message.attachments?.[0]?.content;
      const isRefused =
        error instanceof Refusal && error.status === 400 && classifyError(error) === 'fail';
      if (!isRefused || !isCard(card)) throw error;
      const result = await send(cardMessage(await redraw(card), message.summary ?? ''));
      onUsed(error);
      return result;
    }
  }
  const { edit } = destination;
  return {
    ...destination,
    post: (message, threadId) => orPlain(message, (sent) => destination.post(sent, threadId)),
    edit:
      edit &&
      ((threadId, id, message) =>
        message
          ? orPlain(message, (sent) => edit(threadId, id, sent))
          : edit(threadId, id, undefined)),
  };
}
