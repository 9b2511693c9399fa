import { sha256 } from '../runtime/secrets.js';

const DIRECT = 'direct ';

/** Someone's personal chat, open to them for as long as they are a member of a channel or chat. */
export interface DirectAddress {
  memberOf: string;
  person: string;
}

/** Its conversation is not known before Teams is asked, which the sender does not wait for. */
export function directLane({ memberOf, person }: DirectAddress): string {
  // A `29:` id is the one kind whose case matters.
  return `${DIRECT}${person.startsWith('29:') ? person : person.toLowerCase()} ${memberOf}`;
}

export function directAddressOf(lane: string): DirectAddress | undefined {
  if (!lane.startsWith(DIRECT)) return undefined;
  const [, person = '', ...memberOf] = lane.split(' ');
  return { person, memberOf: memberOf.join(' ') };
}

/**
 * The form that a hashed key takes in one lane. Each copy of a post is a card of its own, so the key
 * gets a suffix in every lane except the hook's own.
 */
export function keyIn(lane: string, ownLane: string, key: string): string {
  const [bare = key] = key.split(' ');
  return lane === ownLane ? bare : `${bare} ${sha256(lane).slice(0, 16)}`;
}
