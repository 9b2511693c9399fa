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
