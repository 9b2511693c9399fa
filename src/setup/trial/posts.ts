import type { Message } from '../../cards/card.js';
import type { Posted } from '../../model/trial.js';
import { failed, ok, type Finding } from '../finding.js';
import { explain } from './fixes.js';
import { CallFailed, type Line } from './line.js';

export interface Post extends Posted {
  title: string;
}

/** A thread of the channel, a new one if it has no `rootId`, or a person's own chat. */
export type Target = { rootId?: string } | { userId: string };

/** Posts the doctor's cards, and remembers each until it is removed. */
export class Posts {
  private readonly standing = new Set<Post>();

  constructor(
    private readonly line: Line,
    private readonly channelId: string,
    private readonly signal: AbortSignal,
  ) {}

  async add(title: string, card: Message, target: Target): Promise<Post> {
    const common = { channelId: this.channelId, message: { ...card } };
    const call =
      'userId' in target
        ? ({ do: 'tell', ...common, ...target } as const)
        : ({ do: 'post', ...common, ...target } as const);
    const post: Post = { title, activityId: null, handle: null };
    this.standing.add(post);
    try {
      return Object.assign(post, await this.line.call(call, this.signal));
    } catch (error) {
      if (error instanceof CallFailed && !error.isUncertain) this.standing.delete(post);
      throw error;
    }
  }

  async edit(post: Post, card: Message): Promise<void> {
    await this.line.call({ do: 'edit', handle: handleOf(post), message: { ...card } }, this.signal);
    // Had it been deleted, it may be back.
    this.standing.add(post);
  }

  async remove(post: Post): Promise<void> {
    await this.line.call({ do: 'delete', handle: handleOf(post) }).catch((error: unknown) => {
      const fault = error instanceof CallFailed ? error.fault : undefined;
      // A 404 for the whole conversation says nothing of the message.
      if (fault?.status !== 404 || fault.cause === 'shut-out') throw error;
    });
    this.standing.delete(post);
  }

  /** Replies go before their thread. */
  async removeAll(): Promise<Finding> {
    const count = this.standing.size;
    const reasons = new Set<string>();
    for (const post of [...this.standing].reverse()) {
      await this.remove(post).catch((error: unknown) =>
        reasons.add(explain(error, 'Hookline needs to delete a card’s surplus parts, too.')),
      );
    }
    if (this.standing.size > 0) return failed([this.leftovers(), ...reasons].join('\n'));
    return ok(count === 0 ? 'Nothing was posted.' : 'All that it posted is removed.');
  }

  leftovers(): string {
    const titles = [...this.standing].map(({ title }) => `“Hookline doctor: ${title}”`);
    return `Not removed: ${titles.join(', ') || 'nothing'}. Look in Teams, and have an owner of the team delete what is there.`;
  }
}

function handleOf({ handle }: Post): string {
  if (!handle) throw new Error('Teams gave no id for a message, so it cannot be changed.');
  return handle;
}
