import type { Hook } from '../../model/hook.js';
import type { DirectAddress } from '../../model/lane.js';
import type { Place } from '../../model/place.js';
import { Cache } from '../../runtime/cache.js';
import { MINUTE, type Clock } from '../../runtime/clock.js';
import type { Store } from '../../store/store.js';
import type { Connector } from '../../teams/connector.js';
import { Refusal } from '../../teams/refusal.js';
import { classifyError } from '../classify-error.js';
import { ChatRefused, NotAMember, type Destination } from './destination.js';
import type { Members } from './members.js';

/** Opens the bot's personal chat with a member of a channel or chat. This needs no Graph permission. */
export class PersonalChats {
  private readonly chatIds: Cache<Promise<string>>;

  constructor(
    private readonly directory: Store['directory'],
    private readonly members: Members,
    clock: Clock,
  ) {
    this.chatIds = new Cache(5000, { lifetime: MINUTE, clock });
  }

  async open(
    connector: Connector,
    { memberOf, person }: DirectAddress,
    hook: Hook | undefined,
  ): Promise<Place> {
    const home = await this.directory.place(memberOf);
    if (!home)
      throw new NotAMember(
        `${person} cannot be looked up: the bot has never met the hook’s channel.`,
      );

    const userId = home.goneReason
      ? await this.creatorMemberId(connector, home, person, hook)
      : await this.memberId(connector, home, person);
    const id = await this.chatIds.getOrCreate(`${home.tenantId} ${userId}`, () =>
      connector.openChat(home, userId).catch(rethrowAsChatRefused(person, [400, 403, 404])),
    );
    return {
      ...home,
      id,
      spaceId: id,
      kind: 'personal',
      name: null,
      spaceName: null,
      goneReason: null,
    };
  }

  private async memberId(connector: Connector, place: Place, person: string): Promise<string> {
    const member = await this.members.find(connector, place, person);
    if (member) return member.id;
    const where = place.kind === 'team' ? 'channel' : 'chat';
    throw new NotAMember(
      `${person} is not a member of the hook’s ${where}, so gets no personal message.`,
    );
  }

  /** A channel that is gone has no members, but the hook's creator must still be told about it. */
  private async creatorMemberId(
    connector: Connector,
    lost: Place,
    person: string,
    hook: Hook | undefined,
  ): Promise<string> {
    if (person.toLowerCase() !== hook?.creatorId?.toLowerCase())
      throw new NotAMember(
        `${person} cannot be looked up in the hook’s channel: ${lost.goneReason}`,
      );
    const [team] = await this.directory.installedTeams([lost.spaceId]);
    return team ? this.memberId(connector, { ...lost, id: team.id }, person) : person;
  }
}

/** Wraps a chat so that it throws `ChatRefused` when Teams will not let the bot write to the person. */
export function withChatRefusals(chat: Destination, person: string): Destination {
  const { edit } = chat;
  // 400 is not listed, because in answer to a post it means that the card is invalid.
  const rethrow = rethrowAsChatRefused(person, [403, 404]);
  return {
    ...chat,
    post: (message, threadId) => chat.post(message, threadId).catch(rethrow),
    edit: edit && ((threadId, id, message) => edit(threadId, id, message).catch(rethrow)),
  };
}

function rethrowAsChatRefused(person: string, statuses: number[]): (error: unknown) => never {
  return (cause) => {
    if (
      cause instanceof Refusal &&
      statuses.includes(cause.status) &&
      classifyError(cause) !== 'move'
    )
      throw new ChatRefused(`Teams refused the personal chat with ${person}: ${cause.message}`, {
        cause,
      });
    throw cause;
  };
}
