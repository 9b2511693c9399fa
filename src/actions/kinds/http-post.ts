import { HTTP_POST_VERB } from '../../cards/http-post-button.js';
import { summaryOf } from '../../cards/summary.js';
import type { Incoming } from '../../commands/context.js';
import type { Action } from '../../model/button.js';
import { asCopies, newJobId } from '../../model/job.js';
import type { Answer } from '../../net/outbound.js';
import { showAnswerer } from '../../net/proxy-error.js';
import { replaceJobs } from '../../rules/clicks.js';
import { HooklineError, messageOf } from '../../runtime/errors.js';
import { sha256 } from '../../runtime/secrets.js';
import type { Write } from '../../store/write.js';
import { decodeText } from '../../text/encoding.js';
import type { JsonObject } from '../../text/json.js';
import type { ButtonKind, ButtonParts, CallEnding, Press } from '../button-kind.js';
import { checkHost } from '../click-checks.js';
import { readInputs } from '../input-values.js';
import type { CallResult } from '../target-caller.js';
import { checkedHeader, targetRequest, withToken, type TargetRequest } from '../target-request.js';

const MAX_STATUS_LENGTH = 1000;

/** An HttpPOST or Action.Http button. It calls the sender's API, which may answer with a new card. */
export function httpPostKind(parts: ButtonParts): ButtonKind {
  return {
    verb: HTTP_POST_VERB,
    whenUnknown: 'This button has expired.',
    async load(data) {
      const action =
        typeof data.hookline === 'string' && (await parts.store.actions.get(data.hookline));
      if (!action) return undefined;
      const { id, sharedId, hookId, messageId, callback } = action;
      const button = summaryOf(callback.title);
      return {
        identity: { actionId: sharedId ?? id, hookId, messageId, button },
        inputs: callback.inputs.map(({ field, timeField = '' }) => [data[field], data[timeField]]),
        action,
        async prepare(press) {
          const request = await signedRequest(parts, press, action, data);
          return {
            call: async () => endingOf(parts, press, action, await parts.caller.call(request)),
          };
        },
      };
    },
  };
}

async function signedRequest(
  { caller, issuer }: ButtonParts,
  { click, hook, incoming }: Press,
  action: Action,
  data: JsonObject,
): Promise<TargetRequest> {
  const { callback } = action;
  const inputs = readInputs(callback.inputs, data, utcOffsetOf(incoming));
  const { method, target, headers, body } = targetRequest(callback, inputs);
  checkHost(hook, target);
  caller.screen(target);

  const token = await issuer.sign({
    aud: target.origin,
    sub: click.userId,
    oid: click.userId,
    tid: incoming.conversation.tenantId ?? '',
    name: click.userName,
    jti: click.id,
    hook_id: hook.id,
    body_sha256: sha256(body),
  });
  const given = callback.correlationId ?? action.messageId;
  const [, correlationId] = checkedHeader(['card-correlation-id', given]);
  const ids = { 'action-request-id': click.id, 'card-correlation-id': correlationId };
  return { method, target, body, headers: { ...withToken(headers, token), ...ids } };
}

function utcOffsetOf({ activity: { localTimestamp } }: Incoming): string | undefined {
  return typeof localTimestamp === 'string'
    ? /(Z|[+-]\d\d:\d\d)$/.exec(localTimestamp)?.[0]
    : undefined;
}

async function endingOf(
  { renderer }: ButtonParts,
  { click, hook }: Press,
  action: Action,
  result: CallResult,
): Promise<CallEnding> {
  if (!('answer' in result)) return result;
  const { answer } = result;
  const outcome = answer.ok ? 'succeeded' : 'failed';
  const detail = statusOf(answer);
  if (!answer.ok || answer.header('card-update-in-body')?.trim().toLowerCase() !== 'true')
    return { outcome, detail };
  try {
    const { summary, json } = await renderer.parse(hook, 'card', { bytes: replacementIn(answer) });
    const write = async (tx: Write): Promise<void> => {
      const cards = await tx.copies.withButton(action);
      const jobs = replaceJobs(click, action, cards, { summary, payload: json });
      await tx.copies.retireButtons(jobs.map(({ cardId }) => cardId));
      tx.enqueue(...asCopies(newJobId(tx.now), jobs));
    };
    return { outcome, detail, write };
  } catch (error) {
    return { outcome, detail: `${detail} The card could not be replaced: ${messageOf(error)}` };
  }
}

function statusOf(answer: Answer): string {
  const status = decodeText(Buffer.from(answer.header('card-action-status') ?? '', 'latin1'));
  if (status.trim()) return summaryOf(status, MAX_STATUS_LENGTH);
  if (answer.ok) return 'Done.';
  const isRedirect = answer.status >= 300 && answer.status < 400;
  return `${showAnswerer('The target', answer)}${isRedirect ? ', a redirect, which is not followed' : ''}.`;
}

/** The content type is ignored, because some targets serve cards as text/html. */
function replacementIn({ text, oversized }: Answer): Buffer {
  if (oversized) throw new HooklineError('too-large', 'the answer is larger than 1 MB.');
  if (!/^\s*"?\s*\{/.test(text))
    throw new HooklineError('bad-request', 'the answer is not a card.');
  return Buffer.from(text);
}
