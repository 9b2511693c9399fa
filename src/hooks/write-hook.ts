import type { FeedRule } from '../model/feed.js';
import type { HookSettings } from '../model/hook.js';
import { hookTimer, hookTimerId } from '../model/timer.js';
import { periodOf } from '../rules/heartbeat.js';
import { changedFields, feedFollowing } from '../rules/hook-settings.js';
import { expiryTimers } from '../rules/notices/notice-timer.js';
import type { Write } from '../store/write.js';

/**
 * The one way to change a hook's settings, for chat, the API and hookline.yaml alike. The write must
 * have locked or inserted the hook. Returns the names of the fields that have changed.
 */
export async function writeHook(
  tx: Write,
  hookId: string,
  change: (before: HookSettings) => HookSettings,
  { wasRemoved = false } = {},
): Promise<string[]> {
  const before = await tx.hooks.settingsOf(hookId);
  const after = change(before);
  await tx.hooks.saveSettings(hookId, after);

  const fields = changedFields(before, after);
  const { rules } = after;
  // A removed hook's feed and heartbeat have stopped, so they start again even if unchanged.
  if (wasRemoved || fields.includes('feed')) await followFeed(tx, hookId, rules.feed);
  if (fields.includes('expiresAt')) {
    await tx.timers.cancel([hookTimerId('expiry', hookId)]);
    await tx.timers.set(expiryTimers(hookId, rules, tx.now));
    await tx.timers.bringForward('heartbeat', [hookId]);
  }
  if (wasRemoved || periodOf(before.rules, tx.now) !== periodOf(rules, tx.now))
    await tx.timers.set([hookTimer('heartbeat', hookId, tx.now, { watchedSince: tx.now })]);
  return fields;
}

/** Ends a locked hook's URLs for good, and frees its name. Returns false if it was removed already. */
export async function removeHook(tx: Write, hookId: string): Promise<boolean> {
  await tx.tokens.replace(hookId, undefined);
  await tx.timers.bringForward('heartbeat', [hookId]);
  await tx.timers.set([hookTimer('clean-up', hookId, tx.now, null)]);
  return tx.hooks.remove(hookId);
}

async function followFeed(tx: Write, hookId: string, rule: FeedRule | null): Promise<void> {
  if (rule) await tx.feeds.save(feedFollowing(hookId, rule, await tx.feeds.get(hookId), tx.now));
  else await tx.feeds.forget(hookId);
  // The timer's handler works out when to read next, or ends the timer if the feed is gone.
  await tx.timers.set([hookTimer('feed', hookId, tx.now, null)]);
}
