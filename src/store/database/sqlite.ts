import { existsSync, mkdirSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import {
  Kysely,
  SqliteDialect,
  SqliteQueryCompiler,
  type QueryCompiler,
  type SelectQueryNode,
  type SqliteDatabase,
} from 'kysely';
import { codeOf, HooklineError, messageOf } from '../../runtime/errors.js';
import { StoreUnavailable, type Database } from './database.js';
import type { Tables } from './tables.js';

export const SQLITE_FILE = 'hookline.db';
const KEPT_STATEMENTS = 256;

/** SQLite has one writer at a time, so row locks are dropped from the shared queries. */
class LocklessCompiler extends SqliteQueryCompiler {
  protected override visitSelectQuery(node: SelectQueryNode): void {
    super.visitSelectQuery({ ...node, endModifiers: undefined });
  }
}

class LocklessDialect extends SqliteDialect {
  override createQueryCompiler(): QueryCompiler {
    return new LocklessCompiler();
  }
}

export function openSqlite(dataDir: string): Database {
  const file = openFile(dataDir);
  const freePages = file.prepare<[], { bytes: number }>(
    'select freelist_count * page_size as bytes from pragma_freelist_count, pragma_page_size',
  );
  const sql = new Kysely<Tables>({
    dialect: new LocklessDialect({ database: reusingStatements(file) }),
  });
  // One process uses the file, so there is nobody to lock out or to tell.
  const nothing = (): Promise<void> => Promise.resolve();
  return {
    engine: 'sqlite',
    sql,
    lock: nothing,
    announceWork: nothing,
    onWork: () => undefined,
    withoutTimeout: (work) => work(),
    freeBytes() {
      const { bavail, bsize } = statfsSync(dataDir);
      return bavail * bsize + (classified(() => freePages.get())?.bytes ?? 0);
    },
    close: () => sql.destroy(),
  };
}

/** Writes one consistent snapshot, while the service goes on writing. */
export function backUpSqlite(dataDir: string, folder: string): void {
  const target = join(folder, SQLITE_FILE);
  if (existsSync(target))
    throw new HooklineError('conflict', `${target} exists already. Name a new folder.`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = new Sqlite(join(dataDir, SQLITE_FILE), { fileMustExist: true });
  try {
    file.prepare('vacuum into ?').run(target);
  } finally {
    file.close();
  }
}

/** Kysely prepares each statement anew, which costs more than running a small one. */
function reusingStatements(file: Sqlite.Database): SqliteDatabase {
  const statements = new Map<string, Sqlite.Statement>();
  return {
    close: () => file.close(),
    prepare(text) {
      const statement = statements.get(text) ?? classified(() => file.prepare(text));
      statements.delete(text);
      statements.set(text, statement);
      if (statements.size > KEPT_STATEMENTS)
        statements.delete(statements.keys().next().value ?? '');
      return {
        reader: statement.reader,
        all: (parameters) => classified(() => statement.all(parameters)),
        run: (parameters) => classified(() => statement.run(parameters)),
        iterate: (parameters) => statement.iterate(parameters),
      };
    },
  };
}

/** Only a broken constraint and an exceeded limit are the query's own fault. */
function classified<Result>(run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    const isOutage = /^SQLITE_(?!CONSTRAINT|TOOBIG)/.test(codeOf(error) ?? '');
    throw isOutage ? new StoreUnavailable(error) : error;
  }
}

function openFile(dataDir: string): Sqlite.Database {
  const path = join(dataDir, SQLITE_FILE);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // Waiting for a lock blocks the whole process, so a sender gets its 503 soon instead.
    const file = new Sqlite(path, { timeout: 250 });
    file.pragma('journal_mode = WAL');
    // An acknowledged message must survive a power cut, not only a crash.
    file.pragma('synchronous = FULL');
    file.pragma('foreign_keys = ON');
    // Fewer, larger checkpoints write each hot index page once; the system's cache does the rest.
    file.pragma('wal_autocheckpoint = 4000');
    // A burst's log gives its disk space back.
    file.pragma('journal_size_limit = 20000000');
    file.pragma('cache_size = -4000');
    return file;
  } catch (error) {
    const fix = 'Point HOOKLINE_DATA_DIR at a writable folder on a local disk.';
    throw new HooklineError('bad-setting', `Cannot open ${path}: ${messageOf(error)}. ${fix}`);
  }
}
