import { randomUUID } from 'node:crypto';
import { summaryOf } from '../cards/summary.js';
import type { Incoming } from '../commands/context.js';
import type { Lease } from '../delivery/lease.js';
import type { Hook } from '../model/hook.js';
import { matchesHost } from '../net/address-guard.js';
import type { Renderer } from '../rendering/renderer.js';
import type { Background } from '../runtime/background.js';
import { LATE, SECOND, within, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import type { Metrics } from '../runtime/metrics.js';
import { sha256 } from '../runtime/secrets.js';
import type { Action } from '../store/cards/actions.js';
import type { Click, ClickEnding } from '../store/cards/clicks.js';
import { retryWrite } from '../store/database/retry-write.js';
import type { Store } from '../store/store.js';
import type { Roster } from '../teams/roster.js';
import type { JsonObject } from '../text/json.js';
import { endingOf, unansweredEnding } from './click-ending.js';
import { checkButton, checkClicker } from './click-rules.js';
import { readInputs } from './input-values.js';
import { unknownOutcome, type TargetCaller } from './target-caller.js';
import {
  checkedHeader,
  faultyButton,
  targetRequest,
  withToken,
  type TargetRequest,
} from './target-request.js';
import type { TokenIssuer } from './token-issuer.js';

/** How long a click waits for its target, to show the result at once. */
const WAIT_FOR_TARGET = 2 * SECOND;
const UNDER_WAY = 'Working on it. The result will appear in this thread.';

interface ClicksOptions {
  store: Store;
  renderer: Renderer;
  roster: Roster;
  issuer: TokenIssuer;
  caller: TargetCaller;
  lease: Lease;
  background: Background;
  metrics: Metrics;
  clock: Clock;
  log: Log;
}

/** From the press of an HttpPOST button to its result in the thread. */
export class Clicks {
  constructor(private readonly options: ClicksOptions) {}

  /** Gives what to tell the clicker. */
  async press(incoming: Incoming, data: JsonObject): Promise<string | undefined> {
    const { store, background, metrics } = this.options;
    const action =
      typeof data.hookline === 'string' ? await store.actions.get(data.hookline) : undefined;
    const hook = action && (await store.hooks.get(action.hookId));
    if (!action || !hook) return 'This button has expired.';

    const click = clickOf(action, incoming, data);
    try {
      const request = await this.prepare(click, action, hook, incoming, data);
      const earlier = await this.claim(click, hook);
      const call =
        earlier === undefined ? this.call(click, hook, action, request) : Promise.resolve(earlier);
      background.run(call);
      // The answer to an Action.Submit would be a second message in the thread.
      if (incoming.activity.type === 'message') return undefined;
      const detail = await within(WAIT_FOR_TARGET, call);
      return detail === LATE ? UNDER_WAY : detail;
    } catch (error) {
      if (!(error instanceof HooklineError)) throw error;
      await store.clicks.refuse(click, error.message);
      metrics.clicks.inc({ outcome: 'refused' });
      throw error;
    }
  }

  /** Tells the threads of clicks whose process died. Their calls are never made again. */
  async reportOrphans(): Promise<void> {
    for (const click of await this.options.store.clicks.orphans()) {
      await this.finish(
        click,
        unansweredEnding(click, unknownOutcome('Hookline stopped during the call')),
      );
    }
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
    const { hosts } = hook.rules.buttons;
    if (hosts.length > 0 && !matchesHost(target, hosts))
      throw faultyButton('its target is not among this hook’s allowed hosts');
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

  /** Undefined when the call is this click's to make, and otherwise the answer of the click it repeats. */
  private async claim(click: Click, { rules }: Hook): Promise<string | undefined> {
    const { store, lease } = this.options;
    const claim = await store.clicks.claim(click, {
      owner: await lease.renew(),
      singleUse: rules.buttons.singleUse,
    });
    if (claim.kind === 'started') return undefined;
    if (claim.kind === 'repeat') return claim.earlier.detail ?? UNDER_WAY;
    throw new HooklineError(
      'conflict',
      `This button works once, and ${claim.earlier.userName} has already pressed it.`,
    );
  }

  private async call(
    click: Click,
    hook: Hook,
    { cardId }: Action,
    request: TargetRequest,
  ): Promise<string> {
    const { caller, renderer, clock } = this.options;
    const ending = await endingOf(click, await caller.call(request), {
      cardId,
      parse: (bytes) => renderer.parse(hook, 'card', { bytes }),
    });
    await retryWrite(
      () => this.finish(click, ending),
      () => !caller.hasStopped,
      clock,
    );
    return ending.detail;
  }

  private async finish(click: Click, ending: ClickEnding): Promise<void> {
    await this.options.store.clicks.finish(click, ending);
    this.options.metrics.clicks.inc({ outcome: ending.outcome });
    const { id: clickId, hookId, userId } = click;
    this.options.log.info(
      { clickId, hookId, userId, outcome: ending.outcome },
      'A button was pressed',
    );
  }
}

function clickOf(
  { id, hookId, messageId, callback }: Action,
  { user, conversation, activity }: Incoming,
  data: JsonObject,
): Click {
  const userId = user.aadObjectId ?? user.id;
  const contentKey = sha256(
    JSON.stringify([
      userId,
      callback.inputs.map(({ field, timeField = '' }) => [data[field], data[timeField]]),
    ]),
  );
  return {
    id: randomUUID(),
    actionId: id,
    hookId,
    messageId,
    conversationId: conversation.id,
    button: summaryOf(callback.title),
    userId,
    userName: user.name ?? 'Someone',
    requestKey: sha256(JSON.stringify([activity.id ?? randomUUID(), contentKey])),
    contentKey,
  };
}

function utcOffsetOf({ activity: { localTimestamp } }: Incoming): string | undefined {
  return typeof localTimestamp === 'string'
    ? /(Z|[+-]\d\d:\d\d)$/.exec(localTimestamp)?.[0]
    : undefined;
}
