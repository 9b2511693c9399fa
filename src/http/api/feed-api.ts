import type { Feeds } from '../../feeds/feeds.js';
import type { Api } from './api.js';
import { feedStatusView } from './feed-views.js';

export function mountFeedApi(api: Api, feeds: Feeds): void {
  api.hookRoute('post', '/poll', async (hook) => {
    const { posted, state } = await feeds.poll(hook.id);
    return { status: 200, body: { posted, ...feedStatusView(state) } };
  });
}
