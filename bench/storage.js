import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

const SERVER =
  process.env.HOOKLINE_TEST_DATABASE_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';

export const ENGINES = { sqlite: 'SQLite', postgres: 'PostgreSQL' };

async function query(text) {
  const client = new pg.Client({ connectionString: SERVER, connectionTimeoutMillis: 5000 });
  await client.connect();
  await client.query(text).finally(() => client.end());
}

export const hasPostgres = () =>
  query('select 1').then(
    () => true,
    () => false,
  );

/** The settings for a new, empty store, and the way to be rid of it. */
export async function emptyStorage(engine) {
  if (engine === 'sqlite') {
    const dataDir = mkdtempSync(join(tmpdir(), 'hookline-bench-'));
    return {
      env: { HOOKLINE_DATA_DIR: dataDir },
      remove: () => rmSync(dataDir, { recursive: true }),
    };
  }
  const name = `hookline_bench_${randomBytes(6).toString('hex')}`;
  await query(`create database ${name}`);
  return {
    env: {
      DATABASE_URL: Object.assign(new URL(SERVER), { pathname: name }).href,
      HOOKLINE_SECRET_KEY: randomBytes(32).toString('base64'),
    },
    remove: () => query(`drop database ${name} with (force)`),
  };
}
