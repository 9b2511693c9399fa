import type { Message } from '../../cards/card.js';
import type { SizeLimit } from '../../cards/size.js';
import type { Sent } from '../../teams/connector.js';
import type { Budget } from '../pacing/rates.js';

/** Where a lane's messages go. Every call waits for its rate budget. */
export interface Destination {
  size: SizeLimit;
  budget: Budget;
  /** Posts into a thread, or with no `threadId` starts one. */
  post(message: Message, threadId: string | undefined): Promise<Sent>;
  /** Absent where a post cannot be changed; there `post` gives no ids. */
  edit?: (threadId: string, activityId: string, message: Message | undefined) => Promise<void>;
}

/** The card to edit, or the thread to reply in, was deleted. */
export class ActivityDeleted extends Error {
  override readonly name = 'ActivityDeleted';
}

export function ignoreDeleted(error: unknown): void {
  if (!(error instanceof ActivityDeleted)) throw error;
}
