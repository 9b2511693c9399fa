import { assertNotRemoved, type Hooks } from '../hooks/hooks.js';
import type { Access, Managers, Right } from '../hooks/managers.js';
import { personActor, type Actor } from '../model/audit.js';
import type { Hook } from '../model/hook.js';
import type { Place } from '../model/place.js';
import { HooklineError } from '../runtime/errors.js';
import type { CommandContext, Incoming } from './context.js';

/** Someone who may manage the hooks of the place that they speak in. */
export interface Asker {
  access: Access;
  place: Place;
}

interface PickOptions {
  needed?: Right;
  orRemoved?: boolean;
}

export function accessOf({ door, conversation, user }: Incoming, managers: Managers): Access {
  if (door.name !== 'bot') {
    const why =
      'an outgoing webhook cannot tell members from guests, or show a secret to one person';
    throw new HooklineError('forbidden', `Ask the Hookline bot for that: ${why}.`);
  }
  return managers.accessOf({ userId: user.id, tenantId: conversation.tenantId ?? '' });
}

export function actorOf({ user }: Incoming): Actor {
  return personActor(user.name ?? user.id, user.aadObjectId);
}

export async function askerOf(incoming: Incoming, managers: Managers): Promise<Asker> {
  const access = accessOf(incoming, managers);
  const { place } = await access.require(incoming.conversation.channelId, 'manage');
  return { access, place };
}

/**
 * The hooks of that name in the asker's team or chat, removed ones included; with no name, those
 * of the place. One that they may not know of is as good as none.
 */
export async function hooksNamed(
  hooks: Hooks,
  { access, place }: Asker,
  name: string | undefined,
): Promise<Hook[]> {
  const wanted = name?.replace(/\s+/g, ' ').toLowerCase();
  const candidates = (await hooks.list({ spaceIds: [place.spaceId] })).filter((hook) =>
    wanted ? hook.name.toLowerCase() === wanted : hook.conversationId === place.id,
  );
  const found = (await access.visible(candidates)).map(({ hook }) => hook);
  // Channels that cannot see each other's hooks may have picked the same name.
  const isShared =
    new Set(found.filter(({ removed }) => !removed).map(({ conversationId }) => conversationId))
      .size > 1;
  if (!isShared) return found;
  const here = found.filter(({ conversationId }) => conversationId === place.id);
  if (here.length > 0) return here;
  throw new HooklineError(
    'conflict',
    `Several channels have a hook named “${name ?? ''}”. Say that in the hook’s own channel.`,
  );
}

/** The one hook that is meant. A removed one is meant only if no other has its name. */
export async function pickHook(
  found: Hook[],
  { access }: Asker,
  name: string | undefined,
  { needed = 'manage', orRemoved = false }: PickOptions = {},
): Promise<Hook> {
  const [hook = found[0], other] = found.filter(({ removed }) => !removed);
  if (other && name) {
    const fix = 'Say “manage” to pick one, or rename the one in hookline.yaml.';
    throw new HooklineError('conflict', `Two hooks here are named “${name}”. ${fix}`);
  }
  if (!hook || other) {
    const problem = name ? `There is no hook named “${name}” here.` : 'Add the name of the hook.';
    throw new HooklineError('not-found', `${problem} “hook list” shows them all.`);
  }
  await access.require(hook.conversationId, needed);
  if (!orRemoved) assertNotRemoved(hook);
  return hook;
}

/** Finds the hook that a command's `name` argument means, and checks the asker's right to it. */
export async function namedHook(
  context: CommandContext<{ name?: string }>,
  { hooks, managers }: { hooks: Hooks; managers: Managers },
  options?: PickOptions,
): Promise<Hook> {
  const { name } = context.args;
  const asker = await askerOf(context, managers);
  return pickHook(await hooksNamed(hooks, asker, name), asker, name, options);
}
