import { isDeepStrictEqual } from 'node:util';
import { originOf, splitCredential } from '../model/alertmanager-url.js';
import { HIDDEN, shownUrl } from '../model/feed-url.js';
import { DEFAULT_SECONDS, type FeedChange, type FeedRule, type StoredFeed } from '../model/feed.js';
import type { HookSettings } from '../model/hook.js';
import { applyRules, withDefaults, type RulesPatch } from '../model/rules.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { JsonObject } from '../text/json.js';

export const DEFAULT_SETTINGS: HookSettings = {
  rules: withDefaults({}),
  proof: null,
  signingSecret: null,
  alertmanagerCredential: null,
};

/** Applies a change of rules. What the change leaves out stays as it is. */
export function withRules(
  before: HookSettings,
  { feed, ...change }: Omit<RulesPatch, 'expected'>,
): HookSettings {
  const rules = applyRules(
    { ...change, feed: feed && feedAfter(before.rules.feed, feed) },
    before.rules,
  );
  const { url, credential } = splitCredential(rules.alertmanagerUrl);
  // A credential must never be sent to a different server.
  const isSameServer = originOf(url) === originOf(before.rules.alertmanagerUrl);
  return {
    ...before,
    rules: { ...rules, alertmanagerUrl: url },
    alertmanagerCredential: credential ?? (isSameServer ? before.alertmanagerCredential : null),
  };
}

/** Callers never see the address's secrets, so the address stays if they send back what they were shown. */
function feedAfter(before: FeedRule | null, change: FeedChange): FeedRule {
  const everySeconds = change.everySeconds ?? before?.everySeconds ?? DEFAULT_SECONDS;
  const url = change.url && new URL(change.url).href;
  if (before && (!url || url === shownUrl(before.url))) return { url: before.url, everySeconds };
  if (!url) throw new HooklineError('bad-request', 'feed.url: is missing');
  if (url.includes(HIDDEN))
    throw new HooklineError('bad-request', `feed.url: give it in full, with nothing ${HIDDEN}.`);
  return { url, everySeconds };
}

/** The names of the fields that differ, for the audit trail. */
export function changedFields(before: HookSettings, after: HookSettings): string[] {
  const [old, next] = [fieldsOf(before), fieldsOf(after)];
  return Object.keys(next).filter((name) => !isDeepStrictEqual(old[name], next[name]));
}

function fieldsOf({
  rules: { buttons, ...rules },
  signingSecret,
  proof,
  alertmanagerCredential,
}: HookSettings): JsonObject {
  const fields = {
    ...rules,
    ...Object.fromEntries(Object.entries(buttons).map(([name, rule]) => [`buttons.${name}`, rule])),
    expiresAt: rules.expiresAt && Date.parse(rules.expiresAt),
    signingSecret,
    proof,
    alertmanagerCredential,
  };
  // Going through JSON drops the keys whose value is undefined, as storing does.
  return JSON.parse(JSON.stringify(fields)) as JsonObject;
}

/**
 * The stored feed after its rule has changed. A new address starts afresh, and keeps only the entries
 * that wait to be posted.
 */
export function feedFollowing(
  hookId: string,
  { url, everySeconds }: FeedRule,
  feed: StoredFeed | undefined,
  now: number,
): Omit<StoredFeed, 'revision'> {
  if (url === feed?.source.url) {
    const { readAt, failures } = feed.state;
    // A failing feed keeps its back-off.
    if (readAt === null || failures > 0) return feed;
    return { ...feed, state: { ...feed.state, nextReadAt: readAt + everySeconds * SECOND } };
  }
  const waiting = feed?.waiting ?? [];
  const unread = { title: null, readAt: null, nextReadAt: now, failures: 0, error: null };
  const state = { ...unread, isTold: false, waiting: waiting.length };
  return { hookId, source: { url }, seen: null, waiting, state };
}
