import { SILENCE_HOURS } from '../cards/alert-controls.js';
import type { Incoming } from '../commands/context.js';
import { applyAlertEvent } from '../hooks/alert-events.js';
import type { Alert } from '../model/alert.js';
import { silencesUrl } from '../model/alertmanager-url.js';
import type { Hook } from '../model/hook.js';
import type { Matchers, Silence } from '../model/silence.js';
import type { Renderer } from '../rendering/renderer.js';
import { requireFiring, UNKNOWN_ALERT } from '../rules/alerts/alert-life.js';
import { HOUR, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Click } from '../store/cards/clicks.js';
import type { Store } from '../store/store.js';
import type { RawWrite } from '../store/write.js';
import type { Roster } from '../teams/roster.js';
import type { JsonObject } from '../text/json.js';
import { toldEnding } from './click-ending.js';
import { checkAlertCard, checkClicker, checkHost } from './click-rules.js';
import { clickOf, type ClickRunner } from './click-runner.js';
import { silenceFailure, silenceReport, silenceRequest } from './silence-call.js';
import type { TargetCaller } from './target-caller.js';
import { faultyButton } from './target-request.js';

const OUT_OF_DATE =
  'Nothing was silenced, because this card is out of date. Press again when it has been updated, or use Alertmanager.';

interface AlertClicksOptions {
  store: Store;
  runner: ClickRunner;
  renderer: Renderer;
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
      await runner.retryBriefly(() =>
        store.write([hook.id], async (tx) => {
          const { sql } = tx as RawWrite;
          if (await store.clicks.has(sql, click)) return;
          await applyAlertEvent(
            tx,
            hook,
            id,
            { type: 'acknowledge', by: click.userName },
            clock.now(),
          );
          await store.clicks.record(click, 'succeeded', note, sql);
        }),
      );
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
      const matchers = await this.matchersShown(hook, alert, data.scope);
      if (!matchers) throw new HooklineError('conflict', OUT_OF_DATE);
      const from = clock.now();
      const silence = { by: click.userName, from, until: from + hours * HOUR, matchers };
      const authorization = await store.hooks.alertmanagerAuthorization(hook.id, target.origin);
      const request = silenceRequest(alert, silence, target, authorization);

      return runner.callOnce(click, hook, incoming, async () => {
        const failure = silenceFailure(await caller.call(request), request);
        // In a digest's thread, only its name says which alert is meant.
        if (failure) return toldEnding(click, failure, alert.summary);
        const detail = silenceReport(silence);
        await runner.persist(() => this.markSilenced(hook, alert.id, silence));
        return toldEnding(click, { outcome: 'succeeded', detail }, alert.summary);
      });
    });
  }

  /** The labels that the alerts on the pressed card share. Undefined if they are no longer known. */
  private async matchersShown(
    hook: Hook,
    { scopes, messageId }: Alert,
    scopeId: unknown,
  ): Promise<Matchers | undefined> {
    if (scopes) return scopes.find(({ id }) => id === scopeId)?.matchers;

    // An older version stored this alert. Its cards show its latest post, if that has been delivered.
    const { store, renderer } = this.options;
    const post = await store.messages.get(hook.id, messageId);
    const copies = post ? [post, ...(await store.messages.otherCopies(hook.id, post))] : [];
    if (!post || copies.some(({ status }) => status !== 'delivered')) return undefined;
    const { alert } = await renderer.parse(hook, post.kind, { bytes: Buffer.from(post.payload) });
    return alert?.group?.matchers;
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
    if (!alert || !hook) return UNKNOWN_ALERT;

    const { hookId, messageId } = alert;
    const click = clickOf(
      { actionId: `${alert.id} ${button}`, hookId, messageId, button },
      incoming,
      // The same button on a card that has gained alerts makes another silence.
      data.scope === undefined ? [] : [data.scope],
    );
    return runner.attempt(click, async () => {
      const member = await checkClicker(hook, incoming, store.directory, roster);
      checkAlertCard(await store.alerts.whereShown(alert), hook, incoming, member);
      return act({ click, hook, alert: requireFiring(alert) });
    });
  }

  private markSilenced(hook: Hook, id: string, silence: Silence): Promise<unknown> {
    const { store, clock } = this.options;
    return store.write([hook.id], (tx) =>
      applyAlertEvent(tx, hook, id, { type: 'silence', silence }, clock.now()),
    );
  }
}
