import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { packagePath } from '../dist/package-info.js';
import { startLocalTeams } from '../dist/sandbox/teams/local-teams.js';

const ADMIN_TOKEN = 'bench';

/** A local Teams in this process, and the servers under test, each in a process of its own. */
export class Rig {
  cleanups = [];
  calls = [];

  static async use(work) {
    const rig = new Rig();
    rig.teams = await startLocalTeams();
    rig.cleanups.push(() => rig.teams.stop());
    rig.general = rig.teams.workspace.addTeam('Bench');
    rig.teams.connector.onCall = ({ status, activity }) =>
      rig.calls.push({ status, summary: activity.summary, at: performance.now() });
    try {
      return await work(rig);
    } finally {
      for (const cleanup of rig.cleanups.reverse()) await cleanup();
    }
  }

  async start(script, args, env = {}) {
    const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];
    const child = spawn(process.execPath, [...flags, packagePath(script), ...args], {
      env,
      cwd: tmpdir(),
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exited = once(child, 'exit');
    this.cleanups.push(() => child.kill() && exited);
    const [line] = await Promise.race([
      once(createInterface({ input: child.stdout }), 'line'),
      exited,
    ]);
    if (typeof line !== 'string') throw new Error(`${script} did not start`);
    return { url: `http://127.0.0.1:${JSON.parse(line).port}`, pid: child.pid };
  }

  async startHookline() {
    const dataDir = mkdtempSync(join(tmpdir(), 'hookline-bench-'));
    this.cleanups.push(() => rmSync(dataDir, { recursive: true }));
    const env = {
      ...this.teams.env,
      PORT: '0',
      HOOKLINE_DATA_DIR: dataDir,
      HOOKLINE_ADMIN_TOKEN: ADMIN_TOKEN,
    };
    this.hookline = await this.start('dist/cli/main.js', ['serve'], env);
    this.teams.client.appUrl = this.hookline.url;
    await this.teams.client.install(this.general);
    return this.hookline;
  }

  /** Hooks, each in a channel of its own. */
  async addHooks(count, rules = {}) {
    const rooms = Array.from({ length: count }, (_, index) =>
      this.teams.workspace.addChannel(this.general, `Channel ${index}`),
    );
    const hooks = [];
    for (const room of rooms) {
      const response = await fetch(`${this.hookline.url}/api/v1/hooks`, {
        method: 'POST',
        headers: { authorization: `Bearer ${ADMIN_TOKEN}` },
        body: JSON.stringify({ name: room.name, channelId: room.id, ...rules }),
      });
      hooks.push({ ...(await response.json()), room });
    }
    // What setting up has cost leaves the rate windows.
    await setTimeout(2100);
    this.calls.length = 0;
    return hooks;
  }

  get throttled() {
    return this.calls.filter(({ status }) => status === 429).length;
  }

  /** Posts that Teams took, per second, over the next `seconds`. */
  async deliveryRate(seconds) {
    const start = performance.now();
    await setTimeout(seconds * 1000);
    return this.calls.filter(({ status, at }) => status === 201 && at >= start).length / seconds;
  }
}

/** Requests answered 2xx per second. Any other answer fails the run. */
export async function load(job) {
  const { stdout } = await promisify(execFile)(process.execPath, [
    packagePath('bench/load.js'),
    JSON.stringify(job),
  ]);
  const { perSecond, bad } = JSON.parse(stdout);
  if (bad > 0) throw new Error(`${bad} requests failed`);
  return perSecond;
}

/** The most memory that a process has held, in MB. Only Linux says. */
export function peakMemory({ pid }) {
  return process.platform === 'linux'
    ? Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
    : NaN;
}
