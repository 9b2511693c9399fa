import { HooklineError, messageOf } from '../errors.js';
import type { Directory, Place, Space } from '../store/directory.js';
import type { Connector } from './connector.js';
import { Refusal } from './refusal.js';

/** Someone who Teams confirms is in a team or chat. */
export interface Colleague {
  name: string | undefined;
  /** Object id, sign-in name and e-mail address, in lower case. */
  aliases: string[];
  guest: boolean;
}

/** Asks Teams who and what is in a team. */
export class Roster {
  constructor(
    private readonly connector: Connector,
    private readonly directory: Directory,
  ) {}

  /** Undefined when the user is not a member. */
  async colleague(place: Place, userId: string): Promise<Colleague | undefined> {
    try {
      const member = await this.connector.member(place, place.id, userId);
      const { aadObjectId, objectId, userPrincipalName, email, userRole, tenantId } = member;
      return {
        name: member.name ?? undefined,
        aliases: [aadObjectId, objectId, userPrincipalName, email].flatMap(
          (id) => id?.toLowerCase() ?? [],
        ),
        guest:
          /^(guest|anonymous)$/i.test(userRole ?? '') ||
          /#EXT#/i.test(userPrincipalName ?? '') ||
          (tenantId ?? place.tenantId).toLowerCase() !== place.tenantId.toLowerCase(),
      };
    } catch (error) {
      if (isAbsence(error)) return undefined;
      throw unavailable('who is a member', error);
    }
  }

  /** A conversation that the bot has met, or any channel of a team that it is installed in. */
  async findPlace(id: string): Promise<Place | undefined> {
    let failure: unknown;
    let place = await this.directory.place(id);
    for (const team of place ? [] : await this.directory.installedTeams()) {
      await this.learnChannels(team).catch((error: unknown) => {
        if (!isAbsence(error)) failure = error;
      });
      place = await this.directory.place(id);
      if (place) break;
    }
    if (!place && failure) throw unavailable('which channels there are', failure);
    return place;
  }

  /** Learns the channels of those spaces that are teams. A list that is not quite fresh still serves. */
  async refreshChannels(spaceIds: string[]): Promise<void> {
    for (const team of await this.directory.installedTeams()) {
      if (spaceIds.includes(team.id)) await this.learnChannels(team).catch(() => undefined);
    }
  }

  private async learnChannels(team: Space): Promise<void> {
    for (const { id, name } of await this.connector.channels(team, team.id)) {
      await this.directory.learnConversation(team.id, id, name ?? 'General');
    }
  }
}

export function isListed(
  { aliases }: Pick<Colleague, 'aliases'>,
  users: readonly string[],
): boolean {
  return users.some((user) => aliases.includes(user.toLowerCase()));
}

function isAbsence(error: unknown): boolean {
  return error instanceof Refusal && [400, 403, 404].includes(error.status);
}

function unavailable(what: string, cause: unknown): HooklineError {
  return new HooklineError(
    'unavailable',
    `Teams did not say ${what}: ${messageOf(cause)}. Try again.`,
  );
}
