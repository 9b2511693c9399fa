// The installed `hookline` must run the sandbox with its pages and templates, and build the app.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { createInterface } from 'node:readline';

const BIN = 'node_modules/.bin/hookline';
const env = { PATH: process.env.PATH, PORT: '0' };
const sandbox = spawn(BIN, { env, stdio: ['ignore', 'pipe', 'inherit'], timeout: 60_000 });
try {
  let hookUrl;
  for await (const line of createInterface({ input: sandbox.stdout })) {
    if ((hookUrl = /http\S+\/hook\/\w+/.exec(line)?.[0])) break;
  }
  const assets = ['sandbox', 'tab'].flatMap((page) => [
    `/assets/${page}/main.js`,
    `/assets/${page}/style.css`,
  ]);
  for (const path of ['/', '/tab', ...assets])
    assert.equal((await fetch(new URL(path, hookUrl))).status, 200, path);

  assert.equal(
    await (await fetch(hookUrl, { method: 'POST', body: 'From the package' })).text(),
    '1',
  );
  let seen = '';
  for await (const chunk of (await fetch(new URL('/sandbox/events', hookUrl))).body) {
    if ((seen += Buffer.from(chunk)).includes('From the package')) break;
  }
  assert.match(seen, /From the package/);
} finally {
  sandbox.kill();
}

const bot = {
  MicrosoftAppId: '00000000-0000-4000-8000-000000000000',
  HOOKLINE_PUBLIC_URL: 'https://hooks.example.com',
};
execFileSync(BIN, ['package', '--app', 'app.mjs'], { env: { ...env, ...bot } });
assert.ok(statSync('hookline.zip').size > 0);
