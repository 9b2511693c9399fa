import type { ShownAnswers } from '../cards/answer-lines.js';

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
