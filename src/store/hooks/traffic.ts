import { DAY } from '../../runtime/clock.js';
import { rowsOf } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';

export const TRAFFIC_DAYS = 14;

export interface TrafficDay {
  /** Such as 2026-01-31, in UTC. */
  date: string;
  delivered: number;
  failed: number;
}

/** How many of each hook's messages were delivered and failed, day by day. */
export class Traffic extends Repository {
  /** Returns a lookup of each hook's last `TRAFFIC_DAYS` days, oldest first, quiet days included. */
  async of(hookIds: string[]): Promise<(hookId: string) => TrafficDay[]> {
    const first = Math.floor(this.clock.now() / DAY) - TRAFFIC_DAYS + 1;
    const quiet = Array.from({ length: TRAFFIC_DAYS }, (_, index) => ({
      date: new Date((first + index) * DAY).toISOString().slice(0, 10),
      delivered: 0,
      failed: 0,
    }));
    const busy = new Map<string, TrafficDay[]>();
    const rows = await rowsOf(this.sql, 'traffic', { hook_id: hookIds })
      .selectAll()
      .where('day', '>=', first)
      .execute();
    for (const { hook_id: id, day, delivered, failed } of rows) {
      const date = quiet[day - first]?.date;
      const days = busy.get(id) ?? [...quiet];
      if (date) days[day - first] = { date, delivered, failed };
      busy.set(id, days);
    }
    return (hookId) => busy.get(hookId) ?? quiet;
  }
}

export async function countTraffic(
  transaction: Sql,
  hookIds: (string | null)[],
  outcome: 'delivered' | 'failed',
  now: number,
): Promise<void> {
  const rows = [...new Set(hookIds)]
    .filter((id) => id !== null)
    .map((id) => ({
      hook_id: id,
      day: Math.floor(now / DAY),
      delivered: 0,
      failed: 0,
      [outcome]: hookIds.filter((other) => other === id).length,
    }));
  if (rows.length === 0) return;
  await transaction
    .insertInto('traffic')
    .values(rows)
    .onConflict((conflict) =>
      conflict.columns(['hook_id', 'day']).doUpdateSet((row) => ({
        [outcome]: row(`traffic.${outcome}`, '+', row.ref(`excluded.${outcome}`)),
      })),
    )
    .execute();
}
