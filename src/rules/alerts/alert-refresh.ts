import type { Alert } from '../../model/alert.js';
import { laneOf, type Hook } from '../../model/hook.js';
import type { AlertRefreshJob } from '../../model/job.js';
import { directAddressOf, keyIn } from '../../model/lane.js';
import { referenceTo, type AlertStep } from './alert-life.js';

export type AlertContent = Pick<AlertRefreshJob, 'kind' | 'payload' | 'uploadId'>;

/**
 * The jobs that show a change to an alert on its cards, which are in `lanes`. News takes its turn and
 * is told in the threads. Any other change comes from a button, and someone is waiting to see it.
 */
export function refreshJobs(
  hook: Hook,
  alert: Alert,
  { note, hasNews }: NonNullable<AlertStep['refresh']>,
  { lanes, latestPost = stubOf(alert) }: { lanes: string[]; latestPost: AlertContent | undefined },
): AlertRefreshJob[] {
  // In a personal chat, nobody else would see whom the news mentions.
  const channels = lanes.filter((lane) => !directAddressOf(lane));
  const targets = !hasNews ? lanes : channels.length > 0 ? channels : [laneOf(hook)];
  return targets.map((lane) => ({
    type: 'refresh-alert',
    ...latestPost,
    hookId: hook.id,
    lane,
    summary: alert.summary,
    notes: [note],
    key: keyIn(lane, laneOf(hook), alert.key),
    alertRef: referenceTo(alert),
    ...(!hasNews && { urgent: true, mode: 'quiet-edit' }),
  }));
}

/** If the hook's quota has evicted the alert's latest post, the card shows only the summary. */
function stubOf({ summary }: Alert): AlertContent {
  return {
    kind: 'card',
    payload: JSON.stringify({ alerts: [{ labels: { alertname: summary } }] }),
  };
}
