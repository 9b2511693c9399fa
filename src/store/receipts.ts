import { DAY } from '../runtime/clock.js';
import { insertNew } from './database/rows.js';
import { Repository } from './repository.js';

/** Makes a write idempotent when nothing else in the write shows that it has already committed. */
export class Receipts extends Repository {
  /** Stores a receipt for a day. Returns false if an earlier try of the write has stored it. */
  isFirstTry(key: string): Promise<boolean> {
    return insertNew(this.sql, 'seen_activities', { key, expires_at: this.clock.now() + DAY });
  }
}
