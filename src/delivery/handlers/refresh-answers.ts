import { cardMessage, type Card } from '../../cards/card.js';
import { closingTimeOf } from '../../formats/question.js';
import { isCardJob, type AnswersRefreshJob } from '../../model/job.js';
import { answersToShow, askedIn } from '../../rules/questions.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import { controlsOf } from '../alert-controls.js';
import { SUPERSEDED } from '../pending-post.js';
import { inThread, publishJob, requireHook, type JobContext } from './job-context.js';
import { renderAndSend } from './render-and-send.js';

/** Renders a delivered message again with its answers. Its buttons keep their ids and lifetime. */
export async function refreshAnswers(
  message: QueuedMessage<AnswersRefreshJob>,
  context: JobContext,
): Promise<Outcome> {
  const { store, clock, destination } = context;
  const { hookId, messageId } = message;
  const card = await store.cards.find(hookId, 'id', await store.actions.cardIdOf(messageId));
  if (card?.messageId !== messageId) return SUPERSEDED;
  const original = await store.messages.get(hookId, messageId);
  if (!original || !isCardJob(original.job)) {
    // Buttons outlive their post's payload. Without the payload, the answer goes into the thread.
    const parts = [cardMessage(JSON.parse(message.payload()) as Card, message.summary)];
    await publishJob(message, context, parts, inThread(card.location.threadId));
    return { status: 'delivered' };
  }
  if (message.isOutdated) return SUPERSEDED;

  const { job, payload, createdAt } = original;
  const alert = job.alertRef && (await store.alerts.get(job.alertRef.id));
  const timing = {
    closesAt: closingTimeOf(payload, createdAt),
    now: clock.now(),
    timedOut: message.timedOut,
  };
  const source = {
    messageId,
    content: { kind: job.kind, hint: job.hint, payload },
    controls: controlsOf({ alert, alertRef: job.alertRef }, requireHook(context)),
    answers: answersToShow(await store.answers.latest(askedIn(job)), timing),
    mentions: await destination.mentionsOf(card.mentioned),
  };
  return renderAndSend(message, source, context, async ({ cards }, sending) => {
    const parts = cards.map((part) => cardMessage(part, job.summary));
    return [{ ...card, location: await publishJob(message, sending, parts, [card.location]) }];
  });
}
