import type { Hook } from '../model/hook.js';
import type { Place } from '../model/place.js';
import { HooklineError } from '../runtime/errors.js';
import type { Directory } from '../store/hooks/directory.js';
import { PRIVATE_CHANNEL_ADVICE } from '../teams/channel-refusal.js';
import { isListed, type Roster, type RosterMember } from '../teams/roster.js';

/** More parallel lookups would only queue at the tenant's rate limit, ahead of other people's calls. */
const LOOKUPS_AT_ONCE = 16;
const OBJECT_ID = /^[\da-f-]{36}$/;

/** An authenticated person, whose membership of teams and channels has not been checked yet. */
export interface Person {
  /** An Entra object id or a `29:` id. */
  userId: string;
  tenantId: string;
  name?: string;
  /** If set, the person's token is valid only for this team or chat. */
  spaceId?: string;
  /** The channel in which the person asked for the token. */
  channelId?: string;
}

/** What someone may do with a hook: everything, or only see that it exists and remove it. */
export type Right = 'manage' | 'remove';

/** Conversations by id, each with the right that someone has over its hooks. */
export type Rights = Map<string, Right>;

interface Sources {
  directory: Directory;
  roster: Roster;
  /** If the list is not empty, only these people may manage hooks. */
  listed: readonly string[];
}

/** Decides who may manage hooks, for chat, tab, dialog and API alike. */
export class Managers {
  constructor(private readonly sources: Sources) {}

  /** Use the result for one request only: it caches memberships, and people may leave a channel. */
  accessOf(person: Person): Access {
    return new Access(person, this.sources);
  }
}

/** One person's rights. Teams is asked once about each conversation. */
export class Access {
  private readonly lookups = new Map<string, Promise<RosterMember | undefined>>();
  private admitted: RosterMember | undefined;

  constructor(
    private readonly person: Person,
    private readonly sources: Sources,
  ) {}

  /** Returns the conversation and the person's right there. Throws unless the right covers `needed`. */
  async require(
    conversationId: string | null,
    needed: Right,
  ): Promise<{ place: Place; right: Right }> {
    const place = conversationId && (await this.sources.directory.place(conversationId));
    if (!place) throw notAMember();
    const right = await this.decide(place);
    if (right instanceof HooklineError) throw right;
    if (needed === 'manage' && right !== 'manage') throw onlyRemoval();
    return { place, right };
  }

  /** Returns the Entra object id, which a dialog's token lacks. It is known once a check has passed. */
  objectId(): string | undefined {
    return this.admitted?.aliases.find((alias) => OBJECT_ID.test(alias));
  }

  /** Leaves out the places where the person has no right. */
  async rightsIn(places: Place[]): Promise<Rights> {
    const rights: Rights = new Map();
    for (let start = 0; start < places.length; start += LOOKUPS_AT_ONCE) {
      await Promise.all(
        places.slice(start, start + LOOKUPS_AT_ONCE).map(async (place) => {
          const right = await this.decide(place);
          if (!(right instanceof HooklineError)) rights.set(place.id, right);
        }),
      );
    }
    return rights;
  }

  /** Returns the hooks that the person may see, each with the person's right over it. */
  async visible(hooks: Hook[]): Promise<{ hook: Hook; right: Right }[]> {
    const ids = [...new Set(hooks.flatMap(({ conversationId }) => conversationId ?? []))];
    const rights = await this.rightsIn(await this.sources.directory.places({ ids }));
    return hooks.flatMap((hook) => {
      const right = rights.get(hook.conversationId ?? '');
      return right ? { hook, right } : [];
    });
  }

  /**
   * A channel's members may manage its hooks. In a shared or private channel, they differ from the
   * team's members. If the bot has lost the channel, its members cannot be looked up, so the team's
   * members may remove its hooks, but do nothing else with them.
   */
  private async decide(place: Place): Promise<Right | HooklineError> {
    const { tenantId, spaceId = place.spaceId } = this.person;
    if (place.tenantId.toLowerCase() !== tenantId.toLowerCase() || place.spaceId !== spaceId)
      return notAMember();

    const isLost = place.goneReason !== null;
    const member = await this.lookUp(isLost ? { ...place, id: place.spaceId } : place);
    if (!member) return notAMember();
    if (member.guest) return new HooklineError('forbidden', 'Guests cannot manage hooks.');
    const { listed } = this.sources;
    if (listed.length > 0 && !isListed(member, listed)) {
      return new HooklineError(
        'forbidden',
        'Only the people your admin has listed can manage hooks.',
      );
    }
    this.admitted = member;
    return isLost ? 'remove' : 'manage';
  }

  private lookUp(place: Place): Promise<RosterMember | undefined> {
    const lookup =
      this.lookups.get(place.id) ?? this.sources.roster.member(place, this.person.userId);
    this.lookups.set(place.id, lookup);
    return lookup;
  }
}

/** Whoever may remove a hook may also discard the messages that it leaves behind. */
export function rightToDiscard({ removed }: Hook): Right {
  return removed ? 'remove' : 'manage';
}

function notAMember(): HooklineError {
  return new HooklineError(
    'not-found',
    `You are not a member of that channel or chat, or Hookline is not installed there. ${PRIVATE_CHANNEL_ADVICE}`,
  );
}

function onlyRemoval(): HooklineError {
  return new HooklineError(
    'forbidden',
    `Hookline has lost that channel, so its hooks can only be removed. If the channel still exists, add Hookline to it and mention it there. ${PRIVATE_CHANNEL_ADVICE}`,
  );
}
