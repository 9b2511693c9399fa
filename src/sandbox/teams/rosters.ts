import type { Person, Room } from './model.js';
import { TENANT_ID } from './workspace.js';

const PAGE_SIZE = { least: 50, usual: 200, most: 500 };

/** Teams knows a member by `29:` id, object id or sign-in name, but not by e-mail address. */
export function isKnownAs({ id, aadObjectId, userPrincipalName }: Person, who: string): boolean {
  return id === who || [aadObjectId, userPrincipalName.toLowerCase()].includes(who.toLowerCase());
}

export function accountOf(person: Person): object {
  return { email: person.userPrincipalName, ...person, tenantId: TENANT_ID };
}

/** A chat's members come all at once. */
export function pageOfMembers({ type, members }: Room, query: URLSearchParams): object {
  const asked = Number(query.get('pageSize')) || PAGE_SIZE.usual;
  const size = Math.min(PAGE_SIZE.most, Math.max(PAGE_SIZE.least, asked));
  const start = Number(query.get('continuationToken'));
  const end = type === 'channel' ? start + size : Infinity;
  return {
    members: members.slice(start, end).map(accountOf),
    continuationToken: end < members.length ? String(end) : undefined,
  };
}
