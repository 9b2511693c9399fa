import type { AlertControls } from '../cards/alert-controls.js';
import { isCard, type Card, type Element, type Message } from '../cards/card.js';
import type { Mentioned } from '../cards/mentions.js';
import { designOf, type HookDesign, type NamedDesign } from '../formats/custom-template.js';
import type { EventHint } from '../model/event-hint.js';
import type { Hook } from '../model/hook.js';
import type { MessageKind } from '../model/message.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { merged } from '../runtime/objects.js';
import { packagePath } from '../runtime/package-info.js';
import type { Additions, RenderedCards } from './drawing.js';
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
import { ReadAllowance } from './read-allowance.js';
import { ThreadPool } from './thread-pool.js';
import { Overrun } from './thread.js';

/** Reading less than this usually takes no longer than handing it to a thread. */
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
  hint?: EventHint;
}

type Owner = Pick<Hook, 'id' | 'name' | 'viaWorkflow' | 'rules' | 'tokenEnv'>;

let shared: Pools | undefined;

/** One pair for the process, however many services run in it. */
function sharedPools(): Pools {
  const filename = packagePath('dist/rendering/thread-main.js');
  return (shared ??= {
    quick: new ThreadPool({ filename, threads: 2, deadline: 2 * SECOND, heapMb: 64, nice: 4 }),
    slow: new ThreadPool({ filename, threads: 1, deadline: 15 * SECOND, heapMb: 192, nice: 3 }),
  });
}

/** Reads and draws senders' payloads off the main thread, each within a deadline and a memory cap. */
export class Renderer {
  private readonly sources: Map<HookDesign | undefined, string>;
  private readonly allowance = new ReadAllowance();
  private readonly stopping = new AbortController();

  constructor(
    private readonly designs: NamedDesign[],
    private readonly baseUrl: string,
    private readonly pools = sharedPools(),
  ) {
    this.sources = new Map(designs.map((design) => [design, sourceOf(design)]));
    pools.quick.warmUp();
  }

  /** Refuses a body that has nothing to show. The bytes of a large body are empty afterwards. */
  parse(hook: Owner, kind: MessageKind, body: Body): Promise<JobOutput<'parse'>> {
    const withLabels = hook.rules.routes.length > 0;
    const input = {
      design: this.designFor(hook, kind),
      baseUrl: this.baseUrl,
      withLabels,
      ...body,
    };
    const { length, buffer } = body.bytes;
    if (!body.isLarge) return this.readSoonest(hook, 'parse', input, length);
    // Moved and not copied, since the main thread would be slow to collect so much garbage.
    return this.runIn(this.pools.slow, hook, 'parse', input, length, [buffer as ArrayBuffer]);
  }

  read(hook: Owner, message: Stored): Promise<PostFacts> {
    return this.readSoonest(hook, 'read', this.postOf(hook, message), message.payload.length);
  }

  labels(hook: Owner, message: Stored): Promise<JobOutput<'labels'>> {
    return this.run(hook, 'labels', this.postOf(hook, message), message.payload.length);
  }

  async draw(
    hook: Owner,
    message: Stored,
    { seed = '', shrinks = 0, ...additions }: { seed?: string; shrinks?: number } & Additions = {},
  ): Promise<RenderedCards> {
    const input = {
      ...this.postOf(hook, message),
      ...targetOf(hook, seed),
      ...additions,
      sender: hook.name,
      icon: hook.rules.iconUrl ?? undefined,
      shrinks,
    };
    const drawn = await this.run(hook, 'draw', input, message.payload.length);
    const cards: Card[] = [];
    for (const json of drawn.cards) {
      if (cards.length > 0) await new Promise(setImmediate);
      cards.push(JSON.parse(json) as Card);
    }
    return { ...drawn, cards };
  }

  /** The first posts as entries of a digest. They get no second try: a slow one goes alone. */
  entries(
    hook: Owner,
    messages: (Stored & { id: string; controls?: AlertControls })[],
    { isNamed, room }: { isNamed: boolean; room: number },
  ): Promise<JobOutput<'entries'>> {
    const posts = messages.map((message) => merged(message, this.postOf(hook, message)));
    const input = { ...targetOf(hook, ''), posts, room, sender: isNamed ? hook.name : undefined };
    return this.runIn(this.pools.quick, hook, 'entries', input, SMALL_JOB);
  }

  digest(hook: Owner, sender: string, entries: Element[][], mentions: Mentioned[]): Promise<Card> {
    const icon = (hook.name === sender && hook.rules.iconUrl) || undefined;
    return this.run(hook, 'digest', { sender, icon, entries, mentions }, SMALL_JOB);
  }

  /** A fitted card as its words and links alone. */
  plain(hook: Owner, card: Card): Promise<Card> {
    return this.run(hook, 'plain', { card, sender: hook.name }, SMALL_JOB);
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

  /** What is new in a feed. Always in a thread, however small it is. */
  feed(hookId: string, job: JobInput<'feed'>): Promise<JobOutput<'feed'>> {
    return this.run({ id: hookId }, 'feed', job, job.bytes.length + (job.seen?.length ?? 0));
  }

  /** Refuses the jobs that still wait. */
  stop(): void {
    this.stopping.abort();
  }

  private async readSoonest<Name extends 'parse' | 'read'>(
    hook: Owner,
    name: Name,
    input: JobInput<Name>,
    bytes: number,
  ): Promise<JobOutput<Name>> {
    return bytes <= READ_IN_PLACE && this.allowance.allows(hook.id)
      ? this.allowance.charge(hook.id, () => jobs[name](input as never) as JobOutput<Name>)
      : this.run(hook, name, input, bytes);
  }

  private async run<Name extends JobName>(
    hook: Pick<Owner, 'id'>,
    name: Name,
    input: JobInput<Name>,
    bytes: number,
  ): Promise<JobOutput<Name>> {
    const { quick, slow } = this.pools;
    try {
      return await this.runIn(bytes > SMALL_JOB ? slow : quick, hook, name, input, bytes);
    } catch (error) {
      if (bytes > SMALL_JOB || !(error instanceof Overrun)) throw error;
      return this.runIn(slow, hook, name, input, bytes);
    }
  }

  private async runIn<Name extends JobName>(
    pool: ThreadPool,
    hook: Pick<Owner, 'id'>,
    name: Name,
    input: JobInput<Name>,
    bytes: number,
    moved?: ArrayBuffer[],
  ): Promise<JobOutput<Name>> {
    try {
      const job = { hookId: hook.id, name, input, bytes, moved, signal: this.stopping.signal };
      return (await pool.run(job)) as JobOutput<Name>;
    } catch (cause) {
      if (cause instanceof HooklineError) throw cause;
      const reason = `The payload could not be drawn: ${messageOf(cause)}`;
      throw new HooklineError('bad-request', reason, { cause });
    }
  }

  private postOf(hook: Owner, { kind, payload, hint }: Stored): StoredPost {
    return {
      payload,
      hint,
      design: this.designFor(hook, kind),
      baseUrl: this.baseUrl,
    };
  }

  private designFor(hook: Owner, kind: MessageKind): DesignSource {
    return kind === 'post' ? this.sources.get(designOf(this.designs, hook)) : undefined;
  }
}

function targetOf(hook: Owner, seed: string): { size: SizeName; buttonSeed: string | undefined } {
  return hook.viaWorkflow
    ? { size: 'workflows', buttonSeed: undefined }
    : { size: 'teams', buttonSeed: seed };
}
