import type { AlertControls } from '../cards/alert-controls.js';
import { showInstant } from '../formats/alerts/time.js';
import type { Alert } from '../model/alert.js';
import type { Hook } from '../model/hook.js';
import type { AlertReference } from '../model/job.js';

/**
 * The states come from the alert as it is now, so that no edit loses who has it. What Silence
 * matches comes from the post that is being drawn, since a later post may have more alerts.
 */
export function controlsOf(
  { alert, alertRef }: { alert?: Alert; alertRef?: AlertReference },
  hook: Hook,
): AlertControls | undefined {
  if (!alert) return undefined;
  const { acknowledged, silenced, resolved, scopes } = alert;
  const scope = scopes?.find(({ id }) => id === alertRef?.scopeId);
  const matchers = scopes ? (scope?.matchers ?? []) : alert.matchers;
  // A flow's cards cannot be clicked.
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
