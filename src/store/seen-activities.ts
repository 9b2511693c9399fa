import { batched } from './database/batched.js';
import { CompiledByCount } from './database/compiled.js';
import type { Sql } from './database/tables.js';

interface Sighting {
  key: string;
  /** Null keeps it for good. */
  expiresAt: number | null;
}

/** Replay protection that outlasts a restart. */
export class SeenActivities {
  /** True for the first sighting of a key, on whichever replica. */
  readonly isNew = batched((sightings: Sighting[]) => this.record(sightings));

  private readonly insertion = new CompiledByCount(
    (sql, sightings: Sighting[]) =>
      sql
        .insertInto('seen_activities')
        .values(sightings.map(({ key, expiresAt }) => ({ key, expires_at: expiresAt })))
        .onConflict((conflict) => conflict.doNothing())
        .returning('key'),
    (sightings) => sightings.flatMap(({ key, expiresAt }) => [key, expiresAt]),
  );

  constructor(private readonly sql: Sql) {}

  private async record(sightings: Sighting[]): Promise<boolean[]> {
    // In key order, so that two replicas cannot deadlock.
    const inserted = await this.insertion.execute(
      this.sql,
      sightings.toSorted((a, b) => (a.key < b.key ? -1 : 1)),
    );
    const fresh = new Set(inserted.map(({ key }) => key));
    return sightings.map(({ key }) => fresh.delete(key));
  }
}
