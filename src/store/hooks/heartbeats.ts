import { Repository } from '../repository.js';

interface Hearing {
  heardAt: number | null;
  /** Set for as long as the heartbeat's alert fires. */
  silentSince: number | null;
}

/** When each hook last got a post, and whether its heartbeat counts as missed. */
export class HeartbeatStore extends Repository {
  hearing(hookId: string): Promise<Hearing> {
    return this.sql
      .selectFrom('hooks')
      .select(['heard_at as heardAt', 'silent_since as silentSince'])
      .where('id', '=', hookId)
      .executeTakeFirstOrThrow();
  }

  async setSilentSince(hookId: string, time: number | null): Promise<void> {
    await this.sql
      .updateTable('hooks')
      .set({ silent_since: time })
      .where('id', '=', hookId)
      .execute();
  }
}
