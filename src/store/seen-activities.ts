import { randomUUID } from 'node:crypto';
import { sql as raw } from 'kysely';
import { Cache } from '../runtime/cache.js';
import { DAY } from '../runtime/clock.js';
import { batched } from './database/batched.js';
import { CompiledByCount } from './database/compiled.js';
import { getProperty } from './database/properties.js';
import { rowsOf } from './database/rows.js';
import type { Sql, Tables } from './database/tables.js';
import { BATCH } from './pruning/deletion.js';

/** How long a row is kept for a message whose signature never expires. See `forgetOldMessages`. */
const REMEMBERED = 90 * DAY;
/** The property with the id of the latest message whose row has been deleted. */
const FORGOTTEN_THROUGH = 'forgotten messages';
/** A key starts with its message's id, and Teams' ids are times in milliseconds. */
const MESSAGE_TIME = /^\d{13}(?= )/;
const MAX_UNCONFIRMED = 10_000;

interface Sighting {
  key: string;
  /** Null if the message's signature never expires, as with an outgoing webhook. */
  expiresAt: number | null;
}

interface NamedSighting extends Sighting {
  id: string;
}

const insertion = new CompiledByCount((sql, rows: Tables['seen_activities'][]) =>
  sql
    .insertInto('seen_activities')
    .values(rows)
    .onConflict((conflict) => conflict.doNothing())
    .returning(['key', 'sighting_id']),
);

/** Replay protection that outlasts a restart. */
export class SeenActivities {
  /** The ids of sightings whose write failed. Any of them may have committed. */
  private readonly unconfirmed = new Cache<true>(MAX_UNCONFIRMED);

  private readonly recordTogether = batched((sightings: NamedSighting[]) => this.record(sightings));

  constructor(private readonly sql: Sql) {}

  /**
   * Returns true the first time that any replica sees a key. A call that throws is safe to retry in
   * the same process: it does not count as a sighting there, even if its write has committed.
   */
  async isNew(sighting: Sighting): Promise<boolean> {
    const id = randomUUID();
    try {
      const firstId = await this.recordTogether({ ...sighting, id });
      return firstId === id || this.unconfirmed.delete(firstId ?? '');
    } catch (error) {
      this.unconfirmed.set(id, true);
      throw error;
    }
  }

  /** Returns the id of each key's first sighting, where that is still known. */
  private async record(sightings: NamedSighting[]): Promise<(string | null | undefined)[]> {
    // In key order, so that two replicas cannot deadlock.
    const rows = sightings
      .map(({ key, expiresAt, id }) => ({ key, expires_at: expiresAt, sighting_id: id }))
      .sort((a, b) => (a.key < b.key ? -1 : 1));
    const inserted = await insertion.execute(this.sql, rows);
    const firstIds = new Map(inserted.map((row) => [row.key, row.sighting_id]));
    const known = sightings.map(({ key }) => key).filter((key) => !firstIds.has(key));
    if (known.length > 0) {
      const earlier = rowsOf(this.sql, 'seen_activities', { key: known }).selectAll();
      for (const row of await earlier.execute()) firstIds.set(row.key, row.sighting_id);
    }
    // Read after the insertion, so that a row which was deleted just before it is covered.
    const hasLasting = sightings.some(({ expiresAt }) => expiresAt === null);
    const through = Number((hasLasting && (await getProperty(this.sql, FORGOTTEN_THROUGH))) || -1);
    const isForgotten = ({ key, expiresAt }: Sighting): boolean =>
      expiresAt === null && Number(MESSAGE_TIME.exec(key)?.[0]) <= through;
    return sightings.map((sighting) => (isForgotten(sighting) ? null : firstIds.get(sighting.key)));
  }
}

/**
 * Deletes a batch of the old rows that never expire, and records the latest message id among them.
 * Every message up to that id then counts as seen, so deleting allows no replay. Rows whose ids are
 * not timestamps are kept.
 */
export function forgetOldMessages(database: Sql, now: number): Promise<number> {
  const time = raw<string>`substr(key, 1, 13)`;
  return database.transaction().execute(async (transaction) => {
    const old = transaction
      .selectFrom('seen_activities')
      .select('key')
      .where('key', '<', String(Math.floor(now - REMEMBERED)).padStart(13, '0'))
      .where('expires_at', 'is', null)
      .where(raw<boolean>`ltrim(${time}, '0123456789') = '' and substr(key, 14, 1) = ' '`)
      .limit(BATCH)
      .forUpdate()
      .skipLocked();
    const deleted = await transaction
      .deleteFrom('seen_activities')
      .where('key', 'in', old)
      .returning(time.as('time'))
      .execute();
    const value = deleted
      .map((row) => row.time)
      .sort()
      .at(-1);
    if (value === undefined) return 0;
    await transaction
      .insertInto('properties')
      .values({ name: FORGOTTEN_THROUGH, value })
      .onConflict((conflict) =>
        conflict.column('name').doUpdateSet({ value }).where('properties.value', '<', value),
      )
      .execute();
    return deleted.length;
  });
}
