import { isCard, type Card, type Element, type Message } from '../cards/card.js';
import { SECOND } from '../clock.js';
import { designOf, type Config } from '../config/config-schema.js';
import { HooklineError, messageOf } from '../errors.js';
import type { HookDesign } from '../formats/custom-template.js';
import { packagePath } from '../package-info.js';
import type { Hook } from '../store/hooks.js';
import type { MessageKind } from '../store/outbox.js';
import type { Drawing } from './drawing.js';
import {
  jobs,
  sourceOf,
  type Body,
  type DesignSource,
  type JobInput,
  type JobName,
  type JobOutput,
  type PostFacts,
  type SizeName,
  type StoredPost,
} from './jobs.js';
import { Overrun, ThreadPool } from './thread-pool.js';

/** Reading less than this takes no longer than handing it to a thread. */
const READ_IN_PLACE = 16 * 1024;
const SMALL_JOB = 64 * 1024;

export interface Pools {
  /** For small jobs, so that they never wait behind a slow one. */
  quick: ThreadPool;
  /** For large jobs, and for small ones that have overrun a quick thread. */
  slow: ThreadPool;
}

export interface Preview {
  cards: Card[];
  warnings: string[];
}

export interface Stored {
  kind: MessageKind;
  payload: string;
}

type Owner = Pick<Hook, 'id' | 'name' | 'viaWorkflow'>;

let shared: Pools | undefined;

/** One pair for the process, however many services run in it. */
function sharedPools(): Pools {
  const filename = packagePath('dist/rendering/thread.js');
  return (shared ??= {
    quick: new ThreadPool({ filename, threads: 2, deadline: SECOND, heapMb: 64 }),
    slow: new ThreadPool({ filename, threads: 1, deadline: 15 * SECOND, heapMb: 192 }),
  });
}

/** Reads and draws senders' payloads off the main thread, each within a deadline and a memory cap. */
export class Renderer {
  private readonly sources: Map<HookDesign | undefined, string>;
  private readonly stopping = new AbortController();

  constructor(
    private readonly config: Config,
    private readonly pools = sharedPools(),
  ) {
    this.sources = new Map(config.hooks.map((design) => [design, sourceOf(design)]));
    pools.quick.warmUp();
  }

  /** Refuses a body that has nothing to show. */
  async parse(hook: Owner, kind: MessageKind, body: Body): Promise<JobOutput<'parse'>> {
    const input = { ...body, design: this.designFor(hook, kind) };
    const bytes = body.bytes.length;
    return bytes <= READ_IN_PLACE ? jobs.parse(input) : this.run(hook, 'parse', input, bytes);
  }

  async read(hook: Owner, message: Stored): Promise<PostFacts> {
    const input = this.postOf(hook, message);
    const bytes = message.payload.length;
    return bytes <= READ_IN_PLACE ? jobs.read(input) : this.run(hook, 'read', input, bytes);
  }

  draw(hook: Owner, message: Stored, { seed = '', shrinks = 0 } = {}): Promise<Drawing> {
    const input = {
      ...this.postOf(hook, message),
      ...targetOf(hook, seed),
      sender: hook.name,
      shrinks,
    };
    return this.run(hook, 'draw', input, message.payload.length);
  }

  /** A post as one entry of a digest; undefined if it must go alone. */
  entry(
    hook: Owner,
    message: Stored,
    entry: { id: string; sender: string | undefined },
  ): Promise<Element[] | undefined> {
    const input = { ...this.postOf(hook, message), ...targetOf(hook, ''), ...entry };
    return this.run(hook, 'entry', input, message.payload.length);
  }

  digest(hook: Owner, sender: string, entries: Element[][]): Promise<Card> {
    return this.run(hook, 'digest', { sender, entries }, SMALL_JOB);
  }

  /** The cards that a message becomes, with buttons that call nothing. */
  async preview(hook: Owner, message: Stored): Promise<Preview> {
    if (message.kind === 'reply') {
      const { attachments = [] } = JSON.parse(message.payload) as Message;
      return { cards: attachments.map(({ content }) => content).filter(isCard), warnings: [] };
    }
    try {
      const { cards, warnings } = await this.draw(hook, message);
      return { cards, warnings };
    } catch (error) {
      if (error instanceof HooklineError && error.code === 'unavailable') throw error;
      return { cards: [], warnings: [messageOf(error)] };
    }
  }

  /** A payload as the message log may show it. */
  mask(hook: Owner, payload: string): Promise<unknown> {
    return this.run(hook, 'mask', payload, payload.length);
  }

  /** Refuses the jobs that still wait. */
  stop(): void {
    this.stopping.abort();
  }

  private async run<Name extends JobName>(
    hook: Owner,
    name: Name,
    input: JobInput<Name>,
    bytes: number,
  ): Promise<JobOutput<Name>> {
    const { quick, slow } = this.pools;
    const job = { hookId: hook.id, name, input, bytes, signal: this.stopping.signal };
    const retrySlowly = (error: unknown): Promise<unknown> => {
      if (!(error instanceof Overrun)) throw error;
      return slow.run(job);
    };
    try {
      const output = await (bytes > SMALL_JOB ? slow.run(job) : quick.run(job).catch(retrySlowly));
      return output as JobOutput<Name>;
    } catch (cause) {
      if (cause instanceof HooklineError) throw cause;
      const reason = `The payload could not be drawn: ${messageOf(cause)}`;
      throw new HooklineError('bad-request', reason, { cause });
    }
  }

  private postOf(hook: Owner, { kind, payload }: Stored): StoredPost {
    return { payload, design: this.designFor(hook, kind) };
  }

  private designFor(hook: Owner, kind: MessageKind): DesignSource {
    return kind === 'post' ? this.sources.get(designOf(this.config, hook)) : undefined;
  }
}

function targetOf(hook: Owner, seed: string): { size: SizeName; buttonSeed: string | undefined } {
  return hook.viaWorkflow
    ? { size: 'workflows', buttonSeed: undefined }
    : { size: 'teams', buttonSeed: seed };
}
