/**
 * A payload that is rendered as a card. The hook's own template applies to a `post`, which a sender
 * has sent. It does not apply to a `card`, which comes from Hookline or from a button's target.
 */
export type PayloadKind = 'post' | 'card';

/** The form of a job's payload. A `reply` and a `notice` are finished Teams messages. */
export type MessageKind = PayloadKind | 'reply' | 'notice';

export const MESSAGE_STATUSES = ['queued', 'delivered', 'failed', 'discarded', 'dropped'] as const;
export type MessageStatus = (typeof MESSAGE_STATUSES)[number];
