import { setTimeout as sleep } from 'node:timers/promises';
import type { Vault } from '../../runtime/secrets.js';
import type { Database } from '../database/database.js';
import { deleteProperty, getJsonProperty, setProperty } from '../database/properties.js';
import { scrubSqlite } from '../database/scrub.js';
import type { Sql } from '../database/tables.js';
import { Resealer, type RowKey } from './reseal.js';
import { SEALED_TABLES } from './sealed-columns.js';

/** The property that holds the progress. Migration 16 adds it, and it is deleted when all is done. */
const PROPERTY = 'old text';
const PAUSE_MS = 25;

interface Progress {
  table?: string;
  after?: RowKey;
  /** All rows are encrypted. What remains is to erase the old plain text from the SQLite file. */
  isSealed?: boolean;
}

const TEXT_TABLES = SEALED_TABLES.map((table) => ({
  ...table,
  columns: table.columns.filter(([, form]) => form === 'text'),
})).filter(({ columns }) => columns.length > 0);

/** Encrypts the text that earlier releases stored as plain text. It resumes where it last stopped. */
export async function sealOldText(
  database: Database,
  vault: Vault,
  stopping: AbortSignal,
): Promise<void> {
  const { sql } = database;
  const progress = await getJsonProperty<Progress>(sql, PROPERTY);
  if (!progress) return;
  const reached = TEXT_TABLES.findIndex(({ name }) => name === progress.table);
  let { after } = progress;
  for (const table of progress.isSealed ? [] : TEXT_TABLES.slice(Math.max(0, reached))) {
    const resealer = new Resealer(database, vault, table);
    while ((after = (await resealer.batchAfter(after)).next)) {
      await saveProgress(sql, { table: table.name, after });
      await sleep(PAUSE_MS);
      if (stopping.aborted) return;
    }
  }
  await noteAllSealed(sql);
  await removeTraces(database, { isIdle: false, stopping });
}

export function noteAllSealed(sql: Sql): Promise<void> {
  return saveProgress(sql, { isSealed: true });
}

/** The last step: erases old plain text from the SQLite file. PostgreSQL's vacuum needs no help. */
export async function removeTraces(
  database: Database,
  options: { isIdle: boolean; stopping?: AbortSignal },
): Promise<void> {
  if (database.engine === 'sqlite' && !(await scrubSqlite(database, options))) return;
  await deleteProperty(database.sql, PROPERTY);
}

function saveProgress(sql: Sql, progress: Progress): Promise<void> {
  return setProperty(sql, PROPERTY, JSON.stringify(progress));
}
