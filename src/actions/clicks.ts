import { summaryOf } from '../cards/summary.js';
import type { Incoming } from '../commands/context.js';
import type { Hook } from '../model/hook.js';
import type { Renderer } from '../rendering/renderer.js';
import type { Clock } from '../runtime/clock.js';
import { sha256 } from '../runtime/secrets.js';
import type { Action } from '../store/cards/actions.js';
import type { Click } from '../store/cards/clicks.js';
import type { Store } from '../store/store.js';
import type { Roster } from '../teams/roster.js';
import type { JsonObject } from '../text/json.js';
import { endingOf } from './click-ending.js';
import { checkButton, checkClicker, checkHost } from './click-rules.js';
import { clickOf, type ClickRunner } from './click-runner.js';
import { readInputs } from './input-values.js';
import type { TargetCaller } from './target-caller.js';
import { checkedHeader, targetRequest, withToken, type TargetRequest } from './target-request.js';
import type { TokenIssuer } from './token-issuer.js';

interface ClicksOptions {
  store: Store;
  runner: ClickRunner;
  renderer: Renderer;
  roster: Roster;
  issuer: TokenIssuer;
  caller: TargetCaller;
  clock: Clock;
}

/** From the press of an HttpPOST button to its result in the thread. */
export class Clicks {
  constructor(private readonly options: ClicksOptions) {}

  /** Gives what to tell the clicker. */
  async press(incoming: Incoming, data: JsonObject): Promise<string | undefined> {
    const { store, runner, caller, renderer } = this.options;
    const action =
      typeof data.hookline === 'string' ? await store.actions.get(data.hookline) : undefined;
    const hook = action && (await store.hooks.get(action.hookId));
    if (!action || !hook) return 'This button has expired.';

    const { id, sharedId, hookId, messageId, callback } = action;
    const click = clickOf(
      { actionId: sharedId ?? id, hookId, messageId, button: summaryOf(callback.title) },
      incoming,
      callback.inputs.map(({ field, timeField = '' }) => [data[field], data[timeField]]),
    );
    return runner.attempt(click, async () => {
      const request = await this.prepare(click, action, hook, incoming, data);
      return runner.callOnce(click, hook, incoming, async () =>
        endingOf(click, await caller.call(request), {
          action,
          parse: (bytes) => renderer.parse(hook, 'card', { bytes }),
        }),
      );
    });
  }

  private async prepare(
    click: Click,
    action: Action,
    hook: Hook,
    incoming: Incoming,
    data: JsonObject,
  ): Promise<TargetRequest> {
    const { store, roster, caller, issuer, clock } = this.options;
    checkButton(action, hook, incoming, clock.now());
    await checkClicker(hook, incoming, store.directory, roster);

    const { callback } = action;
    const { method, target, headers, body } = targetRequest(
      callback,
      readInputs(callback.inputs, data, utcOffsetOf(incoming)),
    );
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
    const [, correlationId] = checkedHeader([
      'card-correlation-id',
      callback.correlationId ?? action.messageId,
    ]);
    const ids = { 'action-request-id': click.id, 'card-correlation-id': correlationId };
    return { method, target, body, headers: { ...withToken(headers, token), ...ids } };
  }
}

function utcOffsetOf({ activity: { localTimestamp } }: Incoming): string | undefined {
  return typeof localTimestamp === 'string'
    ? /(Z|[+-]\d\d:\d\d)$/.exec(localTimestamp)?.[0]
    : undefined;
}
