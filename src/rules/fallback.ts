import { noticeCard } from '../cards/notice.js';
import type { CardJob, FallbackJob } from '../model/job.js';
import { keyIn, type DirectAddress } from '../model/lane.js';
import { sha256 } from '../runtime/secrets.js';

/** A copy of a post that Teams has refused to put in a person's own chat. */
export type RefusedCopy = CardJob & { id: string; createdAt: number };

/** Mentions the person in the hook's channel instead. `lanesOfPost` has the lane of every copy. */
export function fallbackJob(
  refused: RefusedCopy,
  { memberOf: lane, person }: DirectAddress,
  lanesOfPost: string[],
): FallbackJob {
  const { id, hookId, summary, kind, payload, uploadId, hint, urlLabels, matched } = refused;
  const [key, threadKey] = [refused.key, refused.threadKey].map(
    (own) => own && keyIn(lane, lane, own),
  );
  // With a key, the job edits the channel's card. Without one, the whole card would show twice.
  const content =
    !key && lanesOfPost.includes(lane)
      ? { kind: 'card' as const, payload: JSON.stringify(noticeCard({ text: summary })) }
      : { kind, payload, uploadId };
  return {
    type: 'fallback',
    hookId,
    lane,
    summary,
    ...content,
    key,
    threadKey,
    hint,
    urlLabels,
    matched,
    alertRef: refused.alertRef,
    mode: refused.mode,
    mention: [person],
    notes: [`Teams refused the personal chat of ${person}.`],
    idempotencyKey: sha256(`stand-in ${id}`),
    standsFor: refused.postId ?? id,
    createdAt: refused.createdAt,
  };
}
