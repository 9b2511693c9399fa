import { cardMessage, type Message } from '../../cards/card.js';
import type { MessageJob } from '../../model/job.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import { Refusal } from '../../teams/refusal.js';
import { contentOf } from '../pending-post.js';
import { inThread, publishJob, type JobContext } from './job-context.js';
import { renderAndSend } from './render-and-send.js';

/** Sends something that Hookline itself says. */
export async function sendMessage(
  message: QueuedMessage<MessageJob>,
  context: JobContext,
): Promise<Outcome> {
  if (message.kind === 'card') {
    const source = { messageId: message.id, content: contentOf(message) };
    return renderAndSend(message, source, context, async ({ cards }, sending) => {
      await publishJob(
        message,
        sending,
        cards.map((card) => cardMessage(card, message.summary)),
        [],
      );
      return [];
    });
  }
  const parts = [JSON.parse(message.payload()) as Message];
  const thread = inThread(message.kind === 'reply' ? message.threadId : undefined);
  await publishJob(message, context, parts, thread).catch((error: unknown) => {
    // Teams may not let the bot into a thread that it has had no part in.
    if (!(error instanceof Refusal) || ![400, 403].includes(error.status)) throw error;
    return publishJob(message, context, parts, []);
  });
  return { status: 'delivered' };
}
