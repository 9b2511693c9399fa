export type ClickOutcome = 'running' | 'succeeded' | 'failed' | 'refused' | 'unknown';

/** One press of a button by one person. */
export interface Click {
  id: string;
  /** Identifies the button. It is the same on all copies of the button's card. */
  actionId: string;
  hookId: string;
  messageId: string;
  /** The id of the card's thread. */
  conversationId: string;
  /** The button's title. */
  button: string;
  userId: string;
  userName: string;
  /** A hash that stays the same when Teams sends one click again. */
  requestKey: string;
  /** A hash of the person and of what they entered. */
  contentKey: string;
}

/** How a click has ended. `detail` is what the person is told. */
export interface ClickResult {
  outcome: ClickOutcome;
  detail: string;
}

export interface RecordedClick extends Click {
  outcome: ClickOutcome;
  detail: string | null;
  clickedAt: number;
  finishedAt: number | null;
}
