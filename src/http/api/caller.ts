import { HooklineError } from '../../errors.js';
import type { Hooks } from '../../hooks/hooks.js';
import type { Managers, Visitor } from '../../hooks/managers.js';
import type { Directory, Place } from '../../store/directory.js';
import type { Hook } from '../../store/hooks.js';
import type { Roster } from '../../teams/roster.js';

export interface CallerParts {
  hooks: Hooks;
  managers: Managers;
  directory: Directory;
  roster: Roster;
}

/** Whoever is calling the API. Routes reach hooks and channels only through this. */
export interface Caller {
  name: string;
  isAdmin: boolean;
  hook(id: string): Promise<Hook>;
  place(conversationId: string): Promise<Place>;
  /** The teams and chats to list: `teamId`, or all of the caller's. Undefined stands for every one. */
  spaces(teamId: string | undefined): Promise<string[] | undefined>;
}

export function adminCaller({ hooks, roster }: CallerParts): Caller {
  return {
    name: 'the admin',
    isAdmin: true,
    hook: (id) => hooks.get(id),
    spaces: (teamId) => Promise.resolve(teamId === undefined ? undefined : [teamId]),
    async place(conversationId) {
      const place = await roster.findPlace(conversationId);
      if (!place)
        throw new HooklineError(
          'not-found',
          'channelId is no conversation that the bot has met. Install the app there.',
        );
      return place;
    },
  };
}

/** A person in the tab or the dialog. What the page says of its team is only ever a question to Teams. */
export function userCaller(visitor: Visitor, { hooks, managers, directory }: CallerParts): Caller {
  return {
    name: visitor.name ?? visitor.userId,
    isAdmin: false,
    place: (conversationId) => managers.admit(conversationId, visitor),
    async hook(id) {
      const hook = await hooks.get(id);
      await managers.admit(hook.conversationId, visitor);
      return hook;
    },
    async spaces(teamId = visitor.spaceId) {
      if (teamId === undefined) return managers.spacesOf(visitor);
      const { spaceId } = await managers.admit(teamId, visitor);
      await directory.learnAcquaintance(spaceId, visitor.userId);
      return [spaceId];
    },
  };
}
