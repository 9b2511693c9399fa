import { HooklineError } from '../errors.js';
import type { Directory, Place } from '../store/directory.js';
import { isListed, type Roster } from '../teams/roster.js';

/** Someone who has proved who they are, but not yet where they belong. */
export interface Visitor {
  /** An Entra object id or a `29:` id. */
  userId: string;
  tenantId: string;
  name?: string;
  /** The only team or chat that their token is good for. */
  spaceId?: string;
}

/** Decides who may manage the hooks of a team or chat, by asking Teams each time. */
export class Managers {
  constructor(
    private readonly directory: Directory,
    private readonly roster: Roster,
    private readonly listed: readonly string[],
  ) {}

  /** The conversation, if the visitor may manage its hooks. */
  async admit(conversationId: string | null, visitor: Visitor): Promise<Place> {
    const place = conversationId === null ? undefined : await this.directory.place(conversationId);
    const isInReach =
      place?.tenantId.toLowerCase() === visitor.tenantId.toLowerCase() &&
      place.spaceId === (visitor.spaceId ?? place.spaceId);
    // A deleted channel has no members, and its hooks are its team's to clear away.
    const colleague =
      isInReach &&
      (await this.roster.colleague(
        place.goneReason ? { ...place, id: place.spaceId } : place,
        visitor.userId,
      ));
    if (!colleague)
      throw new HooklineError(
        'not-found',
        'You are not a member of that team or chat, or Hookline is not installed there.',
      );
    if (colleague.guest) throw new HooklineError('forbidden', 'Guests cannot manage hooks.');
    if (this.listed.length > 0 && !isListed(colleague, this.listed)) {
      throw new HooklineError(
        'forbidden',
        'Only the people your admin has listed can manage hooks.',
      );
    }
    return place;
  }

  /** The teams and chats where the visitor has used Hookline before and may still manage hooks. */
  async spacesOf(visitor: Visitor): Promise<string[]> {
    const admitted: string[] = [];
    for (const spaceId of await this.directory.spacesKnownTo(visitor.userId)) {
      await this.admit(spaceId, visitor).then(
        () => admitted.push(spaceId),
        (error: unknown) => {
          if (!(error instanceof HooklineError) || error.code === 'unavailable') throw error;
        },
      );
    }
    return admitted;
  }
}
