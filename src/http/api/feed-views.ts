import type { FeedState } from '../../model/feed.js';

export interface FeedStatusView extends Pick<
  FeedState,
  'title' | 'failures' | 'error' | 'waiting'
> {
  readAt: string | null;
  nextReadAt: string;
}

export interface PollView extends FeedStatusView {
  posted: number;
}

export function feedStatusView({
  isTold,
  readAt,
  nextReadAt,
  ...state
}: FeedState): FeedStatusView {
  return {
    ...state,
    readAt: readAt === null ? null : new Date(readAt).toISOString(),
    nextReadAt: new Date(nextReadAt).toISOString(),
  };
}
