import type { Vault } from '../secrets.js';
import type { MessageKind } from './outbox.js';
import { FAILED } from './statuses.js';
import type { Sql, Tables } from './tables.js';

export const MESSAGE_STATUSES = ['queued', 'delivered', 'failed'] as const;
export type MessageStatus = (typeof MESSAGE_STATUSES)[number];

export interface LoggedMessage {
  seq: number;
  id: string;
  kind: MessageKind;
  status: Tables['messages']['status'];
  summary: string;
  shownAs: Tables['messages']['shown_as'];
  attempts: number;
  error: string | null;
  createdAt: number;
  settledAt: number | null;
}

export interface LogQuery {
  limit: number;
  /** Only messages older than the one with this `seq`. */
  before?: number;
  status?: MessageStatus;
}

const COLUMNS = [
  'seq',
  'id',
  'kind',
  'status',
  'summary',
  'shown_as as shownAs',
  'attempts',
  'error',
  'created_at as createdAt',
  'settled_at as settledAt',
] as const;

/** What became of a hook's messages. */
export class MessageLog {
  constructor(
    private readonly sql: Sql,
    private readonly vault: Vault,
  ) {}

  async get(
    hookId: string,
    id: string,
  ): Promise<(LoggedMessage & { payload: string }) | undefined> {
    const row = await this.sql
      .selectFrom('messages')
      .select([...COLUMNS, 'payload'])
      .where('hook_id', '=', hookId)
      .where('id', '=', id)
      .executeTakeFirst();
    return row && { ...row, payload: this.vault.open(row.payload) };
  }

  async countFailed(hookId: string): Promise<number> {
    const { count } = await this.sql
      .selectFrom('messages')
      .select(({ fn }) => fn.countAll<number>().as('count'))
      .where('hook_id', '=', hookId)
      .where('status', '=', FAILED)
      .executeTakeFirstOrThrow();
    return count;
  }

  /** Newest first. */
  list(hookId: string, { limit, before, status }: LogQuery): Promise<LoggedMessage[]> {
    let query = this.sql
      .selectFrom('messages')
      .select(COLUMNS)
      .where('hook_id', '=', hookId)
      .orderBy('seq', 'desc')
      .limit(limit);
    if (before !== undefined) query = query.where('seq', '<', before);
    if (status === 'failed') query = query.where('status', '=', FAILED);
    else if (status)
      query = query.where('status', 'in', status === 'queued' ? ['queued', 'held'] : [status]);
    return query.execute();
  }
}
