import { TIMED_OUT } from '../cards/answer-lines.js';
import { closingTimeOf } from '../formats/question.js';
import type { CardAnswer } from '../model/answer.js';
import type { Hook } from '../model/hook.js';
import { SECOND, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { LoggedMessage } from '../store/queue/message-log.js';
import type { Store } from '../store/store.js';

const MAX_WAITERS = 1000;
const MAX_WAITERS_OF_A_HOOK = 100;
/** An answer wakes its waiters at once. They poll, at growing intervals, to learn that a post has failed. */
const FIRST_LOOK = SECOND / 4;
const SLOWEST_LOOK = 5 * SECOND;

interface Waiter {
  hookId: string;
  postId: string;
  wake: () => void;
}

/** Senders who fetch the answers to their posts, and wait for the first. */
export class AnswerWaiters {
  private readonly waiters = new Set<Waiter>();
  private isStopped = false;

  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {
    store.announcements.on('answer', (postId) => {
      for (const waiter of this.waiters) if (!postId || waiter.postId === postId) waiter.wake();
    });
  }

  /**
   * Returns a post's answers. The list is empty if `ms` pass without one, or if the sender hangs up.
   * Throws `gone` once the time for answers is over, and `conflict` if none can come for another reason.
   */
  async wait(hook: Hook, postId: string, ms: number, left?: AbortSignal): Promise<CardAnswer[]> {
    const { store, clock } = this;
    const until = clock.monotonic() + ms;
    let woken = new AbortController();
    const waiter = { hookId: hook.id, postId, wake: () => woken.abort() };
    if (ms > 0) this.admit(waiter);
    left?.addEventListener('abort', waiter.wake);
    try {
      const post = await store.messages.get(hook.id, postId);
      const closesAt = (post && closingTimeOf(post.payload, post.createdAt)) ?? Infinity;
      for (let pause = FIRST_LOOK; !left?.aborted; pause = Math.min(2 * pause, SLOWEST_LOOK)) {
        if (this.isStopped) throw new HooklineError('unavailable', 'Hookline is stopping.');
        woken = new AbortController();
        const answers = await this.look(hook, postId, closesAt);
        const timeLeft = until - clock.monotonic();
        if (answers.length > 0 || timeLeft <= 0) return answers;
        await clock.sleep(Math.min(pause, timeLeft, closesAt - clock.now()), woken.signal);
      }
      return [];
    } finally {
      left?.removeEventListener('abort', waiter.wake);
      this.waiters.delete(waiter);
    }
  }

  /** Answers every waiting request with 503, so that none holds up a shutdown. */
  stop(): void {
    this.isStopped = true;
    for (const { wake } of this.waiters) wake();
  }

  private admit(waiter: Waiter): void {
    const ofHook = [...this.waiters].filter(({ hookId }) => hookId === waiter.hookId);
    if (this.waiters.size >= MAX_WAITERS || ofHook.length >= MAX_WAITERS_OF_A_HOOK)
      throw new HooklineError('unavailable', 'Too many requests wait for answers. Try again.');
    this.waiters.add(waiter);
  }

  private async look(hook: Hook, postId: string, closesAt: number): Promise<CardAnswer[]> {
    const { answers } = this.store;
    const given = await answers.list(hook.id, postId);
    if (given.length > 0) return given;
    const end = await this.endOf(hook, postId, closesAt);
    if (!end) return [];
    // Locking the hook waits for an answer that is being recorded at this moment.
    const last = await this.store.write([hook.id], (tx) => tx.answers.list(hook.id, postId));
    if (last.length === 0) throw end;
    return last;
  }

  /** Returns the reason why a post can no longer be answered, or undefined if it still can. */
  private async endOf(
    hook: Hook,
    postId: string,
    closesAt: number,
  ): Promise<HooklineError | undefined> {
    const { messages, answers, hooks } = this.store;
    // The copies are read first, because a copy's buttons are stored before it counts as delivered.
    const copies = await messages.copies(hook.id, postId);
    const statusOf = (id: string): string | undefined =>
      copies.find((copy) => copy.id === id)?.status;
    const buttons = (await answers.buttonsOf(hook.id, postId)).filter(
      ({ messageId }) => !['failed', 'discarded'].includes(statusOf(messageId) ?? ''),
    );
    const now = this.clock.now();

    if (copies.length === 0 && buttons.length === 0)
      return new HooklineError('not-found', 'This hook has no post with that request-id.');
    if (hook.viaWorkflow) return never('buttons do not work in what is posted through Workflows.');
    if ((await hooks.get(hook.id))?.removed !== false) return never('its hook has been removed.');
    const live = buttons.filter(({ retired }) => !retired);
    const isQueued = copies.some(({ status }) => status === 'queued');
    if (now >= closesAt) return new HooklineError('gone', TIMED_OUT);
    if (isQueued || live.some(({ expiresAt }) => expiresAt > now)) return undefined;
    if (live.length > 0) return new HooklineError('gone', `${TIMED_OUT} The buttons have expired.`);
    return never(buttons.length > 0 ? 'its card has been replaced.' : fateOf(copies));
  }
}

function never(reason: string): HooklineError {
  return new HooklineError('conflict', `This post cannot be answered: ${reason}`);
}

function fateOf(copies: LoggedMessage[]): string {
  const { status, error, notes, shownAs } =
    copies.find((copy) => copy.status === 'delivered') ?? copies[0] ?? {};
  if (status === 'failed') return `it could not be delivered. ${error ?? ''}`;
  if (status === 'dropped') return `it was dropped. ${notes?.split('\n').at(-1) ?? ''}`;
  if (status === 'discarded') return 'it was discarded.';
  return shownAs === 'superseded'
    ? 'its card has been replaced.'
    : 'it has no working Action.Submit or Action.Execute button.';
}
