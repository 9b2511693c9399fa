import type { Incoming } from '../commands/context.js';
import type { Hook } from '../model/hook.js';
import { HooklineError } from '../runtime/errors.js';
import type { Action } from '../store/cards/actions.js';
import type { Directory } from '../store/hooks/directory.js';
import { isListed, type Roster } from '../teams/roster.js';

function refuse(reason: string): never {
  throw new HooklineError('forbidden', reason);
}

/** Throws, with the reason for the clicker, unless the button is alive and is pressed where it was posted. */
export function checkButton(
  action: Action,
  hook: Hook,
  { conversation }: Incoming,
  now: number,
): void {
  if (conversation.channelId !== hook.conversationId)
    refuse('This button works only in the conversation that it was posted to.');
  if (hook.removed) refuse('The hook that posted this card has been removed.');
  if (action.retired) refuse('This card has been replaced, so its buttons no longer work.');
  if (action.expiresAt <= now) refuse('This button has expired.');
}

/** Throws unless the hook lets this person press its buttons. Teams is asked only if a rule needs it. */
export async function checkClicker(
  hook: Hook,
  { user, conversation }: Incoming,
  directory: Directory,
  roster: Roster,
): Promise<void> {
  const { users, guests } = hook.rules.buttons;
  if (!user.aadObjectId) refuse('Teams did not say who you are, so the button was not run.');
  const isAdmitted =
    users.length === 0 || isListed({ aliases: [user.aadObjectId.toLowerCase()] }, users);
  if (isAdmitted && guests) return;

  const place = await directory.place(conversation.channelId);
  const member = place && (await roster.member(place, user.id));
  if (!member) refuse('Only members can press this button.');
  if (!guests && member.guest) refuse('Guests cannot press this button.');
  if (!isAdmitted && !isListed(member, users))
    refuse('You are not among the people who may press this button.');
}
