import { KEY_FILE } from '../../config/secret-key.js';
import { HooklineError } from '../../runtime/errors.js';
import { randomToken, type Vault } from '../../runtime/secrets.js';
import type { Database } from '../database/database.js';
import { listProperties, setProperty } from '../database/properties.js';
import { updateRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

// Each encryption key that has been used has a property. Its value is either `RETIRED` or a random
// token, which changes whenever a process notes that it is using the key.
const PREFIX = 'key ';
const RETIRED = 'retired';
/**
 * Before schema 16, the only key had the property `key fingerprint`, whose value starts with its id.
 */
const FINGERPRINT = 'fingerprint';

export interface KeyUse {
  id: string;
  value: string;
}

/** Checks the keys, and records that the database needs the vault's current key from now on. */
export async function adoptKey(database: Database, vault: Vault): Promise<void> {
  await database.sql.transaction().execute(async (transaction) => {
    await database.lock(transaction, 'migrations');
    await checkKey(transaction, vault);
    await noteKeyUse(transaction, vault);
  });
}

/** Throws if the vault lacks a key that rows may need, since their messages could not be sent. */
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

/** Returns the keys that rows may still be encrypted with, apart from the vault's current key. */
export async function otherKeysInUse(sql: Sql, { keyId }: Vault): Promise<KeyUse[]> {
  return (await keyUses(sql)).filter(({ id, value }) => id !== keyId && value !== RETIRED);
}

/** Marks a key as no longer needed, unless a process has used the key since `use` was read. */
export async function retireKey(sql: Sql, use: KeyUse): Promise<void> {
  await updateRows(sql, 'properties', { name: PREFIX + use.id, value: use.value }).set({
    value: RETIRED,
  });
}

async function keyUses(sql: Sql): Promise<KeyUse[]> {
  const rows = await listProperties(sql, PREFIX);
  return rows.map(({ name, value }) => ({ id: name.slice(PREFIX.length), value }));
}
