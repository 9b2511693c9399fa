import type { Place } from '../model/place.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import type { Connector, Member } from './connector.js';
import { Refusal } from './refusal.js';

/** Someone who Teams confirms is in a team or chat. */
export interface RosterMember {
  name: string | undefined;
  /** Object id, sign-in name and e-mail address, in lower case. */
  aliases: string[];
  guest: boolean;
}

/** Asks Teams who is in a channel or chat. */
export class Roster {
  constructor(private readonly connector: Connector) {}

  /** Undefined when the user is not a member. */
  async member(place: Place, userId: string): Promise<RosterMember | undefined> {
    try {
      const member = await this.connector.member(place, place.id, userId);
      const { userPrincipalName, userRole, tenantId } = member;
      return {
        name: member.name ?? undefined,
        aliases: aliasesOf(member),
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
}

export function aliasesOf({ aadObjectId, objectId, userPrincipalName, email }: Member): string[] {
  return [aadObjectId, objectId, userPrincipalName, email].flatMap((id) => id?.toLowerCase() ?? []);
}

export function isListed(
  { aliases }: Pick<RosterMember, 'aliases'>,
  users: readonly string[],
): boolean {
  return users.some((user) => aliases.includes(user.toLowerCase()));
}

export function isAbsence(error: unknown): boolean {
  return error instanceof Refusal && [400, 403, 404].includes(error.status);
}

export function unavailable(what: string, cause: unknown): HooklineError {
  return new HooklineError(
    'unavailable',
    `Teams did not say ${what}: ${messageOf(cause)}. Try again.`,
  );
}
