import { sql as raw } from 'kysely';
import { CONFIG_FILE } from '../../model/audit.js';
import type { Declaration, DeclaredIdentity } from '../../model/declaration.js';
import { sha256 } from '../../runtime/secrets.js';
import { deleteRows, updateRows } from '../database/rows.js';
import { withAccounts } from '../queue/accounts.js';
import { recordHookLanes } from '../queue/hook-lanes.js';
import { Repository } from '../repository.js';
import { NAME_SEPARATOR } from './hooks.js';
import { moveHook } from './move-hook.js';

/** A hook that hookline.yaml declares, or once did. */
export interface DeclaredHook extends DeclaredIdentity {
  id: string;
  paused: number;
  /** The digest of its entry. It is null once the hook is removed. */
  digest: string | null;
}

/** The parts of a hook's row that only hookline.yaml writes. hooks/reconcile.ts decides what to write. */
export class Declarations extends Repository {
  /** Returns the removed hooks first and the live ones last, each from oldest to newest. */
  list(): Promise<DeclaredHook[]> {
    return this.sql
      .selectFrom('hooks as h')
      .leftJoin('hook_tokens as t', 't.hook_id', 'h.id')
      .select(['h.id', 'h.name', 'h.paused', 'h.declaration as digest', 't.hash as tokenHash'])
      .select(['h.token_env as tokenEnv', 'h.declared_channel as channelId'])
      .where('h.token_env', 'is not', null)
      .orderBy(raw`h.declaration is not null`)
      .orderBy('h.created_at')
      .$narrowType<{ tokenEnv: string; channelId: string }>()
      .execute();
  }

  /** The declared hooks whose team also has a hand-made hook of the same name. */
  namesakes(): Promise<{ hookId: string; name: string; otherId: string }[]> {
    return this.sql
      .selectFrom('hooks as h')
      .innerJoin('hooks as other', 'other.space_id', 'h.space_id')
      .select(['h.id as hookId', 'h.name', 'other.id as otherId'])
      .where('h.declaration', 'is not', null)
      .where('other.token_env', 'is', null)
      .where('other.live_name', 'is not', null)
      .where(raw<boolean>`lower(h.name) = lower(other.name)`)
      .execute();
  }

  /** An entry is written only when its digest differs from the stored one. */
  digestOf(entry: Declaration): string {
    // Older versions stored an entry's digest but kept a login that its feed had lost. The different
    // prefix makes each entry with a feed be written once more, which removes such a login.
    const prefix = entry.rules.feed ? 'declaration with feed' : 'declaration';
    return this.vault.derive(`${prefix} ${JSON.stringify(entry)}`).toString('base64url');
  }

  /** Locks these hooks, and deletes their tokens. */
  async revokeTokens(hookIds: string[]): Promise<void> {
    await withAccounts(this.sql, hookIds, () =>
      deleteRows(this.sql, 'hook_tokens', { hook_id: hookIds }),
    );
  }

  /** Deletes the expired tokens that have these hashes. Returns a hook that still uses one, if any does. */
  async freeTokens(
    hashes: string[],
  ): Promise<{ hash: string; id: string; name: string } | undefined> {
    await this.sql
      .deleteFrom('hook_tokens')
      .where('hash', 'in', hashes)
      .where('expires_at', '<=', this.clock.now())
      .execute();
    return this.sql
      .selectFrom('hook_tokens as t')
      .innerJoin('hooks as h', 'h.id', 't.hook_id')
      .select(['t.hash', 'h.id', 'h.name'])
      .where('t.hash', 'in', hashes)
      .executeTakeFirst();
  }

  /** Inserts or updates a hook's row and token. `stored` is the hook as it was, unless it is new. */
  async save(id: string, entry: Declaration, stored: DeclaredHook | undefined): Promise<void> {
    const { name, channelId, paused } = entry;
    const row = {
      name,
      // The id keeps the name from colliding with that of a hand-made hook.
      live_name: name.toLowerCase() + NAME_SEPARATOR + id,
      token_env: entry.tokenEnv,
      declared_channel: channelId,
      declaration: this.digestOf(entry),
      paused: Number(paused),
    };
    if (stored && stored.channelId !== channelId)
      await moveHook(this.sql, { hookId: id, from: stored.channelId, to: channelId });
    if (stored?.paused && !paused) await this.resetRetryClock(id);
    await this.sql
      .insertInto('hooks')
      .values({ ...row, id, created_by: CONFIG_FILE.name, created_at: this.clock.now() })
      .onConflict((conflict) => conflict.column('id').doUpdateSet(row))
      .execute();
    await this.sql
      .insertInto('hook_tokens')
      .values({ hash: sha256(entry.token), hook_id: id })
      .execute();
    await recordHookLanes(this.sql, [{ lane: channelId, hook_id: id }]);
  }

  /** Nobody could resume the hook later, so its pause ends and its queued messages are sent. */
  async forget({ id, paused }: DeclaredHook): Promise<void> {
    await updateRows(this.sql, 'hooks', { id }).set({ declaration: null, paused: 0 });
    if (paused) await this.resetRetryClock(id);
  }

  /** The time that a hook has spent paused does not count towards the limit on retries. */
  private async resetRetryClock(hookId: string): Promise<void> {
    await this.sql
      .updateTable('messages')
      .set({ failing_since: null })
      .where('hook_id', '=', hookId)
      .where('status', '=', 'queued')
      .where('failing_since', 'is not', null)
      .execute();
  }
}
