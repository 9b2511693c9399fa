import { execFile } from 'node:child_process';
import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { request } from 'undici';
import { packagePath } from '../dist/runtime/package-info.js';
import { startLocalTeams } from '../dist/sandbox/teams/local-teams.js';
import { ServerProcess } from './server-process.js';
import { emptyStorage } from './storage.js';
import { unlessAborted } from './time-limit.js';

export { connectorError } from '../dist/sandbox/teams/connector-api.js';

const ADMIN_TOKEN = 'bench';

/** A local Teams in this process, and the servers under test, each in a process of its own. */
export class Rig {
  cleanups = [];
  calls = [];

  /** Ends as soon as `signal` aborts, even if the work hangs, and leaves nothing behind. */
  static async use({ engine, signal }, work) {
    signal.throwIfAborted();
    const rig = new Rig();
    const ended = new AbortController();
    rig.engine = engine;
    rig.signal = ended.signal;
    setMaxListeners(0, rig.signal);
    try {
      await rig.setUp();
      return await unlessAborted(signal, work(rig));
    } finally {
      ended.abort();
      for (const cleanup of rig.cleanups.reverse()) await cleanup();
    }
  }

  async setUp() {
    this.teams = await startLocalTeams();
    this.cleanups.push(() => this.teams.stop());
    this.storage = await emptyStorage(this.engine);
    this.cleanups.push(this.storage.remove);
    this.general = this.teams.workspace.addTeam('Bench');
    this.teams.connector.onCall = ({ status }) =>
      this.calls.push({ status, at: performance.now() });
  }

  async start(script, args = [], env = {}) {
    this.signal.throwIfAborted();
    const server = new ServerProcess([packagePath(script), ...args], env);
    this.cleanups.push(() => server.stop());
    await server.listening();
    return server;
  }

  /** One more Hookline on the rig's storage. */
  startReplica(settings = {}) {
    return this.start('dist/cli/main.js', ['serve'], {
      ...this.teams.env,
      ...this.storage.env,
      PORT: '0',
      HOOKLINE_ADMIN_TOKEN: ADMIN_TOKEN,
      ...settings,
    });
  }

  /** The Hookline that Teams and `api` talk to, installed in one team. */
  async startHookline(settings) {
    this.hookline = await this.startReplica(settings);
    this.teams.client.appUrl = this.hookline.url;
    await this.teams.client.install(this.general);
    return this.hookline;
  }

  /** Gives the answer, whatever its status, and the milliseconds until its last byte. */
  async send(url, options) {
    const start = performance.now();
    const { statusCode, headers, body } = await request(url, { signal: this.signal, ...options });
    const text = await body.text();
    return { status: statusCode, headers, text, ms: performance.now() - start };
  }

  post(url, body, headers) {
    return this.send(url, { method: 'POST', body, headers });
  }

  tryApi(method, path, body) {
    return this.send(`${this.hookline.url}/api/v1${path}`, {
      method,
      headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
  }

  /** The body of an answer that must be a success. */
  async api(method, path, body) {
    const { status, text } = await this.tryApi(method, path, body);
    if (status >= 300) throw new Error(`${method} ${path} answered ${status}: ${text}`);
    return JSON.parse(text);
  }

  async addChannel(name) {
    const room = this.teams.workspace.addChannel(this.general, name);
    await this.teams.client.channelEvent('channelCreated', room);
    return room;
  }

  async addHook(name, room, rules = {}) {
    const hook = await this.api('POST', '/hooks', { name, channelId: room.id, ...rules });
    return { ...hook, room, path: new URL(hook.url).pathname };
  }

  /** Hooks, each in a channel of its own. */
  async addHooks(count, rules) {
    const hooks = [];
    for (let index = 0; index < count; index++)
      hooks.push(await this.addHook(`Hook ${index}`, await this.addChannel(`No. ${index}`), rules));
    await this.settle();
    return hooks;
  }

  /** Waits until what setting up has cost has left the rate windows. */
  async settle() {
    do {
      this.calls.length = 0;
      await this.wait(2100);
    } while (this.calls.length > 0);
  }

  wait(ms) {
    return setTimeout(ms, undefined, { signal: this.signal });
  }

  /** Whether `check` came true in time. */
  async until(check, seconds, everyMs = 100) {
    const deadline = performance.now() + seconds * 1000;
    while (!(await check())) {
      if (performance.now() > deadline) return false;
      await this.wait(everyMs);
    }
    return true;
  }

  /** Requests answered 2xx per second. Any other answer fails the measure. */
  async load(job) {
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [packagePath('bench/load.js'), JSON.stringify(job)],
      { signal: this.signal },
    );
    const { perSecond, bad, statuses } = JSON.parse(stdout);
    if (bad > 0) throw new Error(`${bad} requests failed; the statuses were ${statuses}`);
    return perSecond;
  }

  get throttled() {
    return this.calls.filter(({ status }) => status === 429).length;
  }

  /** Posts that Teams took, per second, over the next `seconds`. */
  async deliveryRate(seconds) {
    const start = performance.now();
    await this.wait(seconds * 1000);
    return this.calls.filter(({ status, at }) => status === 201 && at >= start).length / seconds;
  }
}
