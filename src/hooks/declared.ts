import { CONFIG_FILE } from '../model/audit.js';
import type { Declaration } from '../model/declaration.js';
import type { Hook } from '../model/hook.js';
import { HooklineError } from '../runtime/errors.js';
import type { Log } from '../runtime/log.js';
import { inChunks } from '../store/database/batched.js';
import type { Store } from '../store/store.js';
import type { Channels } from '../teams/channels.js';
import type { Audit } from './audit.js';

const RECORDED_AT_ONCE = 8;

/** Only a process that serves does this: one that merely opens the database may have another file. */
export async function declareHooks(
  declarations: Declaration[],
  { store, audit, log }: { store: Store; audit: Audit; log: Log },
): Promise<void> {
  const deeds = await store.declarations.apply(declarations);
  const hooks =
    deeds.size > 0 ? await store.hooks.list({ ids: [...deeds.keys()], removed: 'all' }) : [];
  const tell = async (hook: Hook): Promise<void> => {
    for (const deed of deeds.get(hook.id) ?? []) await audit.record(hook, deed, CONFIG_FILE);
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

/** Asks the installed teams for channels that Teams has not announced. Most are simply not there yet. */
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
