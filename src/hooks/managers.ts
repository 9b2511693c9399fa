import { HooklineError } from '../errors.js';
import type { Directory, Place } from '../store/directory.js';
import { isListed, type Roster } from '../teams/roster.js';

/** Decides who may manage the hooks of a team or chat, by asking Teams each time. */
export class Managers {
  constructor(
    private readonly directory: Directory,
    private readonly roster: Roster,
    private readonly listed: readonly string[],
  ) {}

  /** The conversation, if the user may manage the hooks of its team or chat. */
  async admit(conversationId: string, userId: string): Promise<Place> {
    const place = await this.directory.place(conversationId);
    const colleague = place && (await this.roster.colleague(place, userId));
    if (!place || !colleague) {
      throw new HooklineError(
        'forbidden',
        'Only members of this team or chat can manage its hooks.',
      );
    }
    if (colleague.guest) throw new HooklineError('forbidden', 'Guests cannot manage hooks.');
    if (this.listed.length > 0 && !isListed(colleague, this.listed)) {
      throw new HooklineError(
        'forbidden',
        'Only the people your admin has listed can manage hooks.',
      );
    }
    return place;
  }
}
