import { CONFIG_FILE } from '../model/audit.js';
import type { Declaration } from '../model/declaration.js';
import type { Hook } from '../model/hook.js';
import { HooklineError } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import { inChunks } from '../store/database/batched.js';
import type { Store } from '../store/store.js';
import type { Channels } from '../teams/channels.js';
import type { Audit } from './audit.js';
import { reconcile, releaseHooks } from './reconcile.js';

const RECORDED_AT_ONCE = 8;

/** Applies hookline.yaml. Only a serving process may, because a CLI command may have a different file. */
export async function declareHooks(
  declarations: Declaration[],
  { store, audit, log }: { store: Store; audit: Audit; log: Log },
): Promise<void> {
  const changes = await store.database.withoutTimeout(() =>
    store.write([], (tx) => reconcile(tx, declarations)),
  );
  const hooks =
    changes.size > 0 ? await store.hooks.list({ ids: [...changes.keys()], removed: 'all' }) : [];
  const tell = async (hook: Hook): Promise<void> => {
    for (const event of changes.get(hook.id) ?? []) await audit.record(hook, event, CONFIG_FILE);
    if (hook.removed)
      log.warn(
        { hookId: hook.id, name: hook.name },
        'hookline.yaml no longer declares a hook, so its URL has stopped',
      );
  };
  for (const some of inChunks(hooks, RECORDED_AT_ONCE)) await Promise.all(some.map(tell));
  if (declarations.length === 0) return;
  for (const namesake of await store.declarations.namesakes())
    log.warn(
      namesake,
      'A hook in hookline.yaml has the name of one made by hand in its team. Both work.',
    );
  const channelIds = await store.awaitedChannels.ids();
  if (channelIds.length > 0)
    log.info(
      { channelIds },
      'Posts for these channels of hookline.yaml wait until the bot has met them',
    );
}

/** A hook in hookline.yaml waits until the bot is installed in its channel. This ends those waits. */
export async function releaseAwaitedChannels(store: Store): Promise<void> {
  const hookIds = await store.awaitedChannels.hooksToRelease();
  if (hookIds.length > 0) await store.write(hookIds, (tx) => releaseHooks(tx, hookIds));
}

/** Asks the installed teams for the awaited channels, in case Teams has not announced one of them. */
export async function findAwaitedChannels(store: Store, channels: Channels): Promise<void> {
  await Promise.allSettled((await store.awaitedChannels.ids()).map((id) => channels.find(id)));
}

export function assertNotDeclared({ tokenEnv, name }: Hook): void {
  if (tokenEnv !== null) {
    throw new HooklineError(
      'conflict',
      `The hook “${name}” is declared in hookline.yaml. Change it there, and restart Hookline.`,
    );
  }
}
