import { randomUUID } from 'node:crypto';
import { sql as raw } from 'kysely';
import { originOf, splitCredential } from '../../model/alertmanager-url.js';
import { CONFIG_FILE, type Deed } from '../../model/audit.js';
import { channelsOf, type Declaration } from '../../model/declaration.js';
import type { Clock } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { sha256, type Vault } from '../../runtime/secrets.js';
import { inChunks } from '../database/batched.js';
import type { Database } from '../database/database.js';
import type { Sql } from '../database/tables.js';
import { withAccounts } from '../queue/accounts.js';
import { noteLanes } from '../queue/hook-lanes.js';
import type { RawWrite, Writer } from '../write.js';
import { awaitChannels, releaseMet } from './awaited-channels.js';
import { changedFieldsIn } from './changed-fields.js';
import { followPeriod } from './heartbeats.js';
import { SEPARATOR, type HookStore } from './hooks.js';
import { matchDeclared, type Traits } from './match-declared.js';
import { moveHook } from './move-hook.js';

interface Entry extends Declaration {
  tokenHash: string;
  digest: string;
}

interface Stored extends Traits {
  id: string;
  paused: number;
  /** Null once it is removed. */
  digest: string | null;
}

interface Placed extends Entry {
  id: string;
  /** Undefined if it is new. */
  hook: Stored | undefined;
}

/** What was done, by the id of its hook. */
export type Deeds = Map<string, Deed[]>;

/** Brings the store in line with the hooks that hookline.yaml declares. */
export class Declarations {
  constructor(
    private readonly database: Database,
    private readonly parts: { hooks: HookStore; write: Writer<RawWrite> },
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  /** All or nothing, and one replica at a time. An entry that has not changed costs no query. */
  async apply(declarations: Declaration[]): Promise<Deeds> {
    const entries = declarations.map((entry) => ({
      ...entry,
      tokenHash: sha256(entry.token),
      digest: this.digestOf(entry),
    }));
    const deeds: Deeds = new Map();
    await this.database.withoutTimeout(() =>
      this.parts.write([], async ({ sql: transaction, wake }) => {
        await this.database.lock(transaction, 'declarations');
        await this.reconcile(transaction, entries, deeds);
        if (deeds.size > 0)
          wake(await releaseMet(transaction, [...deeds.keys()], this.clock.now()));
      }),
    );
    return deeds;
  }

  /** The declared hooks whose team has one of the same name that was made by hand. */
  namesakes(): Promise<{ hookId: string; name: string; otherId: string }[]> {
    return this.database.sql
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
  private digestOf(entry: Declaration): string {
    // Older versions stored an entry's digest but kept a login that its feed had lost. Another
    // prefix has each entry with a feed written once more, which removes such a login.
    const prefix = entry.rules.feed ? 'declaration with feed' : 'declaration';
    return this.vault.derive(`${prefix} ${JSON.stringify(entry)}`).toString('base64url');
  }

  private async reconcile(transaction: Sql, entries: Entry[], deeds: Deeds): Promise<void> {
    const stored = await storedHooks(transaction);
    const matches = matchDeclared(entries, stored);
    const kept = new Set(matches.values());
    const dropped = stored.filter((hook) => hook.digest !== null && !kept.has(hook));
    const changed = entries.filter((entry) => matches.get(entry)?.digest !== entry.digest);
    const ids = [...dropped, ...changed.flatMap((entry) => matches.get(entry) ?? [])].map(
      ({ id }) => id,
    );

    await withAccounts(transaction, ids, async () => {
      await this.freeTokens(transaction, ids, changed);
      for (const hook of dropped) deeds.set(hook.id, await remove(transaction, hook));
      const placed = changed.map((entry) => ({
        ...entry,
        hook: matches.get(entry),
        id: matches.get(entry)?.id ?? randomUUID(),
      }));
      for (const some of inChunks(placed)) await this.store(transaction, some, deeds);
    });
  }

  /** What can be is written for all of them at once. */
  private async store(transaction: Sql, entries: Placed[], deeds: Deeds): Promise<void> {
    const made = { created_by: CONFIG_FILE.name, created_at: this.clock.now() };
    const rows = entries.flatMap(({ id, name, hook }) => (hook ? [] : { id, name, ...made }));
    if (rows.length > 0) await transaction.insertInto('hooks').values(rows).execute();
    for (const entry of entries) {
      const { id, hook } = entry;
      if (!hook) await this.write(transaction, id, entry);
      deeds.set(id, hook ? await this.update(transaction, hook, entry) : [{ action: 'created' }]);
    }
    await transaction
      .insertInto('hook_tokens')
      .values(entries.map(({ id, tokenHash }) => ({ hash: tokenHash, hook_id: id })))
      .execute();
    await noteLanes(
      transaction,
      entries.map(({ id, channelId }) => ({ lane: channelId, hook_id: id })),
    );
    await awaitChannels(
      transaction,
      new Map(entries.map((entry) => [entry.id, channelsOf(entry)])),
    );
  }

  /** Ends these hooks' URLs before any is given out, since entries may trade their tokens. */
  private async freeTokens(transaction: Sql, hookIds: string[], entries: Entry[]): Promise<void> {
    if (hookIds.length > 0)
      await transaction.deleteFrom('hook_tokens').where('hook_id', 'in', hookIds).execute();
    if (entries.length === 0) return;
    const hashes = entries.map(({ tokenHash }) => tokenHash);
    await transaction
      .deleteFrom('hook_tokens')
      .where('hash', 'in', hashes)
      .where('expires_at', '<=', this.clock.now())
      .execute();
    const taken = await transaction
      .selectFrom('hook_tokens as t')
      .innerJoin('hooks as h', 'h.id', 't.hook_id')
      .select(['t.hash', 'h.id', 'h.name'])
      .where('t.hash', 'in', hashes)
      .executeTakeFirst();
    if (!taken) return;
    const tokenEnv = entries[hashes.indexOf(taken.hash)]?.tokenEnv ?? '';
    throw new HooklineError(
      'bad-setting',
      `hookline.yaml: ${tokenEnv} holds the token of “${taken.name}” (${taken.id}), which was made by hand. Remove that hook first, or make another token.`,
    );
  }

  private async update(transaction: Sql, hook: Stored, entry: Entry): Promise<Deed[]> {
    const { id } = hook;
    if (hook.channelId !== entry.channelId)
      await moveHook(transaction, { hookId: id, from: hook.channelId, to: entry.channelId });
    const fields = await changedFieldsIn({ sql: transaction, vault: this.vault, id }, () =>
      this.write(transaction, id, entry),
    );
    if (!entry.paused) await forgivePause(transaction, hook);
    if (hook.digest === null) {
      // Its heartbeat's timer ended when it was removed.
      await followPeriod(transaction, this.vault, id, { after: entry.rules }, this.clock.now());
      return [{ action: 'created' }];
    }
    const traits = (['name', 'channelId', 'tokenEnv'] as const).filter(
      (key) => hook[key] !== entry[key],
    );
    const deeds: Deed[] = [{ action: 'changed', fields: [...traits, ...fields] }];
    if (hook.tokenHash !== entry.tokenHash) deeds.push({ action: 'rotated' });
    if (hook.paused !== Number(entry.paused))
      deeds.push({ action: entry.paused ? 'paused' : 'resumed' });
    return deeds;
  }

  /** Writes every field, so that one which the entry has lost goes back to its default. */
  private async write(transaction: Sql, id: string, entry: Entry): Promise<void> {
    const { hooks } = this.parts;
    const { name, channelId, rules, proof, signingSecret, alertmanagerToken } = entry;
    const origin = originOf(rules.alertmanagerUrl);
    await hooks.writeRules(transaction, id, rules);
    await transaction
      .updateTable('hooks')
      .set({
        name,
        // With its id, so that it collides with no hook that was made by hand.
        live_name: name.toLowerCase() + SEPARATOR + id,
        token_env: entry.tokenEnv,
        declared_channel: channelId,
        declaration: entry.digest,
        paused: Number(entry.paused),
        proof: proof ? JSON.stringify(proof) : null,
        signing_secret: signingSecret ? this.vault.seal(signingSecret) : null,
        alertmanager_secret: hooks.sealed(
          origin && alertmanagerToken
            ? { origin, authorization: `Bearer ${alertmanagerToken}` }
            : splitCredential(rules.alertmanagerUrl).credential,
        ),
      })
      .where('id', '=', id)
      .execute();
  }
}

/** The live ones last, and before them the latest of the removed. */
function storedHooks(transaction: Sql): Promise<Stored[]> {
  return transaction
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

/** Nobody could resume it any more, so its pause ends and what it has accepted goes out. */
async function remove(transaction: Sql, hook: Stored): Promise<Deed[]> {
  await transaction
    .updateTable('hooks')
    .set({ live_name: null, declaration: null, paused: 0 })
    .where('id', '=', hook.id)
    .execute();
  await forgivePause(transaction, hook);
  return [{ action: 'removed' }];
}

/** The time spent paused does not count as time spent failing. */
async function forgivePause(transaction: Sql, { id, paused }: Stored): Promise<void> {
  if (!paused) return;
  await transaction
    .updateTable('messages')
    .set({ failing_since: null })
    .where('hook_id', '=', id)
    .where('status', '=', 'queued')
    .where('failing_since', 'is not', null)
    .execute();
}
