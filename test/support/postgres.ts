import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import pg from 'pg';
import { onCleanup, scratchDir } from './cleanup.js';
import { eventually } from './eventually.js';
import { skipWithout } from './requires.js';

const SERVER =
  process.env.HOOKLINE_TEST_DATABASE_URL ?? 'postgres://postgres@127.0.0.1:5432/postgres';
const DEBIAN = '/usr/lib/postgresql';

export async function query(url, text) {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 2000 });
  await client.connect();
  return client.query(text).finally(() => client.end());
}

const settingsFor = (url) => ({
  DATABASE_URL: url,
  HOOKLINE_SECRET_KEY: randomBytes(32).toString('base64'),
});

/** The settings for an empty database of the test's own, on this machine's PostgreSQL. */
export async function postgresEnv(context) {
  const name = `hookline_test_${randomBytes(6).toString('hex')}`;
  await query(SERVER, 'select 1').catch(() =>
    skipWithout(context, 'PostgreSQL (HOOKLINE_TEST_DATABASE_URL)'),
  );
  await query(SERVER, `create database ${name}`);
  onCleanup(() => query(SERVER, `drop database ${name} with (force)`));
  return settingsFor(Object.assign(new URL(SERVER), { pathname: name }).href);
}

/** Declares the same tests for each engine; they get their settings from `await envOf(this)`. */
export function onBothEngines(title, declare) {
  describe(`${title} on SQLite`, () => declare(async () => ({})));
  describe(`${title} on PostgreSQL`, () => declare(postgresEnv));
}

/** A whole PostgreSQL server of the test's own, which it may crash and start again. */
export async function ownPostgres(context) {
  const debian = existsSync(DEBIAN)
    ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin'))
    : [];
  const bin = [...(process.env.PATH ?? '').split(delimiter), ...debian].find((dir) =>
    existsSync(join(dir, 'initdb')),
  );
  if (!bin) skipWithout(context, 'PostgreSQL’s initdb');

  const dir = scratchDir();
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (user.uid) chownSync(dir, user.uid, user.gid);
  const options = { ...user, cwd: dir, stdio: 'ignore' };
  execFileSync(
    join(bin, 'initdb'),
    ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'],
    options,
  );

  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  let server, exited;
  const start = async () => {
    server = spawn(
      join(bin, 'postgres'),
      ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', dir],
      options,
    );
    exited = once(server, 'exit');
    await eventually(() => query(url, 'select 1'));
  };
  const crash = async () => {
    server.kill('SIGQUIT');
    await exited;
  };
  await start();
  onCleanup(crash);
  return { env: settingsFor(url), start, crash };
}

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return String(port);
}
