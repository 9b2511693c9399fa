import { latestPlausibleTime, type Clock } from '../../runtime/clock.js';
import type { Database } from '../database/database.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

/** Returns a budget's latest send times, oldest first. Changes to the array are saved. */
export type Ledger = (budgetId: string) => Promise<number[]>;

async function storedSends(sql: Sql, id: string): Promise<string> {
  const row = await rowsOf(sql, 'budgets', { id }).select('sends').executeTakeFirst();
  return row?.sends ?? '[]';
}

/** After the clock is set back, shifts the sends so that the last one is now and their gaps stay. */
function shiftOutOfFuture(sends: number[], now: number): number[] {
  const last = sends.at(-1) ?? now;
  return last > latestPlausibleTime(now)
    ? sends.map((time) => Math.round(time - last + now))
    : sends;
}

/** Rate budgets live in the store, so that they hold across restarts and replicas. */
export class Budgets {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** Returns a budget's sends, except any in the future, which the next `update` shifts back. */
  async read(id: string): Promise<number[]> {
    const sends = JSON.parse(await storedSends(this.database.sql, id)) as number[];
    const latest = latestPlausibleTime(this.clock.now());
    return sends.filter((time) => time <= latest);
  }

  /** Runs `work` in a transaction that locks all budgets, and saves its changes. */
  update<Result>(work: (ledger: Ledger) => Promise<Result>): Promise<Result> {
    return this.database.sql.transaction().execute(async (transaction) => {
      await this.database.lock(transaction, 'budgets');
      const loaded = new Map<string, { stored: string; sends: number[] }>();
      const result = await work(async (id) => {
        let budget = loaded.get(id);
        if (!budget) {
          const stored = await storedSends(transaction, id);
          const sends = shiftOutOfFuture(JSON.parse(stored) as number[], this.clock.now());
          loaded.set(id, (budget = { stored, sends }));
        }
        return budget.sends;
      });

      const changed = [...loaded].flatMap(([id, { stored, sends }]) => {
        const json = JSON.stringify(sends);
        return json === stored
          ? []
          : { id, sends: json, last_sent_at: Math.ceil(sends.at(-1) ?? 0) };
      });
      await upsert(transaction, 'budgets', 'id', changed);
      return result;
    });
  }
}
