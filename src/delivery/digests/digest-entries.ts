import type { Element } from '../../cards/card.js';
import type { Hook } from '../../model/hook.js';
import type { CardJob } from '../../model/job.js';
import type { Renderer } from '../../rendering/renderer.js';
import { leadingWithin } from '../../store/database/batched.js';
import type { QueuedMessage } from '../../store/queue/queue.js';
import { controlsOf } from '../alert-controls.js';
import { classifyError } from '../classify-error.js';
import { contentOf } from '../pending-post.js';

/** The most payload bytes that go to a rendering thread in one job. */
const BATCH_BYTES = 48 * 1024;

/** Renders a digest's entries in batches, since a job's overhead is about that of a small entry. */
export class DigestEntries {
  private readonly drawn = new Map<QueuedMessage<CardJob>, Element[] | undefined>();

  /** `upcoming` lists the messages that may be rendered ahead of time, to fill a batch. */
  constructor(
    private readonly renderer: Renderer,
    private upcoming: QueuedMessage<CardJob>[],
  ) {}

  /** Returns the entry, or undefined if the message must be sent alone. `room` is the bytes left. */
  async of(
    message: QueuedMessage<CardJob>,
    hook: Hook,
    options: { isNamed: boolean; room: number },
  ): Promise<Element[] | undefined> {
    if (this.drawn.has(message)) return this.drawn.get(message);
    const later = this.upcoming
      .slice(this.upcoming.indexOf(message) + 1)
      .filter(({ hookId, kind }) => hookId === hook.id && kind === 'post');
    const batch = leadingWithin([message, ...later], BATCH_BYTES, ({ bytes }) => bytes);
    try {
      const posts = batch.map((next) => ({
        ...contentOf(next),
        id: `m${next.seq.toString(36)}`,
        controls: controlsOf(next, hook),
      }));
      const entries = await this.renderer.entries(hook, posts, options);
      batch.slice(0, entries.length).forEach((next, at) => this.drawn.set(next, entries[at]));
      return entries[0];
    } catch (error) {
      if (batch.length === 1 || classifyError(error) !== 'fail') throw error;
      // Render one message at a time from now on, to find the faulty one.
      this.upcoming = [];
      return this.of(message, hook, options);
    }
  }
}
