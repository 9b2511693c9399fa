import { HOUR, MINUTE, SECOND } from '../../runtime/clock.js';
import type { Cost } from '../../teams/connector.js';

interface Window {
  limit: number;
  span: number;
  /** How many of the `limit` sends are reserved for urgent messages, such as replies to people. */
  reserved?: number;
}

/** A rate limit that sends count against: that of a channel, a roster, a tenant or a flow. */
export interface Budget {
  id: string;
  /** Shortest first. */
  windows: Window[];
}

const CHANNEL: Window[] = [
  { limit: 7, span: SECOND },
  { limit: 8, span: 2 * SECOND },
  { limit: 60, span: 30 * SECOND, reserved: 4 },
  { limit: 1800, span: HOUR, reserved: 40 },
];
const ROSTER: Window[] = [
  { limit: 14, span: SECOND },
  { limit: 16, span: 2 * SECOND },
  { limit: 120, span: 30 * SECOND },
  { limit: 3600, span: HOUR },
];
const TENANT: Window[] = [{ limit: 50, span: SECOND }];
const WORKFLOW: Window[] = [
  { limit: 4, span: SECOND },
  { limit: 25, span: 5 * MINUTE },
];

export function channelBudget(conversationId: string): Budget {
  return { id: `channel ${conversationId}`, windows: CHANNEL };
}

export function teamsBudgets({ tenantId, writesTo, rosterOf }: Cost): Budget[] {
  const tenant = { id: `tenant ${tenantId.toLowerCase()}`, windows: TENANT };
  if (rosterOf) return [tenant, { id: `roster ${rosterOf}`, windows: ROSTER }];
  return writesTo ? [tenant, channelBudget(writesTo)] : [tenant];
}

export function workflowBudget(flowId: string): Budget {
  return { id: `workflow ${flowId}`, windows: WORKFLOW };
}

/** The first moment at which one more send fits into every sliding window. */
export function freeAt({ windows }: Budget, sends: number[], urgent: boolean): number {
  const ends = windows.map(
    ({ limit, span, reserved = 0 }) =>
      (sends.at(-(urgent ? limit : limit - reserved)) ?? -Infinity) + span,
  );
  return Math.max(...ends);
}

/** How long `count` more sends would take at the full rate. */
export function timeToSend(budget: Budget, sends: number[], count: number, now: number): number {
  const planned = [...sends];
  for (let sent = 0; sent < count; sent++)
    planned.push(Math.max(now, freeAt(budget, planned, true)));
  return (planned.at(-1) ?? now) - now;
}

/** Inserts a send in time order, and drops the sends that are too old to count in any window. */
export function record({ windows }: Budget, sends: number[], time: number): void {
  const { limit = 0, span = 0 } = windows.at(-1) ?? {};
  sends.splice(sends.findLastIndex((earlier) => earlier <= time) + 1, 0, time);
  const expired = sends.findIndex((earlier) => earlier > time - 2 * span);
  sends.splice(0, Math.max(expired, sends.length - limit));
}
