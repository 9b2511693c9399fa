import { cardMessage } from '../cards/card.js';
import { noticeCard } from '../cards/notice.js';
import { summaryOf } from '../cards/summary.js';
import type { Action, CardCopy } from '../model/button.js';
import type { Click, ClickResult, RecordedClick } from '../model/click.js';
import { splitConversationId } from '../model/conversation-id.js';
import type { MessageJob, ReplaceJob } from '../model/job.js';
import { isRecent, SECOND } from '../runtime/clock.js';
import { replyJob } from './messages.js';

/** The same press by the same person, this soon after the last one has ended, is a double click. */
const DOUBLE_CLICK = 5 * SECOND;

/**
 * - `new`: the click should run.
 * - `own`: an earlier try of this write has already stored the click, so the caller goes on as for `new`.
 * - `retry`: Teams has sent the earlier click again.
 * - `double`: the person has clicked twice.
 * - `spent`: the button works once, and the earlier click has used it.
 */
export type Verdict =
  { kind: 'new' | 'own' } | { kind: 'retry' | 'double' | 'spent'; earlier: RecordedClick };

/** The one rule against repeats, for every kind of button. `history` is the button's stored clicks. */
export function judgeClick(
  click: Click,
  history: RecordedClick[],
  { singleUse, now }: { singleUse: boolean; now: number },
): Verdict {
  const retried = history.find(({ requestKey }) => requestKey === click.requestKey);
  if (retried?.id === click.id && ['running', 'succeeded'].includes(retried.outcome))
    return { kind: 'own' };
  if (retried) return { kind: 'retry', earlier: retried };

  const ran = history.filter(({ outcome }) => outcome !== 'refused');
  const doubled = ran.find(
    ({ contentKey, finishedAt }) =>
      contentKey === click.contentKey && isRecent(finishedAt ?? now, DOUBLE_CLICK, now),
  );
  if (doubled) return { kind: 'double', earlier: doubled };
  const used = singleUse && ran.find(({ outcome }) => outcome !== 'failed');
  return used ? { kind: 'spent', earlier: used } : { kind: 'new' };
}

/** The reply that tells a card's thread how a call has ended. `subject` says what the call was about. */
export function clickNote(
  click: Click,
  { outcome, detail }: ClickResult,
  subject?: string,
): MessageJob {
  const pressed = `${click.userName} pressed “${click.button}”`;
  const text = subject ? `${subject}\n${detail}` : detail;
  const card = noticeCard({
    headline: outcome === 'failed' ? `${pressed}, and it failed` : pressed,
    text,
    color: outcome === 'succeeded' ? 'Good' : outcome === 'unknown' ? 'Warning' : 'Attention',
  });
  const summary = summaryOf(`${pressed}: ${text}`);
  return replyJob(click.conversationId, cardMessage(card, summary), {
    hookId: click.hookId,
    summary,
  });
}

/**
 * The jobs that put a new card in place of every copy of the pressed one. If a copy has been deleted,
 * the new card is posted only in the thread where the button was pressed.
 */
export function replaceJobs(
  { hookId, conversationId }: Click,
  pressed: Action,
  cards: (CardCopy & { cardId: string })[],
  content: Pick<ReplaceJob, 'summary' | 'payload'>,
): ReplaceJob[] {
  const shared = { type: 'replace', kind: 'card', hookId, ...content } as const;
  const ownLane = pressed.lane ?? splitConversationId(conversationId).baseId;
  return [
    { ...shared, lane: ownLane, cardId: pressed.cardId, threadId: conversationId, urgent: true },
    ...cards
      .filter(({ lane }) => lane !== ownLane)
      .map(({ lane, cardId, isWaiting }): ReplaceJob => ({
        ...shared,
        lane,
        cardId,
        urgent: !isWaiting,
        mode: 'edit-only',
      })),
  ];
}
