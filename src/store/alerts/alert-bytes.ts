import type { Alert } from '../../model/alert.js';
import type { Tables } from '../database/tables.js';
import { ROW_BYTES } from '../queue/accounts.js';

// How many bytes alerts count against their hook's quota. A firing alert or member counts double. The
// second half reserves room for the post that resolves it, which a full hook would otherwise refuse.

/** The size of a row in `alert_members`, with its three index entries. */
export const MEMBER_BYTES = 320;

/** Includes the alert's row in `key_lanes`, and the timers that escalate it. */
export function bytesOfAlert(alert: Alert): number {
  const bytes = Buffer.byteLength(JSON.stringify(alert)) + 2 * ROW_BYTES;
  return alert.resolved ? bytes : 2 * bytes + alert.escalations.length * ROW_BYTES;
}

export function bytesOfMember(
  member: Pick<Tables['alert_members'], 'hook_id' | 'left_at'> | undefined,
): number {
  if (!member?.hook_id) return 0;
  return member.left_at === null ? 2 * MEMBER_BYTES : MEMBER_BYTES;
}
