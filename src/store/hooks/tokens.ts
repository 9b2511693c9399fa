import type { Hook } from '../../model/hook.js';
import type { Clock } from '../../runtime/clock.js';
import { sha256 } from '../../runtime/secrets.js';
import { batched } from '../database/batched.js';
import { CompiledByCount } from '../database/compiled.js';
import { rowsOf, updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';
import { Repository } from '../repository.js';
import { hookOf, selectHooks } from './hook-rows.js';

/** Returns a function that finds the hook of a URL's token. Lookups at the same moment share one query. */
export function createHookFinder(
  sql: Sql,
  clock: Clock,
): (token: string) => Promise<Hook | undefined> {
  const lookup = new CompiledByCount((database, hashes: string[]) =>
    selectHooks(database)
      .innerJoin('hook_tokens as t', 't.hook_id', 'h.id')
      .select(['t.hash', 't.expires_at as token_ends'])
      .where('t.hash', 'in', hashes),
  );
  // Nothing is cached, so that a rotated URL stops at once on every replica.
  const findAll = async (tokens: string[]): Promise<(Hook | undefined)[]> => {
    const hashes = new Map([...new Set(tokens)].map((token) => [token, sha256(token)]));
    const rows = await lookup.execute(sql, [...hashes.values()]);
    const now = clock.now();
    const live = rows.filter((row) => row.live_name !== null && (row.token_ends ?? Infinity) > now);
    const byHash = new Map(live.map((row) => [row.hash, hookOf(row, now)]));
    return tokens.map((token) => byHash.get(hashes.get(token) ?? ''));
  };
  // If a lookup waited for others to join it, its post would miss the next commit.
  return batched(findAll, undefined, 0);
}

/** The tokens in hooks' URLs, and the tickets for showing one. A token is stored only as its hash. */
export class TokenStore extends Repository {
  /**
   * Ends a locked hook's ticket at once and its URLs after `graceMs`, and gives it `token` instead.
   * Repeating the call with the same token ends no URL.
   */
  async replace(hookId: string, token: string | undefined, graceMs = 0): Promise<void> {
    const end = graceMs > 0 ? this.clock.now() + graceMs : 0;
    await this.setTicket(hookId, null, null);
    if (token !== undefined && (await this.ownerOf(token))) return;
    await this.sql
      .updateTable('hook_tokens')
      .set({ expires_at: end })
      .where('hook_id', '=', hookId)
      .where((where) => where('expires_at', 'is', null).or('expires_at', '>', end))
      .execute();
    if (token === undefined) return;
    await this.sql
      .insertInto('hook_tokens')
      .values({ hash: sha256(token), hook_id: hookId })
      .execute();
  }

  async setTicket(hookId: string, ticket: string | null, userId: string | null): Promise<void> {
    await updateRows(this.sql, 'hooks', { id: hookId }).set({ ticket, ticket_user: userId });
  }

  /** Exchanges this user's ticket for `token`, and returns the hook's id. It is safe to repeat. */
  async redeemTicket(ticket: string, userId: string, token: string): Promise<string | undefined> {
    const hook = await rowsOf(this.sql, 'hooks', { ticket, ticket_user: userId })
      .select('id')
      .forUpdate()
      .executeTakeFirst();
    if (hook) await this.replace(hook.id, token);
    return hook?.id ?? this.ownerOf(token);
  }

  /** The id of the hook that has this token. A new token has one if an earlier try has committed. */
  private async ownerOf(token: string): Promise<string | undefined> {
    const row = await rowsOf(this.sql, 'hook_tokens', { hash: sha256(token) })
      .select('hook_id')
      .executeTakeFirst();
    return row?.hook_id;
  }
}
