import { setTimeout as sleep } from 'node:timers/promises';
import { sql as raw } from 'kysely';
import type { Database } from './database.js';
import type { Sql } from './tables.js';

/** VACUUM blocks all other queries, so a running server vacuums only a file up to this size. */
const QUICK_VACUUM_BYTES = 32 * 2 ** 20;
const STEP_BYTES = 2 ** 20;
const PAUSE_MS = 10;

/**
 * Erases the remains of deleted and rewritten rows from the file and its write-ahead log. Returns
 * false if the work was interrupted or the log was in use, in which case the caller must try again.
 */
export async function scrubSqlite(
  database: Database,
  { isIdle, stopping }: { isIdle: boolean; stopping?: AbortSignal },
): Promise<boolean> {
  const { sql } = database;
  const { total, free } = await sizesOf(sql);
  // VACUUM writes the data twice: to a temporary file, and to the write-ahead log.
  const hasRoom = database.freeBytes() - free > 2 * (total - free);
  if (hasRoom && (isIdle || total <= QUICK_VACUUM_BYTES)) {
    await raw`drop table if exists blanks`.execute(sql);
    await raw`vacuum`.execute(sql);
  } else if (!(await blankFreePages(sql, stopping))) return false;
  const { rows } = await raw<{ busy: number }>`pragma wal_checkpoint(truncate)`.execute(sql);
  return rows[0]?.busy === 0;
}

/** Fills the free pages with zeros and frees them again, a little at a time. */
async function blankFreePages(sql: Sql, stopping?: AbortSignal): Promise<boolean> {
  await raw`create table if not exists blanks (zeros blob)`.execute(sql);
  for (let free; (free = (await sizesOf(sql)).free) > 0;) {
    if (stopping?.aborted) return false;
    await raw`insert into blanks values (zeroblob(${Math.min(free, STEP_BYTES)}))`.execute(sql);
    await sleep(PAUSE_MS);
  }
  const freeOne = raw`delete from blanks where rowid = (select max(rowid) from blanks)`;
  while ((await freeOne.execute(sql)).numAffectedRows) {
    if (stopping?.aborted) return false;
    await sleep(PAUSE_MS);
  }
  await raw`drop table blanks`.execute(sql);
  return true;
}

async function sizesOf(sql: Sql): Promise<{ total: number; free: number }> {
  const { rows } = await raw<{ total: number; free: number }>`
    select page_count * page_size as total, freelist_count * page_size as free
    from pragma_page_count, pragma_freelist_count, pragma_page_size`.execute(sql);
  return rows[0] ?? { total: 0, free: 0 };
}
