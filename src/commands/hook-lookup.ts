import { HooklineError } from '../errors.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Access, Managers, Right } from '../hooks/managers.js';
import type { Place } from '../store/directory.js';
import type { Hook } from '../store/hooks.js';
import type { Incoming } from './context.js';

/** Someone who may manage the hooks of the place that they speak in. */
export interface Asker {
  access: Access;
  place: Place;
}

export async function askerOf(
  { door, conversation, user }: Incoming,
  managers: Managers,
): Promise<Asker> {
  if (door.name !== 'bot') {
    const why =
      'an outgoing webhook cannot tell members from guests, or show a secret to one person';
    throw new HooklineError('forbidden', `Ask the Hookline bot for that: ${why}.`);
  }
  const access = managers.accessOf({ userId: user.id, tenantId: conversation.tenantId ?? '' });
  return { access, place: (await access.require(conversation.channelId, 'manage')).place };
}

/**
 * The hook of that name in the asker's team or chat; with no name, the place's only hook. One that
 * they may not know of gets the same answer as none.
 */
export async function namedHook(
  hooks: Hooks,
  { access, place }: Asker,
  name: string | undefined,
  needed: Right,
): Promise<Hook> {
  const wanted = name?.replace(/\s+/g, ' ').toLowerCase();
  const candidates = (await hooks.list([place.spaceId])).filter((hook) =>
    wanted ? hook.name.toLowerCase() === wanted : hook.conversationId === place.id,
  );
  const [found, other] = await access.visible(candidates);
  if (!found || other) {
    const problem = name ? `There is no hook named “${name}” here.` : 'Add the name of the hook.';
    throw new HooklineError('not-found', `${problem} “hook list” shows them all.`);
  }
  await access.require(found.hook.conversationId, needed);
  return found.hook;
}
