import { randomUUID } from 'node:crypto';
import { isRecent, latestPlausibleTime, SECOND, type Clock } from '../runtime/clock.js';
import { StoreUnavailable } from './database/database.js';
import { upsert } from './database/rows.js';
import type { Sql } from './database/tables.js';

/** A replica that has not called `tick` for longer than this was down. */
const LONGEST_STALL = 3 * SECOND;

interface Stretch {
  id: string;
  since: number;
  until: number;
}

/**
 * Tracks since when at least one replica has been able to take posts. Each replica stores its own
 * unbroken stretch of uptime, and extends it back to the start of any other stretch that overlaps it.
 */
export class Uptime {
  private stretch: Stretch | undefined;

  constructor(
    private readonly sql: Sql,
    private readonly clock: Clock,
  ) {}

  /** Continues the stretch in memory, or ends it if the process has stalled. Call it every second. */
  tick(): void {
    const now = Math.floor(this.clock.now());
    if (this.stretch && isRecent(this.stretch.until, LONGEST_STALL, now)) this.stretch.until = now;
    else this.stretch = undefined;
  }

  /** Stores the stretch, or starts one. Returns the time since which Hookline has been up. */
  extend(): Promise<number> {
    this.tick();
    const now = Math.floor(this.clock.now());
    return this.watch(this.share((this.stretch ??= { id: randomUUID(), since: now, until: now })));
  }

  /** Ends the stretch if the database is unavailable to `query`. */
  watch<Result>(query: Promise<Result>): Promise<Result> {
    return query.catch((error: unknown) => {
      if (error instanceof StoreUnavailable) this.stretch = undefined;
      throw error;
    });
  }

  private async share(stretch: Stretch): Promise<number> {
    const earliest = await this.sql
      .selectFrom('uptimes')
      .select('since')
      .where('until', '>=', stretch.since)
      .where('until', '<=', latestPlausibleTime(stretch.until))
      .orderBy('since')
      .limit(1)
      .executeTakeFirst();
    stretch.since = Math.min(stretch.since, earliest?.since ?? Infinity);
    await upsert(this.sql, 'uptimes', 'id', [{ ...stretch }]);
    return stretch.since;
  }
}
