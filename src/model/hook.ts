import type { AlertmanagerCredential } from './alertmanager-url.js';
import type { FeedState } from './feed.js';
import type { Proof } from './proof.js';
import type { Rules } from './rules.js';

export interface Hook {
  id: string;
  name: string;
  spaceId: string | null;
  conversationId: string | null;
  conversationName: string | null;
  spaceName: string | null;
  tenantId: string | null;
  /** Why its channel cannot be posted to. */
  goneReason: string | null;
  createdBy: string;
  /** The Entra object id of the person who made it, where that is known. */
  creatorId: string | null;
  createdAt: number;
  backlog: number;
  failed: number;
  discarded: number;
  rules: Rules;
  paused: boolean;
  /** Until then its posts are logged and not posted. */
  mutedUntil: number | null;
  feedState: FeedState | null;
  expired: boolean;
  /** Its senders must prove themselves. */
  signed: boolean;
  /** How. With none, any way of showing its secret will do. */
  proof: Proof | null;
  viaWorkflow: boolean;
  removed: boolean;
  /** Set if hookline.yaml declares it: the variable that holds its token. */
  tokenEnv: string | null;
  /** A channel that it is declared with and the bot has not met. What is for it waits. */
  awaitedChannel: string | null;
}

/** What a hook's owners decide, secrets included. hooks/write-hook.ts is the one way to change it. */
export interface HookSettings {
  /** Here the feed's address is whole. In `Hook.rules` its secrets are hidden. */
  rules: Rules;
  proof: Proof | null;
  signingSecret: string | null;
  alertmanagerCredential: AlertmanagerCredential | null;
}

/** A removed hook from hookline.yaml may be declared again. Any other removed hook cannot return. */
export function isRemovedForGood({ removed, tokenEnv }: Hook): boolean {
  return removed && tokenEnv === null;
}

/** The bot has not met its own channel yet. */
export function awaitsInstall({ awaitedChannel, conversationId }: Hook): boolean {
  return awaitedChannel !== null && awaitedChannel === conversationId;
}

/** Why some or all of a declared hook's posts wait. */
export function whyWaiting(hook: Hook): string | null {
  if (hook.awaitedChannel === null) return null;
  const what = awaitsInstall(hook) ? 'Its posts' : 'A route’s copies';
  return `${what} wait until Hookline is installed in the team of ${hook.awaitedChannel}.`;
}

export const MAX_NAME_LENGTH = 64;

export function tidyName(typed: string): string {
  return typed.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** Hooks that post to one channel share its queue; a flow has one of its own. */
export function laneOf({ id, conversationId, viaWorkflow }: Hook): string {
  return viaWorkflow || !conversationId ? id : conversationId;
}
