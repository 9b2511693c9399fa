import { EventEmitter } from 'node:events';
import type { Database } from './database/database.js';
import type { Sql } from './database/tables.js';

/** `lanes`: a lane has new work. `answer`: the post with the given id has been answered. */
export type Topic = 'lanes' | 'answer';

/**
 * Tells this process and the other replicas that a commit has given them something to do. An announcement
 * between replicas can be lost, so every listener also looks for work by itself now and then.
 */
export class Announcements extends EventEmitter<Record<Topic, [subject: string]>> {
  constructor(private readonly database: Database) {
    super();
    database.onAnnouncement((text) => {
      const [topic, subject = ''] = text.split(' ');
      this.emit((topic || 'lanes') as Topic, subject);
    });
  }

  /** The other replicas hear this when the transaction commits. The caller then calls `emit`. */
  announce(transaction: Sql, topic: Topic, subject = ''): Promise<void> {
    return this.database.announce(transaction, `${topic} ${subject}`);
  }
}
