import { hasExpired, type Rules } from '../../model/rules.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import { setTimers } from '../timers.js';

export const HEARTBEAT = 'heartbeat';

export interface HeartbeatData {
  /** When the hook got the period that it has. */
  watchedSince: number;
}

interface Hearing {
  heardAt: number | null;
  /** Set for as long as its alert fires. */
  silentSince: number | null;
}

/** What the hooks with a heartbeat have heard. */
export class HeartbeatStore extends Repository {
  hearing(hookId: string): Promise<Hearing> {
    return this.sql
      .selectFrom('hooks')
      .select(['heard_at as heardAt', 'silent_since as silentSince'])
      .where('id', '=', hookId)
      .executeTakeFirstOrThrow();
  }

  async setSilentSince(hookId: string, time: number | null): Promise<void> {
    await this.sql
      .updateTable('hooks')
      .set({ silent_since: time })
      .where('id', '=', hookId)
      .execute();
  }

  async areAnyWatched(): Promise<boolean> {
    const timer = this.sql.selectFrom('timers').select('id').where('kind', '=', HEARTBEAT).limit(1);
    return (await timer.executeTakeFirst()) !== undefined;
  }

  /** Makes the timers due of the silent hooks that have been heard or removed, at no cost to intake. */
  async wakeRecovered(): Promise<void> {
    const recovered = await this.sql
      .selectFrom('hooks')
      .select('id')
      .where('silent_since', 'is not', null)
      .where((hook) => hook('heard_at', '>', hook.ref('silent_since')).or('live_name', 'is', null))
      .limit(500)
      .execute();
    if (recovered.length === 0) return;
    const ids = recovered.map(({ id }) => timerIdOf(id));
    const now = Math.floor(this.clock.now());
    await this.sql
      .updateTable('timers')
      .set({ due_at: now })
      .where('id', 'in', ids)
      .where('due_at', '>', now)
      .execute();
  }
}

/** In the transaction that stores the rules. The timer is due at once, and works out what follows. */
export async function followPeriod(
  transaction: Sql,
  vault: Vault,
  hookId: string,
  { before, after }: { before?: Rules; after: Rules },
  now: number,
): Promise<void> {
  if ((before ? periodOf(before, now) : null) === periodOf(after, now)) return;
  const data: HeartbeatData = { watchedSince: now };
  await setTimers(transaction, vault, [
    { id: timerIdOf(hookId), kind: HEARTBEAT, hookId, dueAt: now, data },
  ]);
}

function periodOf(rules: Rules, now: number): number | null {
  return hasExpired(rules, now) ? null : rules.expectEverySeconds;
}

function timerIdOf(hookId: string): string {
  return `${HEARTBEAT} ${hookId}`;
}
