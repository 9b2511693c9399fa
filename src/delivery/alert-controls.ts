import type { AlertControls } from '../cards/alert-controls.js';
import { showInstant } from '../formats/alerts/time.js';
import type { Alert } from '../model/alert.js';
import type { Hook } from '../model/hook.js';
import type { AlertReference } from '../model/job.js';

/**
 * Returns the status lines and buttons of an alert's card. The lines come from the alert's current
 * state, so that no edit loses who has acknowledged it. The labels that Silence matches come from
 * the post that is being rendered, since a later post may cover more alerts.
 */
export function controlsOf(
  { alert, alertRef }: { alert?: Alert; alertRef?: AlertReference },
  hook: Hook,
): AlertControls | undefined {
  if (!alert) return undefined;
  const { acknowledged, silenced, resolved, scopes } = alert;
  const scope = scopes?.find(({ id }) => id === alertRef?.scopeId);
  const matchers = scopes ? (scope?.matchers ?? []) : alert.matchers;
  // Presses on a card that was posted through Workflows never reach the bot.
  const isLive = !resolved && !hook.viaWorkflow;
  const canSilence = isLive && hook.rules.alertmanagerUrl !== null && matchers.length > 0;
  return {
    alertId: alert.id,
    states: [
      acknowledged && `Acknowledged by ${acknowledged.by}, ${showInstant(acknowledged.at) ?? ''}`,
      silenced && `Silenced by ${silenced.by} until ${showInstant(silenced.until) ?? ''}`,
    ].filter((state) => state !== undefined),
    canAcknowledge: isLive && !acknowledged,
    canSilence,
    scopeId: scope?.id,
    silenceForm: resolved || canSilence ? undefined : scope?.form,
  };
}
