import { summaryOf } from '../../cards/summary.js';
import type { Additions, RenderedCards } from '../../rendering/drawing.js';
import type { Stored } from '../../rendering/renderer.js';
import type { PostedCard } from '../../store/cards/cards.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import { withPlainFallback } from '../plain-fallback.js';
import { requireHook, type JobContext } from './job-context.js';

/** What to render. A refresh renders an earlier message than the one that is being delivered. */
interface Source extends Additions {
  /** The ids of the buttons are derived from this, so they stay the same in every rendering. */
  messageId: string;
  content: Stored;
}

/**
 * Renders a payload, and passes the cards to `send`. If Teams refuses one of the cards, the
 * destination that `send` is given posts the card's words and links instead.
 */
export async function renderAndSend(
  message: QueuedMessage,
  { messageId, content, ...additions }: Source,
  context: JobContext,
  send: (rendered: RenderedCards, context: JobContext) => Promise<PostedCard[]>,
): Promise<Outcome> {
  const { store, renderer, guard, log } = context;
  const hook = requireHook(context);
  const options = { ...additions, seed: store.actions.seedOf(messageId), shrinks: message.shrinks };
  const rendered = await guard.draw(message, () => renderer.draw(hook, content, options));

  let note: string | undefined;
  const destination = withPlainFallback(context.destination, {
    redraw: (card) => renderer.plain(hook, card),
    onUsed({ message: reason }) {
      note = `Only its words and links were posted: ${summaryOf(reason, 400)}`;
      log.warn({ messageId: message.id, hookId: hook.id, reason }, 'A card was posted plain');
    },
  });
  const cards = await send(rendered, { ...context, destination });
  return { status: 'delivered', cards, note };
}
