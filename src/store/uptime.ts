import { randomUUID } from 'node:crypto';
import { SECOND, type Clock } from '../runtime/clock.js';
import type { Sql } from './database/tables.js';

/** A replica that has not reached the database for longer was down. */
export const LONGEST_STALL = 3 * SECOND;

interface Stretch {
  id: string;
  since: number;
  until: number;
}

/**
 * Since when some replica has been able to take posts. Each notes its own unbroken stretch, and
 * takes over the start of any other that overlaps it. A lease would hide too long a gap.
 */
export class Uptime {
  private stretch: Stretch | undefined;

  constructor(
    private readonly sql: Sql,
    private readonly clock: Clock,
  ) {}

  /** Notes that this replica is up, and gives the time since which Hookline has been. */
  async extend(): Promise<number> {
    const now = Math.floor(this.clock.now());
    if (!this.stretch || Math.abs(now - this.stretch.until) > LONGEST_STALL)
      this.stretch = { id: randomUUID(), since: now, until: now };
    const { stretch } = this;
    stretch.until = now;
    try {
      return await this.share(stretch);
    } catch (error) {
      this.stretch = undefined;
      throw error;
    }
  }

  private async share(stretch: Stretch): Promise<number> {
    const earliest = await this.sql
      .selectFrom('uptimes')
      .select('since')
      .where('until', '>=', stretch.since)
      // One that ends much later was noted before the clock was set back.
      .where('until', '<=', stretch.until + LONGEST_STALL)
      .orderBy('since')
      .limit(1)
      .executeTakeFirst();
    stretch.since = Math.min(stretch.since, earliest?.since ?? Infinity);
    const { id, since, until } = stretch;
    await this.sql
      .insertInto('uptimes')
      .values({ id, since, until })
      .onConflict((conflict) => conflict.column('id').doUpdateSet({ since, until }))
      .execute();
    return since;
  }
}
