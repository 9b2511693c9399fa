import { noticeCard } from '../cards/notice.js';
import type { AnswerTotals, ShownAnswers, StoredAnswer } from '../model/answer.js';
import type { Action, AnswerButton, CardCopy } from '../model/button.js';
import type { AnswersRefreshJob } from '../model/job.js';
import type { Timer } from '../model/timer.js';
import { HooklineError } from '../runtime/errors.js';
import { MEGABYTE } from '../runtime/limits.js';

/** The most that is stored for one post. */
const MAX_ANSWERS = 500;
const MAX_ANSWER_BYTES = MEGABYTE;

/** The id of the post that a job's buttons answer. The sender was given this id to fetch answers by. */
export function askedIn(job: { id: string; postId?: string; standsFor?: string }): string {
  return job.standsFor ?? job.postId ?? job.id;
}

/** A question closes with its first answer or its timeout. Other cards have no `closesAt`. */
export function answersToShow(
  latest: Omit<ShownAnswers, 'isClosed'>,
  {
    closesAt,
    now,
    timedOut = false,
  }: { closesAt: number | undefined; now: number; timedOut?: boolean },
): ShownAnswers {
  const isClosed =
    closesAt !== undefined && (timedOut || now >= closesAt || latest.lines.length > 0);
  return { ...latest, isClosed };
}

/** Throws, with the reason for the person, unless the post takes this answer. A question's first answer wins. */
export function checkAnswer(
  answer: StoredAnswer,
  { callback: { closes }, expiresAt }: Pick<Action<AnswerButton>, 'callback' | 'expiresAt'>,
  { count, bytes, first }: AnswerTotals,
  now: number,
): void {
  if (closes && first)
    throw new HooklineError(
      'conflict',
      `${first.user.name} has already answered “${first.action}”.`,
    );
  if (expiresAt <= now) throw new HooklineError('forbidden', 'This button has expired.');
  if (count >= MAX_ANSWERS || bytes + Buffer.byteLength(JSON.stringify(answer)) > MAX_ANSWER_BYTES)
    throw new HooklineError('too-large', 'This card has all the answers that it can hold.');
}

/** The jobs that show a new answer, or a timeout, on each of the messages that show a post. */
export function answersRefreshJobs(
  hookId: string,
  messages: (CardCopy & { messageId: string })[],
  news: Pick<AnswersRefreshJob, 'summary' | 'timedOut'>,
): AnswersRefreshJob[] {
  const payload = JSON.stringify(noticeCard({ text: news.summary }));
  const shared = { type: 'refresh-answers', kind: 'card', hookId, payload, ...news } as const;
  return messages.map(({ isWaiting, ...copy }) => ({ ...shared, ...copy, urgent: !isWaiting }));
}

export function questionTimer(hookId: string, postId: string, dueAt: number): Timer<'question'> {
  return { id: `question ${postId}`, kind: 'question', hookId, dueAt, data: postId };
}
