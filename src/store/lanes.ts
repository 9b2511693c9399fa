import { EventEmitter } from 'node:events';

import type { Clock } from '../clock.js';
import type { Database } from './database.js';
import { liveReplicas } from './replicas.js';
import { QUEUED } from './statuses.js';
import type { Sql } from './tables.js';

export interface Wake {
  lane: string;
  /** Also wakes a lane that is waiting out a pause, because it has a new head. */
  urgent: boolean;
}

/** Who serves which queue, and when. Emits `due` when an idle lane gets work. */
export class Lanes extends EventEmitter<{ due: [] }> {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {
    super();
    database.onWork(() => this.emit('due'));
  }

  /** Runs a transaction that queues messages, and wakes the lanes that it names. */
  async filling(fill: (transaction: Sql) => Promise<Wake[]>): Promise<void> {
    const woken = await this.database.sql.transaction().execute(async (transaction) => {
      const wakes = await fill(transaction);
      if (wakes.length === 0) return false;
      const ids = [...new Set(wakes.map(({ lane }) => lane))].sort();
      const due = { due_at: this.clock.now() };
      const isUrgent = wakes.some(({ urgent }) => urgent);
      // This locks a busy lane too, so that `release` cannot find it empty meanwhile.
      const changed = await transaction
        .insertInto('lanes')
        .values(ids.map((id) => ({ id, ...due })))
        .onConflict((conflict) => {
          const update = conflict.column('id').doUpdateSet(due);
          return isUrgent ? update : update.where('lanes.due_at', 'is', null);
        })
        .returning('id')
        .execute();
      if (changed.length > 0) await this.database.announceWork(transaction);
      return changed.length > 0;
    });
    if (woken) this.emit('due');
  }

  /** Takes up to `limit` due lanes that no live replica holds, longest-waiting first. */
  async claim(owner: string, limit: number): Promise<string[]> {
    const { sql: database } = this.database;
    const now = this.clock.now();
    const free = database
      .selectFrom('lanes')
      .select('id')
      .where('due_at', '<=', now)
      .where((where) =>
        where('owner', 'is', null).or('owner', 'not in', liveReplicas(database, now)),
      )
      .orderBy('due_at')
      .limit(limit)
      .forUpdate()
      .skipLocked();
    const claimed = await database
      .updateTable('lanes')
      .set({ owner })
      .where('id', 'in', free)
      .returning('id')
      .execute();
    return claimed.map((lane) => lane.id);
  }

  /** Gives a lane back: due at `resumeAt` if anything is queued in it, and idle otherwise. */
  async release(id: string, owner: string, resumeAt: number): Promise<void> {
    await this.database.sql.transaction().execute(async (transaction) => {
      await transaction.selectFrom('lanes').select('id').where('id', '=', id).forUpdate().execute();
      const waiting = await transaction
        .selectFrom('messages')
        .select('seq')
        .where('lane', '=', id)
        .where('status', '=', QUEUED)
        .limit(1)
        .executeTakeFirst();
      await transaction
        .updateTable('lanes')
        .set({ owner: null, due_at: waiting ? Math.ceil(resumeAt) : null })
        .where('id', '=', id)
        .where('owner', '=', owner)
        .execute();
    });
  }

  async haveWork(): Promise<boolean> {
    const busy = await this.database.sql
      .selectFrom('lanes')
      .select('id')
      .where('due_at', 'is not', null)
      .limit(1)
      .execute();
    return busy.length > 0;
  }

  async nextDueAt(): Promise<number | undefined> {
    const { at } = await this.database.sql
      .selectFrom('lanes')
      .select(({ fn }) => fn.min('due_at').as('at'))
      .where('owner', 'is', null)
      .executeTakeFirstOrThrow();
    return at ?? undefined;
  }
}
