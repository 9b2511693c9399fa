import { cardMessage } from '../cards/card.js';
import { noticeCard } from '../cards/notice.js';
import { summaryOf } from '../cards/summary.js';
import { splitConversationId } from '../model/conversation-id.js';
import type { Answer } from '../net/outbound.js';
import { showAnswerer } from '../net/proxy-error.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import type { Action } from '../store/cards/actions.js';
import type { Click, ClickEnding, ClickOutcome } from '../store/cards/clicks.js';
import type { NewMessage } from '../store/queue/outbox.js';
import { decodeText } from '../text/encoding.js';
import type { CallResult } from './target-caller.js';

const MAX_STATUS_LENGTH = 1000;

/** The card that a click may replace, and how to read what the target offers in its place. */
interface Replaceable {
  action: Action;
  parse: (bytes: Buffer) => Promise<{ summary: string; json: string }>;
}

/** An ending that is told in the thread and changes no card. `subject` says what the button was about. */
export function toldEnding(
  click: Click,
  { outcome, detail }: Pick<ClickEnding, 'outcome' | 'detail'>,
  subject?: string,
): ClickEnding {
  const text = subject ? `${subject}\n${detail}` : detail;
  return { outcome, detail, note: note(click, outcome, text) };
}

/** What a call's result means for the click, its thread and its card. */
export async function endingOf(
  click: Click,
  result: CallResult,
  { action, parse }: Replaceable,
): Promise<ClickEnding> {
  if (!('answer' in result)) return toldEnding(click, result);

  const { answer } = result;
  const outcome = answer.ok ? 'succeeded' : 'failed';
  const status = statusOf(answer);
  const ending = (detail: string): ClickEnding => toldEnding(click, { outcome, detail });
  if (!answer.ok || answer.header('card-update-in-body')?.trim().toLowerCase() !== 'true')
    return ending(status);
  try {
    const { summary, json } = await parse(replacementIn(answer));
    const message: NewMessage = { ...inThread(click), summary, payload: json, kind: 'card' };
    return { ...ending(status), replacement: { pressed: action, message } };
  } catch (error) {
    return ending(`${status} The card could not be replaced: ${messageOf(error)}`);
  }
}

function statusOf(answer: Answer): string {
  const status = decodeText(Buffer.from(answer.header('card-action-status') ?? '', 'latin1'));
  if (status.trim()) return summaryOf(status, MAX_STATUS_LENGTH);
  if (answer.ok) return 'Done.';
  const isRedirect = answer.status >= 300 && answer.status < 400;
  return `${showAnswerer('The target', answer)}${isRedirect ? ', a redirect, which is not followed' : ''}.`;
}

/** Whatever its content type: targets serve cards as text/html too. */
function replacementIn({ text, oversized }: Answer): Buffer {
  if (oversized) throw new HooklineError('too-large', 'the answer is larger than 1 MB.');
  if (!/^\s*"?\s*\{/.test(text))
    throw new HooklineError('bad-request', 'the answer is not a card.');
  return Buffer.from(text);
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
