/**
 * A sender's payload; one that the hook's own template is not for; or a finished Teams message, be it a
 * reply or a notice of trouble.
 */
export type MessageKind = 'post' | 'card' | 'reply' | 'notice';

export const MESSAGE_STATUSES = ['queued', 'delivered', 'failed', 'discarded', 'dropped'] as const;
export type MessageStatus = (typeof MESSAGE_STATUSES)[number];
