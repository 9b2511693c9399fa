import type { DatabaseSyncInstance } from '@photostructure/sqlite';
import type { SqliteStatement } from 'kysely';
import { Cache } from '../../runtime/cache.js';
import { codeOf, messageOf } from '../../runtime/errors.js';
import { StoreUnavailable, withoutNul } from './database.js';

const KEPT_STATEMENTS = 256;
const CHANGES_COLUMNS = /^\s*(alter|drop)\b/i;
/** SQLite's messages for bad data, a broken constraint, an exceeded limit and malformed SQL. */
const FAULT_OF_QUERY =
  /constraint failed|datatype mismatch|integer overflow|too (big|many|large)|syntax error/;

type Row = Record<string, unknown>;

/** Caches prepared statements. Kysely prepares each anew, which costs more than a small query. */
export function reusingStatements(file: DatabaseSyncInstance): (text: string) => SqliteStatement {
  const statements = new Cache<SqliteStatement>(KEPT_STATEMENTS);
  return (text) => {
    // A cached statement holds the names of its columns, which a schema change can make wrong.
    if (CHANGES_COLUMNS.test(text)) statements.clear();
    return statements.getOrCreate(text, () => classified(() => prepare(file, text)));
  };
}

function prepare(file: DatabaseSyncInstance, text: string): SqliteStatement {
  const statement = file.prepare(text);
  const names = statement.columns().map(({ name }) => name);
  // The driver's own row objects are slow to make and slow to read.
  statement.setReturnArrays(true);
  const all = (parameters: readonly unknown[]): Row[] =>
    classified(() => statement.all(...parameters.map(withoutNul)) as unknown[][]).map((values) =>
      rowOf(names, values),
    );
  return {
    reader: names.length > 0,
    all,
    run: (parameters) => classified(() => statement.run(...parameters.map(withoutNul))),
    iterate: (parameters) => all(parameters).values(),
  };
}

function rowOf(names: string[], values: unknown[]): Row {
  const row: Row = {};
  names.forEach((name, index) => {
    const value = values[index];
    row[name] = value instanceof Uint8Array ? Buffer.from(value.buffer) : value;
  });
  return row;
}

/**
 * An error that is not the query's own fault counts as an outage. The message tells them apart,
 * because the driver leaves SQLite's code off the errors of statements that return rows.
 */
function classified<Result>(run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    const isOutage = codeOf(error) === 'ERR_SQLITE_ERROR' && !FAULT_OF_QUERY.test(messageOf(error));
    throw isOutage ? new StoreUnavailable(error) : error;
  }
}
