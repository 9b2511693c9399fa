import { existsSync, mkdirSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync, type DatabaseSyncInstance } from '@photostructure/sqlite';
import {
  Kysely,
  OrActionNode,
  SqliteDialect,
  type Driver,
  type InsertQueryNode,
  type QueryCompiler,
  type SelectQueryNode,
  type SqliteDatabase,
} from 'kysely';
import { HooklineError, messageOf } from '../../runtime/errors.js';
import type { Database, WrapDialect } from './database.js';
import { SqliteListCompiler } from './long-lists.js';
import { LOCK_TRY_MS, LOCK_WAIT_MS, LockWaitingDriver } from './sqlite-lock-wait.js';
import { reusingStatements } from './sqlite-statements.js';
import type { Tables } from './tables.js';

export const SQLITE_FILE = 'hookline.db';
const FREE_PAGES =
  'select freelist_count * page_size as bytes from pragma_freelist_count, pragma_page_size';

/** SQLite has one writer at a time, so row locks are dropped from the shared queries. */
class LocklessCompiler extends SqliteListCompiler {
  protected override visitSelectQuery(node: SelectQueryNode): void {
    super.visitSelectQuery({ ...node, endModifiers: undefined });
  }

  /**
   * A failed insert ends its transaction, as on PostgreSQL. To undo only the one statement, SQLite
   * would copy each page that it changes, and for a batch of posts that copy spills into a file.
   */
  protected override visitInsertQuery(node: InsertQueryNode): void {
    super.visitInsertQuery({ orAction: OrActionNode.create('rollback'), ...node });
  }
}

class FileDialect extends SqliteDialect {
  constructor(private readonly database: SqliteDatabase) {
    super({ database });
  }

  override createDriver(): Driver {
    return new LockWaitingDriver({ database: this.database });
  }

  override createQueryCompiler(): QueryCompiler {
    return new LocklessCompiler();
  }
}

interface SqliteOptions {
  /** True if this process holds the folder's lock, and so may checkpoint the file on closing. */
  isOwner?: boolean;
  wrap?: WrapDialect;
}

export function openSqlite(
  dataDir: string,
  { isOwner = false, wrap = (same) => same }: SqliteOptions = {},
): Database {
  const file = openFile(dataDir);
  const close = (): void => {
    if (!file.isOpen) return;
    if (isOwner) checkpointAndUnlock(file);
    file.close();
  };
  const prepare = reusingStatements(file);
  const database: SqliteDatabase = {
    // `hookline rekey` writes too. SQLite waits for its lock only at the start of a transaction.
    prepare: (text) => prepare(text === 'begin' ? 'begin immediate' : text),
    close,
    get inTransaction() {
      return file.isOpen && file.isTransaction;
    },
  };
  const sql = new Kysely<Tables>({ dialect: wrap(new FileDialect(database)) });
  // Only one server uses the file, so there are no other replicas to lock out or to notify.
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    engine: 'sqlite',
    sql,
    intakeSql: sql,
    lock: nothing,
    announce: nothing,
    onAnnouncement: () => undefined,
    withoutTimeout: (work) => work(),
    freeBytes() {
      const { bavail, bsize } = statfsSync(dataDir);
      const [free] = database.prepare(FREE_PAGES).all([]) as { bytes: number }[];
      return bavail * bsize + (free?.bytes ?? 0);
    },
    // Kysely closes only a file that it has queried.
    close: () => sql.destroy().then(close),
  };
}

/** Writes one consistent snapshot, while the service goes on writing. */
export function backUpSqlite(dataDir: string, folder: string): void {
  const source = join(dataDir, SQLITE_FILE);
  const target = join(folder, SQLITE_FILE);
  if (!existsSync(source))
    throw new HooklineError('bad-setting', `There is no ${source}. Check HOOKLINE_DATA_DIR.`);
  if (existsSync(target))
    throw new HooklineError('conflict', `${target} exists already. Name a new folder.`);
  let file: DatabaseSyncInstance | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    file = new DatabaseSync(source, { timeout: 5000 });
    // A prepared statement would keep the file open: see `checkpointAndUnlock`.
    file.exec(`vacuum into '${target.replaceAll("'", "''")}'`);
  } catch (error) {
    throw new HooklineError(
      'bad-setting',
      `Cannot copy ${source} to ${folder}: ${messageOf(error)}.`,
    );
  } finally {
    file?.close();
  }
}

function openFile(dataDir: string): DatabaseSyncInstance {
  const path = join(dataDir, SQLITE_FILE);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    const file = new DatabaseSync(path, { timeout: LOCK_WAIT_MS });
    file.exec('pragma journal_mode = WAL');
    file.exec(`pragma busy_timeout = ${LOCK_TRY_MS}`);
    // An acknowledged message must survive a power cut, not only a crash.
    file.exec('pragma synchronous = FULL');
    file.exec('pragma foreign_keys = ON');
    // Zeroes old content, such as text from before encryption, in pages that are written anyway.
    file.exec('pragma secure_delete = FAST');
    // With fewer, larger checkpoints, a busy index page is copied to the file less often.
    file.exec('pragma wal_autocheckpoint = 4000');
    // Truncates the write-ahead log after a burst, to give the disk space back.
    file.exec('pragma journal_size_limit = 20000000');
    file.exec('pragma cache_size = -4000');
    return file;
  } catch (error) {
    const fix = 'Point HOOKLINE_DATA_DIR at a writable folder on a local disk.';
    throw new HooklineError('bad-setting', `Cannot open ${path}: ${messageOf(error)}. ${fix}`);
  }
}

/**
 * The driver cannot free a statement, so SQLite finishes closing only after garbage collection.
 * Leaving WAL mode does the important part now: it checkpoints the log and releases the locks.
 */
function checkpointAndUnlock(file: DatabaseSyncInstance): void {
  try {
    file.exec('pragma busy_timeout = 0; pragma journal_mode = DELETE; pragma journal_mode = WAL');
  } catch {
    // Another connection is open, or the disk is full. The log stays, and the next start reads it.
  }
}
