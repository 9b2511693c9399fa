import { SILENCE_HOURS } from '../cards/alert-controls.js';
import type { Incoming } from '../commands/context.js';
import { showInstant } from '../formats/alerts/time.js';
import type { Alert } from '../model/alert.js';
import { silencesUrl } from '../model/alertmanager-url.js';
import type { Hook } from '../model/hook.js';
import { HOUR, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Click } from '../store/cards/clicks.js';
import type { Store } from '../store/store.js';
import type { Roster } from '../teams/roster.js';
import type { JsonObject } from '../text/json.js';
import { toldEnding } from './click-ending.js';
import { checkAlertCard, checkClicker, checkHost } from './click-rules.js';
import { clickOf, type ClickRunner } from './click-runner.js';
import { silenceFailure, silenceRequest, type Silence } from './silence-call.js';
import type { TargetCaller } from './target-caller.js';
import { faultyButton } from './target-request.js';

const UNKNOWN = 'This alert is no longer known: it ended, or was last heard of long ago.';

interface AlertClicksOptions {
  store: Store;
  runner: ClickRunner;
  roster: Roster;
  caller: TargetCaller;
  clock: Clock;
}

interface Press {
  click: Click;
  hook: Hook;
  alert: Alert;
}

/** The Acknowledge and Silence buttons. Each gives what to tell the clicker. */
export class AlertClicks {
  constructor(private readonly options: AlertClicksOptions) {}

  acknowledge(incoming: Incoming, data: JsonObject): Promise<string | undefined> {
    const { store, runner, clock } = this.options;
    return this.admit(incoming, data, 'Acknowledge', async ({ click, hook, alert: { id } }) => {
      const note = `Acknowledged by ${click.userName}.`;
      await store.alerts.change(hook, id, async (current, transaction) => {
        const alert = firing(current);
        if (alert.acknowledged) {
          const { by, at } = alert.acknowledged;
          const since = showInstant(at) ?? '';
          throw new HooklineError('conflict', `${by} already has this alert, since ${since}.`);
        }
        await store.clicks.record(click, 'succeeded', note, transaction);
        return { alert: { ...alert, acknowledged: { by: click.userName, at: clock.now() } }, note };
      });
      runner.count(click, 'succeeded');
      return note;
    });
  }

  async silence(incoming: Incoming, data: JsonObject): Promise<string | undefined> {
    const { store, runner, caller, clock } = this.options;
    // Some clients send the numbers in a button's data as strings.
    const hours = SILENCE_HOURS.find(
      (offered) => data.hours === offered || data.hours === `${offered}`,
    );
    if (!hours) throw faultyButton(`a silence lasts one of ${SILENCE_HOURS.join(', ')} hours`);

    return this.admit(incoming, data, `Silence ${hours} h`, async ({ click, hook, alert }) => {
      const { alertmanagerUrl } = hook.rules;
      if (!alertmanagerUrl) throw faultyButton('its hook has no alertmanagerUrl');
      const target = silencesUrl(alertmanagerUrl);
      checkHost(hook, target);
      caller.screen(target);
      const from = clock.now();
      const silence = { by: click.userName, from, until: from + hours * HOUR };
      const authorization = await store.hooks.alertmanagerAuthorization(hook.id, target.origin);
      const request = silenceRequest(alert, silence, target, authorization);

      return runner.callOnce(click, hook, incoming, async () => {
        const failure = silenceFailure(await caller.call(request), request);
        // In a digest's thread, only its name says which alert is meant.
        if (failure) return toldEnding(click, failure, alert.summary);
        const detail = `Silenced until ${showInstant(silence.until) ?? ''}.`;
        await runner.persist(() => this.markSilenced(hook, alert.id, silence));
        return toldEnding(click, { outcome: 'succeeded', detail }, alert.summary);
      });
    });
  }

  /** Runs `act` if the alert fires, has a card where the click is from, and the clicker may press it. */
  private async admit(
    incoming: Incoming,
    data: JsonObject,
    button: string,
    act: (press: Press) => Promise<string | undefined>,
  ): Promise<string | undefined> {
    const { store, runner, roster } = this.options;
    const id = typeof data.alert === 'string' && /^\w{1,64}$/.test(data.alert) && data.alert;
    const alert = id ? await store.alerts.get(id) : undefined;
    const hook = alert && (await store.hooks.get(alert.hookId));
    if (!alert || !hook) return UNKNOWN;

    const { hookId, messageId } = alert;
    const click = clickOf(
      { actionId: `${alert.id} ${button}`, hookId, messageId, button },
      incoming,
    );
    return runner.attempt(click, async () => {
      const member = await checkClicker(hook, incoming, store.directory, roster);
      checkAlertCard(await store.alerts.whereShown(alert), hook, incoming, member);
      return act({ click, hook, alert: firing(alert) });
    });
  }

  /** A shorter silence does not end a longer one, so the card keeps the later time. */
  private markSilenced(hook: Hook, id: string, { by, until }: Silence): Promise<void> {
    return this.options.store.alerts.change(hook, id, (alert) =>
      Promise.resolve(
        alert && !alert.resolved && until > (alert.silenced?.until ?? 0)
          ? { alert: { ...alert, silenced: { by, until } }, note: `Silenced by ${by}.` }
          : undefined,
      ),
    );
  }
}

function firing(alert: Alert | undefined): Alert {
  if (!alert) throw new HooklineError('not-found', UNKNOWN);
  if (alert.resolved) throw new HooklineError('conflict', 'This alert has already resolved.');
  return alert;
}
