import { cardMessage } from '../cards/card.js';
import { noticeCard } from '../cards/notice.js';
import { summaryOf } from '../cards/summary.js';
import { decodeText } from '../encoding.js';
import { HooklineError, messageOf } from '../errors.js';
import { parsePayload } from '../formats/payload.js';
import { readPost } from '../formats/read-post.js';
import type { Answer } from '../outbound.js';
import type { Click, ClickEnding, ClickOutcome } from '../store/clicks.js';
import type { NewMessage } from '../store/outbox.js';
import { splitConversationId } from '../teams/conversation-id.js';
import type { CallResult } from './target-caller.js';

const MAX_STATUS_LENGTH = 1000;

/** What a call's result means for the click, its thread and its card. */
export function endingOf(click: Click, result: CallResult, cardId?: string): ClickEnding {
  if (!('answer' in result))
    return { ...result, messages: [note(click, result.outcome, result.detail)] };

  const { answer } = result;
  const outcome = answer.ok ? 'succeeded' : 'failed';
  const status = statusOf(answer);
  const ending = (detail: string): ClickEnding => ({
    outcome,
    detail,
    messages: [note(click, outcome, detail)],
  });
  if (!answer.ok || answer.header('card-update-in-body')?.trim().toLowerCase() !== 'true')
    return ending(status);
  try {
    const replacement = {
      ...inThread(click),
      ...replacementIn(answer),
      kind: 'card' as const,
      cardId,
    };
    return {
      outcome,
      detail: status,
      messages: [replacement, note(click, outcome, status)],
      replacedCardId: cardId,
    };
  } catch (error) {
    return ending(`${status} The card could not be replaced: ${messageOf(error)}`);
  }
}

function statusOf(answer: Answer): string {
  const status = decodeText(Buffer.from(answer.header('card-action-status') ?? '', 'latin1'));
  if (status.trim()) return summaryOf(status, MAX_STATUS_LENGTH);
  if (answer.ok) return 'Done.';
  const isRedirect = answer.status >= 300 && answer.status < 400;
  return `The target answered ${answer.status}${isRedirect ? ', a redirect, which is not followed' : ''}.`;
}

/** Whatever its content type: targets serve cards as text/html too. */
function replacementIn({ text, oversized }: Answer): Pick<NewMessage, 'summary' | 'payload'> {
  if (oversized) throw new HooklineError('too-large', 'the answer is larger than 1 MB.');
  if (!/^\s*"?\s*\{/.test(text))
    throw new HooklineError('bad-request', 'the answer is not a card.');
  const { value, json } = parsePayload(Buffer.from(text));
  return { summary: readPost(value).summary, payload: json };
}

function note(click: Click, outcome: ClickOutcome, detail: string): NewMessage {
  const headline = `${click.userName} pressed “${click.button}”`;
  const color = outcome === 'succeeded' ? 'Good' : outcome === 'unknown' ? 'Warning' : 'Attention';
  const summary = summaryOf(`${headline}: ${detail}`);
  const message = cardMessage(
    noticeCard({
      headline: outcome === 'failed' ? `${headline}, and it failed` : headline,
      text: detail,
      color,
    }),
    summary,
  );
  return { ...inThread(click), kind: 'reply', summary, payload: JSON.stringify(message) };
}

function inThread({
  hookId,
  conversationId,
}: Click): Pick<NewMessage, 'hookId' | 'lane' | 'threadId' | 'urgent'> {
  return {
    hookId,
    lane: splitConversationId(conversationId).baseId,
    threadId: conversationId,
    urgent: true,
  };
}
