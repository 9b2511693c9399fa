import type { Hooks } from '../../hooks/hooks.js';
import type { Access, Managers, Person, Right, Rights } from '../../hooks/managers.js';
import { checkRoutes } from '../../hooks/route-access.js';
import { ADMIN, personActor, type Actor } from '../../model/audit.js';
import type { Hook } from '../../model/hook.js';
import type { Place } from '../../model/place.js';
import type { Route } from '../../model/route.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Directory } from '../../store/hooks/directory.js';
import type { Channels } from '../../teams/channels.js';

export interface CallerParts {
  hooks: Hooks;
  managers: Managers;
  directory: Directory;
  channels: Channels;
}

/** Which list is asked for. */
export interface Scope {
  /** Only this team or chat. */
  teamId?: string;
  /** The channel that the page is open in, for someone who is in it but not in its team. */
  openIn?: string;
}

/** Which hooks a list may hold. What is left out sets no limit. */
export interface Reach {
  spaceIds?: string[];
  rights?: Rights;
}

/** Whoever is calling the API. Routes reach hooks and channels only through this. */
export interface Caller {
  name: string;
  isAdmin: boolean;
  /** A person's rights. The admin has them all. */
  access?: Access;
  /** For the audit trail. Ask after `hook` or `place`, which learn a person's object id. */
  actor(): Actor;
  hook(id: string, needed: Right): Promise<{ hook: Hook; right: Right }>;
  /** A conversation that the caller may add a hook to. */
  place(conversationId: string, teamId: string | undefined): Promise<Place>;
  places(scope: Scope): Promise<Place[]>;
  reach(scope: Scope): Promise<Reach>;
  /** Refuses routes that the caller may not give to such a hook. */
  checkRoutes(routes: Route[], hook: Pick<Hook, 'viaWorkflow'>): Promise<void>;
}

export function adminCaller({ hooks, directory, channels }: CallerParts): Caller {
  const spacesIn = ({ teamId }: Scope): string[] | undefined =>
    teamId === undefined ? undefined : [teamId];
  return {
    name: 'the admin',
    isAdmin: true,
    actor: () => ADMIN,
    hook: async (id) => ({ hook: await hooks.get(id), right: 'manage' }),
    place: (conversationId, teamId) => channels.find(conversationId, teamId),
    checkRoutes: (routes, hook) => checkRoutes(routes, hook, { channels }),
    reach: (scope) => Promise.resolve({ spaceIds: spacesIn(scope) }),
    async places(scope) {
      const spaceIds = spacesIn(scope);
      if (spaceIds) await channels.refresh(spaceIds);
      return directory.places({ spaceIds });
    },
  };
}

/** A person in the tab or the dialog. What the page says of its team is only ever a question to Teams. */
export function userCaller(person: Person, parts: CallerParts): Caller {
  const { hooks, managers, directory, channels } = parts;
  const access = managers.accessOf(person);

  /** The scope's team or chat if the person has a right anywhere in it, or all that they have used. */
  async function spacesIn({
    teamId = person.spaceId,
    openIn = person.channelId,
  }: Scope): Promise<string[]> {
    if (teamId === undefined) return directory.spacesUsedBy(person.userId);
    const spaceId = await access.require(teamId, 'remove').then(
      ({ place }) => place.spaceId,
      async (refusal: unknown) => {
        if (!(refusal instanceof HooklineError) || refusal.code !== 'not-found') throw refusal;
        const spaceIds = [teamId];
        const likely = [
          ...(await directory.places({ spaceIds, ids: [openIn ?? teamId] })),
          ...(await directory.places({ spaceIds, withHooks: true })),
        ];
        if ((await access.rightsIn(likely)).size === 0) throw refusal;
        return teamId;
      },
    );
    await directory.learnUser(spaceId, person.userId);
    return [spaceId];
  }

  const name = person.name ?? person.userId;
  return {
    name,
    isAdmin: false,
    access,
    actor: () => personActor(name, access.objectId()),
    place: async (conversationId) => (await access.require(conversationId, 'manage')).place,
    checkRoutes: (routes, hook) => checkRoutes(routes, hook, { channels, access }),
    async hook(id, needed) {
      const hook = await hooks.get(id);
      return { hook, right: (await access.require(hook.conversationId, needed)).right };
    },
    async reach(scope) {
      const spaceIds = await spacesIn(scope);
      const places = await directory.places({ spaceIds, withHooks: true });
      return { spaceIds, rights: await access.rightsIn(places) };
    },
    async places(scope) {
      const spaceIds = await spacesIn(scope);
      await channels.refresh(spaceIds);
      const places = await directory.places({ spaceIds });
      const rights = await access.rightsIn(places);
      return places.filter(({ id }) => rights.get(id) === 'manage');
    },
  };
}
