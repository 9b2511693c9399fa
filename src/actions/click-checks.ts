import type { Incoming } from '../commands/context.js';
import type { Action } from '../model/button.js';
import type { Hook } from '../model/hook.js';
import { directLane } from '../model/lane.js';
import { matchesHost } from '../net/address-guard.js';
import { HooklineError } from '../runtime/errors.js';
import type { Directory } from '../store/hooks/directory.js';
import { isListed, type Roster, type RosterMember } from '../teams/roster.js';
import { faultyButton } from './target-request.js';

const ELSEWHERE = 'This button works only in the conversation that it was posted to.';
const REMOVED = 'The hook that posted this card has been removed.';

function refuse(reason: string): never {
  throw new HooklineError('forbidden', reason);
}

/** Throws, with the reason for the person, unless the button still works and is pressed where it was posted. */
export function checkButton(
  action: Action<unknown>,
  hook: Hook,
  { conversation }: Incoming,
  now: number,
): void {
  if (conversation.channelId !== (action.conversationId ?? hook.conversationId)) refuse(ELSEWHERE);
  if (hook.removed) refuse(REMOVED);
  if (action.retired) refuse('This card has been replaced, so its buttons no longer work.');
  if (action.expiresAt <= now) refuse('This button has expired.');
}

/** Throws unless a button is pressed in one of the conversations or lanes that have its cards. */
export function checkShownHere(
  shownIn: ReadonlySet<string>,
  hook: Hook,
  { conversation, user }: Incoming,
  member: RosterMember | undefined,
): void {
  const names = conversation.type === 'personal' ? [user.id, ...(member?.aliases ?? [])] : [];
  const lanes = names.map((person) => directLane({ memberOf: hook.conversationId ?? '', person }));
  const isHere = [conversation.channelId, ...lanes].some((place) => shownIn.has(place));
  if (!isHere) refuse(ELSEWHERE);
  if (hook.removed) refuse(REMOVED);
}

/**
 * Throws unless the hook lets this person press its buttons. Teams is asked about the person only
 * if a rule needs it, and the function then returns that member.
 */
export async function checkClicker(
  hook: Hook,
  { user, conversation }: Incoming,
  directory: Directory,
  roster: Roster,
): Promise<RosterMember | undefined> {
  const { users, guests } = hook.rules.buttons;
  if (!user.aadObjectId) refuse('Teams did not say who you are, so the button was not run.');
  const isAdmitted =
    users.length === 0 || isListed({ aliases: [user.aadObjectId.toLowerCase()] }, users);
  // People keep their personal chat, and the cards in it, when they leave the hook's team.
  const home = (conversation.type === 'personal' && hook.conversationId) || conversation.channelId;
  if (isAdmitted && guests && home === conversation.channelId) return undefined;

  const place = await directory.place(home);
  const member = place && (await roster.member(place, user.id));
  if (!member) refuse('Only members can press this button.');
  if (!guests && member.guest) refuse('Guests cannot press this button.');
  if (!isAdmitted && !isListed(member, users))
    refuse('You are not among the people who may press this button.');
  return member;
}

export function checkHost({ rules }: Hook, target: URL): void {
  const { hosts } = rules.buttons;
  if (hosts.length > 0 && !matchesHost(target, hosts))
    throw faultyButton('its target is not among this hook’s allowed hosts');
}
