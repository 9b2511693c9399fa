import { Piscina } from 'piscina';
import { MINUTE, SECOND } from '../clock.js';
import { codeOf, HooklineError, messageOf } from '../errors.js';
import type { Task, TaskResult } from './thread.js';

/** Of one hook's jobs that wait. */
const MAX_WAITING_BYTES = 64 * 1024 * 1024;

export interface PoolOptions {
  /** The module that the threads run. */
  filename: string;
  threads: number;
  /** For one job, from when a thread takes it. */
  deadline: number;
  heapMb: number;
}

export interface Job extends Task {
  /** Whose job it is. */
  hookId: string;
  bytes: number;
  /** A job that still waits when this aborts is not run. */
  signal?: AbortSignal;
}

/** A job ran out of time or memory, and its thread was ended. */
export class Overrun extends HooklineError {
  constructor(limit: string) {
    super('too-large', `The payload is too complex: it takes more than ${limit}.`);
  }
}

interface Waiting {
  job: Job;
  start: (thread: Thread) => void;
}

/** Worker threads that hooks take turns at. No hook has more than one of them at a time. */
export class ThreadPool {
  private readonly free: Thread[];
  /** By hook, in the order of their turns. */
  private readonly waiting = new Map<string, Waiting[]>();
  private readonly running = new Set<string>();

  constructor(options: PoolOptions) {
    this.free = Array.from({ length: options.threads }, () => new Thread(options));
  }

  /** Starts the thread that the next job will get. */
  warmUp(): void {
    this.free
      .at(-1)
      ?.start()
      .catch(() => undefined);
  }

  async run(job: Job): Promise<unknown> {
    const thread = await this.turnOf(job);
    try {
      if (job.signal?.aborted) throw new HooklineError('unavailable', 'Hookline is stopping.');
      const result = await thread.run({ name: job.name, input: job.input });
      if ('output' in result) return result.output;
      throw new HooklineError(result.refusal.code, result.refusal.message);
    } finally {
      this.running.delete(job.hookId);
      this.free.push(thread);
      this.sendToBack(job.hookId);
      this.dispatch();
    }
  }

  private turnOf(job: Job): Promise<Thread> {
    const queue = this.waiting.get(job.hookId) ?? [];
    if (queue.reduce((sum, other) => sum + other.job.bytes, 0) > MAX_WAITING_BYTES)
      throw new HooklineError('unavailable', 'Too much of this hook waits to be drawn. Try again.');
    return new Promise((start) => {
      queue.push({ job, start });
      this.waiting.set(job.hookId, queue);
      this.dispatch();
    });
  }

  private sendToBack(hookId: string): void {
    const queue = this.waiting.get(hookId) ?? [];
    this.waiting.delete(hookId);
    if (queue.length > 0) this.waiting.set(hookId, queue);
  }

  private dispatch(): void {
    for (const [hookId, queue] of this.waiting) {
      if (this.running.has(hookId)) continue;
      const thread = this.free.pop();
      if (!thread) return;
      this.running.add(hookId);
      queue.shift()?.start(thread);
    }
  }
}

/** One thread, started when it is needed and again after it was ended. Idle, it holds no process open. */
class Thread {
  private readonly piscina: Piscina<Task | undefined, TaskResult>;
  private loaded: Promise<void> | undefined;

  constructor(private readonly options: PoolOptions) {
    this.piscina = new Piscina({
      filename: options.filename,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: 5 * MINUTE,
      recordTiming: false,
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: options.heapMb, maxYoungGenerationSizeMb: 8 },
    });
    // A thread that dies with no job has nobody to tell.
    this.piscina.on('error', () => undefined);
  }

  /** Apart from a job, so that loading the code is neither timed as the job nor blamed on it. */
  async start(): Promise<void> {
    if (this.piscina.threads.length === 0) this.loaded = undefined;
    await (this.loaded ??= this.load());
  }

  async run(task: Task): Promise<TaskResult> {
    const { deadline, heapMb } = this.options;
    await this.start();
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), deadline);
    try {
      return await this.piscina.run(task, { signal: late.signal });
    } catch (error) {
      if (late.signal.aborted) throw new Overrun(`${deadline / SECOND} s`);
      throw codeOf(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new Overrun(`${heapMb} MB`) : error;
    } finally {
      clearTimeout(timer);
    }
  }

  private async load(): Promise<void> {
    // Piscina reports a failed start as an event, and would keep the task waiting.
    const failed = new AbortController();
    const fail = (error: unknown): void => failed.abort(error);
    this.piscina.once('error', fail);
    try {
      await this.piscina.run(undefined, { name: 'ready', signal: failed.signal });
    } catch (error) {
      this.loaded = undefined;
      const cause = messageOf(failed.signal.reason ?? error);
      throw new HooklineError('unavailable', `A worker thread cannot start: ${cause}`);
    } finally {
      this.piscina.off('error', fail);
    }
  }
}
