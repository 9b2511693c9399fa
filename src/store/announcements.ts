import { EventEmitter } from 'node:events';
import type { Database } from './database/database.js';
import type { Sql } from './database/tables.js';

/**
 * - `lanes`: a lane has new work.
 * - `timers`: a timer is due soon.
 * - `answer`: the post with the given id has been answered.
 * - `schema`: a newer version has upgraded the database.
 */
const TOPICS = ['lanes', 'timers', 'answer', 'schema'] as const;
export type Topic = (typeof TOPICS)[number];

/**
 * Tells this process and the other replicas that a commit has given them something to do. An announcement
 * between replicas can be lost, so every listener also looks for work by itself now and then.
 */
export class Announcements extends EventEmitter<Record<Topic, [subject: string]>> {
  constructor(private readonly database: Database) {
    super();
    database.onAnnouncement((text) => {
      const [topic, subject = ''] = text.split(' ');
      // An empty text means that any announcement may have been missed.
      for (const known of TOPICS) if (!topic || topic === known) this.emit(known, subject);
    });
  }

  /** The other replicas hear this when the transaction commits. The caller then calls `emit`. */
  announce(transaction: Sql, topic: Topic, subject = ''): Promise<void> {
    return this.database.announce(transaction, `${topic} ${subject}`);
  }
}
