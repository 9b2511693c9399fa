import type { FeedReader } from '../feeds/reader.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import { secretsIn } from '../model/feed-url.js';
import { feedRule } from '../model/feed.js';
import { SECOND, showSpan } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Store } from '../store/store.js';
import { actorOf, askerOf, type Asker } from './hook-lookup.js';
import { pastedLink } from './pasted-link.js';
import type { Registry } from './registry.js';

/** Leaves room for a number, and is still short enough to type. */
const NAME_LENGTH = 56;
const USAGE = 'After “feed add”, give the https address of a feed, or of a page that has one.';

interface FeedCommandParts {
  hooks: Hooks;
  managers: Managers;
  feedReader: FeedReader;
  store: Store;
}

export function addFeedCommand(registry: Registry, parts: FeedCommandParts): void {
  const { hooks, managers, feedReader, store } = parts;

  /** Reads it once, so that a wrong address makes no hook. */
  async function titleOf(url: string, { place }: Asker): Promise<string> {
    try {
      const { news } = await feedReader.read({ hookId: place.id, source: { url }, seen: null });
      return news?.title ?? new URL(url).hostname;
    } catch (error) {
      if (!(error instanceof HooklineError)) throw error;
      throw new HooklineError(error.code, `I cannot follow that. ${error.message}`);
    }
  }

  async function refuseRepeat(url: string, { place }: Asker): Promise<void> {
    for (const { id, name, rules, removed } of await hooks.list({ conversationIds: [place.id] })) {
      if (rules.feed && !removed && (await store.feeds.get(id))?.source.url === url)
        throw new HooklineError('conflict', `“${name}” follows that feed here already.`);
    }
  }

  async function freeName(title: string, { place, access }: Asker): Promise<string> {
    const others = await access.visible(await hooks.list({ spaceIds: [place.spaceId] }));
    const taken = new Set(others.map(({ hook }) => hook.name.toLowerCase()));
    const base = title.slice(0, NAME_LENGTH).toWellFormed().trim();
    let name = base;
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${base} ${count}`;
    return name;
  }

  const description = 'Post the new entries of an RSS, Atom or JSON feed here';
  registry.command('feed add <url...>', { description }, async (context) => {
    const asker = await askerOf(context, managers);
    const feed = feedRule.safeParse({ url: pastedLink(context.args.url, context) }).data;
    if (!feed) throw new HooklineError('bad-request', USAGE);
    await refuseRepeat(feed.url, asker);
    const { name } = await hooks.create({
      ...asker,
      name: await freeName(await titleOf(feed.url, asker), asker),
      rules: { feed },
      createdBy: context.user.name ?? context.user.id,
      creatorId: context.user.aadObjectId,
      by: actorOf(context),
    });
    const warning =
      secretsIn(feed.url).length > 0
        ? ' The address in your message seems to hold a secret, so you may want to delete that message.'
        : '';
    await context.reply(
      `Following “${name}”. Its newest entry is on its way, and I look for more every ${showSpan(feed.everySeconds * SECOND)}. “hook remove ${name}” ends that.${warning}`,
    );
  });
}
