import { cardMessage, type Message } from '../../cards/card.js';
import { noticeCard } from '../../cards/notice.js';
import { summaryOf } from '../../cards/summary.js';
import { CardTemplate } from '../../cards/template.js';
import troubleTemplate from '../../cards/templates/hook-trouble.json' with { type: 'json' };
import { showInstant } from '../../formats/alerts/time.js';
import { laneOf, type Hook } from '../../model/hook.js';
import { directAddressOf } from '../../model/lane.js';
import { MOST_FAILURES_COUNTED, type Failures } from '../../model/troubles.js';
import { HOUR } from '../../runtime/clock.js';

export const RETRY_VERB = 'hookline.retry';
export const MANAGE_DIALOG = 'manage';

const LONGEST_CAUSE = 300;
const template = new CardTemplate(troubleTemplate);

/** The troubles that still hold at the moment of the notice. */
export interface Findings {
  failures: Failures | undefined;
  refusals: string[];
  /** Since when the oldest message of a late backlog has waited. */
  waitingSince: number | undefined;
  expiresAt: number | undefined;
}

/** One card for all of a hook's troubles, or undefined if it has none. Workflows cannot show working buttons. */
export function troubleMessage(hook: Hook, findings: Findings, at: number): Message | undefined {
  const { failures, refusals, waitingSince, expiresAt } = findings;
  const causes = [
    failures && { state: 'could not post', text: failureText(hook, failures) },
    ...refusals.map((text) => ({ state: 'turned posts away', text })),
    waitingSince !== undefined && { state: 'is behind', text: delayText(hook, waitingSince, at) },
    expiresAt !== undefined && {
      state: expiresAt > at ? 'is about to expire' : 'has expired',
      text: `It takes no posts after ${showInstant(expiresAt)}, unless its expiry is changed.`,
    },
  ].filter((cause) => typeof cause === 'object');
  if (!causes[0]) return undefined;
  const headline = `The hook “${hook.name}” ${causes[0].state}`;
  const card = template.card({
    headline,
    color: failures || refusals.length > 0 ? 'Attention' : 'Warning',
    lines: causes,
    hookId: hook.id,
    canRetry: !hook.viaWorkflow && failures !== undefined,
    verb: RETRY_VERB,
    canManage: !hook.viaWorkflow,
    dialog: MANAGE_DIALOG,
  });
  return cardMessage(card, headline);
}

export function lossMessage({ name, conversationName, spaceName, goneReason }: Hook): Message {
  const headline = `Your hook “${name}” has lost its channel`;
  const place = [spaceName, conversationName].filter(Boolean).join(' › ') || 'its chat';
  const text = `It can no longer post to ${place}, so its senders are refused. If that still exists, add Hookline to it and mention it there. If not, give them a new hook. The cause: ${causeOf(goneReason ?? '')}`;
  return cardMessage(noticeCard({ headline, text, color: 'Attention' }), headline);
}

function failureText(hook: Hook, { count, lane, error }: Failures): string {
  const many = `${count}${count === MOST_FAILURES_COUNTED ? ' or more' : ''} messages failed. The latest`;
  const subject = count === 1 ? '1 message failed. It' : many;
  if (lane === laneOf(hook)) return `${subject} got this error: ${causeOf(error)}`;

  // The other place may be private, so its name is left out, along with Teams' details of the error.
  const person = directAddressOf(lane)?.person;
  const cause = error.replace(/ \(.*/s, '').replaceAll(person ?? lane, '…');
  const place = person ? 'a personal chat' : 'another channel';
  return `${subject} was a copy for ${place}, and got this error: ${causeOf(cause)}`;
}

function delayText({ backlog }: Hook, since: number, now: number): string {
  const waiting =
    backlog === 1 ? '1 message had' : `${backlog} messages waited, and the oldest had`;
  return `At ${showInstant(now)}, ${waiting} waited ${Math.floor((now - since) / HOUR)} hours.`;
}

/** An error may quote an address, and an address may hold a key. */
function causeOf(error: string): string {
  return summaryOf(error.replace(/https?:\/\/[^\s)]+/gi, '…'), LONGEST_CAUSE);
}
