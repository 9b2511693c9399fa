import type { HookView } from '../../http/api/views.js';

export interface FeedFlags {
  feed?: string;
  feedEvery?: number;
}

/** What the flags leave out stays as it is `now`. */
export function feedOf(
  { feed, feedEvery }: FeedFlags,
  now?: HookView['feed'],
): object | null | undefined {
  if (feed === undefined && feedEvery === undefined) return undefined;
  if (feed === 'off') return null;
  return { url: feed ?? now?.url, everySeconds: feedEvery ?? now?.everySeconds };
}
