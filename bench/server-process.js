import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';

const GRACE_MS = 5000;

/** A Node server that logs its port as JSON. It sees no environment but the one given. */
export class ServerProcess {
  constructor(args, env) {
    const flags = process.env.BENCH_NODE_FLAGS?.split(' ') ?? [];
    this.script = args[0];
    this.child = spawn(process.execPath, [...flags, ...args], {
      env,
      cwd: tmpdir(),
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    this.exited = once(this.child, 'exit');
  }

  async listening() {
    const announced = new Promise((resolve) => {
      createInterface({ input: this.child.stdout }).on('line', (line) => {
        if (process.env.BENCH_LOG) console.error(line);
        const port = /"port":(\d+)/.exec(line)?.[1];
        if (port) resolve(port);
      });
    });
    const port = await Promise.race([announced, this.exited]);
    if (typeof port !== 'string') throw new Error(`${this.script} did not start`);
    this.url = `http://127.0.0.1:${port}`;
  }

  /** The most memory that it has held, in MB. Only Linux says. */
  get peakMemory() {
    if (process.platform !== 'linux') return NaN;
    const status = readFileSync(`/proc/${this.child.pid}/status`, 'utf8');
    return Number(/VmHWM:\s+(\d+)/.exec(status)[1]) / 1024;
  }

  /** Keeps it off the cores while `work` runs. */
  async frozenDuring(work) {
    if (process.platform === 'win32') return work();
    this.child.kill('SIGSTOP');
    try {
      return await work();
    } finally {
      this.child.kill('SIGCONT');
    }
  }

  kill() {
    this.child.kill('SIGKILL');
    return this.exited;
  }

  /** Asks first, so that a profile gets written; a server that hangs never hears that. */
  async stop() {
    const timer = setTimeout(() => this.kill(), GRACE_MS);
    this.child.kill();
    await this.exited;
    clearTimeout(timer);
  }
}
