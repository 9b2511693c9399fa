import { refreshJobs } from '../../src/rules/alerts/alert-refresh.js';
import { cardOf } from './cards.js';

export const MEMBER = 'member@example.com';
export const TEAMMATE = 'teammate@example.com';

/** A group as Alertmanager sends it. Each member is an instance's name, or its labels and status. */
export function group(members, { source = 'http://am-1:9093', name = 'DiskFull', ...common } = {}) {
  const alerts = members.map((member) => {
    const { status = 'firing', ...own } =
      typeof member === 'string' ? { instance: member } : member;
    const labels = { alertname: name, severity: 'warning', ...common, ...own };
    const fingerprint = Buffer.from(`${name} ${common.cluster} ${own.instance}`).toString('hex');
    return { status, labels, fingerprint, startsAt: '2026-01-01T00:00:00Z' };
  });
  return {
    groupKey: `{}:{alertname="${name}"}`,
    status: alerts.some(({ status }) => status === 'firing') ? 'firing' : 'resolved',
    groupLabels: { alertname: name },
    externalURL: source,
    alerts,
  };
}

export const resolved = (instance) => ({ instance, status: 'resolved' });

export const isReply = ({ id, rootId }) => id !== rootId;

export function mentionsIn(message) {
  const entities = message.content.attachments ? cardOf(message).msteams?.entities : [];
  return (entities ?? []).map(({ mentioned }) => mentioned.id);
}

/** Rewrites a stored alert in a way that no event would, and has its cards rendered again. */
export async function rewriteAlert({ service: { store } }, hookId, alertId, rewrite) {
  await store.write([hookId], async (tx) => {
    const alert = rewrite((await tx.alerts.load([alertId]))[0]);
    tx.alerts.apply({ alerts: [alert], memberships: [] });
    const { lanes } = (await tx.keyLanes.load([alert])).get(alert);
    const shown = { lanes, latestPost: await tx.messages.contentOf(alert.messageId) };
    const refresh = { note: 'Rewritten.', hasNews: false };
    tx.enqueue(...refreshJobs(await tx.hooks.get(hookId), alert, refresh, shown));
  });
}
