import { KEY_FILE } from '../../config/secret-key.js';
import { HooklineError } from '../../runtime/errors.js';
import { randomToken, type Vault } from '../../runtime/secrets.js';
import type { Database } from '../database/database.js';
import { listProperties, setProperty } from '../database/properties.js';
import type { Sql } from '../database/tables.js';

// Each key that has sealed anything has a property. Its value changes whenever the key is used.
const PREFIX = 'key ';
const RETIRED = 'retired';
/** The one key of a database that has not been migrated yet. */
const FINGERPRINT = 'fingerprint';

export interface KeyUse {
  id: string;
  value: string;
}

/** From here on, the database needs the vault's key. */
export async function adoptKey(database: Database, vault: Vault): Promise<void> {
  await database.sql.transaction().execute(async (transaction) => {
    await database.lock(transaction, 'migrations');
    await checkKey(transaction, vault);
    await noteKeyUse(transaction, vault);
  });
}

/** Without a key that rows need, queued messages could not be sent, so that is refused before anything runs. */
export async function checkKey(sql: Sql, vault: Vault): Promise<void> {
  for (const { id, value } of await keyUses(sql)) {
    if (value === RETIRED) vault.noteRetired(id);
    else if (!vault.has(id === FINGERPRINT ? value.slice(0, vault.keyId.length) : id)) {
      throw new HooklineError(
        'bad-setting',
        `This database was written with another key. Restore HOOKLINE_SECRET_KEY, or the ${KEY_FILE} file that was beside the database. If you are changing keys, keep the other one in HOOKLINE_OLD_SECRET_KEYS until \`hookline rekey\` says that it is no longer needed.`,
      );
    }
  }
}

export function noteKeyUse(sql: Sql, { keyId }: Vault): Promise<void> {
  return setProperty(sql, PREFIX + keyId, randomToken());
}

/** The keys that rows may need, beside the one that the vault seals with. */
export async function otherKeysInUse(sql: Sql, { keyId }: Vault): Promise<KeyUse[]> {
  return (await keyUses(sql)).filter(({ id, value }) => id !== keyId && value !== RETIRED);
}

/** Lets Hookline start without a key, unless that has been used since `use` was read. */
export async function retireKey(sql: Sql, use: KeyUse): Promise<void> {
  await sql
    .updateTable('properties')
    .set({ value: RETIRED })
    .where('name', '=', PREFIX + use.id)
    .where('value', '=', use.value)
    .execute();
}

async function keyUses(sql: Sql): Promise<KeyUse[]> {
  const rows = await listProperties(sql, PREFIX);
  return rows.map(({ name, value }) => ({ id: name.slice(PREFIX.length), value }));
}
