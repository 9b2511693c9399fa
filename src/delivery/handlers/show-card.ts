import { cardMessage, type Card } from '../../cards/card.js';
import { closingTimeOf } from '../../formats/question.js';
import type { CardJob } from '../../model/job.js';
import type { RenderedCards } from '../../rendering/drawing.js';
import { answersToShow, askedIn, questionTimer } from '../../rules/questions.js';
import type { PostedCard } from '../../store/cards/cards.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import type { Outcome } from '../../store/queue/settlement.js';
import { controlsOf } from '../alert-controls.js';
import { ignoreDeleted } from '../destinations/destination.js';
import { cardOf, contentOf, readPending, type PendingPost } from '../pending-post.js';
import { isSamePost } from '../publish.js';
import { peopleOn, threadNote } from '../thread-note.js';
import { inThread, publishJob, requireHook, type JobContext } from './job-context.js';
import { renderAndSend } from './render-and-send.js';

/** Shows a job's payload: as a new card, as an edit of an earlier card, or as a reply to one. */
export async function showCard(
  message: QueuedMessage<CardJob>,
  context: JobContext,
): Promise<Outcome> {
  const { store, renderer, clock, guard, destination } = context;
  const hook = requireHook(context);
  const pending = await guard.draw(message, () => readPending(message, hook, store, renderer));
  if (pending.needless) return pending.needless;

  const closesAt = closingTimeOf(message.payload(), message.createdAt);
  const answers = mayBeAnswered(message) ? await store.answers.latest(askedIn(message)) : undefined;
  const source = {
    messageId: message.id,
    content: contentOf(message),
    controls: controlsOf(message, hook),
    answers: answersToShow(answers ?? { lines: [], earlier: 0 }, { closesAt, now: clock.now() }),
    mentions: await destination.mentionsOf(peopleOn(pending)),
  };
  return renderAndSend(message, source, context, async ({ cards, callbacks }, sending) => {
    // The buttons are stored first, so that they work from the moment that the card appears.
    if (callbacks.size > 0) await saveButtons(pending, callbacks, closesAt, context);
    const card = await sendCards(pending, cards, sending);
    // Most cards are never edited or pressed, and need not be remembered.
    return card.key !== null || pending.edited || callbacks.size > 0 ? [card] : [];
  });
}

/** Most posts have one copy and are sent at the first attempt, so nobody can have answered them yet. */
function mayBeAnswered({ type, postId, progress, attempts, replays }: QueuedMessage): boolean {
  return type === 'fallback' || postId !== undefined || progress !== null || attempts + replays > 0;
}

async function saveButtons(
  { message, edited }: PendingPost,
  callbacks: RenderedCards['callbacks'],
  closesAt: number | undefined,
  { store, clock, destination, buttonLifetime }: JobContext,
): Promise<void> {
  const { id: messageId, hookId, postId, lane } = message;
  const expiresAt = Math.min(clock.now() + buttonLifetime, closesAt ?? Infinity);
  const card = { hookId, messageId, postId, lane, expiresAt, cardId: edited?.id ?? messageId };
  const conversationId = destination.conversationId ?? null;
  await store.actions.save({ ...card, conversationId, askedIn: askedIn(message) }, callbacks);
  if (closesAt === expiresAt)
    await store.write([], (tx) =>
      tx.timers.set([questionTimer(hookId, askedIn(message), closesAt)]),
    );
}

async function sendCards(
  pending: PendingPost,
  cards: Card[],
  context: JobContext,
): Promise<PostedCard> {
  const { store, destination, persist } = context;
  const { message, post, edited } = pending;
  const parent = await store.cards.find(message.hookId, 'key', message.threadKey);
  const ownThread = message.type === 'replace' ? message.threadId : undefined;
  const locations = [
    ...(edited ? [edited.location] : []),
    ...inThread(parent?.location.threadId ?? ownThread),
  ];
  const parts = cards.map((card) => cardMessage(card, post.summary));
  const location = await publishJob(message, context, parts, locations);

  const isEdit = isSamePost(location, edited?.location);
  const note = isEdit ? await threadNote([pending], destination) : undefined;
  if (note) {
    await persist(() => store.queue.saveProgress(message.id, location));
    await destination.post(note, location.threadId).catch(ignoreDeleted);
  }
  // The first message to name a thread starts it, and takes the thread's key. A service's comment
  // does not, because the next event about its subject would then overwrite the comment.
  const startsThread = !parent || location.threadId !== parent.location.threadId;
  const card = cardOf(pending, location);
  card.key ??= (startsThread && !post.threadKey && message.threadKey) || null;
  return card;
}
