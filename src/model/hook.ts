import type { Proof } from './proof.js';
import type { FeedState } from './feed.js';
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
}

export const MAX_NAME_LENGTH = 64;

export function tidyName(typed: string): string {
  return typed.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

/** Hooks that post to one channel share its queue; a flow has one of its own. */
export function laneOf({ id, conversationId, viaWorkflow }: Hook): string {
  return viaWorkflow || !conversationId ? id : conversationId;
}
