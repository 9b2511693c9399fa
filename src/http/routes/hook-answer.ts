import { HooklineError } from '../../runtime/errors.js';
import { sha256 } from '../../runtime/secrets.js';
import { isObject, tryParseJson } from '../../text/json.js';
import { headerOf, type Request, type Response } from '../exchange.js';

/** Senders check for exactly these, so the message's id travels in a header. */
const ANSWERS = {
  connector: { status: 200, body: '1' },
  ok: { status: 200, body: 'ok' },
  202: { status: 202, body: undefined },
  discord: { status: 204, body: undefined },
};
export type Answer = keyof typeof ANSWERS | 'discord message';

/** Their Slack notifiers take any body but `ok` for a failure. */
const NEEDS_OK = /^(Alertmanager|Grafana)\b/i;
/** A second look parses the body on the main thread. */
const MAX_SECOND_LOOK = 64 * 1024;

export function askedAnswer({ query }: Request): Answer | undefined {
  const asked = query.get('answer')?.toLowerCase();
  if (asked === undefined || asked === 'ok') return asked;
  if (asked === '202') return 202;
  throw new HooklineError('bad-request', '?answer= takes ok or 202. Without it, the answer is 1.');
}

export function usualAnswer(request: Request, format: string | undefined, body: Buffer): Answer {
  if (request.query.get('wait')?.toLowerCase() === 'true') return 'discord message';
  if (request.params.discordId) return 'discord';
  const needsOk = NEEDS_OK.test(headerOf(request, 'user-agent') ?? '');
  return needsOk && isSlackShaped(format, body) ? 'ok' : 'connector';
}

export function acknowledge(answer: Answer, id: string): Response {
  const { status, body } =
    answer === 'discord message' ? { status: 200, body: discordMessage(id) } : ANSWERS[answer];
  return { status, headers: { 'request-id': id }, body };
}

/** Clients that ask Discord to wait read the new message from the answer, and its id as a number. */
function discordMessage(id: string): object {
  const number = Buffer.from(sha256(id), 'base64url').readBigUInt64BE() >> 1n;
  return { id: String(number), type: 0, content: '', embeds: [], attachments: [] };
}

/** A bare text is drawn as a MessageCard, and a hook's own template has no format. */
function isSlackShaped(format: string | undefined, body: Buffer): boolean {
  if (format !== undefined && format !== 'messageCard') return format === 'slack';
  const payload = body.length <= MAX_SECOND_LOOK && tryParseJson(body.toString());
  if (!isObject(payload) || 'type' in payload || '@type' in payload) return false;
  return 'attachments' in payload || 'blocks' in payload || Object.keys(payload).join() === 'text';
}
