import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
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
    this.output = createInterface({ input: this.child.stdout });
    if (process.env.BENCH_LOG) this.output.on('line', (line) => console.error(line));
  }

  /** The next number that it logs under this name. */
  async nextLogged(name) {
    const pattern = new RegExp(`"${name}":(\\d+)`);
    for await (const [line] of on(this.output, 'line', { close: ['close'] })) {
      const number = pattern.exec(line)?.[1];
      if (number) return Number(number);
    }
    throw new Error(`${this.script} ended before it logged its ${name}`);
  }

  async listening() {
    this.url = `http://127.0.0.1:${await this.nextLogged('port')}`;
  }

  /** The memory that it holds now, in MB. */
  get memory() {
    return this.#megabytes('VmRSS');
  }

  /** The most memory that it has held, in MB. */
  get peakMemory() {
    return this.#megabytes('VmHWM');
  }

  /** Only Linux says. */
  #megabytes(field) {
    if (process.platform !== 'linux') return NaN;
    const status = readFileSync(`/proc/${this.child.pid}/status`, 'utf8');
    return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1]) / 1024;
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
