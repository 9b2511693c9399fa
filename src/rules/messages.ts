// The three kinds of message that Hookline itself says.

import type { Card, Message } from '../cards/card.js';
import { summaryOf } from '../cards/summary.js';
import { splitConversationId } from '../model/conversation-id.js';
import { laneOf, type Hook } from '../model/hook.js';
import type { Job, MessageJob } from '../model/job.js';

/** Replies and notices go ahead of their lane's posts. */
const URGENT = { type: 'message', urgent: true } as const;
/** A reply to a person. With a hook, it shows in that hook's log. */
export function replyJob(
  conversationId: string,
  message: Message,
  { hookId = null, summary = 'Reply' }: Partial<Pick<Job, 'hookId' | 'summary'>> = {},
): MessageJob {
  const lane = splitConversationId(conversationId).baseId;
  const payload = JSON.stringify(message);
  return { ...URGENT, kind: 'reply', hookId, lane, threadId: conversationId, summary, payload };
}

/** A notice is about a hook but not in its log or backlog, so a failed notice causes no other. */
export function noticeJob({ id }: Hook, lane: string, message: Message): MessageJob {
  const [summary, payload] = [`Notice for ${id}`, JSON.stringify(message)];
  return { ...URGENT, kind: 'notice', hookId: null, aboutHookId: id, lane, summary, payload };
}

/** A card for a hook's own channel, which takes its turn among the hook's posts. */
export function ownCard(hook: Hook, headline: string, card: Card): MessageJob {
  const [summary, payload] = [summaryOf(headline), JSON.stringify(card)];
  return { type: 'message', kind: 'card', hookId: hook.id, lane: laneOf(hook), summary, payload };
}
