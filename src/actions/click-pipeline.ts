import { randomUUID } from 'node:crypto';
import { summaryOf } from '../cards/summary.js';
import type { Incoming } from '../commands/context.js';
import type { Core } from '../delivery/core.js';
import type { Lease } from '../delivery/lease.js';
import type { Click, ClickOutcome, RecordedClick } from '../model/click.js';
import { clickNote, judgeClick } from '../rules/clicks.js';
import type { Background } from '../runtime/background.js';
import { LATE, SECOND, within } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import { sha256 } from '../runtime/secrets.js';
import { retryingWrites, type RetryWrite } from '../store/database/retry-write.js';
import type { Write } from '../store/write.js';
import type { Roster } from '../teams/roster.js';
import type { JsonObject } from '../text/json.js';
import type { Button, ButtonKind, CallEnding, Effect } from './button-kind.js';
import { checkButton, checkClicker, checkShownHere } from './click-checks.js';
import { unknownOutcome, type TargetCaller } from './target-caller.js';

/** How long a click waits for its call, to show the result at once. */
const WAIT_FOR_CALL = 2 * SECOND;
const UNDER_WAY = 'Working on it. The result will appear in this thread.';
const DOUBLED = { outcome: 'refused', detail: 'A double click: the button was run once.' } as const;
const NOT_CALLED = {
  outcome: 'failed',
  detail: 'Nothing was called, because Hookline could not reach its database. Press again.',
} as const;
const MAX_NAME_LENGTH = 100;

interface PipelineParts extends Core {
  roster: Roster;
  caller: TargetCaller;
  lease: Lease;
  background: Background;
}

/** The path that every click takes: load, check the card and the person, claim, run and record. */
export class ClickPipeline {
  /** Retries a write for a short time only, because the person is waiting for the result. */
  private readonly retryBriefly: RetryWrite;
  /** Stores the result of a call through a database outage, because the call cannot be made again. */
  private readonly persist: RetryWrite;
  /** The ids of the clicks whose calls this process is making. */
  private readonly running = new Set<string>();

  constructor(private readonly parts: PipelineParts) {
    this.retryBriefly = retryingWrites(parts);
    this.persist = retryingWrites(parts, () => !parts.caller.hasStopped);
  }

  /** Returns what to tell the person. A refusal is recorded, and thrown as a `HooklineError`. */
  async press(kind: ButtonKind, incoming: Incoming, data: JsonObject): Promise<string | undefined> {
    const { store, roster, clock } = this.parts;
    const button = await kind.load(data);
    const hook = button && (await store.hooks.get(button.identity.hookId));
    if (!button || !hook) return kind.whenUnknown;

    const click = clickOf(button, incoming);
    try {
      if ('action' in button) checkButton(button.action, hook, incoming, clock.now());
      const member = await checkClicker(hook, incoming, store.directory, roster);
      if ('shownIn' in button) checkShownHere(await button.shownIn(), hook, incoming, member);
      const effect = await button.prepare({ click, hook, incoming });
      const singleUse = hook.rules.buttons.singleUse && !kind.isReusable;
      const { detail } = await this.run(click, effect, singleUse);
      if (incoming.activity.type === 'message' && !kind.repliesToSubmit) return undefined;
      const known = await within(WAIT_FOR_CALL, Promise.resolve(detail), clock);
      return known === LATE ? UNDER_WAY : known;
    } catch (error) {
      if (error instanceof HooklineError) await this.recordRefusal(click, error);
      throw error;
    }
  }

  /**
   * Ends the clicks whose process stopped during the call, without calling again. Returns whether
   * any click is running on any replica.
   */
  async endOrphans(): Promise<boolean> {
    const { store, lease } = this.parts;
    await lease.renew();
    const clicks = await store.clicks.running(lease.claimant(this.running));
    const ending = unknownOutcome('Hookline stopped during the call');
    for (const click of clicks) {
      // A click that began while the query ran is no orphan.
      if (click.isOrphan && !this.running.has(click.id) && (await this.finish(click, ending)))
        this.count(click, ending.outcome);
    }
    return clicks.length > 0;
  }

  /** Resolves once the click is claimed. The `detail` of a call follows when the call has ended. */
  private async run(
    click: Click,
    effect: Effect,
    singleUse: boolean,
  ): Promise<{ detail: string | Promise<string> }> {
    if ('write' in effect) {
      const earlier = await this.retryBriefly(() =>
        this.claim(click, singleUse, async (tx) => {
          await effect.write(tx);
          await tx.clicks.record(click, { outcome: 'succeeded', detail: effect.detail });
        }),
      );
      if (!earlier) this.count(click, 'succeeded');
      return { detail: earlier?.detail ?? effect.detail };
    }

    const { lease, background } = this.parts;
    this.running.add(click.id);
    const forget = (): void => void this.running.delete(click.id);
    const earlier = await this.retryBriefly(async () => {
      const owner = await lease.renew();
      return this.claim(click, singleUse, (tx) => tx.clicks.start(click, owner));
    }).catch((error: unknown) => {
      if (error instanceof HooklineError) forget();
      else background.run(this.abandon(click).finally(forget));
      throw error;
    });
    const detail = earlier
      ? Promise.resolve(earlier.detail ?? UNDER_WAY)
      : this.call(click, effect.call);
    background.run(detail.finally(forget));
    return { detail };
  }

  /** Runs `start` with the hook locked, unless the click repeats an earlier one, which is then returned. */
  private claim(
    click: Click,
    singleUse: boolean,
    start: (tx: Write) => Promise<void>,
  ): Promise<RecordedClick | undefined> {
    return this.parts.store.write([click.hookId], async (tx) => {
      const history = await tx.clicks.ofButton(click.actionId);
      const verdict = judgeClick(click, history, { singleUse, now: tx.now });
      if (verdict.kind === 'spent')
        throw new HooklineError(
          'conflict',
          `This button works once, and ${verdict.earlier.userName} has already pressed it.`,
        );
      if (verdict.kind === 'new') await start(tx);
      // Teams may send the second half of a double click again, after the window has closed.
      if (verdict.kind === 'double') await tx.clicks.record(click, DOUBLED);
      return 'earlier' in verdict ? verdict.earlier : undefined;
    });
  }

  private async call(click: Click, call: () => Promise<CallEnding>): Promise<string> {
    const ending = await call();
    await this.persist(() => this.finish(click, ending));
    this.count(click, ending.outcome);
    return ending.detail;
  }

  /** A claim that failed may have committed. Ending it as failed leaves a single-use button unspent. */
  private async abandon(click: Click): Promise<void> {
    if (await this.persist(() => this.finish(click, NOT_CALLED))) this.count(click, 'failed');
  }

  /** Stores the outcome and queues its note in one commit. Returns false if the click had ended. */
  private finish(click: Click, ending: CallEnding): Promise<boolean> {
    return this.parts.store.write([click.hookId], async (tx) => {
      if (!(await tx.clicks.finish(click, ending))) return false;
      await ending.write?.(tx);
      tx.enqueue(clickNote(click, ending, ending.subject));
      return true;
    });
  }

  private async recordRefusal(click: Click, { message: detail }: HooklineError): Promise<void> {
    const { store, metrics, log } = this.parts;
    await this.retryBriefly(() => store.clicks.record(click, { outcome: 'refused', detail })).catch(
      (err: unknown) => log.warn({ err, clickId: click.id }, 'A refused click could not be stored'),
    );
    metrics.clicks.inc({ outcome: 'refused' });
  }

  private count({ id: clickId, hookId, userId }: Click, outcome: ClickOutcome): void {
    this.parts.metrics.clicks.inc({ outcome });
    this.parts.log.info({ clickId, hookId, userId, outcome }, 'A button was pressed');
  }
}

function clickOf({ identity, inputs }: Button, { user, conversation, activity }: Incoming): Click {
  const userId = user.aadObjectId ?? user.id;
  const contentKey = sha256(JSON.stringify([userId, inputs]));
  return {
    id: randomUUID(),
    ...identity,
    conversationId: conversation.id,
    userId,
    userName: summaryOf(user.name ?? '', MAX_NAME_LENGTH) || 'Someone',
    requestKey: sha256(JSON.stringify([activity.id ?? randomUUID(), contentKey])),
    contentKey,
  };
}
