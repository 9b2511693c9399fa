import { KEY_FILE } from '../../config/secret-key.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from './tables.js';

const PROPERTY = 'key fingerprint';

function fingerprintOf(vault: Vault): string {
  return vault.derive('fingerprint').toString('hex');
}

/** The first key to open a database becomes its key. */
export async function adoptKey(sql: Sql, vault: Vault): Promise<void> {
  await sql
    .insertInto('properties')
    .values({ name: PROPERTY, value: fingerprintOf(vault) })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  await checkKey(sql, vault);
}

/** With the wrong key every queued message would fail, so that is refused before anything runs. */
export async function checkKey(sql: Sql, vault: Vault): Promise<void> {
  const stored = await sql
    .selectFrom('properties')
    .select('value')
    .where('name', '=', PROPERTY)
    .executeTakeFirst();
  if (stored && stored.value !== fingerprintOf(vault)) {
    throw new HooklineError(
      'bad-setting',
      `This database was written with another key. Restore HOOKLINE_SECRET_KEY, or the ${KEY_FILE} file that was beside the database.`,
    );
  }
}
