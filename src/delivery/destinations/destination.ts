import type { Message } from '../../cards/card.js';
import type { Mentioned } from '../../cards/mentions.js';
import type { SizeLimit } from '../../cards/size.js';
import type { Sent } from '../../teams/connector.js';
import type { Budget } from '../pacing/rates.js';

/** Where a lane's messages go. Every call waits for its rate budget. */
export interface Destination {
  /** The id of the channel or chat. Undefined for a Workflows flow. */
  conversationId: string | undefined;
  size: SizeLimit;
  budget: Budget;
  /** Posts into a thread, or with no `threadId` starts one. */
  post(message: Message, threadId: string | undefined): Promise<Sent>;
  /** Edits a post, or deletes it if `message` is undefined. A Workflows flow cannot do either. */
  edit?: (threadId: string, activityId: string, message: Message | undefined) => Promise<void>;
  /**
   * Looks up people's display names, in order, and leaves out the tags that Teams would refuse here.
   * It never fails or waits long: a person who is not found in time is shown by their address.
   */
  mentionsOf(people: string[]): Promise<Mentioned[]>;
}

/** The card to edit, or the thread to reply in, was deleted. */
export class ActivityDeleted extends Error {
  override readonly name = 'ActivityDeleted';
}

/** A personal message is for someone outside the hook's channel or chat. */
export class NotAMember extends Error {
  override readonly name = 'NotAMember';
}

/** Teams will not let the bot write to a person: they lack the app, or have blocked it. */
export class ChatRefused extends Error {
  override readonly name = 'ChatRefused';
}

export function ignoreDeleted(error: unknown): void {
  if (!(error instanceof ActivityDeleted)) throw error;
}
