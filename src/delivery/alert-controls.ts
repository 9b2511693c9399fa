import type { AlertControls } from '../cards/alert-controls.js';
import { showInstant } from '../formats/alerts/time.js';
import type { Hook } from '../model/hook.js';
import type { QueuedMessage } from '../store/queue/queue.js';

/** From the alert as it is now, so that no edit loses who has it. */
export function controlsOf({ alert }: QueuedMessage, hook: Hook): AlertControls | undefined {
  if (!alert) return undefined;
  const { acknowledged, silenced, resolved, matchers } = alert;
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
    silenceForm: resolved || canSilence ? undefined : alert.silenceForm,
  };
}
