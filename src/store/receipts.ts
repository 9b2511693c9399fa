import { DAY } from '../runtime/clock.js';
import { Repository } from './repository.js';

/** Makes a write idempotent when nothing else in the write shows that it has already committed. */
export class Receipts extends Repository {
  /** Stores a receipt for a day. Returns false if an earlier try of the write has stored it. */
  async isFirstTry(key: string): Promise<boolean> {
    const { numInsertedOrUpdatedRows } = await this.sql
      .insertInto('seen_activities')
      .values({ key, expires_at: this.clock.now() + DAY })
      .onConflict((conflict) => conflict.doNothing())
      .executeTakeFirstOrThrow();
    return numInsertedOrUpdatedRows === 1n;
  }
}
