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

/** A sender's key, hashed, with the hook that it belongs to. */
export interface HookKey {
  hookId: string;
  key: string;
}

/** Where the posts with one key have gone, so that later posts with that key can follow them. */
export interface KeyHistory extends HookKey {
  lanes: string[];
  /** The version of the latest event, if the sender numbers its events. */
  version: number | null;
}
