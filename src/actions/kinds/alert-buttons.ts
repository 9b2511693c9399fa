import { ACKNOWLEDGE_VERB, SILENCE_HOURS, SILENCE_VERB } from '../../cards/alert-controls.js';
import { applyAlertEvent } from '../../hooks/alert-events.js';
import type { Alert } from '../../model/alert.js';
import { silencesUrl } from '../../model/alertmanager-url.js';
import type { Hook } from '../../model/hook.js';
import type { Matchers } from '../../model/silence.js';
import { requireFiring, UNKNOWN_ALERT } from '../../rules/alerts/alert-life.js';
import { HOUR } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import type { JsonObject } from '../../text/json.js';
import type { Button, ButtonKind, ButtonParts, CallEnding, Effect, Press } from '../button-kind.js';
import { checkHost } from '../click-checks.js';
import { silenceFailure, silenceReport, silenceRequest } from '../silence-call.js';
import { faultyButton } from '../target-request.js';

const OUT_OF_DATE =
  'Nothing was silenced, because this card is out of date. Press again when it has been updated, or use Alertmanager.';

export function acknowledgeKind(parts: ButtonParts): ButtonKind {
  const prepare = ({ click: { userName: by }, hook }: Press, { id }: Alert): Effect => ({
    write: (tx) => applyAlertEvent(tx, hook, id, { type: 'acknowledge', by }),
    detail: `Acknowledged by ${by}.`,
  });
  return {
    verb: ACKNOWLEDGE_VERB,
    whenUnknown: UNKNOWN_ALERT,
    repliesToSubmit: true,
    // A second person should be told who has acknowledged the alert, not that the button is spent.
    isReusable: true,
    load: (data) => loadAlertButton(parts, data, 'Acknowledge', prepare),
  };
}

export function silenceKind(parts: ButtonParts): ButtonKind {
  return {
    verb: SILENCE_VERB,
    whenUnknown: UNKNOWN_ALERT,
    load(data) {
      // Some clients send the numbers in a button's data as strings.
      const hours = SILENCE_HOURS.find(
        (offered) => data.hours === offered || data.hours === `${offered}`,
      );
      if (!hours) throw faultyButton(`a silence lasts one of ${SILENCE_HOURS.join(', ')} hours`);
      return loadAlertButton(parts, data, `Silence ${hours} h`, (press, alert) =>
        prepareSilence(parts, press, alert, { hours, scopeId: data.scope }),
      );
    },
  };
}

/** An alert's button has no row of its own. It works while the alert fires, wherever the alert has a card. */
async function loadAlertButton(
  { store }: ButtonParts,
  data: JsonObject,
  button: string,
  prepare: (press: Press, alert: Alert) => Effect | Promise<Effect>,
): Promise<Button | undefined> {
  const id = typeof data.alert === 'string' && /^\w{1,64}$/.test(data.alert) && data.alert;
  const alert = id && (await store.alerts.get(id));
  if (!alert) return undefined;
  const { hookId, messageId } = alert;
  return {
    identity: { actionId: `${alert.id} ${button}`, hookId, messageId, button },
    // On a card that has gained alerts, the same button makes a different silence.
    inputs: data.scope === undefined ? [] : [data.scope],
    shownIn: () => store.alerts.whereShown(alert),
    prepare: (press) => prepare(press, requireFiring(alert)),
  };
}

async function prepareSilence(
  parts: ButtonParts,
  { click, hook }: Press,
  alert: Alert,
  { hours, scopeId }: { hours: number; scopeId: unknown },
): Promise<Effect> {
  const { store, caller, clock } = parts;
  const { alertmanagerUrl } = hook.rules;
  if (!alertmanagerUrl) throw faultyButton('its hook has no alertmanagerUrl');
  const target = silencesUrl(alertmanagerUrl);
  checkHost(hook, target);
  caller.screen(target);
  const matchers = await matchersShown(parts, hook, alert, scopeId);
  if (!matchers) throw new HooklineError('conflict', OUT_OF_DATE);
  const from = clock.now();
  const silence = { by: click.userName, from, until: from + hours * HOUR, matchers };
  const authorization = await store.hooks.alertmanagerAuthorization(hook.id, target.origin);
  const request = silenceRequest(alert, silence, target, authorization);

  const success: CallEnding = {
    outcome: 'succeeded',
    detail: silenceReport(silence),
    write: (tx) => applyAlertEvent(tx, hook, alert.id, { type: 'silence', silence }),
  };
  return {
    async call() {
      const failure = silenceFailure(await caller.call(request), request);
      // In a digest's thread, only the subject says which alert is meant.
      return { ...(failure ?? success), subject: alert.summary };
    },
  };
}

/** The labels that the alerts on the pressed card share. Undefined if they are no longer known. */
async function matchersShown(
  { store, renderer }: ButtonParts,
  hook: Hook,
  { scopes, messageId }: Alert,
  scopeId: unknown,
): Promise<Matchers | undefined> {
  if (scopes) return scopes.find(({ id }) => id === scopeId)?.matchers;

  // An older version stored this alert. Its cards show its latest post, if that has been delivered.
  const post = await store.messages.get(hook.id, messageId);
  const copies = await store.messages.copies(hook.id, messageId);
  if (!post || copies.some(({ status }) => status !== 'delivered')) return undefined;
  const { alert } = await renderer.parse(hook, post.kind, { bytes: Buffer.from(post.payload) });
  return alert?.group?.matchers;
}
