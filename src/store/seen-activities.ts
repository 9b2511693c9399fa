import { batched } from './batched.js';
import type { Sql } from './tables.js';

interface Sighting {
  key: string;
  /** Null keeps it for good. */
  expiresAt: number | null;
}

/** Replay protection that outlasts a restart. */
export class SeenActivities {
  /** True for the first sighting of a key, on whichever replica. */
  readonly isNew = batched((sightings: Sighting[]) => this.record(sightings));

  constructor(private readonly sql: Sql) {}

  private async record(sightings: Sighting[]): Promise<boolean[]> {
    const rows = sightings.map(({ key, expiresAt }) => ({ key, expires_at: expiresAt }));
    const inserted = await this.sql
      .insertInto('seen_activities')
      // In key order, so that two replicas cannot deadlock.
      .values(rows.sort((a, b) => (a.key < b.key ? -1 : 1)))
      .onConflict((conflict) => conflict.doNothing())
      .returning('key')
      .execute();
    const fresh = new Set(inserted.map(({ key }) => key));
    return sightings.map(({ key }) => fresh.delete(key));
  }
}
